//! The kernel of a transform: up to three layers of butterflies in one trip through memory.
//!
//! A step may undo some layers of one transform, add other rows, and make some layers of another.

use super::{
    factors::{Factor, Products},
    packing::Packing,
    step::{BYTES, Form, NARROW, Step, WIDE, unrolled, with_packing},
    work::Work,
};
use crate::simd::{Lanes, Simd, SimdKernel};

/// Buffers that are not in the cache are prefetched this many rows ahead.
const PREFETCH_ROWS: u32 = 8;

/// Which transforms a kernel is compiled for. Most steps have one alone, and deserve a loop with
/// fewer branches: that wins `shards/encode/1000+200x1K`.
type Ends = u8;
const INVERSE: Ends = 0;
const FORWARD: Ends = 1;
const ANY: Ends = 2;

pub(super) fn run(form: Form, rows: u8, transforms: [bool; 2], work: &Work<'_>) {
    macro_rules! passes {
        ($($form:ident $rows:literal $ends:ident: $case:pat,)*) => {
            match (form, rows, transforms) {
                $($case => work.maps.cpu.run(Pass::<$form, $rows, $ends>(work, transforms)),)*
                _ => panic!("a step takes 2 or 4 rows, or 8 that need no planes"),
            }
        };
    }
    passes! {
        BYTES 8 INVERSE: (BYTES, 8, [true, false]), BYTES 8 FORWARD: (BYTES, 8, [false, true]),
        NARROW 4 INVERSE: (NARROW, 4, [true, false]), NARROW 4 FORWARD: (NARROW, 4, [false, true]),
        WIDE 4 INVERSE: (WIDE, 4, [true, false]), WIDE 4 FORWARD: (WIDE, 4, [false, true]),
        BYTES 8 ANY: (BYTES, 8, _), BYTES 4 ANY: (BYTES, 4, _), NARROW 4 ANY: (NARROW, 4, _),
        WIDE 4 ANY: (WIDE, 4, _), NARROW 2 ANY: (BYTES | NARROW, 2, _), WIDE 2 ANY: (WIDE, 2, _),
    }
}

/// Moves a branch out of the way of the usual path, where a turn of the loop is short enough for
/// that to count. Elsewhere it would only keep the branch's operations from being inlined.
macro_rules! rare {
    ($simd:ident) => {
        if const { $simd::PARTS == 1 } {
            unlikely();
        }
    };
}

#[cold]
#[inline]
fn unlikely() {}

/// Steps on `N` rows. Each lists `N` inputs, outputs and any addends, and `N` scales and `N`
/// twiddles for each end. An end without a transform lists none if the other has one.
struct Pass<'a, const FORM: Form, const N: usize, const ENDS: Ends>(&'a Work<'a>, [bool; 2]);

impl<const FORM: Form, const N: usize, const ENDS: Ends> SimdKernel for Pass<'_, FORM, N, ENDS> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        if const { S::LANES == 8 && ENDS != ANY } {
            // The portable back end's products dwarf its branches.
            self.0.maps.cpu.run(Pass::<FORM, N, ANY>(self.0, self.1));
        } else if const { N == 8 && S::PARTS > 1 } {
            // Eight rows of two registers need a CPU that has 32.
            self.apply::<S, 1>(simd)
        } else {
            self.apply::<S, 2>(simd)
        }
    }
}

