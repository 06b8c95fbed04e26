//! One register for each byte plane: a vector of field elements.

use super::registers::Simd;
use crate::{lines::Line, operation, unrolled};

/// The byte-wise operations of [`Simd`], on all `W` planes at once.
///
/// Registers are numbered through a slice of blocks: register i holds the elements from
/// `i * S::LANES` on.
#[derive(Clone, Copy)]
pub struct Lanes<S: Simd, const W: usize> {
    /// The token of the instruction set.
    pub simd: S,
    /// Low byte first.
    pub planes: [S::Reg; W],
}

impl<S: Simd, const W: usize> core::fmt::Debug for Lanes<S, W> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Lanes").finish_non_exhaustive()
    }
}

impl<S: Simd, const W: usize> Lanes<S, W> {
    /// Zero in every lane.
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        let planes = [simd.splat(0); W];
        Lanes { simd, planes }
    }

    /// `value` in every lane.
    #[inline(always)]
    pub fn splat(simd: S, value: u32) -> Self {
        operation!(simd, {
            let mut x = Self::zero(simd);
            unrolled!(plane < W, x.planes[plane] = simd.splat((value >> (8 * plane)) as u8));
            x
        })
    }

    /// The remainder spares each plane a check of bounds. With those, a store of four planes would be
    /// too long to be inlined, and GF(2^32) three times as slow.
    #[inline(always)]
    fn first_lane(part: usize) -> usize {
        debug_assert!(part < S::PARTS);
        part % S::PARTS * S::LANES
    }

    /// Loads register `part` of a block.
    #[inline(always)]
    pub fn load(simd: S, block: &[Line; W], part: usize) -> Self {
        operation!(simd, {
            let (mut x, lane) = (Self::zero(simd), Self::first_lane(part));
            unrolled!(plane < W, x.planes[plane] = simd.load(&block[plane].0[lane..]));
            x
        })
    }

    /// Stores to register `part` of a block.
    #[inline(always)]
    pub fn store(self, block: &mut [Line; W], part: usize) {
        operation!(self.simd, {
            let lane = Self::first_lane(part);
            unrolled!(plane < W, self.simd.store(&mut block[plane].0[lane..], self.planes[plane]))
        })
    }

    /// Loads register `index`.
    #[inline(always)]
    pub fn load_at(simd: S, blocks: &[[Line; W]], index: usize) -> Self {
        operation!(simd, Self::load(simd, &blocks[index / S::PARTS], index % S::PARTS))
    }

    /// Stores to register `index`.
    #[inline(always)]
    pub fn store_at(self, blocks: &mut [[Line; W]], index: usize) {
        operation!(self.simd, {
            self.store(&mut blocks[index / S::PARTS], index % S::PARTS);
        })
    }

    /// The lanes where `mask` is all ones. The others must be zero in it, and become zero.
    #[inline(always)]
    pub fn masked(mut self, mask: S::Reg) -> Self {
        operation!(self.simd, {
            unrolled!(plane < W, self.planes[plane] = self.simd.and(self.planes[plane], mask));
            self
        })
    }

    /// See [`Simd::zip`].
    #[inline(always)]
    pub fn zip(mut self, mut other: Self) -> (Self, Self) {
        operation!(self.simd, {
            let (x, y) = (&mut self.planes, &mut other.planes);
            unrolled!(i < W, (x[i], y[i]) = self.simd.zip(x[i], y[i]));
            (self, other)
        })
    }

    /// See [`Simd::regroup`].
    #[inline(always)]
    pub fn regroup(mut self, mut other: Self, step: u32) -> (Self, Self) {
        operation!(self.simd, {
            let (x, y) = (&mut self.planes, &mut other.planes);
            unrolled!(i < W, (x[i], y[i]) = self.simd.regroup(x[i], y[i], step));
            (self, other)
        })
    }

    /// See [`Simd::ungroup`].
    #[inline(always)]
    pub fn ungroup(mut self, mut other: Self, step: u32) -> (Self, Self) {
        operation!(self.simd, {
            let (x, y) = (&mut self.planes, &mut other.planes);
            unrolled!(i < W, (x[i], y[i]) = self.simd.ungroup(x[i], y[i], step));
            (self, other)
        })
    }

    /// See [`Simd::neighbours`].
    #[inline(always)]
    pub fn neighbours(mut self, carry: Self) -> Self {
        operation!(self.simd, {
            unrolled!(
                plane < W,
                self.planes[plane] = self.simd.neighbours(self.planes[plane], carry.planes[plane])
            );
            self
        })
    }

    /// Bit i is set if lane i is zero.
    #[inline(always)]
    pub fn zeros(self) -> u64 {
        let mut mask = u64::MAX;
        unrolled!(plane < W, mask &= self.simd.zeros(self.planes[plane]));
        mask
    }

    /// The byte that one map for each plane sums to.
    #[inline(always)]
    pub(crate) fn project(self, maps: &[S::Map; W]) -> S::Reg {
        operation!(self.simd, {
            let simd = self.simd;
            let mut sum = simd.splat(0);
            unrolled!(i < W, sum = simd.xor(sum, simd.apply(self.planes[i], maps[i])));
            sum
        })
    }

    /// The image of each lane under a linear map: for each output plane, a map from each input.
    #[inline(always)]
    pub fn map(self, maps: &[[S::Map; W]; W]) -> Self {
        operation!(self.simd, {
            let mut image = self;
            unrolled!(plane < W, image.planes[plane] = self.project(&maps[plane]));
            image
        })
    }

    /// Loads `W` stored maps.
    #[inline(always)]
    pub(crate) fn load_maps(simd: S, limbs: &[u64]) -> [S::Map; W] {
        operation!(simd, {
            let limbs = &limbs[..W * S::MAP_LIMBS];
            let mut maps = [simd.load_map(limbs); W];
            unrolled!(i < W - 1, maps[i + 1] = simd.load_map(&limbs[(i + 1) * S::MAP_LIMBS..]));
            maps
        })
    }

    /// Loads the argument of [`Lanes::map`].
    #[inline(always)]
    pub fn load_matrix(simd: S, limbs: &[u64]) -> [[S::Map; W]; W] {
        operation!(simd, {
            let limbs = &limbs[..W * W * S::MAP_LIMBS];
            let mut matrix = [Self::load_maps(simd, limbs); W];
            unrolled!(
                i < W - 1,
                matrix[i + 1] = Self::load_maps(simd, &limbs[(i + 1) * W * S::MAP_LIMBS..])
            );
            matrix
        })
    }
}

impl<S: Simd, const W: usize> core::ops::BitXor for Lanes<S, W> {
    type Output = Self;

    #[inline(always)]
    fn bitxor(mut self, other: Self) -> Self {
        operation!(self.simd, {
            unrolled!(
                plane < W,
                self.planes[plane] = self.simd.xor(self.planes[plane], other.planes[plane])
            );
            self
        })
    }
}
