//! Halving cosets until a formula or a transform finds the roots in each.

use alloc::{vec, vec::Vec};

use gf2m::raw::{LANES, Working, zeroed};
use lch_basis::{
    Poly, Scratch,
    raw::{Coefficients, Coset, PointIndex, Values},
};

use super::subspaces::Subspaces;
use crate::{Error, reduction::split};

/// A coset with at most 2^this points for each degree of the polynomial is searched by FFT, which
/// wins `ntl/gf16/roots/256`.
pub const SEARCH_LOG: u32 = 11;
/// A search evaluates at least 2^this points at a time: few enough for the first-level cache.
const PIECE_LOG: u32 = 12;

/// Collects roots.
pub(super) struct Finder {
    /// See [`SEARCH_LOG`].
    pub search_log: u32,
    pub found: Vec<Working>,
    pub scratch: Scratch,
}

impl Finder {
    /// Finds the distinct roots of a nonzero polynomial of degree below 2^m.
    #[inline]
    pub fn roots(&mut self, poly: &Poly) -> Result<(), Error> {
        let whole_field = Coset { dimension: poly.field().bits(), shift: 0 };
        if self.solve_directly(poly, whole_field) {
            return Ok(());
        }
        let subspaces = Subspaces::new(poly, self.search_log)?;
        // s_m vanishes on the whole field, once at each point.
        let vanishing = subspaces.get(whole_field.dimension);
        let [linear_factors, _] = split(poly, vanishing, 0, &mut self.scratch);
        self.separate(&linear_factors, whole_field, &subspaces)
    }

    /// Finds the roots of a product of distinct linear factors, which all lie in `coset`.
    /// `subspaces` are modulo a multiple of it.
    #[inline]
    fn separate(&mut self, poly: &Poly, coset: Coset, subspaces: &Subspaces) -> Result<(), Error> {
        if self.solve_directly(poly, coset) {
            return Ok(());
        }
        let reduced = subspaces.reduced(poly, coset.dimension)?;
        let subspaces = reduced.as_ref().unwrap_or(subspaces);
        let (domain, dimension) = (poly.basis().domain(), coset.dimension - 1);
        let offset =
            domain.ops().mul(domain.norm(dimension), domain.twiddle(dimension, coset.shift));
        let [lower, upper] = split(poly, subspaces.get(dimension), offset, &mut self.scratch);
        self.separate(&lower, Coset { dimension, shift: coset.shift }, subspaces)?;
        self.separate(&upper, Coset { dimension, shift: coset.shift | 1 << dimension }, subspaces)
    }

    /// Finds the roots, which all lie in `coset`, if that needs no halving. Says whether so.
    #[inline]
    fn solve_directly(&mut self, poly: &Poly, coset: Coset) -> bool {
        let (domain, ops, degree) = (poly.basis().domain(), poly.field().ops(), poly.len() - 1);
        let coefficient = |i| ops.get(poly.lines(), i);
        match degree {
            0 => {}
            // X̄_1 is x / v_0.
            1 => self
                .found
                .push(ops.mul(ops.mul(coefficient(0), domain.norm(0)), ops.inv(coefficient(1)))),
            // X̄_2 is x² + x. This formula wins `ntl/gf32/roots/32`.
            2 if domain.is_cantor() => {
                let inverse = ops.inv(coefficient(2));
                let (b, c) =
                    (ops.mul(coefficient(1), inverse) ^ 1, ops.mul(coefficient(0), inverse));
                self.solve_quadratic(poly, b, c);
            }
            _ if 1 << coset.dimension <= (degree as u64) << self.search_log => {
                self.search(poly, coset)
            }
            _ => return false,
        }
        true
    }

    /// The roots of x² + b·x + c, a multiple of `poly`, in a Cantor basis.
    ///
    /// With x = b·y it is y² + y = c / b². The left side takes v_j to v_(j−1), so it halves the
    /// index of a point, and never reaches an index with the top bit set.
    #[inline]
    fn solve_quadratic(&mut self, poly: &Poly, b: Working, c: Working) {
        let (domain, ops, field) = (poly.basis().domain(), poly.field().ops(), poly.field());
        if b == 0 {
            return self.found.push(ops.pow(c, field.size() / 2));
        }
        let index = domain.index(ops.mul(c, ops.inv(ops.mul(b, b))));
        if u64::from(index) < field.size() / 2 {
            let root = ops.mul(b, domain.point(2 * index));
            self.found.extend_from_slice(&[root, root ^ b]);
        }
    }

    /// Evaluates `poly` on a coset, a piece at a time.
    #[inline]
    fn search(&mut self, poly: &Poly, coset: Coset) {
        let (domain, ops) = (poly.basis().domain(), poly.field().ops());
        let coefficients = poly.padded(domain.transform_lines(poly.len()));
        let piece = poly.len().next_power_of_two().max(1 << coset.dimension.min(PIECE_LOG));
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
            for (block, mask) in masks.iter_mut().enumerate() {
                while *mask != 0 {
                    let index = block * LANES + mask.trailing_zeros() as usize;
                    if index as u64 >> coset.dimension == 0 {
                        self.found.push(domain.point(first ^ index as PointIndex));
                    }
                    *mask &= *mask - 1;
                }
            }
        }
    }
}
