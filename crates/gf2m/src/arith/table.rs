//! Multiplication by a constant in any form of any field.
//!
//! It is a GF(2)-linear map, so it is a matrix of byte maps. That matrix is linear in the constant
//! too, so it is a sum of one table entry for each of the constant's digits.

use alloc::vec::Vec;

use super::Scale;
use crate::{
    operation,
    simd::{Cpu, Lanes, Simd},
    unrolled,
};

/// The most limbs that any back end stores a map in.
const MOST_MAP_LIMBS: usize = 4;

/// The bits in a digit. Entries grow with the square of the planes, so wide fields get fewer.
const fn digit_bits(planes: usize) -> usize {
    if planes <= 2 { 8 } else { 4 }
}

/// The matrices of multiplication by each value of each digit, in one back end's form.
#[derive(Debug)]
pub struct ProductTable {
    cpu: Cpu,
    planes: usize,
    limbs: Vec<u64>,
}

impl ProductTable {
    /// Tabulates `product` for elements of `bits` bits, kept in `planes` bytes.
    pub fn new(cpu: Cpu, bits: u32, planes: usize, product: impl Fn(u32, u32) -> u32) -> Self {
        let mut limbs = Vec::new();
        let mut matrix = Vec::new();
        for constant_bit in 0..8 * planes as u32 {
            let mut images = [0; 32];
            for bit in (0..bits).filter(|_| constant_bit < bits) {
                images[bit as usize] = product(1 << bit, 1 << constant_bit);
            }
            matrix.clear();
            cpu.store_maps(&images[..8 * planes], planes, &mut matrix);
            let place = constant_bit as usize % digit_bits(planes);
            if place == 0 {
                limbs.resize(limbs.len() + matrix.len(), 0);
            }
            // The entries with this bit set follow those without it.
            let earlier = limbs.len() - (matrix.len() << place)..limbs.len();
            for (index, word) in earlier.zip(matrix.iter().cycle()) {
                limbs.push(limbs[index] ^ word);
            }
        }
        ProductTable { cpu, planes, limbs }
    }

    pub(crate) fn cpu(&self) -> Cpu {
        self.cpu
    }

    /// The stored map of `constant`, for symbols of one byte: one limb or four, and then any others.
    #[inline]
    pub(crate) fn byte_map(&self, constant: u32) -> [u64; 4] {
        let entry = &self.limbs[constant as usize * (self.limbs.len() >> 8)..];
        entry.first_chunk().copied().unwrap_or([entry[0]; 4])
    }

    /// Appends the matrix of `constant`, for symbols of one or two bytes.
    #[inline]
    pub(crate) fn push_factor(&self, constant: u32, limbs: &mut Vec<u64>) {
        let len = self.limbs.len() >> (8 + self.planes - 1);
        let entry = |index: usize| &self.limbs[index * len..][..len];
        let (low, high) = (constant as usize % 256, constant as usize / 256);
        match high {
            0 => limbs.extend_from_slice(entry(low)),
            _ => limbs.extend(entry(low).iter().zip(entry(256 + high)).map(|(a, b)| a ^ b)),
        }
    }
}

/// A [`ProductTable`] of `W` planes, within a kernel of the back end that it was made for.
#[derive(Clone, Copy, Debug)]
pub struct Tabled<'a, S, const W: usize> {
    simd: S,
    limbs: &'a [u64],
}

impl<'a, S: Simd, const W: usize> Tabled<'a, S, W> {
    const ENTRY: usize = W * W * S::MAP_LIMBS;
    const DIGITS: usize = 8 * W / digit_bits(W);

    /// Lends the table.
    #[inline(always)]
    pub fn new(simd: S, table: &'a ProductTable) -> Self {
        let limbs = &table.limbs[..(Self::DIGITS << digit_bits(W)) * Self::ENTRY];
        Tabled { simd, limbs }
    }

    #[inline(always)]
    fn entry(self, constant: u32, digit: usize) -> &'a [u64] {
        let bits = digit_bits(W);
        let entry = (digit << bits) + (constant as usize >> (digit * bits)) % (1 << bits);
        &self.limbs[entry * Self::ENTRY..][..Self::ENTRY]
    }
}

impl<S: Simd, const W: usize> Scale<S, W> for Tabled<'_, S, W> {
    type Factor = [[S::Map; W]; W];

    #[inline(always)]
    fn simd(self) -> S {
        self.simd
    }

    #[inline(always)]
    fn factor(self, constant: u32) -> Self::Factor {
        operation!(self.simd, {
            if const { W > 2 } {
                // So many entries are best summed as they are stored, several maps to a register.
                let mut sum = [[[0; MOST_MAP_LIMBS]; W]; W];
                let sum = &mut sum.as_flattened_mut().as_flattened_mut()[..Self::ENTRY];
                for digit in 0..Self::DIGITS {
                    for (sum, limb) in sum.iter_mut().zip(self.entry(constant, digit)) {
                        *sum ^= limb;
                    }
                }
                // From memory a map is spread over a register for free, so they must go there.
                return Lanes::load_matrix(self.simd, core::hint::black_box(sum));
            }
            let mut sum = Lanes::load_matrix(self.simd, self.entry(constant, 0));
            if const { W == 2 } {
                let high = Lanes::<S, W>::load_matrix(self.simd, self.entry(constant, 1));
                unrolled!(
                    i < W,
                    unrolled!(j < W, sum[i][j] = self.simd.add_maps(sum[i][j], high[i][j]))
                );
            }
            sum
        })
    }

    #[inline(always)]
    fn scale(self, x: Lanes<S, W>, factor: &Self::Factor) -> Lanes<S, W> {
        x.map(factor)
    }
}
