//! The two lowest layers of a transform on rows, merged with reading or writing the shards.

use gf2m::raw::{Lanes, Line, Scale, Simd, SimdKernel};
use lch_basis::raw::{Twiddles, butterflies, butterfly};

use super::{
    buffers::UNIT,
    kernels::{Block, Cantor, Four, load_four, quarters, store_four},
    products::{PLANES, Products, Shear, Wide, is_narrow, with_twiddles},
};

type Unit = [u8; UNIT];

/// The most units in a row.
pub(super) const MOST_UNITS: usize = 32;

/// What an absent shard reads as.
static ZEROS: [Unit; MOST_UNITS] = [[0; UNIT]; MOST_UNITS];

/// The work on the four slots from `first`.
#[derive(Clone, Copy)]
pub(super) struct Leaf<'a> {
    pub products: &'a Products,
    pub first: u32,
    /// From 0 to 2.
    pub layers: u32,
    /// A factor for each slot.
    pub scales: Option<&'a [u16; 4]>,
    /// Whether to add to the destination instead of replacing it.
    pub add: bool,
    /// Where the strip starts in a shard, and its length in units.
    pub start: usize,
    pub units: usize,
    /// How many slots further on to prefetch, or 0.
    pub ahead: usize,
}

impl Leaf<'_> {
    #[inline(always)]
    fn is_narrow(self) -> bool {
        is_narrow(0, self.first as usize)
    }

    /// The strip of one of `shards`, if it is there.
    #[inline(always)]
    fn strip(self, shards: &[impl AsRef<[u8]>], slot: usize) -> Option<&[Unit]> {
        shards.get(slot)?.as_ref().get(self.start..)?.as_chunks().0.get(..self.units)
    }

    #[inline(always)]
    fn strips(self, shards: &[impl AsRef<[u8]>], first: usize) -> [&[Unit]; 4] {
        let mut strips = [&ZEROS[..self.units]; 4];
        for (i, strip) in strips.iter_mut().enumerate() {
            *strip = self.strip(shards, first + i).unwrap_or(strip);
        }
        strips
    }
}

/// A leaf's prepared constants. Without `GENERAL` it has two layers and no scales, which is most
/// of the work of encoding and deserves a loop without branches.
struct Factors<'a, S: Simd, A: Scale<S, PLANES>, const GENERAL: bool> {
    arith: A,
    layers: u32,
    twiddles: [A::Factor; 3],
    shear: Shear<S>,
    wide: Wide<'a, S>,
    scales: Option<[<Wide<'a, S> as Scale<S, PLANES>>::Factor; 4]>,
}

impl<'a, S: Simd, A: Scale<S, PLANES>, const GENERAL: bool> Factors<'a, S, A, GENERAL> {
    #[inline(always)]
    fn new(arith: A, leaf: Leaf<'a>) -> Self {
        let (shear, wide) = (leaf.products.shear(arith.simd()), leaf.products.wide(arith.simd()));
        let mut scales = None;
        if let (true, Some(&[a, b, c, d])) = (GENERAL, leaf.scales) {
            let (a, b) = (wide.factor(a.into()), wide.factor(b.into()));
            scales = Some([a, b, wide.factor(c.into()), wide.factor(d.into())]);
        }
        let layers = if GENERAL { leaf.layers } else { 2 };
        Factors { arith, layers, twiddles: Cantor.three(arith, 0, leaf.first), shear, wide, scales }
    }

    #[inline(always)]
    fn scale(&self, mut four: Four<S>) -> Four<S> {
        if let Some(scales) = &self.scales {
            for (x, scale) in four.iter_mut().zip(scales) {
                *x = self.wide.scale(*x, scale);
            }
        }
        four
    }

    #[inline(always)]
    fn transform<const INVERSE: bool>(&self, four: Four<S>) -> Four<S> {
        let (arith, [a, b, c, d]) = (self.arith, four);
        match self.layers {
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
fn load_unit<S: Simd>(simd: S, unit: &Unit, part: usize) -> Lanes<S, PLANES> {
    Lanes { simd, planes: [simd.load_split(unit, part), simd.load_split(&unit[32..], part)] }
}

#[inline(always)]
fn prefetch<S: Simd>(simd: S, strips: &Option<[&[Unit]; 4]>, unit: usize) {
    if let Some(strips) = strips {
        for strip in strips {
            simd.prefetch(&strip[unit][0], 0);
            simd.prefetch(&strip[unit][0], UNIT / 2);
        }
    }
}

/// Reads the first four `shards`, scales them, and starts their inverse transform. With fewer than
/// two layers the cosets are summed, and `rows` holds one or two.
pub(super) struct Read<'a, const GENERAL: bool> {
    pub leaf: &'a Leaf<'a>,
    pub shards: &'a [&'a [u8]],
    pub rows: &'a mut [Line],
}

impl<const GENERAL: bool> SimdKernel for Read<'_, GENERAL> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        with_twiddles!(self.leaf.products, simd, self.leaf.is_narrow(), |arith| self.apply(arith));
    }
}

