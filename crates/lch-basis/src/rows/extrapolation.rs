//! From a polynomial's values at the first k points to those at the next, in one trip through memory.
//!
//! The points are taken in *blocks* of eight. On each, the polynomial is a sum of X̄_0 to X̄_7, whose
//! coefficients are polynomials in y = s̄_3. And y is constant there. So:
//!
//! 1. An inverse transform gives the coefficients on each block whose values are all known.
//! 2. Lagrange's formula in y gives them on any other block, and a transform gives its values.
//! 3. If the next block has t known values, the result of step 2 misses them by a *residual* of t
//!    terms. That joins the formula, times the polynomial that vanishes on the earlier blocks.
//!
//! The formula's weights sum to 1, so the first block is taken off the others and needs no weight.

use alloc::vec::Vec;
use core::mem::MaybeUninit;

use gf2m::raw::{
    Factor, Group, Lanes, NewStep, Operands, Products, Program, Row, Rows, Simd, SimdKernel, Stack,
    Work,
};

use super::{
    block::{Twiddles, add},
    field::{Nonzero, RowField},
};
use crate::units::Subspace;

/// The most values that can be extrapolated from.
pub const MOST_EXTRAPOLATED: usize = 8 * MOST_KEPT;
const MOST_KEPT: usize = 8;

/// The most blocks that are kept at a time, over all their places. That is up to 16 KiB.
const ROOM: usize = 32;

/// A block's [`Twiddles`], and then the weight in it of each block that is kept.
type Constants = [[Factor; 8]; 2];

/// Adds the step from the rows `known`, at the first points, to the rows `wanted`, at the next. It
/// is for symbols of one byte, and not for the portable back end.
pub fn extrapolate(field: &RowField, program: &mut Program, known: &[Row], wanted: &[Row]) {
    debug_assert!(known.len() <= MOST_EXTRAPOLATED && program.packing().symbol_bytes() == 1);
    let (whole, kept) = (known.len() / 8, known.len().div_ceil(8));
    let gap = |a: usize, b: usize| field.vanishing(Subspace { dimension: 3 }, 8 * (a ^ b) as u32);
    let mut factors = Vec::<Constants>::new();
    for block in 0..(known.len() + wanted.len()).div_ceil(8) {
        let mut weights = [Factor::ZERO; MOST_KEPT];
        let terms = if block < whole { 0 } else { kept.min(block) };
        for (other, factor) in weights[..terms].iter_mut().enumerate().skip(1) {
            let roots = (0..whole).filter(|&root| root != other);
            let weight =
                roots.fold(Nonzero::ONE, |w, root| w * gap(block, root) / gap(other, root));
            *factor = field.factor(weight);
        }
        factors.push([field.twiddles(0, 8 * block as u32), weights]);
    }
    let (inputs, outputs, factors) = (known, wanted, factors.as_flattened().as_flattened());
    program
        .push(run, &NewStep { inputs, outputs, span: 1, factors, options: 0, is_repeatable: true });
}

fn run(work: &Work<'_>) {
    work.cpu().run(Extrapolation(work));
}

struct Extrapolation<'a>(&'a Work<'a>);

impl SimdKernel for Extrapolation<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        if const { S::LANES == 8 } {
            unreachable!("the portable back end has a quicker matrix");
        } else {
            self.apply(simd)
        }
    }
}

impl Extrapolation<'_> {
    #[inline(always)]
    fn apply<S: Simd>(self, simd: S) {
        let room = &mut [const { MaybeUninit::uninit() }; ROOM];
        for number in 0..self.0.step_count() {
            let Operands { inputs, outputs, factors, len, .. } = self.0.step(simd, number);
            let (k, mut start) = (inputs.numbers().len(), 0);
            let width = (ROOM >> k.div_ceil(8).next_power_of_two().ilog2()) * S::LANES;
            while start < len {
                let places = (len - start).min(width).div_ceil(S::LANES);
                let (products, kept) = (self.0.products(simd), Stack::new(room));
                let walk = &mut Walk { simd, products, k, start, places, inputs, outputs, kept };
                for constants in factors.as_chunks::<8>().0.as_chunks().0 {
                    match walk.inputs.numbers().len() {
                        0 => walk.partly_known::<0>(constants),
                        1 => walk.partly_known::<1>(constants),
                        2 => walk.partly_known::<2>(constants),
                        3 => walk.partly_known::<3>(constants),
                        4 => walk.partly_known::<4>(constants),
                        5 => walk.partly_known::<5>(constants),
                        6 => walk.partly_known::<6>(constants),
                        7 => walk.partly_known::<7>(constants),
                        known if known == k => walk.known::<true>(constants),
                        _ => walk.known::<false>(constants),
                    }
                    if walk.outputs.numbers().is_empty() {
                        break;
                    }
                }
                start += width;
            }
        }
    }
}

/// A block's coefficients, at one place.
type Block<S> = [Lanes<S, 1>; 8];

/// The way through the blocks, at a few adjacent *places* of a register each.
struct Walk<'a, S: Simd> {
    simd: S,
    products: Products<'a, S>,
    k: usize,
    /// The first byte of the places, and their number.
    start: usize,
    places: usize,
    /// The rows that are still to come.
    inputs: Rows<'a, S, false>,
    outputs: Rows<'a, S, true>,
    /// For each block with known values so far, at each place: what it adds to the formula.
    kept: Stack<'a, Block<S>>,
}

