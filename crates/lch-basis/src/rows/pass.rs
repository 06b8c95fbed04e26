//! The step of a transform: up to three layers of butterflies in one trip through memory.
//!
//! It may undo some layers of one transform, add other rows, and make some layers of another.

use gf2m::raw::{
    Factor, Lanes, NewStep, Operands, Packing, Products, Program, Row, Simd, SimdKernel,
    StepKernel, Work,
};

use super::block::{Twiddles, add};

/// Buffers that are not in the cache are prefetched this many rows ahead.
const PREFETCH_ROWS: u32 = 8;

/// The bits of a step's options: these for its inputs, and twice them for its outputs. So 1 undoes a
/// transform, 2 makes one, 4 scales the inputs and 8 the outputs.
const TRANSFORMED: u8 = 1;
const SCALED: u8 = 4;

/// Which transforms a kernel is compiled for. Most steps have one alone, and deserve a loop with
/// fewer branches: without GFNI that wins `storage/leopard8/encode/128+128x1K`.
type Ends = u8;
const INVERSE: Ends = TRANSFORMED;
const FORWARD: Ends = 2 * TRANSFORMED;
const ANY: Ends = INVERSE | FORWARD;

/// The inputs or the outputs of a step.
#[derive(Clone, Copy, Debug)]
pub(super) struct End<const N: usize> {
    pub rows: [Row; N],
    /// What to multiply each by, at the row.
    pub scales: Option<[Factor; N]>,
    /// The [`Twiddles`] of the transform whose values they are.
    pub twiddles: Option<[Factor; N]>,
}

impl<const N: usize> End<N> {
    /// These rows, as they are.
    pub fn of(rows: [Row; N]) -> Self {
        End { rows, scales: None, twiddles: None }
    }
}

/// Adds a step that reads the rows of one end, scales them and undoes their transform, adds the
/// scratch from row `addend` on, and does the opposite for the other end.
///
/// `N` is 2 or 4, or 8 if the constants are narrow and no row needs unpacking. Only an end with
/// twiddles may have scales or buffers, unless neither has twiddles.
#[inline(never)]
pub(super) fn push<const N: usize>(
    program: &mut Program,
    ends: &[End<N>; 2],
    addend: Option<Row>,
    span: u32,
) {
    let (mut inputs, mut factors) = ([ends[0].rows; 2], [[Factor::ZERO; N]; 4]);
    let (mut listed, mut options) = (0, 0);
    for (side, end) in ends.iter().enumerate() {
        for (option, constants) in [(TRANSFORMED, &end.twiddles), (SCALED, &end.scales)] {
            if let Some(constants) = constants {
                (factors[listed], options) = (*constants, options | option << side);
                listed += 1;
            }
        }
    }
    (0..N).for_each(|part| inputs[1][part] = addend.unwrap_or(0) + part as Row * span);
    let inputs = inputs[..1 + usize::from(addend.is_some())].as_flattened();
    let (outputs, factors) = (&ends[1].rows[..], factors[..listed].as_flattened());
    let ends = options & (3 * TRANSFORMED);
    let kernel: StepKernel = match (N, N == 8 || Factor::are_narrow(factors), ends) {
        (2, true, _) => run::<false, 2, ANY>,
        (2, false, _) => run::<true, 2, ANY>,
        (4, true, INVERSE) => run::<false, 4, INVERSE>,
        (4, true, FORWARD) => run::<false, 4, FORWARD>,
        (4, true, _) => run::<false, 4, ANY>,
        (4, false, INVERSE) => run::<true, 4, INVERSE>,
        (4, false, FORWARD) => run::<true, 4, FORWARD>,
        (4, false, _) => run::<true, 4, ANY>,
        (_, _, INVERSE) => run::<false, 8, INVERSE>,
        (_, _, FORWARD) => run::<false, 8, FORWARD>,
        _ => run::<false, 8, ANY>,
    };
    debug_assert!(N < 8 || !(program.is_packed(inputs) || program.is_packed(outputs)));
    debug_assert!(N < 8 || Factor::are_narrow(factors));
    program
        .push(kernel, &NewStep { inputs, outputs, span, factors, options, is_repeatable: false });
}

fn run<const WIDE: bool, const N: usize, const ENDS: Ends>(work: &Work<'_>) {
    work.cpu().run(Pass::<WIDE, N, ENDS>(work));
}

/// Steps on `N` rows. Any addends follow the inputs. The factors are `N` for each option.
struct Pass<'a, const WIDE: bool, const N: usize, const ENDS: Ends>(&'a Work<'a>);

