//! The generator g: the binary polynomial of least degree with the roots α to α^(2t), where α is x
//! in the field.

use alloc::{vec, vec::Vec};

use gf2m::Field;

use crate::series::{Ring, product};

/// The degree of g. 2t must be below 2^m − 1.
pub(crate) fn degree(bits: u32, errors: usize) -> usize {
    factors(bits, errors).map(|(_, degree)| degree).sum()
}

/// g as a series in z, so its highest term comes first.
pub(crate) fn series(field: &Field, errors: usize, ring: &Ring) -> Vec<u64> {
    // Reversing a polynomial inverts its roots.
    let inverse = field.one() / field.element(2).expect("x is in every field");
    let minimal = |(power, _)| inverse.pow(power).minimal_polynomial();
    multiply_all(&Vec::from_iter(factors(field.bits(), errors).map(minimal)), ring).0
}

/// For each irreducible factor of g, the least power of α that is its root, and its degree.
fn factors(bits: u32, errors: usize) -> impl Iterator<Item = (u64, usize)> {
    // A factor's other roots are the squares of that one, and squaring rotates an exponent's bits.
    let rotate = move |power: u64| (power << 1 | power >> (bits - 1)) & ((1 << bits) - 1);
    (1..2 * errors as u64).step_by(2).filter_map(move |power| {
        let (mut conjugate, mut degree) = (rotate(power), 1);
        while conjugate > power {
            (conjugate, degree) = (rotate(conjugate), degree + 1);
        }
        (conjugate == power).then_some((power, degree))
    })
}

/// The product of one or more polynomials, and its degree.
fn multiply_all(factors: &[u64], ring: &Ring) -> (Vec<u64>, usize) {
    if let [factor] = *factors {
        return (vec![factor], factor.ilog2() as usize);
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    let (left, right) = (multiply_all(left, ring), multiply_all(right, ring));
    let degree = left.1 + right.1;
    (product(&ring.factor(&left.0), &ring.factor(&right.0), 0, degree + 1), degree)
}
