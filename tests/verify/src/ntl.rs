//! The polynomial layer against NTL, on every back end.

use anyhow::{Context, Result, ensure};
use gf2m::{Backend, Field, Vector};
use lch_basis::Basis;
use rand::RngExt;
use rs_harness::peers::ntl::Ntl;
use rs_harness::polynomials::{List, Operation, random, to_poly};
use rs_harness::random::{Random, nonzero_value, size};

use crate::effort;

const SWEEP_FIELDS: usize = 600;
const TOOL_FIELDS: usize = 150;
const SWEEP_MAX_DEGREE: usize = 1500;

/// Random fields and degrees, with common factors and quotients of high degree.
pub fn sweep(rng: &mut Random) -> Result<String> {
    let mut ntl = Ntl::start()?;
    let fields = effort::cases(SWEEP_FIELDS);
    for _ in 0..fields {
        let field = random_field(rng)?;
        let bits = field.bits();
        let most = SWEEP_MAX_DEGREE;
        let degree = size(rng, most + 1) - 1;
        let a = random(rng, bits, degree);
        let mut operand = |most: usize| {
            let degree = size(rng, most + 1) - 1;
            random(rng, bits, degree)
        };
        let (factor, divisor, other) = (operand(most - degree), operand(degree), operand(most));
        compare(&mut ntl, Operation::Multiply, &field, &a, &factor)?;
        compare(&mut ntl, Operation::Divide, &field, &a, &divisor)?;
        compare(&mut ntl, Operation::Divide, &field, &a, &other)?;
        compare(&mut ntl, Operation::ExtendedGcd, &field, &a, &other)?;
        let (a, b) = with_long_quotients(rng, &mut ntl, &field, most)?;
        compare(&mut ntl, Operation::ExtendedGcd, &field, &a, &b)?;
    }
    Ok(format!("5 operations in each of {fields} fields"))
}

/// Operands that fill GF(2^16), long ones over other fields, and degree 2^20 over small ones.
pub fn full_size(rng: &mut Random) -> Result<String> {
    let mut ntl = Ntl::start()?;
    let cases = [
        (Operation::Multiply, 16, 32767, 32768),
        (Operation::Divide, 16, 32767, 16384),
        (Operation::Divide, 16, 65535, 1),
        (Operation::Divide, 16, 65535, 32768),
        (Operation::Divide, 16, 65535, 65000),
        (Operation::ExtendedGcd, 16, 65535, 65534),
        (Operation::ExtendedGcd, 13, 8191, 8191),
        (Operation::Multiply, 2, 1 << 20, 1 << 20),
        (Operation::Multiply, 11, 1 << 20, 1 << 20),
        (Operation::Divide, 8, 1 << 20, 1 << 19),
        (Operation::ExtendedGcd, 5, 30000, 29000),
        (Operation::Multiply, 32, 70000, 60000),
        (Operation::Divide, 32, 100_000, 40000),
        (Operation::ExtendedGcd, 32, 10000, 9000),
    ];
    for (operation, bits, a, b) in cases {
        let (a, b) = (random(rng, bits, a), random(rng, bits, b));
        compare(&mut ntl, operation, &Field::with_bits(bits)?, &a, &b)?;
    }
    Ok(format!("{} operations", cases.len()))
}

/// Factors, modular arithmetic, recurrences and the structure of the field.
pub fn tools(rng: &mut Random) -> Result<String> {
    let mut ntl = Ntl::start()?;
    for _ in 0..TOOL_FIELDS {
        let field = random_field(rng)?;
        let mut poly = |most| {
            let degree = size(rng, most);
            random(rng, field.bits(), degree)
        };
        let (plain, repeated, a, b) = (poly(100), poly(12), poly(300), poly(300));
        let mut with_repeats = plain.clone();
        for _ in 0..rng.random_range(1..7) {
            let factors = [with_repeats, repeated.clone()];
            with_repeats = ntl.apply(Operation::Multiply, &field, &factors)?.remove(0);
        }
        let factors = ntl.apply(Operation::Factor, &field, std::slice::from_ref(&plain))?;
        let irreducible =
            factors.into_iter().max_by_key(Vec::len).context("NTL finds no factor")?;
        compare_roots(&mut ntl, &field, &with_repeats)?;
        let primitive = vec![field.primitive_element().value()];
        let order = ntl.apply(Operation::DescribeElement, &field, &[primitive])?[0][0];
        ensure!(
            u64::from(order) == field.size() - 1,
            "{field:?} gives an element of order {order}"
        );
        for (operation, operands) in [
            (Operation::Factor, vec![with_repeats]),
            (Operation::IsIrreducible, vec![plain.clone()]),
            (Operation::IsIrreducible, vec![irreducible]),
            (Operation::MulMod, vec![plain.clone(), a.clone(), b]),
            (Operation::PowMod, vec![plain.clone(), a, vec![rng.random(), rng.random()]]),
            (Operation::MinimalPolynomial, vec![recurring(rng, &field, &plain)?]),
            (Operation::DescribeElement, vec![vec![nonzero_value(rng, field.bits())]]),
        ] {
            let expected = ntl.apply(operation, &field, &operands)?;
            for backend in Backend::available() {
                let basis = Basis::standard(&field.with_backend(backend)?);
                let ours = operation.on_lists(&basis, &operands)?;
                ensure!(
                    ours == expected,
                    "{operation:?} of {operands:?} in {field:?} on {backend}"
                );
            }
        }
    }
    Ok(format!("9 operations in each of {TOOL_FIELDS} fields"))
}

