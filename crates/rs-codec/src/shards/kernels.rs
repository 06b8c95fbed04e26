//! Kernels on rows of stored symbols.
//!
//! Only products by constants occur, and those are linear maps in any form of the field. So rows
//! are never converted, and a twiddle of the Cantor basis is its point's index, shifted.

use core::ops::Deref;

use gf2m::raw::{Lanes, Line, ProductTable, Scale, Simd, SimdKernel, Tabled};
use lch_basis::raw::{Pass, Twiddles, butterflies, butterfly};

/// The planes of a 16-bit symbol.
pub(super) const PLANES: usize = 2;

pub(super) type Block = [Line; PLANES];
pub(super) type Four<S> = [Lanes<S, PLANES>; 4];
pub(super) type Arith<'a, S> = Tabled<'a, S, PLANES>;
pub(super) type Factor<'a, S> = <Arith<'a, S> as Scale<S, PLANES>>::Factor;

#[derive(Clone, Copy)]
pub(super) struct Cantor;

impl Twiddles for Cantor {
    #[inline(always)]
    fn at(self, layer: u32, index: u32) -> u32 {
        index >> layer
    }
}

pub(super) struct RowPass<'a, const INVERSE: bool>(
    pub &'a ProductTable,
    pub Pass<'a, Cantor, INVERSE>,
);

impl<const INVERSE: bool> SimdKernel for RowPass<'_, INVERSE> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        self.1.apply(Arith::new(simd, self.0));
    }
}

/// The top pass of an inverse transform, merged with what follows it: adding the result to a sum,
/// and after the last coset, the top pass of the sum's forward transform on V_t.
pub(super) struct Merge<'a> {
    pub table: &'a ProductTable,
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
        let Merge { table, rows, sum, coset: (first, log), layers, turn } = self;
        let arith = Arith::new(simd, table);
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
fn top_inverse<'a, S: Simd>(
    arith: Arith<'a, S>,
    layers: u32,
    [a, b, c, d]: Four<S>,
    twiddles: &[Factor<'a, S>; 3],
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
