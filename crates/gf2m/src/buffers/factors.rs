//! The constants of a program, as indices into a table of maps on bytes.

use alloc::{sync::Arc, vec::Vec};

use super::Packing;
use crate::{
    arith::ProductTable,
    simd::{Cpu, Lanes, Simd},
};

/// The 256 maps that a [`Factor`] can name come before this one, the shear.
const SHEAR: usize = 256;

/// Maps on bytes, in one back end's form. Map 0 is zero, and map 1 is the identity.
#[derive(Clone, Debug)]
pub struct ByteMaps {
    pub(super) cpu: Cpu,
    pub(super) limbs: Arc<Vec<u64>>,
}

impl ByteMaps {
    /// The products of a field of bytes, where map c multiplies by c. `of_bits` has the maps of the
    /// constants 1, 2, 4, … 128. Those and the `shear` are given by the images of the eight bits.
    pub fn of_field(cpu: Cpu, of_bits: &[[u8; 8]; 8], shear: [u8; 8]) -> ByteMaps {
        let mut given = Vec::with_capacity(4 * 8);
        of_bits.iter().for_each(|&images| cpu.store_map(images, &mut given));
        let map_limbs = given.len() / 8;
        let mut limbs = Vec::with_capacity((SHEAR + 1) * map_limbs);
        limbs.resize(SHEAR * map_limbs, 0);
        for (bit, map) in given.chunks(map_limbs).enumerate() {
            // The constants with this bit follow those without it. A map has 1 or 4 limbs.
            let (without, with) = limbs.split_at_mut(map_limbs << bit);
            let map = map.first_chunk().copied().unwrap_or([map[0]; 4]);
            with.iter_mut().zip(&*without).take(2).for_each(|(sum, limb)| *sum = limb ^ map[0]);
            for (sums, limbs) in with.as_chunks_mut::<4>().0.iter_mut().zip(without.as_chunks().0) {
                let [a, b, c, d]: [u64; 4] = *limbs;
                *sums = [a ^ map[0], b ^ map[1], c ^ map[2], d ^ map[3]];
            }
        }
        cpu.store_map(shear, &mut limbs);
        ByteMaps { cpu, limbs: Arc::new(limbs) }
    }

    /// Zero and the identity, then at most 254 maps: one for each of the `constants` if they are
    /// bytes, and otherwise four. The shear is zero.
    pub(super) fn listed(table: &ProductTable, constants: &[u32]) -> ByteMaps {
        let (cpu, mut limbs) = (table.cpu(), Vec::new());
        cpu.store_map([0; 8], &mut limbs);
        let map_limbs = limbs.len();
        cpu.store_map([1, 2, 4, 8, 16, 32, 64, 128], &mut limbs);
        constants.iter().for_each(|&constant| table.push_factor(constant, &mut limbs));
        assert!(limbs.len() <= SHEAR * map_limbs);
        limbs.resize((SHEAR + 1) * map_limbs, 0);
        ByteMaps { cpu, limbs: Arc::new(limbs) }
    }
}

/// Multiplication by a constant, as four of some [`ByteMaps`]: to the low plane from each plane,
/// and then to the high one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(4))]
pub struct Factor(pub [u8; 4]);

impl Factor {
    /// The constant 0.
    pub const ZERO: Factor = Factor::narrow(0);
    /// The constant 1.
    pub const ONE: Factor = Factor::narrow(1);

    /// The constant that applies one map to every byte.
    #[inline]
    pub const fn narrow(map: u8) -> Factor {
        Factor([map, 0, 0, map])
    }

    /// Whether none is wide.
    #[inline]
    pub fn are_narrow(factors: &[Factor]) -> bool {
        let maps = factors.iter().map(|factor| u32::from_le_bytes(factor.0));
        maps.fold(0, |wide, maps| wide | (maps >> 8 << 8 ^ maps << 24)) == 0
    }
}

