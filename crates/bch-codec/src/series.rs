//! Polynomials over GF(2) in z, as limbs: the bit at position i is the coefficient of z^i.
//!
//! A word's first bit is its highest power of x, so here it is read in z = 1/x. A quotient in x then
//! becomes the start of a power series in z.

use alloc::{vec, vec::Vec};

use gf2m::Field;
use lch_basis::Poly;

use crate::poly_maker::PolyMaker;

/// A word has at most this many bits, so that the product of two fits in a [`Poly`].
pub(crate) const MAX_BITS: usize = (1 << 24) - 1;

/// Multiplies in quasi-linear time.
///
/// Each byte becomes a coefficient in GF(2^16). The product of two bytes has 15 bits, so the field
/// never reduces it, and the coefficients of a product need only be added where they overlap.
pub(crate) struct Ring(PolyMaker);

impl Ring {
    pub fn new() -> Ring {
        Ring(PolyMaker::new(&Field::with_bits(16).expect("the field is supported")))
    }

    /// A factor for [`product`].
    pub fn factor(&self, limbs: &[u64]) -> Poly {
        let mut bytes = vec![0; 8 * limbs.len()];
        for (bytes, limb) in bytes.as_chunks_mut().0.iter_mut().zip(limbs) {
            *bytes = limb.to_le_bytes().map(u32::from);
        }
        self.0.poly(&bytes)
    }

    /// The first `bits` terms of 1/`series`, whose own first term is 1.
    pub fn reciprocal(&self, series: &[u64], bits: usize) -> Vec<u64> {
        if bits == 1 {
            return vec![1];
        }
        // Newton's step doubles the terms that are right. Over GF(2) it takes h to h²·series.
        let half = self.factor(&self.reciprocal(series, bits.div_ceil(2)));
        let square = self.factor(&product(&half, &half, 0, bits));
        product(&square, &self.factor(&series[..series.len().min(bits.div_ceil(64))]), 0, bits)
    }
}

/// `bits` terms of the product of two [factors](Ring::factor), from z^`first` on.
pub(crate) fn product(a: &Poly, b: &Poly, first: usize, bits: usize) -> Vec<u64> {
    let mut terms = (a * b).to_values();
    terms.resize(8 * (first / 64 + bits.div_ceil(64) + 1), 0);
    let mut carry = 0;
    let join = |terms: &[u32; 8]| {
        let low = u64::from_le_bytes(terms.map(|term| term as u8));
        let high = u64::from_le_bytes(terms.map(|term| (term >> 8) as u8));
        low ^ high << 8 ^ core::mem::replace(&mut carry, high >> 56)
    };
    let mut limbs = Vec::from_iter(terms.as_chunks().0.iter().map(join));
    limbs.drain(..first / 64);
    shift_down(&mut limbs, first % 64);
    limbs.pop();
    limbs[(bits - 1) / 64] &= u64::MAX >> (bits.wrapping_neg() % 64);
    limbs
}

/// Divides by z^`bits`, for fewer than 64, and drops the remainder.
#[inline]
pub(crate) fn shift_down(limbs: &mut [u64], bits: usize) {
    let mut above = 0;
    for limb in limbs.iter_mut().rev() {
        (*limb, above) = (*limb >> bits | above << 1 << (63 - bits), *limb);
    }
}