/// The roots with their multiplicities are NTL's linear factors.
fn compare_roots(ntl: &mut Ntl, field: &Field, poly: &List) -> Result<()> {
    let mut expected = ntl.apply(Operation::Factor, field, std::slice::from_ref(poly))?;
    expected.retain(|factor| factor.len() == 2);
    let ours = to_poly(&Basis::standard(field), poly)?;
    let roots = hgcd::roots_with_multiplicities(&ours)?.into_iter();
    let factors = roots.flat_map(|(root, times)| vec![vec![root.value(), 1]; times]);
    ensure!(factors.eq(expected), "the roots of {poly:?} in {field:?}");
    Ok(())
}

/// An extended GCD at degree 2^20 over GF(2^8), for which NTL would take minutes. A common divisor
/// that is also a combination of the two is the greatest.
pub fn longest_gcd(rng: &mut Random) -> Result<String> {
    let basis = Basis::standard(&Field::with_bits(8)?);
    let mut poly = |degree| to_poly(&basis, &random(rng, 8, degree));
    let (common, rest) = (poly(1000)?, (1 << 20) - 1000);
    let (a, b) = (poly(rest)? * &common, poly(rest - 1)? * &common);
    let hgcd::Bezout { gcd, a_cofactor, b_cofactor, .. } = hgcd::extended_gcd(&a, &b)?;
    ensure!((&a % &gcd).is_zero() && (&b % &gcd).is_zero(), "it is no common divisor");
    ensure!(a * a_cofactor + b * b_cofactor == gcd, "the cofactors do not give it");
    Ok(format!("a GCD of degree {}", gcd.degree().context("it is zero")?))
}

/// A random sequence, twice as long as the degree, that `poly` is a recurrence of.
fn recurring(rng: &mut Random, field: &Field, poly: &[u32]) -> Result<List> {
    let (poly, degree) = (Vector::from_values(field, poly)?, poly.len() - 1);
    let mut terms: Vec<_> = (0..degree).map(|_| field.random(rng)).collect();
    let leading = poly.get(degree).context("the polynomial is empty")?;
    for first in 0..degree {
        let products = terms[first..].iter().zip(poly.iter()).map(|(&term, tap)| term * tap);
        terms.push(products.fold(field.zero(), |sum, product| sum + product) / leading);
    }
    Ok(terms.iter().map(|term| term.value()).collect())
}

/// Half are the standard fields, and half have a random irreducible polynomial.
fn random_field(rng: &mut Random) -> Result<Field> {
    let bits = match rng.random_range(0..3) {
        0 => 8 << rng.random_range(0..3),
        _ => rng.random_range(2..=32u32),
    };
    if rng.random() {
        return Ok(Field::with_bits(bits)?);
    }
    // About one polynomial in `bits` is irreducible.
    let mut fields = (0..10_000).map(|_| Field::new(rng.random_range(1u64 << bits..2 << bits)));
    (fields.find_map(Result::ok)).with_context(|| format!("no field of {bits} bits is accepted"))
}

/// Runs Euclid backwards from a random GCD, with quotients of every magnitude.
fn with_long_quotients(
    rng: &mut Random,
    ntl: &mut Ntl,
    field: &Field,
    most: usize,
) -> Result<(List, List)> {
    let gcd_degree = size(rng, most / 2 + 1) - 1;
    let (mut a, mut b) = (random(rng, field.bits(), gcd_degree), Vec::new());
    while a.len() <= most {
        let degree = size(rng, most + 1 - a.len());
        let quotient = random(rng, field.bits(), degree);
        let mut results = ntl.apply(Operation::Multiply, field, &[quotient, a.clone()])?;
        let mut next = results.remove(0);
        next.iter_mut().zip(&b).for_each(|(sum, term)| *sum ^= term);
        (a, b) = (next, a);
    }
    Ok((a, b))
}

fn compare(ntl: &mut Ntl, operation: Operation, field: &Field, a: &[u32], b: &[u32]) -> Result<()> {
    let operands = [a.to_vec(), b.to_vec()];
    let expected = ntl.apply(operation, field, &operands)?;
    // Where each operand divides the other, either may be given the cofactor 0.
    let associates = operation == Operation::ExtendedGcd
        && (a.len(), b.len()) == (expected[0].len(), expected[0].len());
    for backend in Backend::available() {
        let place = || {
            let (a, b, polynomial) = (a.len() - 1, b.len() - 1, field.polynomial());
            format!("{operation:?} of degrees {a} and {b} in field {polynomial:#x} on {backend}")
        };
        let basis = Basis::standard(&field.with_backend(backend)?);
        let ours = operation.on_lists(&basis, &operands).with_context(place)?;
        let agrees = ours == expected || (associates && ours == mirrored(ntl, field, a, b)?);
        ensure!(agrees, "{}: the result differs from NTL's", place());
    }
    Ok(())
}

/// NTL's extended GCD with the operands the other way round.
fn mirrored(ntl: &mut Ntl, field: &Field, a: &[u32], b: &[u32]) -> Result<Vec<List>> {
    let mut results = ntl.apply(Operation::ExtendedGcd, field, &[b.to_vec(), a.to_vec()])?;
    results.swap(1, 2);
    Ok(results)
}
