//! What polynomials cost, beside other work of ours.
//!
//! A name ends in the degree of the longer operand, and the field is GF(2^16) unless it says `gfM`.
//! `operator` is `%`, which stays within 4× of `poly_div::div_rem`; the divisor has half the degree,
//! or the one after the dash. `gfM/multiply` and `gfM/derivative` start where the field runs out of
//! points, and stay within 6× of the same at half the degree. Each other row is the one that a special
//! path in the source names.

use anyhow::{Result, ensure};
use gf2m::{Field, Vector};
use lch_basis::Poly;
use poly_div::{Divisor, div_rem, evaluate};
use rs_harness::polynomials::random;
use rs_harness::random::fixed_random;

use crate::row::Row;
use crate::side::{Sample, Side, timed};

pub fn rows() -> Vec<Row> {
    let mut rows = Vec::new();
    let halves = [4, 32, 255, 511, 4095, 65535].map(|degree| (degree, degree / 2, String::new()));
    let others = [1, 1000, 4000].map(|divisor| (4095, divisor, format!("-{divisor}")));
    for (degree, divisor, suffix) in halves.into_iter().chain(others) {
        let newton = remainder([degree, divisor], |a, b| Ok(div_rem(a, b)?.1)).called("div_rem");
        let operator = remainder([degree, divisor], |a, b| Ok(a % b));
        rows.push(Row::new(format!("poly/operator/{degree}{suffix}"), operator).beside(newton));
    }
    for (bits, doublings) in [(2, 1), (4, 1), (8, 3), (10, 1), (16, 1)] {
        for size in (bits..bits + doublings).map(|log| 1 << log) {
            let half = product(bits, size / 2 - 1).called("half the degree");
            let name = format!("poly/gf{bits}/multiply/{}", size - 1);
            rows.push(Row::new(name, product(bits, size - 1)).beside(half));
            let half = derivative(bits, size - 1).called("half the degree");
            let name = format!("poly/gf{bits}/derivative/{}", 2 * size - 1);
            rows.push(Row::new(name, derivative(bits, 2 * size - 1)).beside(half));
        }
    }
    let square = side(16, [32767, 0], |a, _| Ok((&a * a.clone(), move || Ok(a.checked_mul(&a)?))));
    rows.extend([
        Row::new("poly/square/32767", square),
        Row::new("poly/short-quotient", remainder([4095, 4091], |a, b| Ok(div_rem(a, b)?.1))),
        Row::new("poly/convert/32", conversion()),
        Row::new("poly/evaluate/255-at-256", evaluation(255, 256)),
        Row::new("poly/evaluate/30000-at-100", evaluation(30000, 100)),
        Row::new("poly/gf8/mul-mod/200", modular_product()),
    ]);
    rows
}

/// Times some work on two random polynomials. `prepare` gives its result, found another way, and it.
fn side<T, W>(
    bits: u32,
    degrees: [usize; 2],
    prepare: impl Fn(Poly, Poly) -> Result<(T, W)> + 'static,
) -> Side
where
    T: PartialEq + 'static,
    W: FnMut() -> Result<T> + 'static,
{
    Side::new(move || {
        let (field, mut rng) = (Field::with_bits(bits)?, fixed_random());
        let [a, b] =
            degrees.map(|degree| Poly::from_values(&field, &random(&mut rng, bits, degree)));
        let (expected, mut work) = prepare(a?, b?)?;
        // Short work is too quick for the clock.
        let count = 4096usize.div_ceil(degrees[0] + 64);
        Ok(move || {
            let (result, time) = timed(|| (1..count).fold(work(), |_, _| work()));
            ensure!(result? == expected, "the result is wrong");
            Ok(Sample::per(time, count))
        })
    })
}

fn remainder(degrees: [usize; 2], divide: fn(&Poly, &Poly) -> Result<Poly>) -> Side {
    side(16, degrees, move |a, b| Ok((&a + &a / &b * &b, move || divide(&a, &b))))
}

fn product(bits: u32, degree: usize) -> Side {
    side(bits, [degree; 2], |a, b| {
        let product = &a * &b;
        ensure!(div_rem(&product, &b)? == (a.clone(), Poly::zero(a.basis())), "it is wrong");
        Ok((product, move || Ok(a.checked_mul(&b)?)))
    })
}

fn derivative(bits: u32, degree: usize) -> Side {
    side(bits, [degree, 0], |a, _| {
        let odd_terms =
            a.to_values().into_iter().zip(0..).skip(1).map(|(c, power)| c * (power % 2));
        let expected = Poly::from_values(a.field(), &Vec::from_iter(odd_terms))?;
        Ok((expected, move || Ok(a.derivative())))
    })
}

fn conversion() -> Side {
    side(16, [32, 0], |a, _| {
        let (basis, coefficients) = (a.basis().clone(), a.to_monomial());
        Ok((a, move || Ok(Poly::from_monomial(&basis, &coefficients)?)))
    })
}

fn evaluation(degree: usize, count: usize) -> Side {
    side(16, [degree, count - 1], |a, b| {
        let points = b.to_monomial();
        let values = points.iter().map(|x| a.evaluate(x)).collect::<Result<Vec<_>, _>>()?;
        let expected = Vector::from_elements(a.field(), values)?;
        Ok((expected, move || Ok(evaluate(&a, &points)?)))
    })
}

fn modular_product() -> Side {
    side(8, [199, 200], |a, b| {
        let (modulus, other) = (Divisor::new(&b)?, a.derivative());
        Ok((&a * &other % b, move || Ok(modulus.mul_mod(&a, &other)?)))
    })
}
