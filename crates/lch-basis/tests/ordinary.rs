//! Polynomials as users write them: ordinary coefficients and operators.

use lch_basis::{Basis, Error, Field, Poly, Vector};

#[test]
fn values_come_back_without_zeros_on_top() {
    let field = Field::with_bits(8).unwrap();
    assert_eq!(Poly::from_values(&field, &[0, 7, 0, 9, 0, 0]).unwrap().to_values(), [0, 7, 0, 9]);
    assert_eq!(Poly::from_values(&field, &[0, 0]).unwrap().to_values(), []);
    assert!(matches!(Poly::from_values(&field, &[1, 256]), Err(Error::Field(_))));
}

#[test]
fn every_field_gets_its_own_standard_basis() {
    // More fields than are kept, each asked for twice.
    let fields: Vec<Field> = (0x200..0x400).filter_map(|p| Field::new(p).ok()).collect();
    assert_eq!(fields.len(), 56);
    for field in fields.iter().chain(&fields) {
        let coefficients = Vector::from_values(field, &[1, 2, 3, 4, 5]).unwrap();
        let expected = Poly::from_monomial(&Basis::standard(field), &coefficients);
        assert_eq!(Poly::from_values(field, &[1, 2, 3, 4, 5]), expected);
    }
}

#[test]
fn single_coefficients_are_read_and_replaced() {
    for bits in [5, 16] {
        let field = Field::with_bits(bits).unwrap();
        let mut poly = Poly::from_values(&field, &[4, 0, 9, 3, 7]).unwrap();
        let read = [0, 1, 2, 3, 4, 5, usize::MAX].map(|power| poly.coefficient(power).value());
        assert_eq!(read, [4, 0, 9, 3, 7, 0, 0]);
        poly.set_coefficient(6, field.one()).unwrap();
        poly.set_coefficient(2, field.element(8).unwrap()).unwrap();
        assert_eq!(poly.to_values(), [4, 0, 8, 3, 7, 0, 1]);
        poly.set_coefficient(6, field.zero()).unwrap();
        poly.set_coefficient(usize::MAX, field.zero()).unwrap();
        let too_high = poly.set_coefficient(usize::MAX, field.one());
        assert!(matches!(too_high, Err(Error::DegreeTooHigh { .. })));
        let foreign = poly.set_coefficient(0, Field::with_bits(3).unwrap().one());
        assert!(matches!(foreign, Err(Error::Field(_))));
        assert_eq!(poly.to_values(), [4, 0, 8, 3, 7]);
    }
}

#[test]
fn operators_divide_values_and_references() {
    let field = Field::with_bits(8).unwrap();
    let poly = |values: &[u32]| Poly::from_values(&field, values).unwrap();
    // x² + 6x + 14 = (x + 3)·(x + 5) + 1
    let (mut dividend, divisor) = (poly(&[14, 6, 1]), poly(&[3, 1]));
    assert_eq!(&dividend / &divisor, poly(&[5, 1]));
    assert_eq!(dividend.clone() % divisor.clone(), poly(&[1]));
    dividend /= &divisor;
    dividend %= divisor;
    assert_eq!(dividend, poly(&[6]));
}

#[test]
#[should_panic = "division by the zero polynomial"]
fn dividing_by_zero_panics() {
    let basis = Basis::standard(&Field::with_bits(8).unwrap());
    let _ = Poly::x(&basis) % Poly::zero(&basis);
}