impl<const WIDE: bool, const N: usize, const ENDS: Ends> SimdKernel for Pass<'_, WIDE, N, ENDS> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        if const { S::LANES == 8 && ENDS != ANY } {
            // The portable back end's products dwarf its branches.
            run::<WIDE, N, ANY>(self.0);
        } else if const { N == 8 && S::PARTS > 1 } {
            // Eight rows of two registers need a CPU that has 32.
            self.apply::<S, 1>(simd);
        } else {
            self.apply::<S, 2>(simd);
        }
    }
}

impl<const WIDE: bool, const N: usize, const ENDS: Ends> Pass<'_, WIDE, N, ENDS> {
    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "iterators would slow the build")]
    fn apply<S: Simd, const W: usize>(self, simd: S) {
        let (work, products) = (self.0, self.0.products(simd));
        for number in 0..work.step_count() {
            let Operands { mut inputs, mut outputs, factors, len, options, is_cold } =
                work.step(simd, number);
            // This lets the compiler fold the bits that `ENDS` fixes.
            let options = options & (ENDS | (SCALED * ENDS)) | if ENDS == ANY { 0 } else { ENDS };
            let (from, to) = (inputs.packing, outputs.packing);
            let ahead = if options & INVERSE != 0 { inputs.numbers() } else { outputs.numbers() };
            let next = outputs.numbers().first().map_or(0, |first| first + N as Row);
            let (Some(rows), Some(outputs)) = (inputs.take::<N>(), outputs.take::<N>()) else {
                unreachable!("a step has its rows");
            };
            // What is left of the inputs is any addends, which are scratch.
            inputs.packing = Packing::Bytes;
            let mut factors = factors.as_chunks::<N>().0;
            let mut listed = |option| match options & option {
                0 => None,
                _ => Some(factors.split_off_first().expect("a step has its factors")),
            };
            let (undone, scales_before) = (listed(INVERSE), listed(SCALED));
            let (made, scales_after) = (listed(FORWARD), listed(2 * SCALED));
            let undoing = Twiddles::<S, WIDE, N>::new(products, undone, !S::NATIVE_PRODUCT);
            let making = Twiddles::<S, WIDE, N>::new(products, made, !S::NATIVE_PRODUCT);
            let (mut at, last) = (0, len.saturating_sub(W * S::LANES));
            while at <= last {
                if is_cold {
                    rare::<S>();
                    for row in &ahead[..N] {
                        work.prefetch(simd, row + PREFETCH_ROWS, at, W * S::LANES);
                    }
                    if const { ENDS == INVERSE } {
                        // The scratch of the next step follows, and may be cold too.
                        work.prefetch(simd, next, N * at, N * W * S::LANES);
                    }
                }
                let mut x = rows.load_many::<W, N>(0, at);
                if const { N < 8 && ENDS != FORWARD } {
                    products.unpack(&mut x, from);
                }
                if const { ENDS != FORWARD } {
                    scale::<S, WIDE, N, W>(products, &mut x, scales_before);
                }
                if const { ENDS != FORWARD } && undone.is_some() {
                    undoing.inverse(&mut x, 1);
                }
                if let Some(addends) = { inputs }.take::<N>() {
                    rare::<S>();
                    add::<S, W, N>(&mut x, &addends.load_many::<W, N>(0, at));
                }
                if const { ENDS != INVERSE } && made.is_some() {
                    making.forward(&mut x, 1);
                }
                if const { ENDS != INVERSE } {
                    scale::<S, WIDE, N, W>(products, &mut x, scales_after);
                }
                if const { N < 8 && ENDS != INVERSE } {
                    products.pack(&mut x, to);
                }
                for row in 0..N {
                    outputs.store(row, at, x[row]);
                }
                at += W * S::LANES;
            }
        }
    }
}

/// Moves a branch out of the way of the usual path, where a turn of the loop is short enough for
/// that to count. Elsewhere it would only keep the branch's operations from being inlined.
#[inline(always)]
fn rare<S: Simd>() {
    #[cold]
    #[inline]
    fn unlikely() {}

    if const { S::PARTS == 1 } {
        unlikely();
    }
}

#[inline(always)]
fn scale<S: Simd, const WIDE: bool, const N: usize, const W: usize>(
    products: Products<'_, S>,
    x: &mut [Lanes<S, W>; N],
    scales: Option<&[Factor; N]>,
) {
    if let Some(scales) = scales {
        rare::<S>();
        for row in 0..N {
            x[row] = products.scaler::<WIDE>(&scales[row]).times(x[row]);
        }
    }
}
