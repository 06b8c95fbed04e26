//! Degrees past the field's size, modular arithmetic, recurrences, roots and factors, against
//! schoolbook arithmetic on ordinary coefficients.

use hgcd::{
    Basis, Divisor, Element, Error, Field, Poly, Vector, extended_gcd, factor, gcd,
    gf2m::Backend,
    is_irreducible, minimal_polynomial,
    poly_div::{div_rem, evaluate, interpolate},
    raw::roots_with,
    roots, roots_with_multiplicities,
};
use rand::{RngExt, SeedableRng, rngs::StdRng};

/// Each field's standard basis on each back end, and a random basis.
fn bases(sizes: impl IntoIterator<Item = u32>, rng: &mut StdRng) -> Vec<Basis> {
    let mut bases = Vec::new();
    for bits in sizes {
        let field = Field::with_bits(bits).unwrap();
        bases.extend(
            Backend::available().map(|on| Basis::standard(&field.with_backend(on).unwrap())),
        );
        bases.extend(
            (0..).find_map(|_| Basis::new(&Vector::random(&field, bits as usize, rng)).ok()),
        );
    }
    bases
}

fn monic(basis: &Basis, degree: usize, rng: &mut StdRng) -> Poly {
    let mut coefficients = Vector::random(basis.field(), degree, rng);
    coefficients.push(basis.field().one()).unwrap();
    Poly::from_monomial(basis, &coefficients).unwrap()
}

fn horner<'f>(poly: &Poly, x: Element<'f>) -> Element<'f> {
    let field = x.field();
    poly.to_values().iter().rev().fold(field.zero(), |sum, &c| sum * x + field.element(c).unwrap())
}

fn schoolbook_product(a: &Poly, b: &Poly) -> Vec<u32> {
    let (a, b) = (a.to_monomial(), b.to_monomial());
    let mut product = vec![0; a.len() + b.len() - 1];
    for (i, x) in a.iter().enumerate() {
        b.iter().enumerate().for_each(|(j, y)| product[i + j] ^= (x * y).value());
    }
    product
}

#[test]
fn known_answers() {
    let (four, bytes) = (Field::with_bits(2).unwrap(), Field::with_bits(8).unwrap());
    let poly = |field, values: &[u32]| Poly::from_values(field, values).unwrap();
    let (square, modulus) =
        (poly(&four, &[0, 0, 1]), Divisor::new(&poly(&four, &[1, 1, 0, 1])).unwrap());
    assert_eq!(modulus.mul_mod(&square, &square).unwrap().to_values(), [0, 1, 1]);

    let basis = Basis::standard(&bytes);
    let everything = Vector::from_values(&bytes, &Vec::from_iter(0..256)).unwrap();
    let vanishing = Poly::from_roots(&basis, &everything).unwrap();
    assert_eq!(vanishing.to_string(), "x^256 + x");
    assert_eq!(vanishing, Poly::subspace(&basis, 8).unwrap());
    assert_eq!(roots(&vanishing).unwrap(), everything);
    assert_eq!(factor(&vanishing).unwrap().len(), 256);

    let repeated = Vector::from_values(&bytes, &[0, 0, 3, 3, 3, 7, 7, 7, 7]).unwrap();
    let repeated = Poly::from_roots(&basis, &repeated).unwrap();
    let found = roots_with_multiplicities(&repeated).unwrap();
    assert_eq!(
        Vec::from_iter(found.iter().map(|(root, n)| (root.value(), *n))),
        [(0, 2), (3, 3), (7, 4)]
    );

    let (zero, one) = (Poly::zero(&basis), Poly::one(&basis));
    assert_eq!((factor(&zero), factor(&one)), (Err(Error::ZeroPolynomial), Ok(vec![])));
    assert_eq!((is_irreducible(&zero), is_irreducible(&one)), (Ok(false), Ok(false)));
    assert_eq!(roots_with_multiplicities(&zero), Err(Error::ZeroPolynomial));
}

