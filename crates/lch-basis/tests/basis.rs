//! The transforms and polynomials against their definitions, on every back end.

use lch_basis::{Basis, Element, Error, Field, Poly, Vector, gf2m::Backend};
use rand::{SeedableRng, rngs::StdRng};

/// The standard basis and a random one, of fields with each form of arithmetic.
fn bases(rng: &mut StdRng) -> Vec<Basis> {
    let mut bases = Vec::new();
    for bits in [2, 3, 4, 6, 7, 8, 10, 13, 16, 17, 31, 32] {
        for backend in Backend::available() {
            let field = Field::with_bits(bits).unwrap().with_backend(backend).unwrap();
            let mut random = (0..).map(|_| Basis::new(&Vector::random(&field, bits as usize, rng)));
            bases.extend([Basis::standard(&field), random.find_map(Result::ok).unwrap()]);
        }
    }
    bases
}

/// s_j(x) for each j below `count`, by s_(j+1)(x) = s_j(x)·s_j(x + v_j).
fn subspace_values<'f>(basis: &'f Basis, count: u32, x: Element<'f>) -> Vec<Element<'f>> {
    let mut values: Vec<_> = (0..count).map(|j| basis.point(1 << j).unwrap()).collect();
    values.push(x);
    let step = |j: usize| {
        let (norm, value) = (values[j], values[count as usize]);
        values.iter_mut().for_each(|v| *v = *v * (*v + norm));
        value
    };
    (0..count as usize).map(step).collect()
}

/// The sum of each coefficient times X_i(x), or times X̄_i(x).
fn by_definition<'f>(
    basis: &'f Basis,
    coefficients: &Vector,
    x: Element<'f>,
    normalized: bool,
) -> Element<'f> {
    let log = coefficients.len().next_power_of_two().ilog2();
    let mut terms = vec![basis.field().one()];
    for (j, mut s) in (0..).zip(subspace_values(basis, log, x)) {
        if normalized {
            s /= subspace_values(basis, j + 1, basis.point(1 << j).unwrap())[j as usize];
        }
        terms.extend(terms.clone().into_iter().map(|term| term * s));
    }
    terms.into_iter().zip(coefficients.iter()).fold(basis.field().zero(), |sum, (t, c)| sum + t * c)
}

fn horner<'f>(coefficients: &Vector, x: Element<'f>) -> Element<'f> {
    coefficients.iter().rev().fold(x.field().zero(), |sum, c| sum * x + c)
}

fn lengths(basis: &Basis) -> impl Iterator<Item = usize> {
    let size = basis.field().size();
    [0, 1, 2, 3, 4, 8, 33, 64, 65, 128, 200, 256, 700]
        .into_iter()
        .filter(move |&n| n as u64 <= size)
}

#[test]
fn subspace_polynomials_are_products_over_their_points() {
    let mut rng = StdRng::seed_from_u64(1);
    for basis in bases(&mut rng) {
        let (field, bits) = (basis.field(), basis.field().bits());
        let x = field.random(&mut rng);
        assert_eq!(basis.point(basis.index(x).unwrap()), Ok(x));
        assert!(basis.subspace_value(bits, x).unwrap().is_zero());
        for (j, recurrence) in (0..).zip(subspace_values(&basis, bits.min(7), x)) {
            let product = (0..1 << j).fold(field.one(), |p, i| p * (x - basis.point(i).unwrap()));
            assert_eq!(recurrence, product);
            assert_eq!(basis.subspace_value(j, x), Ok(product));
            assert_eq!(Poly::subspace(&basis, j).unwrap().evaluate(x), Ok(product));
        }
    }
}

#[test]
fn the_cantor_basis_of_sixteen_bits_is_the_documented_one() {
    let basis = Basis::standard(&Field::new(0x1002D).unwrap());
    let vector = |j: u32| basis.point(1 << j).unwrap().value();
    assert_eq!([vector(0), vector(1), vector(15)], [1, 0xACCA, 0x991E]);
    for bits in 2..=32_u32 {
        let basis = Basis::standard(&Field::with_bits(bits).unwrap());
        assert_eq!(basis.is_cantor(), bits.is_power_of_two());
    }
}

#[test]
fn short_polynomials_on_long_cosets_agree_with_the_padded_transform() {
    let mut rng = StdRng::seed_from_u64(9);
    for basis in bases(&mut rng).iter().filter(|basis| basis.field().bits() >= 9) {
        let field = basis.field();
        for len in [0, 1, 2, 3, 4, 5, 8, 9, 16, 17, 32, 33, 64] {
            let (mut values, shift) =
                (Vector::random(field, len, &mut rng).to_values(), field.random(&mut rng));
            values.resize(512, 0);
            let mut padded = Vector::from_values(field, &values).unwrap();
            let poly = Poly::from_normalized(basis, &padded).unwrap();
            basis.fft(&mut padded, shift).unwrap();
            assert_eq!(poly.evaluate_coset(512, shift), Ok(padded), "{basis:?}, {len} terms");
        }
    }
}

