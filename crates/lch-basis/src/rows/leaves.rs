//! The two lowest layers of a transform on rows, merged with reading or writing the buffers.

use gf2m::raw::{Lanes, Line, Packing, Scale, Simd, SimdKernel, Store, UNIT, Unit};

use super::{
    field::{PLANES, RowField, Shear, Wide, is_narrow, with_twiddles},
    passes::{Block, Four, load_four, quarters, row_order, store_four},
};
use crate::{
    domain::{Twiddles, butterflies, butterfly},
    units::{PointIndex, Subspace},
};

/// The size of a leaf: four points.
pub(super) const LEAF: Subspace = Subspace { dimension: 2 };
/// The most units in a row.
pub(super) const MOST_UNITS: usize = 32;

/// What an absent buffer reads as.
static ZEROS: [Unit; MOST_UNITS] = [[0; UNIT]; MOST_UNITS];

/// The work on four points.
#[derive(Clone, Copy)]
pub(super) struct Leaf<'a> {
    pub field: &'a RowField,
    /// A multiple of four.
    pub first: PointIndex,
    /// From 0 to 2.
    pub layers: u32,
    /// A factor for each point.
    pub scales: Option<&'a [u16; 4]>,
    pub store: Store,
    /// The byte at which the strip starts in a buffer.
    pub start: usize,
    /// The length of the strip.
    pub units: usize,
    /// How many points further on to prefetch, or 0.
    pub prefetch_ahead: usize,
}

impl Leaf<'_> {
    /// Whether it has two layers, no scales and no bytes to shuffle. That is most of the work of
    /// encoding, and deserves a loop without branches.
    pub fn is_plain(self) -> bool {
        self.layers == 2 && self.scales.is_none() && row_order(self.field.packing) == Packing::Runs
    }

    #[inline(always)]
    fn is_narrow(self) -> bool {
        is_narrow(0, self.first)
    }

    /// The strip of one of `buffers`, if it is there.
    #[inline(always)]
    fn strip(self, buffers: &[impl AsRef<[u8]>], index: usize) -> Option<&[Unit]> {
        buffers.get(index)?.as_ref().get(self.start..)?.as_chunks().0.get(..self.units)
    }

    /// The strips of four buffers, with zeros for those that are absent.
    #[inline(always)]
    fn strips(self, buffers: &[impl AsRef<[u8]>], first: usize) -> [&[Unit]; 4] {
        let mut strips = [&ZEROS[..self.units]; 4];
        for (i, strip) in strips.iter_mut().enumerate() {
            *strip = self.strip(buffers, first + i).unwrap_or(strip);
        }
        strips
    }
}

/// A leaf's prepared constants. `PLAIN` says that [`Leaf::is_plain`] holds.
struct Factors<'a, S: Simd, A: Scale<S, PLANES>, const PLAIN: bool> {
    arith: A,
    layers: u32,
    order: Packing,
    twiddles: [A::Factor; 3],
    shear: Shear<S>,
    wide: Wide<'a, S>,
    scales: Option<[<Wide<'a, S> as Scale<S, PLANES>>::Factor; 4]>,
}

impl<'a, S: Simd, A: Scale<S, PLANES>, const PLAIN: bool> Factors<'a, S, A, PLAIN> {
    #[inline(always)]
    fn new(arith: A, leaf: Leaf<'a>) -> Self {
        let (shear, wide) = (leaf.field.shear(arith.simd()), leaf.field.wide(arith.simd()));
        let mut scales = None;
        if let (false, Some(&[a, b, c, d])) = (PLAIN, leaf.scales) {
            let (a, b) = (wide.factor(a.into()), wide.factor(b.into()));
            scales = Some([a, b, wide.factor(c.into()), wide.factor(d.into())]);
        }
        let layers = if PLAIN { 2 } else { leaf.layers };
        let order = if PLAIN { Packing::Runs } else { row_order(leaf.field.packing) };
        let twiddles = leaf.field.domain().three(arith, 0, leaf.first);
        Factors { arith, layers, order, twiddles, shear, wide, scales }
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
fn prefetch<S: Simd>(simd: S, strips: &Option<[&[Unit]; 4]>, unit: usize) {
    if let Some(strips) = strips {
        for strip in strips {
            simd.prefetch(&strip[unit][0], 0);
            simd.prefetch(&strip[unit][0], UNIT / 2);
        }
    }
}

/// Reads the first four `buffers`, scales them, and starts their inverse transform. With fewer than
/// two layers the cosets are summed, and `rows` holds one or two.
pub(super) struct Read<'a, const PLAIN: bool> {
    pub leaf: &'a Leaf<'a>,
    pub buffers: &'a [&'a [u8]],
    pub rows: &'a mut [Line],
}

