//! Division, evaluation and interpolation against their schoolbook forms.

use std::{
    panic::{RefUnwindSafe, UnwindSafe},
    sync::Arc,
};

use poly_div::{
    Basis, Divisor, Error, Field, Points, Poly, Scratch, Vector, div_rem, evaluate, gf2m::Backend,
    interpolate, raw::div_rem_with,
};
use rand::{RngExt, SeedableRng, rngs::StdRng, seq::index};

fn bases(rng: &mut StdRng) -> Vec<Basis> {
    let mut bases = Vec::new();
    for bits in [2, 5, 6, 7, 8, 10, 16, 19, 32] {
        let field = Field::with_bits(bits).unwrap();
        let on = |backend| Basis::standard(&field.with_backend(backend).unwrap());
        bases.extend(Backend::available().map(on));
        bases.extend(
            (0..).find_map(|_| Basis::new(&Vector::random(&field, bits as usize, rng)).ok()),
        );
    }
    bases
}

fn random(basis: &Basis, len: usize, rng: &mut StdRng) -> Poly {
    loop {
        let poly = Poly::from_normalized(basis, &Vector::random(basis.field(), len, rng)).unwrap();
        if poly.degree() == len.checked_sub(1) {
            return poly;
        }
    }
}

/// Long division in powers of x.
fn schoolbook(a: &Poly, b: &Poly) -> (Poly, Poly) {
    let (field, dividend, divisor) = (a.field(), a.to_monomial(), b.to_monomial());
    let mut rest: Vec<_> = dividend.iter().collect();
    let mut quotient = vec![field.zero(); (rest.len() + 1).saturating_sub(divisor.len())];
    for (i, term) in quotient.iter_mut().enumerate().rev() {
        *term = rest[i + divisor.len() - 1] / b.leading_coefficient();
        rest[i..].iter_mut().zip(divisor.iter()).for_each(|(r, d)| *r -= *term * d);
    }
    let poly = |c| Poly::from_monomial(a.basis(), &Vector::from_elements(field, c).unwrap());
    (poly(quotient).unwrap(), poly(rest).unwrap())
}

#[test]
fn every_method_equals_long_division() {
    let mut rng = StdRng::seed_from_u64(1);
    for basis in bases(&mut rng) {
        let most = basis.field().size().min(512) as usize;
        for len in [0, 1, 2, 33, 64, 65, 129, 300, 512].map(|len| most.min(len)) {
            let a = random(&basis, len, &mut rng);
            let any = rng.random_range(1..=most);
            for divisor_len in [1, 2, 33, 65, len / 2 + 1, len.saturating_sub(1), len, any] {
                let b = random(&basis, divisor_len.clamp(1, most), &mut rng);
                let expected = Ok(schoolbook(&a, &b));
                for short_quotient in [0, 64] {
                    let result = div_rem_with(&a, &b, short_quotient);
                    assert_eq!(result, expected, "{basis:?} {len} {divisor_len}");
                }
                assert_eq!(Ok((&a / &b, &a % &b)), expected);
                assert_eq!(Divisor::new(&b).unwrap().div_rem(&a), expected);
            }
        }
    }
}

/// The paper's Algorithm 3, taken literally, outgrows the field from degree 2^(m−2).
#[test]
fn dividends_may_fill_the_whole_basis() {
    let mut rng = StdRng::seed_from_u64(2);
    let basis = Basis::standard(&Field::with_bits(16).unwrap());
    for len in [1 << 14, 1 << 15, 1 << 16] {
        for divisor_len in [2, 100, len / 2, len / 2 + 1, len - 1000, len - 1] {
            let b = random(&basis, divisor_len, &mut rng);
            let q = random(&basis, len + 1 - divisor_len, &mut rng);
            let r = random(&basis, divisor_len - 1, &mut rng);
            let (a, prepared) = (&q * &b + &r, Divisor::new(&b).unwrap());
            assert!((&a / &prepared, &a % &prepared) == (q.clone(), r.clone()));
            assert!(&a / &b == q);
            assert!(div_rem(&a, &b) == Ok((q, r)));
        }
    }
}

/// The operators' own products are longer than the dividend.
#[test]
fn the_operators_reach_the_limit_on_degrees() {
    let rng = &mut StdRng::seed_from_u64(5);
    let basis = Basis::standard(&Field::with_bits(17).unwrap());
    let (a, b) = (random(&basis, 1 << 17, rng), random(&basis, 50_000, rng));
    assert!(&a % &b == div_rem(&a, &b).unwrap().1);
}

