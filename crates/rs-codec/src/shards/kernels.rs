//! Kernels on rows of stored symbols.
//!
//! Only products by constants occur, and those are linear maps in any form of the field. So rows
//! are never converted, and a twiddle of the Cantor basis is its point's index, shifted.

use gf2m::raw::{Lanes, Line, ProductTable, Scale, Simd, SimdKernel, Tabled};
use lch_basis::raw::{Pass, Twiddles, butterflies, butterfly};

use super::buffers::UNIT;

/// The planes of a 16-bit symbol.
pub(super) const PLANES: usize = 2;

type Symbols<S> = Lanes<S, PLANES>;
type Arith<'a, S> = Tabled<'a, S, PLANES>;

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

/// The lowest layers of a transform, on the four slots from `first`.
#[derive(Clone, Copy)]
pub(super) struct Leaf<'a> {
    pub table: &'a ProductTable,
    pub first: u32,
    /// From 0 to 2.
    pub layers: u32,
    /// A factor for each slot.
    pub scales: Option<&'a [u16; 4]>,
    /// Whether to add to the destination instead of replacing it.
    pub add: bool,
    /// The units in a row.
    pub units: usize,
}

struct Factors<'a, S: Simd> {
    arith: Arith<'a, S>,
    twiddles: [<Arith<'a, S> as Scale<S, PLANES>>::Factor; 3],
    scales: Option<[<Arith<'a, S> as Scale<S, PLANES>>::Factor; 4]>,
}

impl<'a> Leaf<'a> {
    #[inline(always)]
    fn factors<S: Simd>(self, simd: S) -> Factors<'a, S> {
        let arith = Arith::new(simd, self.table);
        let mut scales = None;
        if let Some(&[a, b, c, d]) = self.scales {
            let (a, b) = (arith.factor(a.into()), arith.factor(b.into()));
            scales = Some([a, b, arith.factor(c.into()), arith.factor(d.into())]);
        }
        Factors { arith, twiddles: Cantor.three(arith, 0, self.first), scales }
    }
}

impl<S: Simd> Factors<'_, S> {
    #[inline(always)]
    fn scale(&self, mut four: [Symbols<S>; 4]) -> [Symbols<S>; 4] {
        if let Some(scales) = &self.scales {
            for (x, scale) in four.iter_mut().zip(scales) {
                *x = self.arith.scale(*x, scale);
            }
        }
        four
    }

    #[inline(always)]
    fn transform<const INVERSE: bool>(
        &self,
        layers: u32,
        four: [Symbols<S>; 4],
    ) -> [Symbols<S>; 4] {
        let (arith, [a, b, c, d]) = (self.arith, four);
        match layers {
            0 => four,
            1 => {
                let (a, b) = butterfly::<INVERSE, S, PLANES, _>(arith, (a, b), &self.twiddles[1]);
                let (c, d) = butterfly::<INVERSE, S, PLANES, _>(arith, (c, d), &self.twiddles[2]);
                [a, b, c, d]
            }
            _ => butterflies::<INVERSE, S, PLANES, _>(arith, four, &self.twiddles),
        }
    }
}

#[inline(always)]
fn load_unit<S: Simd>(simd: S, unit: &[u8; UNIT], part: usize) -> Symbols<S> {
    Lanes { simd, planes: [simd.load_split(unit, part), simd.load_split(&unit[32..], part)] }
}

#[inline(always)]
fn prefetch<S: Simd>(simd: S, shards: &[&[u8]; 4], unit: usize) {
    for shard in shards {
        if let Some(bytes) = shard.as_chunks::<UNIT>().0.get(unit) {
            simd.prefetch(&bytes[0]);
            simd.prefetch(&bytes[UNIT / 2]);
        }
    }
}

