//! Kernels on rows.
//!
//! Constants are stored symbols, so a twiddle of the Cantor basis is its point's index, shifted.

use core::ops::Deref;

use gf2m::raw::{Lanes, Line, Scale, Simd, SimdKernel};
use lch_basis::raw::{Pass, Twiddles, butterflies, butterfly};

use super::products::{PLANES, Products, is_narrow, with_twiddles};

pub(super) type Block = [Line; PLANES];
pub(super) type Four<S> = [Lanes<S, PLANES>; 4];

#[derive(Clone, Copy)]
pub(super) struct Cantor;

impl Twiddles for Cantor {
    #[inline(always)]
    fn at(self, layer: u32, index: u32) -> u32 {
        index >> layer
    }
}

/// The top layers of a transform, from one to three.
pub(super) struct RowPass<'a, const INVERSE: bool> {
    pub products: &'a Products,
    pub rows: &'a mut [Line],
    /// The coset's first slot, and the logarithm of its size.
    pub coset: (usize, u32),
    pub layers: u32,
}

impl<const INVERSE: bool> SimdKernel for RowPass<'_, INVERSE> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let RowPass { products, rows, coset: (first, log), layers } = self;
        let (layer, distance, shift) = (log - layers, rows.len() >> layers, first as u32);
        with_twiddles!(products, simd, is_narrow(layer, first), |arith| if layers == 3 {
            three_layers::<INVERSE, S, _>(arith, rows, layer, shift);
        } else {
            Pass::<_, INVERSE> { twiddles: Cantor, data: rows, layer, layers, distance, shift }
                .apply(arith);
        });
    }
}

/// `layer` and the two above it.
#[inline(always)]
fn three_layers<const INVERSE: bool, S: Simd, A: Scale<S, PLANES>>(
    arith: A,
    rows: &mut [Line],
    layer: u32,
    first: u32,
) {
    let (simd, top) = (arith.simd(), arith.factor(Cantor.at(layer + 2, first)));
    let left = Cantor.three(arith, layer, first);
    let right = Cantor.three(arith, layer, first + (4 << layer));
    let (low, high) = rows.split_at_mut(rows.len() / 2);
    for (mut low, mut high) in quarters(low).zip(quarters(high)) {
        for part in 0..S::PARTS {
            let (mut x, mut y) = (load_four(simd, &low, part), load_four(simd, &high, part));
            if INVERSE {
                x = butterflies::<true, S, PLANES, A>(arith, x, &left);
                y = butterflies::<true, S, PLANES, A>(arith, y, &right);
            }
            for (x, y) in x.iter_mut().zip(&mut y) {
                (*x, *y) = butterfly::<INVERSE, S, PLANES, A>(arith, (*x, *y), &top);
            }
            if !INVERSE {
                x = butterflies::<false, S, PLANES, A>(arith, x, &left);
                y = butterflies::<false, S, PLANES, A>(arith, y, &right);
            }
            store_four(x, &mut low, part);
            store_four(y, &mut high, part);
        }
    }
}

/// The top pass of an inverse transform, merged with what follows it: adding the result to a sum,
/// and after the last coset, the top pass of the sum's forward transform on V_t.
pub(super) struct Merge<'a> {
    pub products: &'a Products,
    /// The rows of the transform. `None` if they are `sum` itself, and there is nothing to add.
    pub rows: Option<&'a [Line]>,
    pub sum: &'a mut [Line],
    /// The coset's first slot, and the logarithm of its size.
    pub coset: (usize, u32),
    /// 1 or 2.
    pub layers: u32,
    pub turn: bool,
}

impl SimdKernel for Merge<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (first, log) = self.coset;
        with_twiddles!(self.products, simd, is_narrow(log - 2, first), |arith| self.apply(arith));
    }
}

