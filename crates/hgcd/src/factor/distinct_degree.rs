//! Sorting the factors of a polynomial by degree, by the baby and giant steps of Kaltofen and
//! Shoup.
//!
//! Write F_i for x^(q^i) modulo the polynomial. F_(i+j) is F_i composed with F_j, and an
//! irreducible of degree d divides F_j + F_i just when d divides j − i. So with F_i known for i <
//! l, one GCD with the product of F_j + F_i finds all the factors whose degrees are in the l up to
//! j.

use alloc::vec;
use core::ops::ControlFlow;

use lch_basis::Poly;
use poly_div::div_rem;

use super::{composition::Composer, ring::Ring};
use crate::{Error, gcd};

/// Gives `visit` each degree that a factor has, ascending, and the product of those factors, until
/// it breaks. `poly` is monic, is not constant, and has no repeated factor.
pub(super) fn for_each_product(
    poly: &Poly,
    mut visit: impl FnMut(Poly, usize) -> Result<ControlFlow<()>, Error>,
) -> Result<(), Error> {
    let degree = |poly: &Poly| poly.len() - 1;
    if degree(poly) == 1 {
        return visit(poly.clone(), 1).map(drop);
    }
    let ring = &Ring::new(poly)?;
    let step = (degree(poly) / 2).isqrt();
    let x = Poly::x(ring.basis());
    let frobenius = ring.modulus.pow_mod(&x, poly.field().size())?;
    let mut baby_steps = vec![x, frobenius];
    if step > 1 {
        let composer = Composer::new(ring, &baby_steps[1], step)?;
        for i in 1..step {
            baby_steps.push(composer.apply(&baby_steps[i])?);
        }
    }
    let mut giant_step = baby_steps.pop().expect("there are at least two");
    let mut composer = None;

    // Every factor of `rest` has a degree above `passed`.
    let (mut rest, mut passed) = (ring.modulus.poly().clone(), 0);
    while degree(&rest) >= 2 * (passed + 1) {
        if passed > 0 {
            if composer.is_none() {
                composer = Some(Composer::new(ring, &giant_step, step)?);
            }
            giant_step = composer.as_ref().expect("it has just been set").apply(&giant_step)?;
        }
        let differences = || baby_steps.iter().rev().map(|baby_step| &giant_step + baby_step);
        let product =
            differences().try_fold(Poly::one(ring.basis()), |all, one| ring.mul(&all, &one))?;
        let mut found = gcd(&rest, &product)?;
        rest = div_rem(&rest, &found)?.0;
        for (factor_degree, difference) in (passed + 1..).zip(differences()) {
            if degree(&found) == 0 {
                break;
            }
            let these = gcd(&found, &difference)?;
            if degree(&these) > 0 {
                found = div_rem(&found, &these)?.0;
                if visit(ring.leave(these), factor_degree)?.is_break() {
                    return Ok(());
                }
            }
        }
        passed += step;
    }
    // It has no room for two factors.
    match degree(&rest) {
        0 => Ok(()),
        last => visit(ring.leave(rest), last).map(drop),
    }
}