#[test]
fn arithmetic_goes_past_the_size_of_the_field() {
    let rng = &mut StdRng::seed_from_u64(1);
    for basis in bases(2..=9, rng) {
        let (field, size) = (basis.field(), basis.field().size() as usize);
        for (long, short) in [(size / 2, size / 2), (size - 1, 1), (size, size), (size + 150, 70)] {
            let (a, b, x) =
                (monic(&basis, long, rng), monic(&basis, short, rng), field.random(rng));
            let product = &a * &b;
            assert_eq!(product.to_values(), schoolbook_product(&a, &b), "{basis:?}");
            assert_eq!(product.leading_coefficient(), field.one());
            assert_eq!(product.derivative(), a.derivative() * &b + &a * b.derivative());
            assert_eq!(product.evaluate(x).unwrap(), horner(&product, x));
            let points = Vector::random(field, 3, rng);
            assert!(
                evaluate(&product, &points)
                    .unwrap()
                    .iter()
                    .eq(points.iter().map(|x| horner(&product, x)))
            );

            let rest = monic(&basis, short - 1, rng);
            let (dividend, divisor) = (&product + &rest, Divisor::new(&b).unwrap());
            assert_eq!(div_rem(&dividend, &b).unwrap(), (a.clone(), rest.clone()));
            assert_eq!(divisor.div_rem(&dividend).unwrap(), (a.clone(), rest.clone()));
            assert_eq!(divisor.mul_mod(&a, &rest).unwrap(), &a * &rest % &b);
            assert_eq!(divisor.pow_mod(&a, 5).unwrap(), &a * &a * &a * &a * &a % &b);

            let other = &b * &rest;
            let bezout = extended_gcd(&product, &other).unwrap();
            assert_eq!(&bezout.a_cofactor * &product + &bezout.b_cofactor * &other, bezout.gcd);
            assert!((&bezout.gcd % &b).is_zero() && (&other % &bezout.gcd).is_zero());
            assert_eq!(gcd(&product, &other).unwrap(), bezout.gcd);
        }
    }
}

#[test]
fn every_field_of_up_to_16_bits_has_an_extension() {
    let rng = &mut StdRng::seed_from_u64(2);
    for bits in 10..=16 {
        let basis = Basis::standard(&Field::with_bits(bits).unwrap());
        let (a, b) = (monic(&basis, 1 << bits, rng), monic(&basis, 3, rng));
        assert_eq!((&a * &b).to_values(), schoolbook_product(&a, &b));
    }
}

#[test]
fn powers_of_and_modulo_constants() {
    let field = Field::with_bits(4).unwrap();
    let poly = |values: &[u32]| Poly::from_values(&field, values).unwrap();
    let power = |modulus, base, exponent| {
        Divisor::new(&poly(modulus)).unwrap().pow_mod(&poly(base), exponent).unwrap().to_values()
    };
    assert_eq!(power(&[1, 1], &[], 0), [1]);
    assert_eq!(power(&[1, 1], &[], 9), []);
    assert_eq!(power(&[7], &[1, 1], 0), []);
    assert_eq!(power(&[1, 1, 0, 1], &[0, 1], u64::MAX), [0, 1]);
}

#[test]
fn interpolation_through_a_few_points() {
    let rng = &mut StdRng::seed_from_u64(3);
    for basis in bases([4, 13, 32], rng) {
        for count in 0..13 {
            let points = Vector::from_values(basis.field(), &Vec::from_iter(3..3 + count)).unwrap();
            let values = Vector::random(basis.field(), count as usize, rng);
            let through = interpolate(&basis, &points, &values).unwrap();
            assert!(through.degree() < Some(count as usize));
            assert!(points.iter().map(|x| horner(&through, x)).eq(values.iter()));
        }
    }
}

#[test]
fn every_method_finds_the_same_roots() {
    let rng = &mut StdRng::seed_from_u64(4);
    for basis in bases([3, 8, 13, 16, 21, 32], rng) {
        for count in [1, 2, 3, 9, 61, 63, 70, 300] {
            let planted = Vector::random(basis.field(), count, rng);
            let rootless =
                (0..).map(|_| monic(&basis, 2, rng)).find(|p| is_irreducible(p).unwrap());
            let poly = Poly::from_roots(&basis, &planted).unwrap();
            let mut expected = planted.to_values();
            expected.sort_unstable();
            expected.dedup();
            for poly in [&poly * rootless.unwrap(), poly] {
                for search_log in [0, 4, 11] {
                    let found = roots_with(&poly, search_log).unwrap();
                    assert_eq!(found.to_values(), expected, "{basis:?}");
                }
            }
        }
    }
}

