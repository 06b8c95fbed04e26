//! Coefficients in the three bases.

use alloc::{vec, vec::Vec};
use core::cmp::Ordering;

use gf2m::{
    Element, Field, Vector,
    raw::{LANES, Line, LinearMap, zeroed},
};

use crate::{Basis, Error, Poly, domain::Domain};

impl Poly {
    /// From the [values](Element::value) of the coefficients of 1, x, x², …, in the field's
    /// [standard basis](Basis::standard), at the cost of [`Poly::from_monomial`].
    ///
    /// The bases of the first 32 fields that it is given are built once and kept.
    ///
    /// # Errors
    ///
    /// [`Error::DegreeTooHigh`], or [`Error::Field`] for a value of more than m bits.
    pub fn from_values(field: &Field, values: &[u32]) -> Result<Poly, Error> {
        Poly::from_monomial(&Basis::shared_standard(field), &Vector::from_values(field, values)?)
    }

    /// The values of the coefficients of 1, x, x², … up to the degree, so none for zero.
    pub fn to_values(&self) -> Vec<u32> {
        self.to_monomial().to_values()
    }

    /// The coefficient of x^`power`, which is zero past the degree.
    ///
    /// Below the degree it costs as much as [`Poly::to_monomial`], which gives them all.
    pub fn coefficient(&self, power: usize) -> Element<'_> {
        match Some(power).cmp(&self.degree()) {
            Ordering::Greater => self.field().zero(),
            Ordering::Equal => self.leading_coefficient(),
            Ordering::Less => {
                let working = self.field().ops().get(self.to_monomial().lines(), power);
                self.field().element_from_working(working)
            }
        }
    }

    /// Replaces the coefficient of x^`power`, at the cost of a conversion each way.
    ///
    /// # Errors
    ///
    /// [`Error::DegreeTooHigh`], or [`Error::Field`] if `value` is of another field.
    pub fn set_coefficient(&mut self, power: usize, value: Element<'_>) -> Result<(), Error> {
        self.field().check_same(value.field())?;
        if power >= self.len() && value.is_zero() {
            return Ok(());
        }
        self.basis.check_degree(power as u64)?;
        let mut coefficients = self.to_monomial();
        coefficients.resize(self.len().max(power + 1));
        coefficients.set(power, value)?;
        *self = Poly::from_monomial(&self.basis, &coefficients)?;
        Ok(())
    }

    /// From the coefficients of 1, x, x², …, in O(n lg² n): only additions in a Cantor basis.
    ///
    /// # Errors
    ///
    /// [`Error::DegreeTooHigh`], or [`Error::Field`] for coefficients of another field.
    pub fn from_monomial(basis: &Basis, coefficients: &Vector) -> Result<Poly, Error> {
        let monomial = Poly::from_normalized(basis, coefficients)?.coefficients;
        Poly::from_monic_basis(basis, &rewrite(basis.domain(), &monomial, Goal::MonicBasis))
    }

    /// The coefficients of 1, x, x², … up to the degree, at the cost of [`Poly::from_monomial`].
    pub fn to_monomial(&self) -> Vector {
        rewrite(self.basis.domain(), &self.to_monic_basis(), Goal::Monomial)
    }

    /// From coefficients in the monic basis X, in O(n).
    ///
    /// # Errors
    ///
    /// As for [`Poly::from_monomial`].
    pub fn from_monic_basis(basis: &Basis, coefficients: &Vector) -> Result<Poly, Error> {
        let mut poly = Poly::from_normalized(basis, coefficients)?;
        rescale(basis.domain(), &mut poly.coefficients, |norm| norm);
        Ok(poly)
    }

    /// The coefficients in the monic basis X up to the degree, in O(n).
    pub fn to_monic_basis(&self) -> Vector {
        let mut coefficients = self.to_normalized();
        rescale(self.basis.domain(), &mut coefficients, |norm| self.field().ops().inv(norm));
        coefficients
    }

    /// From coefficients in the normalised basis X̄: a copy.
    ///
    /// # Errors
    ///
    /// As for [`Poly::from_monomial`].
    pub fn from_normalized(basis: &Basis, coefficients: &Vector) -> Result<Poly, Error> {
        basis.field().check_same(coefficients.field())?;
        let len = basis.field().ops().trimmed_len(coefficients.lines());
        basis.check_degree(len.saturating_sub(1) as u64)?;
        Ok(Poly::from_lines(basis, coefficients.lines().to_vec()))
    }

    /// The coefficients in the normalised basis X̄ up to the degree: a copy.
    pub fn to_normalized(&self) -> Vector {
        self.coefficients.clone()
    }
}