/// Some [`ByteMaps`], within a kernel.
#[derive(Clone, Copy, Debug)]
pub struct Products<'a, S> {
    simd: S,
    limbs: &'a [u64],
}

/// A [`Factor`] in registers. Unless `WIDE`, it is taken for a narrow one.
#[derive(Clone, Copy)]
#[expect(missing_debug_implementations)]
pub struct Scaler<S: Simd, const WIDE: bool>([S::Map; 4]);

impl<S: Simd, const WIDE: bool> Scaler<S, WIDE> {
    /// `x` times the factor.
    #[inline(always)]
    pub fn times<const W: usize>(&self, mut x: Lanes<S, W>) -> Lanes<S, W> {
        let (simd, low, high, maps) = (x.simd, x.planes[0], x.planes[W - 1], &self.0);
        if const { WIDE } {
            x.planes[0] = simd.xor(simd.apply(low, maps[0]), simd.apply(high, maps[1]));
            x.planes[W - 1] = simd.xor(simd.apply(low, maps[2]), simd.apply(high, maps[3]));
        } else {
            x.planes[0] = simd.apply(low, maps[0]);
            if const { W == 2 } {
                x.planes[W - 1] = simd.apply(high, maps[0]);
            }
        }
        x
    }
}

impl<'a, S: Simd> Products<'a, S> {
    #[inline(always)]
    pub(super) fn new(simd: S, maps: &'a ByteMaps) -> Self {
        Products { simd, limbs: &maps.limbs[..(SHEAR + 1) * S::MAP_LIMBS] }
    }

    #[inline(always)]
    fn map(self, index: usize) -> S::Map {
        self.simd.load_map(&self.limbs[index * S::MAP_LIMBS..])
    }

    /// Loads a factor's maps.
    #[inline(always)]
    pub fn scaler<const WIDE: bool>(self, Factor(maps): &Factor) -> Scaler<S, WIDE> {
        let first = self.map(maps[0].into());
        if const { !WIDE } {
            return Scaler([first; 4]);
        }
        Scaler([
            first,
            self.map(maps[1].into()),
            self.map(maps[2].into()),
            self.map(maps[3].into()),
        ])
    }

    /// Takes registers that were loaded from buffers of this packing to the split form.
    ///
    /// The columns may change places, since every buffer has the same packing.
    #[inline(always)]
    pub fn unpack<const W: usize>(self, rows: &mut [Lanes<S, W>], packing: Packing) {
        if const { W == 2 } && packing != Packing::Bytes {
            self.shuffle::<W, true>(rows, packing);
            self.shear(rows);
        }
    }

    /// The inverse of [`Products::unpack`].
    #[inline(always)]
    pub fn pack<const W: usize>(self, rows: &mut [Lanes<S, W>], packing: Packing) {
        if const { W == 2 } && packing != Packing::Bytes {
            self.shear(rows);
            self.shuffle::<W, false>(rows, packing);
        }
    }

    /// Gathers the low bytes of each pair of registers in the first, or else puts them back.
    #[inline(always)]
    fn shuffle<const W: usize, const GATHERS: bool>(
        self,
        rows: &mut [Lanes<S, W>],
        packing: Packing,
    ) {
        if packing == Packing::LittleEndian {
            for Lanes { simd, planes: x } in rows {
                (x[0], x[W - 1]) = if GATHERS {
                    simd.ungroup(x[0], x[W - 1], 1)
                } else {
                    simd.regroup(x[0], x[W - 1], 1)
                };
            }
        } else if const { S::PARTS == 1 } {
            for Lanes { simd, planes: x } in rows {
                (x[0], x[W - 1]) = simd.swap_runs(x[0], x[W - 1]);
            }
        }
    }

    #[inline(always)]
    fn shear<const W: usize>(self, rows: &mut [Lanes<S, W>]) {
        for Lanes { simd, planes: x } in rows {
            x[0] = simd.xor(x[0], simd.apply(x[W - 1], self.map(SHEAR)));
        }
    }
}
