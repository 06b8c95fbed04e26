//! Euclid's algorithm, stopped at any degree.

use gf2m::raw::{Line, Working, zeroed};
use lch_basis::{
    Poly, Scratch,
    raw::{Coefficients, Values, pad},
};
use poly_div::raw::Division;

use crate::{
    Error,
    euclid::Euclid,
    matrix::Matrix,
    pair::Pair,
    recursion::{BASE_CASE_LOG, HalfGcd, matrix_lines},
};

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
#[inline]
pub fn half_gcd(a: &Poly, b: &Poly, stop: usize) -> Result<Reduction, Error> {
    HalfGcd::new(a.basis().domain()).half_gcd(a, b, stop)
}

impl HalfGcd<'_> {
    /// [`half_gcd`], with these crossovers.
    #[inline]
    pub fn half_gcd(self, a: &Poly, b: &Poly, stop: usize) -> Result<Reduction, Error> {
        a.basis().check_same(b.basis())?;
        let degree = a.len().max(b.len()).saturating_sub(1);
        let [earlier, later, p, q, r, s] = Poly::with_points_for(degree, [a, b], |a, b| {
            let division = Division { domain: a.basis().domain(), ..self.division };
            HalfGcd { division, ..self }.on_polys(a, b, stop)
        });
        Ok(Reduction { remainders: [earlier, later], matrix: [[p, q], [r, s]] })
    }

    /// The two remainders and then the matrix, row by row. The field has a point for each coefficient.
    #[inline]
    fn on_polys(self, a: &Poly, b: &Poly, stop: usize) -> [Poly; 6] {
        let (basis, domain) = (a.basis(), self.division.domain);
        // If a is the shorter, the first quotient is zero and its step is a swap.
        let swap = a.len() < b.len() && b.len() > stop;
        let (a, b) = if swap { (b, a) } else { (a, b) };
        let line_count = domain.transform_lines(a.len().max(b.len()));
        let (mut first, mut second) = (a.padded(line_count), b.padded(line_count));
        let mut scratch = zeroed(
            matrix_lines(line_count) + self.scratch(line_count, a.len().saturating_sub(stop)),
        );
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
        let (earlier, later) = (Poly::from_lines(basis, first), Poly::from_lines(basis, second));
        [earlier, later, entry(0, 0), entry(0, 1), entry(1, 0), entry(1, 1)]
    }
}

/// A GCD of `a` and `b` + `constant`, and the quotient of `a` by it, each times some constant. The
/// field has a point for each coefficient.
///
/// Euclid's algorithm ends with u·a + v·b = 0, and v is that quotient.
#[inline]
pub(crate) fn split(a: &Poly, b: &[Line], constant: Working, scratch: &mut Scratch) -> [Poly; 2] {
    let (basis, domain, ops) = (a.basis(), a.basis().domain(), a.field().ops());
    let len = a.len().max(ops.trimmed_len(b));
    if len > 1 << BASE_CASE_LOG {
        let mut b = Poly::from_lines(basis, b.to_vec());
        b += Poly::term(basis, 0, constant);
        let [gcd, .., quotient] = HalfGcd::new(domain).on_polys(a, &b, 0);
        return [gcd, quotient];
    }
    // The base case alone, and with one column of the matrix, wins `ntl/gf32/roots/32`.
    let lines = domain.transform_lines(len);
    let (room, scratch) =
        scratch.lines(4 * lines + Euclid::scratch(lines, len)).split_at_mut(4 * lines);
    let (remainders, cofactors) = room.split_at_mut(2 * lines);
    let (mut earlier, mut later) = Coefficients::of_mut(remainders).halves_mut();
    let (mut u, mut v) = Values::of_mut(cofactors).halves_mut();
    pad(earlier, a.lines());
    pad(later, b);
    domain.add_constant(later, constant);
    ops.fill(u, 0);
    ops.fill(v, 1);
    if a.len() < ops.trimmed_len(later) {
        (earlier, later, u, v) = (later, earlier, v, u);
    }
    let (remainders, cofactors) = (Pair { earlier, later }, Pair { earlier: u, later: v });
    Euclid { domain, remainders, stop: 0, cofactors, cofactor_lines: lines }.run(scratch);
    [
        Poly::from_lines(basis, earlier.to_vec()),
        Poly::from_lines(basis, domain.interpolate(v).to_vec()),
    ]
}