#[test]
fn transforms_evaluate_and_interpolate_at_any_shift() {
    let mut rng = StdRng::seed_from_u64(2);
    for basis in bases(&mut rng) {
        let field = basis.field();
        let top = if field.bits() == 16 { 16 } else { field.bits().min(12) };
        for log in 0..=top {
            let coefficients = Vector::random(field, 1 << log, &mut rng);
            let shift = if log % 3 == 0 { field.zero() } else { field.random(&mut rng) };
            let mut data = coefficients.clone();
            basis.fft(&mut data, shift).unwrap();
            for i in (0..1 << log).rev().step_by((1 << log >> 2) | 1) {
                let x = shift + basis.point(i).unwrap();
                let expected = by_definition(&basis, &coefficients, x, true);
                assert_eq!(data.get(i as usize), Some(expected), "{basis:?} 2^{log} at {i}");
            }
            basis.ifft(&mut data, shift).unwrap();
            assert_eq!(data, coefficients);
        }
    }
}

#[test]
fn the_three_kinds_of_coefficients_describe_one_polynomial() {
    let mut rng = StdRng::seed_from_u64(3);
    for basis in bases(&mut rng) {
        for len in lengths(&basis) {
            let monomial = Vector::random(basis.field(), len, &mut rng);
            let poly = Poly::from_monomial(&basis, &monomial).unwrap();
            let x = basis.field().random(&mut rng);
            let value = horner(&monomial, x);
            assert_eq!(poly.evaluate(x), Ok(value));
            assert_eq!(by_definition(&basis, &poly.to_normalized(), x, true), value);
            assert_eq!(by_definition(&basis, &poly.to_monic_basis(), x, false), value);
            assert_eq!(Poly::from_monic_basis(&basis, &poly.to_monic_basis()).unwrap(), poly);
            let mut back = poly.to_monomial();
            let leading = back.iter().last().unwrap_or(basis.field().zero());
            assert_eq!(poly.leading_coefficient(), leading);
            back.resize(len);
            assert_eq!(back, monomial);

            for size in [1, 4, 256].into_iter().filter(|&n| n as u64 <= basis.field().size()) {
                let values = poly.evaluate_coset(size, x).unwrap();
                let last = x + basis.point(size as u32 - 1).unwrap();
                assert_eq!(values.get(size - 1), Some(horner(&monomial, last)));
                if len <= size {
                    assert_eq!(Poly::interpolate_coset(&basis, &values, x).unwrap(), poly);
                }
            }
        }
    }
}

#[test]
fn products_and_derivatives_equal_the_schoolbook_ones() {
    let mut rng = StdRng::seed_from_u64(4);
    for basis in bases(&mut rng) {
        let field = basis.field();
        let poly = |c: &Vector| Poly::from_monomial(&basis, c).unwrap();
        for len in lengths(&basis).filter(|&len| len > 0) {
            for first in [1, len.div_ceil(2), len.min(7)] {
                let a = Vector::random(field, first, &mut rng);
                let b = Vector::random(field, len + 1 - first, &mut rng);
                let mut product = vec![field.zero(); len];
                for (i, a) in a.iter().enumerate() {
                    product[i..].iter_mut().zip(b.iter()).for_each(|(sum, b)| *sum += a * b);
                }
                let odd = |(i, &c)| if i % 2 == 1 { c } else { field.zero() };
                let slope = product.iter().enumerate().skip(1).map(odd);
                let slope = poly(&Vector::from_elements(field, slope).unwrap());
                let product = poly(&Vector::from_elements(field, product).unwrap());
                assert_eq!(poly(&a) * poly(&b), product, "{basis:?} {first} {len}");
                assert_eq!(product.derivative(), slope, "{basis:?} {len}");
                assert!((&product + &product).is_zero());
            }
        }
    }
}

#[test]
fn a_polynomial_from_roots_is_their_product() {
    let mut rng = StdRng::seed_from_u64(5);
    for basis in bases(&mut rng) {
        let field = basis.field();
        for count in lengths(&basis).filter(|&count| (count as u64) < field.size()) {
            let roots = Vector::random(field, count, &mut rng);
            let linear = |root| Poly::x(&basis) - Poly::constant(&basis, root).unwrap();
            let product = roots.iter().fold(Poly::one(&basis), |p, root| p * linear(root));
            assert_eq!(Poly::from_roots(&basis, &roots).unwrap(), product);
        }
    }
}