/// The paper has s_t for the quotient of s_g by X_(2^g − 2^t). It is s_t + s_t(v_t).
#[test]
fn a_subspace_polynomial_over_the_top_basis_polynomial_has_a_constant_term() {
    for basis in bases(&mut StdRng::seed_from_u64(3)).iter().filter(|b| b.field().bits() > 5) {
        let s = |j| Poly::subspace(basis, j).unwrap();
        let constant = basis.subspace_value(2, basis.point(4).unwrap()).unwrap();
        let quotient = div_rem(&s(5), &(s(2) * s(3) * s(4))).unwrap().0;
        assert_eq!(quotient, s(2) + Poly::constant(basis, constant).unwrap());
    }
}

#[test]
fn evaluation_and_interpolation_agree_with_single_points() {
    let mut rng = StdRng::seed_from_u64(4);
    for basis in bases(&mut rng) {
        let field = basis.field();
        let most = field.size().min(1 << 20) as usize;
        for count in [0, 1, 3, 31, 64, 100, 256, 257, 1024].map(|count| most.min(count)) {
            let indices = index::sample(&mut rng, most, count);
            let values: Vec<_> = indices.iter().map(|i| i as u32).collect();
            let points = Vector::from_values(field, &values).unwrap();
            for len in [0, 1, count / 3, count, 3 * count + 200].map(|len| most.min(len)) {
                let poly = random(&basis, len, &mut rng);
                let values = evaluate(&poly, &points).unwrap();
                assert_eq!(values.len(), count);
                for (point, value) in points.iter().zip(values.iter()).rev().step_by(13) {
                    assert_eq!(poly.evaluate(point), Ok(value), "{basis:?} {count} {len}");
                }
                if len == count {
                    assert_eq!(
                        interpolate(&basis, &points, &values),
                        Ok(poly),
                        "{basis:?} {count}"
                    );
                }
            }
        }
    }
}

#[test]
fn bad_input_is_named() {
    let field = Field::with_bits(8).unwrap();
    let basis = Basis::standard(&field);
    let (one, zero) = (Poly::one(&basis), Poly::zero(&basis));
    assert_eq!(div_rem(&one, &zero), Err(Error::DivisionByZero));
    assert_eq!(Divisor::new(&zero).err(), Some(Error::DivisionByZero));
    let foreign = Poly::one(&Basis::standard(&Field::with_bits(9).unwrap()));
    assert!(matches!(div_rem(&one, &foreign), Err(Error::Basis(_))));
    let points = Vector::from_values(&field, &[4, 9, 4]).unwrap();
    let repeated = interpolate(&basis, &points, &points);
    assert!(matches!(repeated, Err(Error::RepeatedPoint { first: 0, second: 2, .. })));
    // The least repeated point is named, however many points there are.
    for count in [20, 256, 300] {
        let mut values = Vec::from_iter((0..count).map(|i| i % 256));
        (values[3], values[17], values[19]) = (15, 7, 7);
        let points = Vector::from_values(&field, &values).unwrap();
        let (first, second) = if count > 256 { (0, 256) } else { (7, 17) };
        let error = Points::new(&basis, &points).unwrap_err();
        assert_eq!(error.to_string(), format!("points {first} and {second} are the same"));
    }
    assert!(matches!(
        interpolate(&basis, &points, &Vector::zeros(&field, 2)),
        Err(Error::Basis(_))
    ));
}

const _: () = {
    const fn plain_data<T: Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    plain_data::<(Field, Vector, Basis, Poly, Divisor, Points, Scratch)>();
};

#[test]
#[expect(clippy::op_ref, reason = "the references are what is tested")]
fn the_operators_see_through_pointers_to_a_divisor() {
    let rng = &mut StdRng::seed_from_u64(9);
    let basis = Basis::standard(&Field::with_bits(8).unwrap());
    let (a, b) = (random(&basis, 20, rng), random(&basis, 7, rng));
    let (expected, mut divisor) = (div_rem(&a, &b).unwrap(), Divisor::new(&b).unwrap());
    let (shared, borrowed) = (Arc::new(divisor.clone()), &divisor);
    assert_eq!((&a / &shared, a.clone() % &shared), expected);
    assert_eq!((&a / &borrowed, &a % borrowed), expected);
    assert_eq!((&a / &mut divisor, &a % &Box::new(b)), expected);
}
