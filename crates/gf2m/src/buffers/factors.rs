//! The constants of a program, as indices into a table of maps on bytes.

use alloc::{sync::Arc, vec::Vec};

use crate::simd::{Cpu, Lanes, Simd};

/// The 256 maps that a [`Factor`] can name, and then each of those after the shear.
const MAPS: usize = 512;

/// Maps on bytes, in one back end's form. Map 0 is zero, and map 1 is the identity.
#[derive(Clone, Debug)]
pub struct ByteMaps {
    pub(super) cpu: Cpu,
    pub(super) limbs: Arc<Vec<u64>>,
}

impl ByteMaps {
    /// The products of a field of bytes, where map c multiplies by c. Each map is given by the
    /// images of the eight bits. `of_bits` has those of the constants 1, 2, 4, … 128 and then, if
    /// there is a shear, the same after it.
    pub fn of_field(cpu: Cpu, of_bits: &[[u8; 8]]) -> ByteMaps {
        debug_assert!(matches!(of_bits.len(), 8 | 16));
        let mut given = Vec::with_capacity(4 * of_bits.len());
        of_bits.iter().for_each(|&images| cpu.store_map(images, &mut given));
        let map_limbs = given.len() / of_bits.len();
        let mut limbs = alloc::vec![0; MAPS * map_limbs];
        for (bit, map) in given.chunks(map_limbs).enumerate() {
            let (without, with) =
                limbs[bit / 8 * 256 * map_limbs..].split_at_mut(map_limbs << (bit % 8));
            // A map has 1 or 4 limbs.
            let map: [u64; 4] = core::array::from_fn(|limb| map[limb & (map_limbs - 1)]);
            let ((without, few), (with, few_with)) =
                (without.as_chunks::<4>(), with[..without.len()].as_chunks_mut::<4>());
            few_with.iter_mut().zip(few).for_each(|(with, without)| *with = without ^ map[0]);
            for (with, without) in with.iter_mut().zip(without) {
                *with = [0, 1, 2, 3].map(|limb| without[limb] ^ map[limb]);
            }
        }
        ByteMaps { cpu, limbs: Arc::new(limbs) }
    }

    /// Zero and the identity, then up to 254 maps that `append` stores. There is no shear.
    pub(super) fn listed(cpu: Cpu, append: &dyn Fn(&mut Vec<u64>)) -> ByteMaps {
        let mut limbs = Vec::new();
        cpu.store_map([0; 8], &mut limbs);
        let len = MAPS * limbs.len();
        limbs.reserve_exact(len);
        cpu.store_map([1, 2, 4, 8, 16, 32, 64, 128], &mut limbs);
        append(&mut limbs);
        debug_assert!(2 * limbs.len() <= len);
        limbs.resize(len, 0);
        ByteMaps { cpu, limbs: Arc::new(limbs) }
    }

    /// Lends them to a kernel.
    #[inline(always)]
    pub(super) fn on<S: Simd>(&self, simd: S) -> Products<'_, S> {
        Products { simd, limbs: &self.limbs[..MAPS * S::MAP_LIMBS] }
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

    /// Zero if it is narrow.
    #[inline]
    pub(super) fn wide_bits(self) -> u32 {
        let maps = u32::from_le_bytes(self.0);
        maps ^ (maps & 0xFF) ^ maps << 24
    }
}

/// Some [`ByteMaps`], within a kernel.
#[derive(Clone, Copy)]
pub(super) struct Products<'a, S> {
    pub simd: S,
    limbs: &'a [u64],
}

impl<S: Simd> Products<'_, S> {
    #[inline(always)]
    pub fn map(self, index: u8) -> S::Map {
        self.simd.load_map(&self.limbs[usize::from(index) * S::MAP_LIMBS..])
    }

    /// `x` times a factor, which is narrow unless `WIDE`.
    #[inline(always)]
    pub fn scale<const W: usize, const WIDE: bool>(
        self,
        mut x: Lanes<S, W>,
        Factor(factor): &Factor,
    ) -> Lanes<S, W> {
        let (simd, low, high) = (self.simd, x.planes[0], x.planes[W - 1]);
        if const { WIDE } {
            x.planes[0] = simd
                .xor(simd.apply(low, self.map(factor[0])), simd.apply(high, self.map(factor[1])));
            x.planes[W - 1] = simd
                .xor(simd.apply(low, self.map(factor[2])), simd.apply(high, self.map(factor[3])));
        } else {
            let map = self.map(factor[0]);
            x.planes[0] = simd.apply(low, map);
            if const { W == 2 } {
                x.planes[W - 1] = simd.apply(high, map);
            }
        }
        x
    }

    /// What a high plane adds to the low one by the shear, and then by a map.
    #[inline(always)]
    pub fn of_shear(self, high: S::Reg, map: u8) -> S::Reg {
        self.simd
            .apply(high, self.simd.load_map(&self.limbs[(256 + usize::from(map)) * S::MAP_LIMBS..]))
    }

    /// Takes two planes to the split form, or back.
    #[inline(always)]
    pub fn shear<const W: usize>(self, mut x: Lanes<S, W>) -> Lanes<S, W> {
        x.planes[0] = self.simd.xor(x.planes[0], self.of_shear(x.planes[W - 1], 1));
        x
    }
}
