//! The roots of a polynomial.
//!
//! s_j + s_j(β) is the product of x − a over the coset β + V_j. So a GCD with it keeps just the
//! roots in that coset, and halving cosets separates them, without random choices.

use alloc::{vec, vec::Vec};

use gf2m::raw::{LANES, zeroed};
use lch_basis::{Poly, Vector};
use poly_div::{Divisor, div_rem};

use crate::{Error, gcd};

/// A coset with at most 2^this points for each degree of the polynomial is searched by FFT.
pub const SEARCH_LOG: u32 = 12;

/// A search evaluates at least 2^this points at a time.
const PIECE_LOG: u32 = 12;

/// The distinct roots of `poly` in its field, in ascending order of value.
///
/// It takes O(m·n lg² n) at most, whatever the size of the field.
///
/// # Errors
///
/// [`Error::ZeroPolynomial`].
pub fn roots(poly: &Poly) -> Result<Vector, Error> {
    roots_with(poly, SEARCH_LOG)
}

/// [`roots`], with another value for [`SEARCH_LOG`].
pub fn roots_with(poly: &Poly, search_log: u32) -> Result<Vector, Error> {
    let degree = poly.degree().ok_or(Error::ZeroPolynomial)?;
    let (basis, field) = (poly.basis(), poly.field());
    let mut found = Vec::new();
    if is_small(field.bits(), degree, search_log) {
        search(poly, field.bits(), 0, &mut found);
    } else if degree > 0 {
        let modulus = Divisor::new(poly)?;
        let mut subspaces = Vec::new();
        let mut subspace = Poly::x(basis) % &modulus;
        for j in 0..field.bits() {
            let next = &subspace * (&subspace + Poly::term(basis, 0, basis.domain().norm(j)));
            subspaces.push(core::mem::replace(&mut subspace, next % &modulus));
        }
        // s_m vanishes on the whole field, once at each point.
        separate(
            &gcd(poly, &subspace)?,
            &subspaces[search_log as usize..],
            search_log,
            0,
            &mut found,
        )?;
    }
    let mut values: Vec<u32> =
        found.into_iter().map(|root| field.element_from_working(root).value()).collect();
    values.sort_unstable();
    Ok(Vector::from_values(field, &values)?)
}

fn is_small(dimension: u32, degree: usize, search_log: u32) -> bool {
    1 << dimension <= (degree as u64) << search_log
}

/// Finds the roots of a product of distinct linear factors, which all lie in one coset.
///
/// `subspaces` holds s_j modulo a multiple of `poly`, from j = `search_log` to just below the
/// coset's dimension. `shift` is the index of its first point.
fn separate(
    poly: &Poly,
    subspaces: &[Poly],
    search_log: u32,
    shift: u32,
    found: &mut Vec<u32>,
) -> Result<(), Error> {
    let (basis, dimension) = (poly.basis(), search_log + subspaces.len() as u32);
    match poly.degree() {
        None | Some(0) => {}
        Some(1) => {
            found.push(poly.field().working_form(poly.monic().evaluate(poly.field().zero())?)?)
        }
        Some(degree) if is_small(dimension, degree, search_log) => {
            search(poly, dimension, shift, found)
        }
        Some(_) => {
            let modulus = Divisor::new(poly)?;
            let mut subspaces: Vec<Poly> = subspaces.iter().map(|s| s % &modulus).collect();
            let offset = basis.subspace_value(dimension - 1, basis.point(shift)?)?;
            let half = subspaces.pop().expect("the smallest cosets are searched");
            let lower = gcd(poly, &(half + Poly::constant(basis, offset)?))?;
            separate(&lower, &subspaces, search_log, shift, found)?;
            let upper = div_rem(poly, &lower)?.0;
            separate(&upper, &subspaces, search_log, shift | 1 << (dimension - 1), found)?;
        }
    }
    Ok(())
}

/// Evaluates `poly` on a coset, a piece at a time.
fn search(poly: &Poly, dimension: u32, shift: u32, found: &mut Vec<u32>) {
    let (domain, ops) = (poly.basis().domain(), poly.field().ops());
    let coefficients = poly.padded(domain.transform_lines(poly.len()));
    let piece = poly.len().next_power_of_two().max(1 << dimension.min(PIECE_LOG));
    let mut values = zeroed(ops.lines_for(piece));
    let mut masks = vec![0; piece.div_ceil(LANES)];
    for offset in (0..1_u64 << dimension).step_by(piece) {
        let first = shift ^ offset as u32;
        domain.old_evaluate_span(&coefficients, &mut values, first);
        ops.find_zeros(&values, &mut masks);
        for (block, &mask) in masks.iter().enumerate().filter(|(_, mask)| **mask != 0) {
            let zeros = (0..LANES).filter(|lane| mask >> lane & 1 == 1);
            let inside = zeros.map(|lane| block * LANES + lane).filter(|&i| i < piece);
            found.extend(inside.map(|i| domain.point(first ^ i as u32)));
        }
    }
}
