//! Modular composition, g(h) mod f, by the baby and giant steps of Brent and Kung.
//!
//! For i below a power of two B, X̄_(jB + i) is X̄_(jB)·X̄_i. So with both kinds of factor known at
//! h, each run of B coefficients of g is one linear combination and one product.

use alloc::{vec, vec::Vec};

use gf2m::raw::zeroed;
use lch_basis::Poly;
use poly_div::Divisor;

use crate::Error;

/// One h, prepared for any number of residues g.
pub(super) struct Composer<'a> {
    modulus: &'a Divisor,
    /// X̄_i(h), for each i < B.
    baby_steps: Vec<Poly>,
    /// X̄_(jB)(h), for each j that a residue reaches.
    giant_steps: Vec<Poly>,
}

impl<'a> Composer<'a> {
    /// Prepares the residue `h` for about `uses` compositions.
    #[inline]
    pub fn new(modulus: &'a Divisor, h: &Poly, uses: usize) -> Result<Composer<'a>, Error> {
        let (basis, domain, len) = (h.basis(), h.basis().domain(), modulus.poly().len() - 1);
        // Each baby step costs a product once, and each giant step costs one in every use. The
        // bound on `uses` keeps the memory within O(n^1.5).
        let baby_count = (len * uses.clamp(1, 16)).isqrt().min(len).next_power_of_two();
        let constant = |working| Poly::term(basis, 0, working);
        // s̄_j(h), by s̄_j² = s̄_j + c_j·s̄_(j+1), and past the field s̄_j² = s̄_(j+1).
        let mut subspaces = vec![h * constant(domain.ops().inv(domain.norm(0)))];
        for j in 1..len.next_power_of_two().ilog2() {
            let last = &subspaces[j as usize - 1];
            let mut next = modulus.mul_mod(last, last)?;
            if j <= h.field().bits() {
                next = (next + last) * constant(domain.ops().inv(domain.carry(j - 1)));
            }
            subspaces.push(next);
        }
        let products = |factors: &[Poly], count: usize| {
            let mut products = vec![Poly::one(basis)];
            for i in 1..count {
                let top = i.ilog2() as usize;
                products.push(modulus.mul_mod(&products[i - (1 << top)], &factors[top])?);
            }
            Ok::<_, Error>(products)
        };
        let (low, high) = subspaces.split_at(baby_count.ilog2() as usize);
        let baby_steps = products(low, baby_count.min(len))?;
        Ok(Composer { modulus, baby_steps, giant_steps: products(high, len.div_ceil(baby_count))? })
    }

    /// g(h), for a residue g.
    #[inline]
    pub fn apply(&self, g: &Poly) -> Result<Poly, Error> {
        let (basis, modulus) = (g.basis(), self.modulus);
        let (ops, mut sum) = (basis.field().ops(), Poly::zero(basis));
        for (first, giant_step) in
            (0..g.len()).step_by(self.baby_steps.len()).zip(&self.giant_steps)
        {
            let mut combination = zeroed(modulus.poly().lines().len());
            for (index, baby_step) in (first..g.len()).zip(&self.baby_steps) {
                ops.add_scaled(&mut combination, baby_step.lines(), ops.get(g.lines(), index));
            }
            sum += Poly::from_lines(basis, combination).checked_mul(giant_step)?;
        }
        Ok(modulus.reduce(&sum)?)
    }
}
