//! Separating factors of one degree d, by the method of Cantor and Zassenhaus.
//!
//! Modulo each factor, the trace a + a² + a⁴ + … + a^(2^(md−1)) of a residue a is 0 or 1, and for a
//! random one these are independent. So its GCD with the product takes about half the factors.

use alloc::{vec, vec::Vec};

use lch_basis::{Poly, Vector};
use poly_div::{Divisor, div_rem};

use crate::{Error, gcd, roots};

/// The factors of a monic product of distinct irreducibles of this degree.
#[inline]
pub(super) fn split(product: Poly, degree: usize) -> Result<Vec<Poly>, Error> {
    let mut factors = Vec::new();
    let (basis, field) = (&product.basis().clone(), &product.field().clone());
    if degree == 1 && product.len() > 2 {
        for root in roots(&product)?.iter() {
            factors.push(Poly::x(basis) + Poly::constant(basis, root)?);
        }
        return Ok(factors);
    }
    // The result does not depend on the seed, only the time does.
    let mut rng = fastrand::Rng::with_seed(0);
    let mut unsplit = vec![product];
    while let Some(product) = unsplit.pop() {
        if product.len() - 1 == degree {
            factors.push(product);
            continue;
        }
        let modulus = Divisor::new(&product)?;
        let half = loop {
            let values: Vec<_> =
                (1..product.len()).map(|_| rng.u64(..field.size()) as u32).collect();
            let mut power = Poly::from_normalized(basis, &Vector::from_values(field, &values)?)?;
            let mut trace = power.clone();
            for _ in 1..field.bits() as usize * degree {
                power = modulus.mul_mod(&power, &power)?;
                trace += &power;
            }
            let half = gcd(&product, &trace)?;
            if (2..product.len()).contains(&half.len()) {
                break half;
            }
        };
        unsplit.push(div_rem(&product, &half)?.0);
        unsplit.push(half);
    }
    Ok(factors)
}