impl<S: Simd> Walk<'_, S> {
    /// Step 1.
    #[inline(always)]
    fn known<const IS_FIRST: bool>(&mut self, [twiddles, _]: &Constants) {
        let Walk { products, start, places, .. } = *self;
        let twiddles = Twiddles {
            skips: IS_FIRST,
            ..Twiddles::<S, false, 8>::new(products, Some(twiddles), false)
        };
        let rows = self.inputs.take::<8>().expect("the block is whole");
        self.kept.extend(
            places,
            #[inline(always)]
            |kept, place| {
                let mut x = rows.load_many::<1, 8>(0, start + place * S::LANES);
                twiddles.inverse(&mut x, 1);
                if !IS_FIRST {
                    add::<S, 1, 8>(&mut x, &kept[place]);
                }
                Some(x)
            },
        );
    }

    /// Steps 2 and 3, for a block with `T` known values.
    #[inline(always)]
    fn partly_known<const T: usize>(&mut self, [twiddles, weights]: &Constants) {
        let Walk { simd, products, k, start, places, .. } = *self;
        let twiddles = Twiddles::new(products, Some(twiddles), T > 0);
        let sources = self.inputs.take::<T>().expect("it has that many");
        let (sinks, wanted) = self.outputs.take_some(8 - T);
        let (fit, keeps) =
            (Fit { twiddles, sources, sinks, wanted }, T > 0 && !self.outputs.numbers().is_empty());
        self.kept.extend(
            places,
            #[inline(always)]
            |kept, place| {
                let mut x = if T > 0 && k < 8 { [Lanes::zero(simd); 8] } else { kept[place] };
                let (mut index, mut term) = (place + places, 1);
                while let Some(terms) = kept.get(index) {
                    let weight = products.scaler::<false>(&weights[term % 8]);
                    for row in 0..8 {
                        // The residual comes last, and may be short.
                        if T == 0 && matches!(row, 2 | 4) && 8 * term + row >= k {
                            break;
                        }
                        x[row] = x[row] ^ weight.times(terms[row]);
                    }
                    (index, term) = (index + places, term + 1);
                }
                fit.run(&mut x, start + place * S::LANES);
                keeps.then_some(x)
            },
        );
    }
}

/// The transform of a block with `T` known values.
struct Fit<'a, S: Simd, const T: usize> {
    twiddles: Twiddles<S, false, 8>,
    /// The rows of those, and then of the `wanted` ones.
    sources: Group<'a, S, false, T>,
    sinks: Group<'a, S, true, 8>,
    wanted: usize,
}

impl<S: Simd, const T: usize> Fit<'_, S, T> {
    /// Writes the wanted values from byte `at`, and replaces the coefficients `x` with their residual.
    ///
    /// It follows the halves that hold the first unknown value down to that point, and comes back.
    #[inline(always)]
    fn run(&self, x: &mut Block<S>, at: usize) {
        self.descend::<4>(x, at);
        self.descend::<2>(x, at);
        self.descend::<1>(x, at);
        self.sinks.store(0, at, x[0]);
        x[0] = Lanes::zero(x[0].simd);
        self.ascend::<1>(x, at);
        self.ascend::<2>(x, at);
        self.ascend::<4>(x, at);
    }

    /// From the coefficients on 2·`H` points to those on the half to follow. Behind those it leaves
    /// the residual on the left half if that is known, and otherwise the coefficients on the right.
    #[inline(always)]
    fn descend<const H: usize>(&self, x: &mut Block<S>, at: usize) {
        let node = (8 + T) / (2 * H);
        self.twiddles.add_products::<1, H>(x, node);
        let (left, right) = x.split_at_mut(H);
        add::<S, 1, H>(right, left);
        if const { T & H != 0 } {
            let mut residual = self.sources.load_many::<1, H>(T - T % (2 * H), at);
            self.twiddles.inverse(&mut residual, 2 * node);
            add::<S, 1, H>(&mut residual, left);
            for row in 0..H {
                (left[row], right[row]) = (right[row] ^ residual[row], residual[row]);
            }
        }
    }

    /// From the residual on the half that was followed to that on both.
    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "iterators would slow the build")]
    fn ascend<const H: usize>(&self, x: &mut Block<S>, at: usize) {
        let (node, mut right) = ((8 + T) / (2 * H), [Lanes::zero(x[0].simd); H]);
        if const { T & H != 0 } {
            // The right half's residual, which has fewer terms than points, is multiplied by what
            // vanishes on the left.
            for row in 0..H {
                (x[row], x[H + row]) = (x[H + row], x[row]);
                if row < T % H && !self.twiddles.is_skipped(node) {
                    x[row] = x[row] ^ self.twiddles.scalers[node].times(x[H + row]);
                }
            }
        } else {
            for row in 0..H {
                (right[row], x[H + row]) = (x[H + row] ^ x[row], right[row]);
            }
            let first = H - T % H;
            if first < self.wanted {
                self.twiddles.forward(&mut right, 2 * node + 1);
                for row in 0..H {
                    if first + row < self.wanted {
                        self.sinks.store(first + row, at, right[row]);
                    }
                }
            }
        }
    }
}