impl<const GENERAL: bool> Read<'_, GENERAL> {
    #[inline(always)]
    fn apply<S: Simd, A: Scale<S, PLANES>>(self, arith: A) {
        let (simd, leaf, units) = (arith.simd(), *self.leaf, self.leaf.units);
        let factors = Factors::<S, A, GENERAL>::new(arith, leaf);
        let strips = leaf.strips(self.shards, 0);
        let ahead = if leaf.ahead > 0 { Some(leaf.strips(self.shards, leaf.ahead)) } else { None };
        let rows = &mut self.rows.as_chunks_mut::<PLANES>().0[..units << factors.layers];
        for unit in 0..units {
            prefetch(simd, &ahead, unit);
            if ahead.is_some() {
                // The next leaf's rows follow these.
                for offset in (0..4 * UNIT).step_by(size_of::<Line>()) {
                    simd.prefetch(&rows[0][0].0[0], (units + unit) * 4 * UNIT + offset);
                }
            }
            for part in 0..S::PARTS {
                let mut four = [Lanes::zero(simd); 4];
                for (x, strip) in four.iter_mut().zip(&strips) {
                    *x = factors.shear.apply(load_unit(simd, &strip[unit], part));
                }
                four = factors.transform::<true>(factors.scale(four));
                if factors.layers < 2 {
                    (four[0], four[1]) = (four[0] ^ four[2], four[1] ^ four[3]);
                    if factors.layers == 0 {
                        four[0] = four[0] ^ four[1];
                    }
                }
                for (row, &x) in four.iter().enumerate() {
                    if row >> factors.layers == 0 {
                        let block = &mut rows[row * units + unit];
                        let sum = if leaf.add { x ^ Lanes::load(simd, block, part) } else { x };
                        sum.store(block, part);
                    }
                }
            }
        }
    }
}

/// Ends a transform, scales the values, and writes them to those of the first four `shards` that
/// are not empty. `rows` repeat if there are fewer than four.
pub(super) struct Write<'a, 'b, const GENERAL: bool> {
    pub leaf: &'a Leaf<'a>,
    pub rows: &'a [Line],
    pub shards: &'a mut [&'b mut [u8]],
}

impl<const GENERAL: bool> SimdKernel for Write<'_, '_, GENERAL> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        with_twiddles!(self.leaf.products, simd, self.leaf.is_narrow(), |arith| self.apply(arith));
    }
}

impl<const GENERAL: bool> Write<'_, '_, GENERAL> {
    #[inline(always)]
    fn apply<S: Simd, A: Scale<S, PLANES>>(self, arith: A) {
        let (simd, leaf, units) = (arith.simd(), *self.leaf, self.leaf.units);
        let factors = Factors::<S, A, GENERAL>::new(arith, leaf);
        let (shards, later) = self.shards.split_at_mut(4);
        let ahead = if leaf.ahead > 0 { Some(leaf.strips(later, leaf.ahead - 4)) } else { None };
        let mut strips: [&mut [Unit]; 4] = Default::default();
        for (strip, shard) in strips.iter_mut().zip(shards) {
            *strip = shard.get_mut(leaf.start..).unwrap_or_default().as_chunks_mut().0;
        }
        let blocks = self.rows.as_chunks::<PLANES>().0;
        let last = if blocks.len() >= 4 * units { 3 } else { usize::from(blocks.len() > units) };
        let mut rows: [&[Block]; 4] = [&[]; 4];
        for (index, row) in rows.iter_mut().enumerate() {
            *row = &blocks[(index & last) * units..][..units];
        }
        for (unit, first) in rows[0].iter().enumerate() {
            prefetch(simd, &ahead, unit);
            let blocks = [first, &rows[1][unit], &rows[2][unit], &rows[3][unit]];
            for part in 0..S::PARTS {
                let four =
                    factors.scale(factors.transform::<false>(load_four(simd, &blocks, part)));
                for (&x, strip) in four.iter().zip(&mut strips) {
                    if let Some(bytes) = strip.get_mut(unit) {
                        let x = factors.shear.apply(x);
                        let sum =
                            if GENERAL && leaf.add { x ^ load_unit(simd, bytes, part) } else { x };
                        simd.store_split(bytes, part, sum.planes[0]);
                        simd.store_split(&mut bytes[32..], part, sum.planes[1]);
                    }
                }
            }
        }
    }
}

/// Scales the values in four rows, and starts their inverse transform.
pub(super) struct Weigh<'a>(pub &'a Leaf<'a>, pub &'a mut [Line]);

impl SimdKernel for Weigh<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        with_twiddles!(self.0.products, simd, self.0.is_narrow(), |arith| self.apply(arith));
    }
}

impl Weigh<'_> {
    #[inline(always)]
    fn apply<S: Simd, A: Scale<S, PLANES>>(self, arith: A) {
        let simd = arith.simd();
        // A constant number of layers keeps a branch out of the loop.
        let factors = Factors::<S, A, true>::new(arith, Leaf { layers: 2, ..*self.0 });
        for mut blocks in quarters(self.1) {
            for part in 0..S::PARTS {
                let four = factors.scale(load_four(simd, &blocks, part));
                store_four(factors.transform::<true>(four), &mut blocks, part);
            }
        }
    }
}
