//! The constants of a program, as indices into a table of maps on bytes.

use alloc::{sync::Arc, vec::Vec};

use super::{
    Packing,
    step::{Form, ONES, WIDE},
};
use crate::{
    arith::ProductTable,
    simd::{Cpu, Lanes, Simd},
};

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
            // The constants with this bit follow those without it. A map has 1 or 4 limbs.
            let half = &mut limbs[bit / 8 * 256 * map_limbs..];
            let (without, with) = half.split_at_mut(map_limbs << (bit % 8));
            let map: [u64; 4] = core::array::from_fn(|limb| map[limb & (map_limbs - 1)]);
            with.iter_mut().zip(&*without).take(2).for_each(|(sum, limb)| *sum = limb ^ map[0]);
            for (sums, limbs) in with.as_chunks_mut::<4>().0.iter_mut().zip(without.as_chunks().0) {
                let [a, b, c, d]: [u64; 4] = *limbs;
                *sums = [a ^ map[0], b ^ map[1], c ^ map[2], d ^ map[3]];
            }
        }
        ByteMaps { cpu, limbs: Arc::new(limbs) }
    }

    /// Zero and the identity, then the maps of some `constants`, at most 254. There is no shear.
    pub(super) fn listed(table: &ProductTable, constants: &[u32]) -> ByteMaps {
        let (cpu, mut limbs) = (table.cpu(), Vec::new());
        cpu.store_map([0; 8], &mut limbs);
        let len = MAPS * limbs.len();
        cpu.store_map([1, 2, 4, 8, 16, 32, 64, 128], &mut limbs);
        constants.iter().for_each(|&constant| table.push_factor(constant, &mut limbs));
        debug_assert!(2 * limbs.len() <= len);
        limbs.resize(len, 0);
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
    pub(super) fn are_narrow(factors: &[Factor]) -> bool {
        let maps = factors.iter().map(|factor| u32::from_le_bytes(factor.0));
        maps.fold(0, |wide, maps| wide | (maps >> 8 << 8 ^ maps << 24)) == 0
    }
}

/// Some [`ByteMaps`], within a kernel whose factors have this form.
#[derive(Clone, Copy)]
pub(super) struct Products<'a, S, const FORM: Form> {
    pub simd: S,
    limbs: &'a [u64],
}

impl<'a, S: Simd, const FORM: Form> Products<'a, S, FORM> {
    #[inline(always)]
    pub fn new(simd: S, maps: &'a ByteMaps) -> Self {
        Products { simd, limbs: &maps.limbs[..MAPS * S::MAP_LIMBS] }
    }

    /// The image of `x` under a map, which comes after the shear if `SHEARED`.
    #[inline(always)]
    pub fn map<const SHEARED: bool>(self, x: S::Reg, map: u8) -> S::Reg {
        let index = 256 * usize::from(SHEARED) + usize::from(map);
        self.simd.apply(x, self.simd.load_map(&self.limbs[index * S::MAP_LIMBS..]))
    }

    /// `x` times a factor.
    #[inline(always)]
    pub fn scale<const W: usize>(self, mut x: Lanes<S, W>, Factor(maps): &Factor) -> Lanes<S, W> {
        let (low, high) = (x.planes[0], x.planes[W - 1]);
        for (plane, image) in x.planes.iter_mut().enumerate() {
            if const { FORM == WIDE } {
                let from_low = self.map::<false>(low, maps[2 * plane]);
                *image = self.simd.xor(from_low, self.map::<false>(high, maps[2 * plane + 1]));
            } else if const { FORM != ONES } {
                *image = self.map::<false>(*image, maps[0]);
            }
        }
        x
    }

    /// Takes two planes of a buffer to the split form, or back. Bytes stay as they are.
    #[inline(always)]
    pub fn shear<const W: usize>(self, mut x: Lanes<S, W>, packing: Packing) -> Lanes<S, W> {
        if packing != Packing::Bytes {
            x.planes[0] = self.simd.xor(x.planes[0], self.map::<true>(x.planes[W - 1], 1));
        }
        x
    }
}