#[test]
fn what_the_field_cannot_hold_is_refused() {
    let field = Field::with_bits(4).unwrap();
    let basis = Basis::standard(&field);
    let vector = |values: &[u32]| Vector::from_values(&field, values).unwrap();
    let half = Poly::subspace(&basis, 3).unwrap();
    for (bits, limit) in [(4, 1 << 22), (16, 1 << 22), (17, 1 << 17)] {
        let basis = Basis::standard(&Field::with_bits(bits).unwrap());
        let too_high = |result: Result<Poly, Error>| matches!(result, Err(Error::DegreeTooHigh { degree, .. }) if degree == limit as u64);
        let ones = |len| Vector::from_values(basis.field(), &vec![1; len]).unwrap();
        let root = Poly::from_normalized(&basis, &ones(limit / 2 + 1)).unwrap();
        assert!(too_high(root.checked_mul(&root)));
        assert!(too_high(Poly::from_monomial(&basis, &ones(limit + 1))));
        assert!(too_high(Poly::from_roots(&basis, &ones(limit))));
    }
    assert!(Poly::from_monomial(&basis, &vector(&[0; 99])).unwrap().is_zero());
    assert!(matches!(Poly::subspace(&basis, 99), Err(Error::Dimension { dimension: 99, .. })));
    for len in [0, 3, 32] {
        let result = basis.fft(&mut Vector::zeros(&field, len), field.zero());
        assert!(matches!(result, Err(Error::TransformLength { .. })));
    }
    assert!(matches!(Basis::new(&vector(&[1, 2])), Err(Error::VectorCount { count: 2, .. })));
    let dependent = Basis::new(&vector(&[1, 2, 3, 4]));
    assert!(matches!(dependent, Err(Error::DependentVector { index: 2, .. })));
    let other = Basis::new(&vector(&[1, 2, 4, 8])).unwrap();
    assert_eq!(half.checked_add(&Poly::one(&other)), Err(Error::BasisMismatch));
}

#[test]
fn polynomials_print_in_powers_of_x() {
    let basis = Basis::standard(&Field::with_bits(8).unwrap());
    let show = |values: &[u32]| {
        let coefficients = Vector::from_values(basis.field(), values).unwrap();
        Poly::from_monomial(&basis, &coefficients).unwrap().to_string()
    };
    assert_eq!(show(&[]), "0");
    assert_eq!(show(&[1, 6, 0, 1]), "x^3 + 6·x + 1");
}

#[test]
fn many_columns_are_transformed_as_each_alone() {
    let rng = &mut StdRng::seed_from_u64(11);
    for basis in bases(rng) {
        let (field, shift) = (basis.field(), basis.field().random(rng));
        for (dimension, width) in [(0, 3), (1, 0), (3, 70), (10, 300)] {
            let count = 1 << field.bits().min(dimension);
            let original: Vec<_> = (0..count).map(|_| Vector::random(field, width, rng)).collect();
            let mut rows = original.clone();
            basis.fft_columns(&mut rows, shift).unwrap();
            for index in (0..width).step_by(23) {
                let column = |rows: &[Vector]| {
                    Vector::from_elements(field, rows.iter().map(|row| row.get(index).unwrap()))
                        .unwrap()
                };
                let mut alone = column(&original);
                basis.fft(&mut alone, shift).unwrap();
                assert_eq!(column(&rows), alone);
            }
            basis.ifft_columns(&mut rows, shift).unwrap();
            assert_eq!(rows, original);
        }
        let mut uneven = [Vector::zeros(field, 2), Vector::zeros(field, 3)];
        assert!(matches!(basis.fft_columns(&mut uneven, shift), Err(Error::Field(_))));
        assert!(matches!(basis.fft_columns(&mut [], shift), Err(Error::TransformLength { .. })));
    }
}

/// Long enough for the vector path, its tiles and the short cut of a Cantor basis.
#[test]
fn long_conversions_keep_the_values() {
    let rng = &mut StdRng::seed_from_u64(12);
    for basis in bases(rng) {
        for len in [65, 100, 128, 129, 300, 513, 9000] {
            let (field, x) = (basis.field(), basis.field().random(rng));
            let mut coefficients = Vector::random(field, len - 1, rng);
            coefficients.push(field.one()).unwrap();
            let poly = Poly::from_monomial(&basis, &coefficients).unwrap();
            let horner = coefficients.iter().rev().fold(field.zero(), |sum, c| sum * x + c);
            assert_eq!(poly.evaluate(x).unwrap(), horner, "{len} in {basis:?}");
            assert_eq!(poly.to_monomial(), coefficients);
        }
    }
}