/// Reads four shards, scales them, and starts their inverse transform. With fewer than two layers,
/// the cosets are summed, and `rows` holds one or two.
pub(super) struct Read<'a> {
    pub leaf: Leaf<'a>,
    pub shards: [&'a [u8]; 4],
    /// What will be read next.
    pub ahead: [&'a [u8]; 4],
    pub rows: &'a mut [Line],
}

impl SimdKernel for Read<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Read { leaf, shards, ahead, rows } = self;
        let (factors, units) = (leaf.factors(simd), leaf.units);
        let shards = shards.map(|shard| &shard.as_chunks::<UNIT>().0[..units]);
        let rows = rows.as_chunks_mut::<PLANES>().0;
        for unit in 0..units {
            prefetch(simd, &ahead, unit);
            for part in 0..S::PARTS {
                let mut four = [Lanes::zero(simd); 4];
                for (x, shard) in four.iter_mut().zip(shards) {
                    *x = load_unit(simd, &shard[unit], part);
                }
                four = factors.transform::<true>(leaf.layers, factors.scale(four));
                if leaf.layers < 2 {
                    (four[0], four[1]) = (four[0] ^ four[2], four[1] ^ four[3]);
                    if leaf.layers == 0 {
                        four[0] = four[0] ^ four[1];
                    }
                }
                for (row, mut x) in four.into_iter().enumerate() {
                    if row >> leaf.layers == 0 {
                        let block = &mut rows[row * units + unit];
                        if leaf.add {
                            x = x ^ Lanes::load(simd, block, part);
                        }
                        x.store(block, part);
                    }
                }
            }
        }
    }
}

/// Ends a transform, scales the values, and writes them to those of four shards that are not
/// empty. `rows` repeat if there are fewer than four.
pub(super) struct Write<'a> {
    pub leaf: Leaf<'a>,
    pub rows: &'a [Line],
    pub shards: [&'a mut [u8]; 4],
    /// What will be written next.
    pub ahead: [&'a [u8]; 4],
}

impl SimdKernel for Write<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Write { leaf, rows, mut shards, ahead } = self;
        let (factors, units) = (leaf.factors(simd), leaf.units);
        let rows = rows.as_chunks::<PLANES>().0;
        let last = if rows.len() >= 4 * units { 3 } else { usize::from(rows.len() > units) };
        let rows = [0, 1, 2, 3].map(|row| &rows[(row & last) * units..][..units]);
        for unit in 0..units {
            prefetch(simd, &ahead, unit);
            for part in 0..S::PARTS {
                let mut four = [Lanes::zero(simd); 4];
                for (x, row) in four.iter_mut().zip(rows) {
                    *x = Lanes::load(simd, &row[unit], part);
                }
                four = factors.scale(factors.transform::<false>(leaf.layers, four));
                for (mut x, shard) in four.into_iter().zip(&mut shards) {
                    if let Some(bytes) = shard.as_chunks_mut::<UNIT>().0.get_mut(unit) {
                        if leaf.add {
                            x = x ^ load_unit(simd, bytes, part);
                        }
                        simd.store_split(bytes, part, x.planes[0]);
                        simd.store_split(&mut bytes[32..], part, x.planes[1]);
                    }
                }
            }
        }
    }
}

/// Scales the values in four rows, and starts their inverse transform.
pub(super) struct Weigh<'a>(pub Leaf<'a>, pub &'a mut [Line]);

impl SimdKernel for Weigh<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (factors, units) = (self.0.factors(simd), self.0.units);
        let rows = &mut self.1.as_chunks_mut::<PLANES>().0[..4 * units];
        for unit in 0..units {
            for part in 0..S::PARTS {
                let mut four = [Lanes::zero(simd); 4];
                for (row, x) in four.iter_mut().enumerate() {
                    *x = Lanes::load(simd, &rows[row * units + unit], part);
                }
                four = factors.transform::<true>(2, factors.scale(four));
                for (row, x) in four.into_iter().enumerate() {
                    x.store(&mut rows[row * units + unit], part);
                }
            }
        }
    }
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
