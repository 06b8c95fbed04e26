//! The polynomial operations that are compared with NTL's.

use anyhow::{Result, bail};
use gf2m::Vector;
use lch_basis::{Basis, Poly};

use crate::random::{Random, nonzero_value};
use crate::words::symbols;

/// An operand or a result as plain numbers. A polynomial is its ordinary coefficients, lowest
/// first, with no zero at the end.
pub type List = Vec<u32>;

/// What is computed, and from which operands. The order is that of `drivers/ntl.cpp`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// The product of two polynomials.
    Multiply,
    /// Their quotient and remainder.
    Divide,
    /// Their monic GCD.
    Gcd,
    /// That, and the cofactor of each.
    ExtendedGcd,
    /// The roots, ascending, of a monic product of distinct linear factors. NTL takes no other.
    Roots,
    /// The values of a polynomial at a list of points.
    Evaluate,
    /// The polynomial through a list of points and a list of values.
    Interpolate,
    /// The monic irreducible factors of a polynomial, sorted, each as often as it divides it.
    Factor,
    /// 1 if a polynomial is irreducible, and otherwise 0.
    IsIrreducible,
    /// Modulo a first polynomial, the product of two more.
    MulMod,
    /// Modulo a first polynomial, a power of a second. The exponent is its low and high half.
    PowMod,
    /// The minimal polynomial of a sequence that is at least twice as long as its degree.
    MinimalPolynomial,
    /// A non-zero element's order, its trace, and the halves of its minimal polynomial over GF(2).
    DescribeElement,
}

/// The operands of an operation in our own types.
pub struct Operands {
    basis: Basis,
    polys: Vec<Poly>,
    vectors: Vec<Vector>,
    #[cfg_attr(not(feature = "factoring"), expect(dead_code))]
    exponent: u64,
}

/// The results of an operation in our own types.
#[derive(Debug, PartialEq)]
pub enum Results {
    /// Polynomials, in the order that the operation gives.
    Polys(Vec<Poly>),
    /// Roots or values.
    Elements(Vector),
    /// Factors and their multiplicities.
    Factors(Vec<(Poly, usize)>),
    /// Anything else.
    Numbers(List),
}

impl Operation {
    /// Converts the operands.
    pub fn load(self, basis: &Basis, lists: &[List]) -> Result<Operands> {
        let (polys, vectors, exponent) = match (self, lists) {
            (Self::Evaluate, _) => (&lists[..1], &lists[1..], 0),
            (Self::Interpolate | Self::MinimalPolynomial | Self::DescribeElement, _) => {
                (&[][..], lists, 0)
            }
            (Self::PowMod, [polys @ .., halves]) => {
                (polys, &[][..], u64::from(halves[1]) << 32 | u64::from(halves[0]))
            }
            _ => (lists, &[][..], 0),
        };
        let vector = |list: &List| Ok(Vector::from_values(basis.field(), list)?);
        Ok(Operands {
            basis: basis.clone(),
            polys: polys.iter().map(|list| to_poly(basis, list)).collect::<Result<_>>()?,
            vectors: vectors.iter().map(vector).collect::<Result<_>>()?,
            exponent,
        })
    }

    /// Our results.
    pub fn apply(self, operands: &Operands) -> Result<Results> {
        let one = |poly| Results::Polys(vec![poly]);
        Ok(match (self, &operands.polys[..], &operands.vectors[..]) {
            (Self::Multiply, [a, b], []) => one(a.checked_mul(b)?),
            (Self::Divide, [a, b], []) => {
                Results::Polys(<[Poly; 2]>::from(poly_div::div_rem(a, b)?).into())
            }
            (Self::Gcd, [a, b], []) => one(hgcd::gcd(a, b)?),
            (Self::ExtendedGcd, [a, b], []) => {
                let bezout = hgcd::extended_gcd(a, b)?;
                Results::Polys(vec![bezout.gcd, bezout.a_cofactor, bezout.b_cofactor])
            }
            (Self::Roots, [a], []) => Results::Elements(hgcd::roots(a)?),
            (Self::Evaluate, [a], [points]) => Results::Elements(poly_div::evaluate(a, points)?),
            (Self::Interpolate, [], [points, values]) => {
                one(poly_div::interpolate(&operands.basis, points, values)?)
            }
            #[cfg(feature = "factoring")]
            (Self::Factor, [a], []) => Results::Factors(hgcd::factor(a)?),
            #[cfg(feature = "factoring")]
            (Self::IsIrreducible, [a], []) => {
                Results::Numbers(vec![hgcd::is_irreducible(a)?.into()])
            }
            #[cfg(feature = "factoring")]
            (Self::MulMod, [modulus, a, b], []) => {
                one(poly_div::Divisor::new(modulus)?.mul_mod(a, b)?)
            }
            #[cfg(feature = "factoring")]
            (Self::PowMod, [modulus, a], []) => {
                one(poly_div::Divisor::new(modulus)?.pow_mod(a, operands.exponent)?)
            }
            #[cfg(feature = "factoring")]
            (Self::MinimalPolynomial, [], [sequence]) => one(hgcd::minimal_polynomial(sequence)?),
            #[cfg(feature = "factoring")]
            (Self::DescribeElement, [], [elements]) => {
                let element = elements.get(0).expect("there is one element");
                let (order, minimal) = (element.order().unwrap_or(0), element.minimal_polynomial());
                let halves = [minimal as u32, (minimal >> 32) as u32];
                Results::Numbers(vec![order as u32, element.trace().value(), halves[0], halves[1]])
            }
            _ => bail!("these libraries cannot do {self:?} on such operands"),
        })
    }

    /// Our results, from and to plain numbers.
    pub fn on_lists(self, basis: &Basis, operands: &[List]) -> Result<Vec<List>> {
        Ok(self.apply(&self.load(basis, operands)?)?.to_lists())
    }
}

impl Results {
    /// As plain numbers.
    pub fn to_lists(&self) -> Vec<List> {
        match self {
            Self::Polys(polys) => polys.iter().map(to_coefficients).collect(),
            Self::Elements(vector) => vec![vector.to_values()],
            Self::Numbers(list) => vec![list.clone()],
            Self::Factors(factors) => {
                let repeated =
                    |(factor, times): &(Poly, usize)| vec![to_coefficients(factor); *times];
                let mut lists: Vec<List> = factors.iter().flat_map(repeated).collect();
                lists.sort();
                lists
            }
        }
    }
}

/// A random polynomial over GF(2^`bits`) of exactly this degree.
pub fn random(rng: &mut Random, bits: u32, degree: usize) -> List {
    let mut coefficients = symbols(rng, bits, degree);
    coefficients.push(nonzero_value(rng, bits));
    coefficients
}

/// The monic polynomial with these roots.
pub fn with_roots(basis: &Basis, roots: &[u32]) -> Result<List> {
    Ok(to_coefficients(&Poly::from_roots(basis, &Vector::from_values(basis.field(), roots)?)?))
}

/// The polynomial with these ordinary coefficients.
pub fn to_poly(basis: &Basis, coefficients: &[u32]) -> Result<Poly> {
    let vector = Vector::from_values(basis.field(), coefficients)?;
    Ok(Poly::from_monomial(basis, &vector)?)
}

/// The ordinary coefficients of a polynomial.
pub fn to_coefficients(poly: &Poly) -> List {
    let mut coefficients = poly.to_monomial().to_values();
    coefficients.truncate(poly.degree().map_or(0, |degree| degree + 1));
    coefficients
}