/// Gauss's formula gives the counts.
#[test]
fn the_irreducibles_over_gf4_are_counted() {
    let field = Field::with_bits(2).unwrap();
    for (degree, expected) in [(1, 4), (2, 6), (3, 20), (4, 60), (5, 204), (6, 670)] {
        let is_counted = |&index: &u32| {
            let values: Vec<u32> = (0..degree).map(|i| index >> (2 * i) & 3).chain([1]).collect();
            is_irreducible(&Poly::from_values(&field, &values).unwrap()).unwrap()
        };
        assert_eq!((0..1 << (2 * degree)).filter(is_counted).count(), expected);
    }
}

#[test]
fn planted_factors_come_back_in_order() {
    let rng = &mut StdRng::seed_from_u64(5);
    for basis in bases([2, 5, 8, 16, 19], rng) {
        let mut planted: Vec<(Poly, usize)> = Vec::new();
        for degree in [1, 1, 2, 2, 2, 3, 4, 6, 6, 13, 29] {
            let is_new =
                |p: &Poly| is_irreducible(p).unwrap() && planted.iter().all(|(q, _)| p != q);
            let irreducible = (0..).map(|_| monic(&basis, degree, rng)).find(is_new).unwrap();
            planted.push((irreducible, [1, 1, 1, 2, 3, 6][rng.random_range(0..6)]));
        }
        planted.sort_by_key(|(p, _)| (p.degree(), Vec::from_iter(p.to_values().into_iter().rev())));
        let mut product = Poly::constant(&basis, basis.field().element(3).unwrap()).unwrap();
        planted.iter().for_each(|(p, count)| (0..*count).for_each(|_| product *= p));
        assert_eq!(factor(&product).unwrap(), planted, "{basis:?}");
    }
}

/// Every sequence over GF(4) of up to five terms, against a search of all shorter recurrences.
#[test]
fn the_minimal_polynomial_is_a_shortest_recurrence() {
    let field = Field::with_bits(2).unwrap();
    let digits = |index: u32, len: u32| (0..len).map(move |i| index >> (2 * i) & 3);
    let recurs = |sequence: &[u32], taps: &[u32]| {
        let product = |(&a, &b): (&u32, &u32)| {
            (field.element(a).unwrap() * field.element(b).unwrap()).value()
        };
        let sum =
            |terms: &[u32]| terms.iter().zip(taps).map(product).fold(0, |sum, term| sum ^ term);
        sequence.windows(taps.len()).all(|terms| sum(terms) == 0)
    };
    for (len, index) in (0..=5).flat_map(|len| (0..1 << (2 * len)).map(move |index| (len, index))) {
        let sequence = Vec::from_iter(digits(index, len));
        let taps = minimal_polynomial(&Vector::from_values(&field, &sequence).unwrap())
            .unwrap()
            .to_values();
        assert!(taps.last() == Some(&1) && recurs(&sequence, &taps), "{sequence:?}");
        if let Some(degree) = (taps.len() as u32).checked_sub(2) {
            let mut shorter =
                (0..1 << (2 * degree)).map(|i| Vec::from_iter(digits(i, degree).chain([1])));
            assert!(!shorter.any(|taps| recurs(&sequence, &taps)), "{sequence:?}");
        }
    }
}

#[test]
fn work_past_the_limit_is_refused() {
    let field = Field::with_bits(17).unwrap();
    let long = Poly::from_values(&field, &vec![1; 70_000]).unwrap();
    let modulus = Divisor::new(&(&long * Poly::x(long.basis()))).unwrap();
    assert!(factor(&long).unwrap_err().to_string().contains("below 131072"));
    assert!(is_irreducible(&long).is_err() && modulus.mul_mod(&long, &long).is_err());
    assert!(modulus.pow_mod(&long, 2).is_err());
    assert!(minimal_polynomial(&Vector::zeros(&field, 1 << 17)).is_err());
}