impl<const FORM: Form, const N: usize, const ENDS: Ends> Pass<'_, FORM, N, ENDS> {
    #[inline(always)]
    fn apply<S: Simd, const W: usize>(self, simd: S) {
        let Pass(work, transforms) = self;
        let products = Products::new(simd, work.maps);
        for step in work.steps {
            let ((inputs, outputs, factors), [from, to]) = (work.open(step, N, N), step.packings);
            let Some(last) = inputs.len().checked_sub(W * S::LANES) else { continue };
            let (inputs, outputs) = (inputs.get::<N>(0, 1), outputs.get::<N>(0, 1));
            let rows = work.rows[step.rows as usize..].as_chunks::<N>().0;
            let addends = step.adds.then(|| work.strip.open::<false>(&rows[2], step.span));
            let second = 2 * usize::from(ENDS == ANY && transforms[0] == transforms[1]);
            let factors = factors.as_chunks::<N>().0;
            let (of_inputs, of_outputs) = (&factors[..2], &factors[second..][..2]);
            let (cold, mut ahead) = (work.cold && step.span == 1, [0; N]);
            if cold {
                for (distance, row) in ahead.iter_mut().zip(rows[usize::from(!transforms[0])]) {
                    *distance = work.strip.distance(&step.inputs, row + PREFETCH_ROWS);
                }
            }
            let next = work.strip.distance(&step.inputs, rows[1][0] + N as u32);
            let (Step { at_origin, scaled, .. }, mut at) = (*step, 0);
            while at <= last {
                if cold {
                    rare!(S);
                    for distance in ahead {
                        for line in 0..(W * S::LANES).div_ceil(64) {
                            simd.prefetch(&step.inputs, distance.wrapping_add(at + 64 * line));
                        }
                    }
                    // The scratch of the next step follows, and may be cold too.
                    for line in 0..(N * W * S::LANES).div_ceil(64) * usize::from(ENDS == INVERSE) {
                        simd.prefetch(&step.inputs, next.wrapping_add(N * at + 64 * line));
                    }
                }
                let mut x = Block::<S, FORM, N, W>([Lanes::zero(simd); N], products);
                with_packing! { from if FORM != BYTES && ENDS != FORWARD, {
                    for (x, row) in x.0.iter_mut().zip(&inputs) {
                        *x = products.shear(row.load(simd, at, from), from);
                    }
                }}
                if const { ENDS != FORWARD } {
                    x.scale(scaled[0], &of_inputs[0]);
                    if ENDS == INVERSE || transforms[0] {
                        x.layer::<true, 1>(&of_inputs[1], at_origin[0]);
                        x.layer::<true, 2>(&of_inputs[1], at_origin[0]);
                        x.layer::<true, 4>(&of_inputs[1], at_origin[0]);
                    }
                }
                if let Some(addends) = addends {
                    rare!(S);
                    for (x, row) in x.0.iter_mut().zip(addends.get::<N>(0, 1)) {
                        *x = *x ^ row.load(simd, at, Packing::Bytes);
                    }
                }
                if const { ENDS != INVERSE } {
                    if ENDS == FORWARD || transforms[1] {
                        x.layer::<false, 4>(&of_outputs[1], at_origin[1]);
                        x.layer::<false, 2>(&of_outputs[1], at_origin[1]);
                        x.layer::<false, 1>(&of_outputs[1], at_origin[1]);
                    }
                    x.scale(scaled[1], &of_outputs[0]);
                }
                with_packing! { to if FORM != BYTES && ENDS != INVERSE, {
                    for (&x, row) in x.0.iter().zip(&outputs) {
                        row.store(at, to, products.shear(x, to));
                    }
                }}
                at += W * S::LANES;
            }
        }
    }
}

/// The same `W` registers of `N` rows.
struct Block<'a, S: Simd, const FORM: Form, const N: usize, const W: usize>(
    [Lanes<S, W>; N],
    Products<'a, S, FORM>,
);

impl<S: Simd, const FORM: Form, const N: usize, const W: usize> Block<'_, S, FORM, N, W> {
    #[inline(always)]
    fn scale(&mut self, is_scaled: bool, scales: &[Factor; N]) {
        if is_scaled {
            rare!(S);
            unrolled! { row < N, { self.0[row] = self.1.scale(self.0[row], &scales[row]) }}
        }
    }

    /// The butterflies between rows that are `D` apart, if there are any.
    #[inline(always)]
    fn layer<const UNDOES: bool, const D: usize>(&mut self, twiddles: &[Factor; N], origin: bool) {
        let Block(x, products) = self;
        if const { D < N } {
            for group in 0..N / (2 * D) {
                let (first, twiddle) = (2 * D * group, &twiddles[N / (2 * D) + group]);
                for low in first..first + D * usize::from(UNDOES) {
                    x[low + D] = x[low + D] ^ x[low];
                }
                // Where a product is one instruction, a branch around it costs more.
                if S::NATIVE_PRODUCT || group > 0 || !origin {
                    for low in first..first + D {
                        x[low] = x[low] ^ products.scale(x[low + D], twiddle);
                    }
                }
                for low in first..first + D * usize::from(!UNDOES) {
                    x[low + D] = x[low + D] ^ x[low];
                }
            }
        }
    }
}
