//! Sorting the factors of a polynomial by degree, by the baby and giant steps of Kaltofen and
//! Shoup.
//!
//! Write F_i for x^(q^i) modulo the polynomial. F_(i+j) is F_i composed with F_j, and an
//! irreducible of degree d divides F_j + F_i just when d divides j − i. So with F_i known for i <
//! l, one GCD with the product of F_j + F_i finds all the factors whose degrees are in the l up to
//! j.

use alloc::{vec, vec::Vec};

use lch_basis::Poly;
use poly_div::{Divisor, div_rem};

use super::composition::Composer;
use crate::{Error, gcd};

/// The product of the factors of each degree, and that degree, for the `most` lowest that occur.
/// `poly` is monic, is not constant, and has no repeated factor.
#[inline]
pub(super) fn products(poly: &Poly, most: usize) -> Result<Vec<(Poly, usize)>, Error> {
    let degree = |poly: &Poly| poly.len() - 1;
    if degree(poly) == 1 {
        return Ok(vec![(poly.clone(), 1)]);
    }
    let modulus = &Divisor::new(poly)?;
    let step = (degree(poly) / 2).isqrt();
    let x = Poly::x(poly.basis());
    let frobenius = modulus.pow_mod(&x, poly.field().size())?;
    let mut baby_steps = vec![x, frobenius];
    if step > 1 {
        let composer = Composer::new(modulus, &baby_steps[1], step)?;
        for i in 1..step {
            baby_steps.push(composer.apply(&baby_steps[i])?);
        }
    }
    let mut giant_step = baby_steps.pop().expect("there are at least two");
    let mut composer = None;

    // Every factor of `rest` has a degree above `passed`.
    let (mut products, mut rest, mut passed) = (Vec::new(), poly.clone(), 0);
    while degree(&rest) >= 2 * (passed + 1) {
        if passed > 0 {
            let composer = match &mut composer {
                Some(composer) => composer,
                none => none.insert(Composer::new(modulus, &giant_step, step)?),
            };
            giant_step = composer.apply(&giant_step)?;
        }
        let mut product = Poly::one(poly.basis());
        for baby_step in &baby_steps {
            product = modulus.mul_mod(&product, &(&giant_step + baby_step))?;
        }
        let mut found = gcd(&rest, &product)?;
        rest = div_rem(&rest, &found)?.0;
        for (factor_degree, baby_step) in (passed + 1..).zip(baby_steps.iter().rev()) {
            if degree(&found) == 0 {
                break;
            }
            let these = gcd(&found, &(&giant_step + baby_step))?;
            if degree(&these) > 0 {
                found = div_rem(&found, &these)?.0;
                products.push((these, factor_degree));
                if products.len() == most {
                    return Ok(products);
                }
            }
        }
        passed += step;
    }
    // It has no room for two factors.
    if let last @ 1.. = degree(&rest) {
        products.push((rest, last));
    }
    Ok(products)
}
