//! Euclid's algorithm, stopped at any degree.

use gf2m::raw::zeroed;
use lch_basis::{
    Poly,
    raw::{Coefficients, Values},
};

use crate::{Error, matrix::Matrix, pair::Pair, recursion::HalfGcd};

/// Two consecutive remainders of Euclid's algorithm on (a, b), and how they are made.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reduction {
    /// The earlier remainder, then the later.
    pub remainders: [Poly; 2],
    /// `remainders[i]` is `matrix[i][0]`·a + `matrix[i][1]`·b. The determinant is 1.
    pub matrix: [[Poly; 2]; 2],
}

/// Algorithm 5: runs Euclid's algorithm on (a, b) until the later remainder's degree is below
/// `stop`, in O(n lg² n).
///
/// The result is exactly that of replacing (a, b) with (b, a mod b) for as long as deg b ≥ `stop`;
/// nothing is made monic. With `stop` = 0 the later remainder is zero and the earlier is a GCD.
/// If deg a ≥ deg b and a step is taken, deg `matrix[1][1]` is deg a − deg `remainders[0]`, and no
/// entry's degree is higher.
///
/// # Errors
///
/// [`Error::Operand`] for polynomials of different bases.
pub fn half_gcd(a: &Poly, b: &Poly, stop: usize) -> Result<Reduction, Error> {
    HalfGcd::new(a.basis().domain()).half_gcd(a, b, stop)
}

impl HalfGcd<'_> {
    /// [`half_gcd`], with these crossovers.
    pub fn half_gcd(self, a: &Poly, b: &Poly, stop: usize) -> Result<Reduction, Error> {
        let (basis, domain) = (a.basis(), self.division.domain);
        basis.check_same(b.basis())?;
        if !(a.fits_transforms() && b.fits_transforms()) {
            let Reduction { remainders, matrix } = half_gcd(&a.lift(), &b.lift(), stop)?;
            let lower = |pair: [Poly; 2]| pair.map(|poly| poly.lower(basis));
            return Ok(Reduction { remainders: lower(remainders), matrix: matrix.map(lower) });
        }
        // If a is the shorter, the first quotient is zero and its step is a swap.
        let swap = a.len() < b.len() && b.len() > stop;
        let (a, b) = if swap { (b, a) } else { (a, b) };
        let line_count = domain.transform_lines(a.len().max(b.len()));
        let (mut first, mut second) = (a.padded(line_count), b.padded(line_count));
        let mut scratch =
            zeroed(4 * line_count + self.scratch(line_count, a.len().saturating_sub(stop)));
        let mut scratch = &mut scratch[..];
        let mut matrix = Matrix::take(domain, &mut scratch, line_count);
        let (earlier, later) =
            (Coefficients::of_mut(&mut first), Coefficients::of_mut(&mut second));
        self.reduce(Pair { earlier, later }, stop, &mut matrix, scratch);
        let entry = |row, column: usize| {
            let mut lines = matrix.entry(row, column ^ usize::from(swap)).to_vec();
            domain.interpolate(Values::of_mut(&mut lines));
            Poly::from_lines(basis, lines)
        };
        Ok(Reduction {
            remainders: [first, second].map(|lines| Poly::from_lines(basis, lines)),
            matrix: [0, 1].map(|row| [entry(row, 0), entry(row, 1)]),
        })
    }
}
