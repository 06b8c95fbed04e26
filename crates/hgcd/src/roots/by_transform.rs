//! Halving cosets with fast arithmetic, and searching small ones by FFT.

use alloc::{vec, vec::Vec};

use gf2m::raw::{LANES, Working, zeroed};
use lch_basis::{
    Poly,
    raw::{Coefficients, Coset, PointIndex, Values},
};
use poly_div::{Divisor, div_rem};

use super::{low_degree::LowDegree, schoolbook::Plain};
use crate::{Error, gcd};

/// A search evaluates at least 2^this points at a time.
const PIECE_LOG: u32 = 12;

/// Where one way to find roots takes over from another.
#[derive(Clone, Copy, Debug)]
pub struct Crossovers {
    /// A coset with at most 2^this points for each degree of the polynomial is searched by FFT.
    pub search_log: u32,
    /// Otherwise schoolbook arithmetic takes degrees up to this.
    pub low_degree: usize,
}

impl Default for Crossovers {
    /// The measured ones.
    fn default() -> Self {
        Crossovers { search_log: 11, low_degree: 128 }
    }
}

/// Collects roots.
pub(super) struct Finder {
    pub crossovers: Crossovers,
    pub found: Vec<Working>,
}

impl Finder {
    /// Finds the distinct roots of a polynomial that is not constant, and fits its field's
    /// transforms.
    pub fn roots(&mut self, poly: &Poly) -> Result<(), Error> {
        let (basis, bits) = (poly.basis(), poly.field().bits());
        let whole_field = Coset { dimension: bits, shift: 0 };
        if self.is_worth_searching(poly, whole_field) {
            self.search(poly, whole_field);
        } else if poly.len() - 1 <= self.crossovers.low_degree {
            LowDegree { domain: basis.domain(), found: &mut self.found }
                .roots(Plain::from_poly(poly));
        } else {
            let modulus = Divisor::new(poly)?;
            let mut subspaces = vec![modulus.reduce(&Poly::x(basis))?];
            for j in 0..bits {
                let last = &subspaces[j as usize];
                let shifted = last + Poly::term(basis, 0, basis.domain().norm(j));
                subspaces.push(modulus.mul_mod(last, &shifted)?);
            }
            // s_m vanishes on the whole field, once at each point.
            let linear_factors = gcd(poly, &subspaces[bits as usize])?;
            let unsearched = &subspaces[self.crossovers.search_log as usize..bits as usize];
            self.separate(&linear_factors, whole_field, unsearched)?;
        }
        Ok(())
    }

    fn is_worth_searching(&self, poly: &Poly, coset: Coset) -> bool {
        1 << coset.dimension <= (poly.len() as u64 - 1) << self.crossovers.search_log
    }

    /// Finds the roots of a monic product of distinct linear factors, which all lie in `coset`.
    ///
    /// `subspaces` holds s_j modulo a multiple of `poly`, from j = `search_log` to just below the
    /// coset's dimension.
    fn separate(&mut self, poly: &Poly, coset: Coset, subspaces: &[Poly]) -> Result<(), Error> {
        let (basis, degree) = (poly.basis(), poly.len() - 1);
        if self.is_worth_searching(poly, coset) {
            self.search(poly, coset);
        } else if degree <= self.crossovers.low_degree {
            let mut finder = LowDegree { domain: basis.domain(), found: &mut self.found };
            finder.separate(Plain::from_poly(poly), coset, &[]);
        } else {
            let (modulus, dimension) = (Divisor::new(poly)?, coset.dimension - 1);
            let mut subspaces: Vec<Poly> = subspaces.iter().map(|s| s % &modulus).collect();
            let offset = basis.subspace_value(dimension, basis.point(coset.shift)?)?;
            let half = subspaces.pop().expect("the smallest cosets are searched");
            let lower = gcd(poly, &(half + Poly::constant(basis, offset)?))?;
            self.separate(&lower, Coset { dimension, ..coset }, &subspaces)?;
            let (upper, shift) = (div_rem(poly, &lower)?.0, coset.shift | 1 << dimension);
            self.separate(&upper, Coset { dimension, shift }, &subspaces)?;
        }
        Ok(())
    }

    /// Evaluates `poly` on a coset, a piece at a time.
    fn search(&mut self, poly: &Poly, coset: Coset) {
        let (domain, ops) = (poly.basis().domain(), poly.field().ops());
        let coefficients = poly.padded(domain.transform_lines(poly.len()));
        let piece = poly.len().next_power_of_two().max(1 << coset.dimension.min(PIECE_LOG));
        let inside = piece.min(1 << coset.dimension.min(usize::BITS - 1));
        let mut values = zeroed(ops.lines_for(piece));
        let mut masks = vec![0; piece.div_ceil(LANES)];
        for offset in (0..1_u64 << coset.dimension).step_by(piece) {
            let first = coset.shift ^ offset as PointIndex;
            domain.evaluate_span(
                Coefficients::of(&coefficients),
                Values::of_mut(&mut values),
                first,
            );
            ops.find_zeros(&values, &mut masks);
            for (block, &mask) in masks.iter().enumerate().filter(|(_, mask)| **mask != 0) {
                let zeros = (0..LANES).filter(|lane| mask >> lane & 1 == 1);
                let indices = zeros.map(|lane| block * LANES + lane).filter(|&i| i < inside);
                self.found.extend(indices.map(|i| domain.point(first ^ i as PointIndex)));
            }
        }
    }
}
