//! Halving cosets with schoolbook arithmetic, for polynomials of low degree.

use alloc::vec::Vec;

use gf2m::raw::Working;
use lch_basis::raw::{Coset, Domain};

use super::schoolbook::{Plain, Squarer};

/// A factor gets subspace polynomials of its own once those of its multiple are longer than this.
/// Each use of those takes a step of long division for each extra coefficient.
const MAX_EXCESS: usize = 64;

/// s_j modulo `modulus`, for each j from 0 to `last`. `modulus` is not constant.
fn subspace_remainders<'a>(domain: &'a Domain, modulus: &Plain<'a>, last: u32) -> Vec<Plain<'a>> {
    let squarer = Squarer::new(modulus);
    let mut remainders = Vec::with_capacity(last as usize + 1);
    remainders.push(Plain::power_of_x(domain.ops(), 1).rem(modulus));
    for j in 0..last {
        remainders.push(squarer.square_plus_multiple(&remainders[j as usize], domain.norm(j)));
    }
    remainders
}

/// Collects roots.
pub(super) struct LowDegree<'a> {
    pub domain: &'a Domain,
    pub found: &'a mut Vec<Working>,
}

impl<'a> LowDegree<'a> {
    /// Finds the distinct roots of a polynomial that is not constant.
    pub fn roots(&mut self, poly: Plain<'a>) {
        let (monic, bits) = (poly.monic(), self.domain.field().bits());
        if self.solve_by_formula(&monic) {
            return;
        }
        let mut subspaces = subspace_remainders(self.domain, &monic, bits);
        let whole_field = subspaces.pop().expect("s_m is the last");
        self.separate(monic.gcd(whole_field), Coset { dimension: bits, shift: 0 }, &subspaces);
    }

    /// Finds the roots of a monic product of distinct linear factors, which all lie in `coset`.
    ///
    /// `subspaces` holds s_j modulo a multiple of `poly` for each j below the coset's dimension,
    /// or is empty.
    pub fn separate(&mut self, poly: Plain<'a>, coset: Coset, subspaces: &[Plain<'a>]) {
        let Some(degree @ 1..) = poly.degree() else { return };
        if self.solve_by_formula(&poly) {
            return;
        }
        let (domain, dimension) = (self.domain, coset.dimension - 1);
        let inherited = subspaces.get(dimension as usize);
        let renewed;
        let subspaces = if inherited.is_some_and(|s| s.degree() < Some(degree + MAX_EXCESS)) {
            subspaces
        } else {
            renewed = subspace_remainders(domain, &poly, dimension);
            &renewed
        };
        let mut lower_half = subspaces[dimension as usize].clone().rem(&poly);
        let offset = domain.twiddle(dimension, coset.shift);
        lower_half = lower_half.plus_constant(domain.ops().mul(offset, domain.norm(dimension)));
        let lower = poly.clone().gcd(lower_half);
        let upper = if lower.degree() == Some(0) { poly } else { poly.div(&lower) };
        self.separate(lower, Coset { dimension, shift: coset.shift }, subspaces);
        self.separate(upper, Coset { dimension, shift: coset.shift | 1 << dimension }, subspaces);
    }

    /// Finds the roots of a monic polynomial if there is a formula for them, and says whether so.
    fn solve_by_formula(&mut self, poly: &Plain<'_>) -> bool {
        match poly.degree() {
            Some(1) => self.found.push(poly.coefficient(0)),
            Some(2) if self.domain.is_cantor() => {
                self.solve_quadratic(poly.coefficient(1), poly.coefficient(0));
            }
            _ => return false,
        }
        true
    }

    /// The roots of x² + b·x + c, in a Cantor basis.
    ///
    /// With x = b·y it is y² + y = c / b². The left side takes v_j to v_(j−1), so it halves the
    /// index of a point, and never reaches an index with the top bit set.
    fn solve_quadratic(&mut self, b: Working, c: Working) {
        let (domain, ops, field) = (self.domain, self.domain.ops(), self.domain.field());
        if b == 0 {
            return self.found.push(ops.pow(c, field.size() / 2));
        }
        let index = domain.index(ops.mul(c, ops.inv(ops.mul(b, b))));
        if u64::from(index) < field.size() / 2 {
            let root = ops.mul(b, domain.point(2 * index));
            self.found.extend([root, root ^ b]);
        }
    }
}