impl<const PLAIN: bool> SimdKernel for Read<'_, PLAIN> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        with_twiddles!(self.leaf.field, simd, self.leaf.is_narrow(), |arith| self.apply(arith));
    }
}

impl<const PLAIN: bool> Read<'_, PLAIN> {
    #[inline(always)]
    fn apply<S: Simd, A: Scale<S, PLANES>>(self, arith: A) {
        let (simd, leaf, units) = (arith.simd(), *self.leaf, self.leaf.units);
        let factors = Factors::<S, A, PLAIN>::new(arith, leaf);
        let strips = leaf.strips(self.buffers, 0);
        let ahead = if leaf.prefetch_ahead > 0 {
            Some(leaf.strips(self.buffers, leaf.prefetch_ahead))
        } else {
            None
        };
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
                    *x = factors.shear.apply(factors.order.load(simd, &strip[unit], part));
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
                        let adds = leaf.store == Store::Add;
                        let sum = if adds { x ^ Lanes::load(simd, block, part) } else { x };
                        sum.store(block, part);
                    }
                }
            }
        }
    }
}

/// Ends a transform, scales the values, and writes them to those of the first four `buffers` that
/// are not empty. `rows` repeat if there are fewer than four.
pub(super) struct Write<'a, 'b, const PLAIN: bool> {
    pub leaf: &'a Leaf<'a>,
    pub rows: &'a [Line],
    pub buffers: &'a mut [&'b mut [u8]],
}

impl<const PLAIN: bool> SimdKernel for Write<'_, '_, PLAIN> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        with_twiddles!(self.leaf.field, simd, self.leaf.is_narrow(), |arith| self.apply(arith));
    }
}

impl<const PLAIN: bool> Write<'_, '_, PLAIN> {
    #[inline(always)]
    fn apply<S: Simd, A: Scale<S, PLANES>>(self, arith: A) {
        let (simd, leaf, units) = (arith.simd(), *self.leaf, self.leaf.units);
        let factors = Factors::<S, A, PLAIN>::new(arith, leaf);
        let (buffers, later) = self.buffers.split_at_mut(4);
        let ahead = if leaf.prefetch_ahead > 0 {
            Some(leaf.strips(later, leaf.prefetch_ahead - 4))
        } else {
            None
        };
        let mut strips: [&mut [Unit]; 4] = Default::default();
        for (strip, shard) in strips.iter_mut().zip(buffers) {
            *strip = shard.get_mut(leaf.start..).unwrap_or_default().as_chunks_mut().0;
        }
        let blocks = self.rows.as_chunks::<PLANES>().0;
        let row_mask =
            if blocks.len() >= 4 * units { 3 } else { usize::from(blocks.len() > units) };
        let mut rows: [&[Block]; 4] = [&[]; 4];
        for (index, row) in rows.iter_mut().enumerate() {
            *row = &blocks[(index & row_mask) * units..][..units];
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
                        let adds = !PLAIN && leaf.store == Store::Add;
                        let sum = if adds { x ^ factors.order.load(simd, bytes, part) } else { x };
                        factors.order.store(sum, bytes, part);
                    }
                }
            }
        }
    }
}

/// Scales the values in four rows, and starts their inverse transform.
pub(super) struct Weigh<'a> {
    pub leaf: &'a Leaf<'a>,
    pub rows: &'a mut [Line],
}

impl SimdKernel for Weigh<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        with_twiddles!(self.leaf.field, simd, self.leaf.is_narrow(), |arith| self.apply(arith));
    }
}

impl Weigh<'_> {
    #[inline(always)]
    fn apply<S: Simd, A: Scale<S, PLANES>>(self, arith: A) {
        let simd = arith.simd();
        // A constant number of layers keeps a branch out of the loop.
        let factors = Factors::<S, A, false>::new(arith, Leaf { layers: 2, ..*self.leaf });
        for mut blocks in quarters(self.rows) {
            for part in 0..S::PARTS {
                let four = factors.scale(load_four(simd, &blocks, part));
                store_four(factors.transform::<true>(four), &mut blocks, part);
            }
        }
    }
}