impl Merge<'_> {
    #[inline(always)]
    fn apply<S: Simd>(self, arith: impl Scale<S, PLANES>) {
        let Merge { rows, sum, coset: (first, log), layers, turn, .. } = self;
        let simd = arith.simd();
        let inverse = Cantor.three(arith, log - 2, first as u32);
        let forward = Cantor.three(arith, log - 2, 0);
        let (sum, units) = (quarters(sum), rows.map_or(0, <[Line]>::len) / (4 * PLANES));
        let rows = rows.unwrap_or_default().as_chunks::<PLANES>().0;
        for (unit, mut sum) in sum.enumerate() {
            for part in 0..S::PARTS {
                let old = load_four(simd, &sum, part);
                let mut four = old;
                if units > 0 {
                    for (quarter, x) in four.iter_mut().enumerate() {
                        *x = Lanes::load(simd, &rows[quarter * units + unit], part);
                    }
                }
                four = top_inverse(arith, layers, four, &inverse);
                if units > 0 {
                    four = add_four(four, old);
                }
                if turn {
                    // Of the twiddles on V_t, only one in the second layer is not zero.
                    let [a, b, c, d] = four;
                    four = [a, b, a ^ c, b ^ d];
                    if layers == 2 {
                        four[1] = a ^ b;
                        (four[2], four[3]) = butterfly::<false, S, PLANES, _>(
                            arith,
                            (four[2], four[3]),
                            &forward[2],
                        );
                    }
                }
                store_four(four, &mut sum, part);
            }
        }
    }
}

#[inline(always)]
fn top_inverse<S: Simd, A: Scale<S, PLANES>>(
    arith: A,
    layers: u32,
    [a, b, c, d]: Four<S>,
    twiddles: &[A::Factor; 3],
) -> Four<S> {
    if layers == 2 {
        return butterflies::<true, S, PLANES, _>(arith, [a, b, c, d], twiddles);
    }
    let (a, c) = butterfly::<true, S, PLANES, _>(arith, (a, c), &twiddles[0]);
    let (b, d) = butterfly::<true, S, PLANES, _>(arith, (b, d), &twiddles[0]);
    [a, b, c, d]
}

/// The blocks at the same place in each quarter of `rows`.
#[inline(always)]
pub(super) fn quarters(rows: &mut [Line]) -> impl Iterator<Item = [&mut Block; 4]> {
    let blocks = rows.as_chunks_mut().0;
    let (low, high) = blocks.split_at_mut(blocks.len() / 2);
    let ((a, b), (c, d)) = (low.split_at_mut(low.len() / 2), high.split_at_mut(high.len() / 2));
    a.iter_mut().zip(b).zip(c.iter_mut().zip(d)).map(|((a, b), (c, d))| [a, b, c, d])
}

#[inline(always)]
pub(super) fn load_four<S: Simd>(
    simd: S,
    blocks: &[impl Deref<Target = Block>; 4],
    part: usize,
) -> Four<S> {
    let mut four = [Lanes::zero(simd); 4];
    for (x, block) in four.iter_mut().zip(blocks) {
        *x = Lanes::load(simd, block, part);
    }
    four
}

#[inline(always)]
pub(super) fn store_four<S: Simd>(four: Four<S>, blocks: &mut [&mut Block; 4], part: usize) {
    for (x, block) in four.iter().zip(blocks) {
        x.store(block, part);
    }
}

#[inline(always)]
fn add_four<S: Simd>(x: Four<S>, y: Four<S>) -> Four<S> {
    [x[0] ^ y[0], x[1] ^ y[1], x[2] ^ y[2], x[3] ^ y[3]]
}

/// Adds its derivative to a polynomial whose coefficients are rows of this many units.
pub(super) struct AddDerivative<'a>(pub &'a mut [Line], pub usize);

impl SimdKernel for AddDerivative<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (blocks, units) = (self.0.as_chunks_mut::<PLANES>().0, self.1);
        let rows = blocks.len() / units;
        for row in 0..rows {
            for index in row * units * S::PARTS..(row + 1) * units * S::PARTS {
                let mut sum = Lanes::load_at(simd, blocks, index);
                let mut clear = !row & (rows - 1);
                while clear != 0 {
                    let distance = (units * S::PARTS) << clear.trailing_zeros();
                    sum = sum ^ Lanes::load_at(simd, blocks, index + distance);
                    clear &= clear - 1;
                }
                sum.store_at(blocks, index);
            }
        }
    }
}

/// For each unit of a row, sets the mask of the columns where any row is not zero.
pub(super) struct Nonzero<'a>(pub &'a [Line], pub &'a mut [u64]);

impl SimdKernel for Nonzero<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Nonzero(rows, masks) = self;
        masks.fill(0);
        for row in rows.as_chunks::<PLANES>().0.chunks(masks.len()) {
            for (mask, block) in masks.iter_mut().zip(row) {
                for part in 0..S::PARTS {
                    let nonzero =
                        Lanes::load(simd, block, part).zeros() ^ u64::MAX >> (64 - S::LANES);
                    *mask |= nonzero << (part * S::LANES);
                }
            }
        }
    }
}
