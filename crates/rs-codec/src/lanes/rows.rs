//! Rows, and sets of their lanes.

use core::ops::BitAnd;

use gf2m::{
    raw::{Arith, FieldOps, Kernel, LANES, Lanes, Line, Simd},
    unrolled,
};

/// One element for each word, in a field of `W` planes.
pub(super) type Row<const W: usize> = [Line; W];

/// The most rows that are made and then read in one go, so that they stay in the nearest cache.
pub(crate) const BAND_ROWS: usize = 128;

/// Splits `count` rows off a scratch buffer. They hold whatever was there.
#[inline]
pub(super) fn take_rows<'a, const W: usize>(
    scratch: &mut &'a mut [Line],
    count: usize,
) -> &'a mut [Row<W>] {
    gf2m::raw::take(scratch, count * W).as_chunks_mut().0
}

/// Some of the 64 lanes, a bit for each. It iterates over them in ascending order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LaneSet(pub u64);

impl LaneSet {
    /// The first `count` lanes, from 1 to 64.
    pub fn first(count: usize) -> LaneSet {
        LaneSet(u64::MAX >> (LANES - count))
    }

    /// The lanes in which any of `rows` is not zero.
    pub fn nonzero_in(ops: &FieldOps, rows: &[Line]) -> LaneSet {
        let mut union = [Line::ZERO; 4];
        let union = &mut union[..ops.planes()];
        for row in rows.chunks_exact(ops.planes()) {
            for (union, line) in union.iter_mut().zip(row) {
                *union = Line(core::array::from_fn(|lane| union.0[lane] | line.0[lane]));
            }
        }
        let mut zeros = [0];
        ops.find_zeros(union, &mut zeros);
        LaneSet(!zeros[0])
    }

    pub(super) fn from_fn(is_member: impl Fn(usize) -> bool) -> LaneSet {
        LaneSet((0..LANES).fold(0, |set, lane| set | u64::from(is_member(lane)) << lane))
    }

    #[inline]
    pub fn contains(self, lane: usize) -> bool {
        self.0 >> lane & 1 == 1
    }

    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }
}

impl BitAnd for LaneSet {
    type Output = LaneSet;

    fn bitand(self, other: LaneSet) -> LaneSet {
        LaneSet(self.0 & other.0)
    }
}

impl IntoIterator for LaneSet {
    type Item = usize;
    type IntoIter = Members;

    fn into_iter(self) -> Members {
        Members(self.0)
    }
}

/// The lanes of a [`LaneSet`] that are still to come.
pub(crate) struct Members(u64);

impl Iterator for Members {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let lane = (self.0 != 0).then(|| self.0.trailing_zeros() as usize)?;
        self.0 &= self.0 - 1;
        Some(lane)
    }
}

/// Some of the 64 lanes, a byte of ones for each. It stands in for a branch.
#[derive(Clone, Copy)]
pub(super) struct Mask(Line);

impl Mask {
    #[inline(always)]
    pub fn from_fn(is_member: impl Fn(usize) -> bool) -> Mask {
        let mut mask = Line::ZERO;
        for lane in 0..LANES {
            mask.0[lane] = u8::from(is_member(lane)).wrapping_neg();
        }
        Mask(mask)
    }

    #[inline(always)]
    pub fn contains(&self, lane: usize) -> bool {
        self.0.0[lane] != 0
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.0.iter().fold(0, |union, byte| union | byte) == 0
    }

    /// Copies these lanes of some lines to as many others.
    #[inline(never)]
    pub fn copy(&self, source: &[Line], target: &mut [Line]) {
        source.iter().zip(target).for_each(|(source, target)| self.copy_line(*source, target));
    }

    #[inline(always)]
    pub fn copy_line(&self, source: Line, target: &mut Line) {
        let mut merged = *target;
        for lane in 0..LANES {
            merged.0[lane] ^= (merged.0[lane] ^ source.0[lane]) & self.0.0[lane];
        }
        *target = merged;
    }
}

/// A row with `value` in every lane.
#[inline]
pub(super) fn constant_row<const W: usize>(value: u32) -> Row<W> {
    let mut row = [Line::ZERO; W];
    unrolled!(plane < W, row[plane] = Line([(value >> (8 * plane)) as u8; LANES]));
    row
}

/// Adds Σ left_j·right_j to `sum`, as far as both go.
pub(super) fn add_dot_product<const W: usize>(
    ops: &FieldOps,
    sum: &mut Row<W>,
    left: &[Row<W>],
    right: &[Row<W>],
) {
    ops.run(DotProduct { sum, left: left.as_flattened(), right: right.as_flattened() });
}

struct DotProduct<'a> {
    sum: &'a mut [Line],
    left: &'a [Line],
    right: &'a [Line],
}

impl Kernel for DotProduct<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        let (simd, target) = (arith.simd(), &mut self.sum.as_chunks_mut::<W>().0[0]);
        for part in 0..S::PARTS {
            let mut sum = Lanes::load(simd, target, part);
            for (left, right) in self.left.as_chunks().0.iter().zip(self.right.as_chunks().0) {
                let (x, y) = (Lanes::load(simd, left, part), Lanes::load(simd, right, part));
                sum = sum ^ arith.mul(x, y);
            }
            sum.store(target, part);
        }
    }
}
