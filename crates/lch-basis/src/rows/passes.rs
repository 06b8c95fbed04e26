//! The kernels that take rows to rows.

use core::ops::Deref;

use gf2m::raw::{Lanes, Line, Packing, Scale, Simd, SimdKernel, Unit};

use super::field::{PLANES, RowField, is_narrow, with_twiddles};
use crate::{
    domain::{Domain, Pass, Twiddles, butterflies, butterfly},
    units::{Coset, PointIndex},
};

/// A unit of a buffer, as a row holds it.
pub(super) type Block = [Line; PLANES];
/// The same register of four rows.
pub(super) type Four<S> = [Lanes<S, PLANES>; 4];

/// The top layers of a transform, from one to three.
pub(super) struct RowPass<'a, const INVERSE: bool> {
    pub field: &'a RowField,
    pub rows: &'a mut [Line],
    pub coset: Coset,
    pub layers: u32,
}

impl<const INVERSE: bool> SimdKernel for RowPass<'_, INVERSE> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let RowPass { field, rows, coset: Coset { dimension, shift }, layers } = self;
        let (twiddles, layer, distance) =
            (field.domain(), dimension - layers, rows.len() >> layers);
        with_twiddles!(field, simd, is_narrow(layer, shift), |arith| if layers == 3 {
            three_layers::<INVERSE, S, _>(arith, twiddles, rows, layer, shift);
        } else {
            Pass::<_, INVERSE> { twiddles, data: rows, layer, layers, distance, shift }
                .apply(arith);
        });
    }
}

/// `layer` and the two above it.
#[inline(always)]
fn three_layers<const INVERSE: bool, S: Simd, A: Scale<S, PLANES>>(
    arith: A,
    twiddles: &Domain,
    rows: &mut [Line],
    layer: u32,
    first: PointIndex,
) {
    let (simd, top) = (arith.simd(), arith.factor(twiddles.at(layer + 2, first)));
    let left = twiddles.three(arith, layer, first);
    let right = twiddles.three(arith, layer, first + (4 << layer));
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
    pub field: &'a RowField,
    /// The rows of the inverse transform. `None` for the first term, which is in `sum` itself.
    pub term: Option<&'a [Line]>,
    pub sum: &'a mut [Line],
    pub coset: Coset,
    /// 1 or 2.
    pub layers: u32,
    pub is_last: bool,
}

impl SimdKernel for Merge<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let narrow = is_narrow(self.coset.dimension - 2, self.coset.shift);
        with_twiddles!(self.field, simd, narrow, |arith| self.apply(arith));
    }
}

impl Merge<'_> {
    #[inline(always)]
    fn apply<S: Simd>(self, arith: impl Scale<S, PLANES>) {
        let Merge { field, term, sum, coset, layers, is_last } = self;
        let (simd, layer) = (arith.simd(), coset.dimension - 2);
        let inverse = field.domain().three(arith, layer, coset.shift);
        // Of the three forward twiddles on V_t, only this one is not zero.
        let forward = arith.factor(field.domain().at(layer, 2 << layer));
        let term = term.unwrap_or_default().as_chunks::<PLANES>().0;
        let quarter_blocks = term.len() / 4;
        for (block, mut sum) in quarters(sum).enumerate() {
            for part in 0..S::PARTS {
                let old = load_four(simd, &sum, part);
                let mut four = old;
                if quarter_blocks > 0 {
                    for (quarter, x) in four.iter_mut().enumerate() {
                        *x = Lanes::load(simd, &term[quarter * quarter_blocks + block], part);
                    }
                }
                four = top_inverse(arith, layers, four, &inverse);
                if quarter_blocks > 0 {
                    four = add_four(four, old);
                }
                if is_last {
                    let [a, b, c, d] = four;
                    four = [a, b, a ^ c, b ^ d];
                    if layers == 2 {
                        four[1] = a ^ b;
                        (four[2], four[3]) =
                            butterfly::<false, S, PLANES, _>(arith, (four[2], four[3]), &forward);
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

/// Adds its derivative to a polynomial. In a Cantor basis that adds to row i the rows i + 2^j, for
/// each bit j that is clear in i.
pub(super) struct AddDerivative<'a> {
    pub rows: &'a mut [Line],
    pub row_units: usize,
}

impl SimdKernel for AddDerivative<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (blocks, units) = (self.rows.as_chunks_mut::<PLANES>().0, self.row_units);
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

/// Sets `marks` to the bitwise or of the rows, stored as a buffer's symbols are.
pub(super) struct MarkNonzero<'a> {
    pub rows: &'a [Line],
    pub packing: Packing,
    pub marks: &'a mut [Unit],
}

impl SimdKernel for MarkNonzero<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (blocks, row_units) = (self.rows.as_chunks::<PLANES>().0, self.marks.len());
        for (unit, marks) in self.marks.iter_mut().enumerate() {
            let mut union: Block = [Line::ZERO; PLANES];
            for row in blocks.chunks_exact(row_units) {
                for (union, line) in union.iter_mut().zip(row[unit]) {
                    for (union, byte) in union.0.iter_mut().zip(line.0) {
                        *union |= byte;
                    }
                }
            }
            for part in 0..S::PARTS {
                row_order(self.packing).store(Lanes::load(simd, &union, part), marks, part);
            }
        }
    }
}

/// How a unit's bytes go into the two planes of a row. Symbols of one byte may go anywhere, so they
/// share the code of [`Packing::Runs`].
#[inline(always)]
pub(super) fn row_order(packing: Packing) -> Packing {
    if packing == Packing::LittleEndian { packing } else { Packing::Runs }
}