/// Multiplies coefficient i by the product of `factor(s_j(v_j))` over the set bits j of i.
fn rescale(domain: &Domain, coefficients: &mut Vector, factor: impl Fn(u32) -> u32) {
    if domain.is_cantor() {
        return;
    }
    let ops = domain.ops();
    let mut scales = zeroed(domain.transform_lines(coefficients.len()));
    for i in 0..coefficients.len().min(LANES) {
        ops.set(&mut scales, i, factor(domain.scale_of(i)));
    }
    let mut known = ops.planes();
    while known < scales.len() {
        let (low, high) = scales.split_at_mut(known);
        ops.add_scaled(high, low, factor(domain.norm(domain.log_len(low))));
        known *= 2;
    }
    ops.multiply(coefficients.lines_mut(), &scales);
}

#[derive(Clone, Copy, PartialEq)]
enum Goal {
    MonicBasis,
    Monomial,
}

/// Converts between powers of x and X.
///
/// Dividing by s_k splits 2^(k+1) coefficients into two halves, which are then divided by
/// s_(k−1), and so on. s_k has only the terms x^(2^i), so each division is k shifted additions.
/// The way back is the same additions in reverse order.
fn rewrite(domain: &Domain, coefficients: &Vector, goal: Goal) -> Vector {
    let (ops, len) = (domain.ops(), coefficients.len());
    let mut data = vec![0_u32; len.next_power_of_two()];
    ops.unpack(coefficients.lines(), 0, &mut data[..len]);
    let mut divisors = lower_terms(domain, data.len().ilog2());
    if goal == Goal::MonicBasis {
        divisors.reverse();
    }
    for terms in divisors.iter().filter(|terms| !terms.is_empty()) {
        let half = 1 << terms.len();
        // What a quarter adds never reaches that quarter, so it can go all at once.
        let mut quarters = [half, half + half / 2];
        if goal == Goal::MonicBasis {
            quarters.reverse();
        }
        for start in quarters {
            for (i, &term) in terms.iter().enumerate().filter(|(_, term)| **term != 0) {
                let (to, count) = (start - half + (1 << i), half / 2);
                if term == 1 {
                    add_within(&mut data, 2 * half, (start, to, count), |x| x);
                } else {
                    let bits = 0..domain.field().bits().max(8);
                    let times = LinearMap::new(bits.map(|bit| ops.mul(1 << bit, term)));
                    add_within(&mut data, 2 * half, (start, to, count), |x| times.apply(x));
                }
            }
        }
    }
    let mut lines = vec![Line::ZERO; ops.lines_for(len)];
    ops.pack(&mut lines, 0, &data[..len]);
    Vector::from_lines(domain.field(), lines, len)
}

/// In each run of `size` elements, adds the images of `count` of them to an earlier place.
fn add_within(
    data: &mut [u32],
    size: usize,
    (from, to, count): (usize, usize, usize),
    image: impl Fn(u32) -> u32,
) {
    for run in data.chunks_exact_mut(size) {
        let (target, source) = run.split_at_mut(from);
        for (target, &source) in target[to..to + count].iter_mut().zip(&*source) {
            *target ^= image(source);
        }
    }
}

/// For each k below `count`, the coefficients of x^(2^i) in s_k for i < k.
fn lower_terms(domain: &Domain, count: u32) -> Vec<Vec<u32>> {
    let ops = domain.ops();
    let mut terms = vec![1];
    let step = |k| {
        let lower = terms[..k as usize].to_vec();
        terms.push(0);
        for i in (0..terms.len()).rev() {
            let squared = i.checked_sub(1).map_or(0, |i| ops.mul(terms[i], terms[i]));
            terms[i] = squared ^ ops.mul(terms[i], domain.norm(k));
        }
        lower
    };
    (0..count).map(step).collect()
}
