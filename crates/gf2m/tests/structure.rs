//! Orders, traces and minimal polynomials, against their definitions.

use std::iter::successors;

use gf2m::{Element, Field};
use rand::{SeedableRng, rngs::StdRng};

/// The last three are not primitive.
fn small_fields() -> impl Iterator<Item = Field> {
    let standard = (2..=10).map(|bits| Field::with_bits(bits).unwrap());
    standard.chain([0x1F, 0x49, 0x11B].map(|polynomial| Field::new(polynomial).unwrap()))
}

fn elements(field: &Field) -> impl Iterator<Item = Element<'_>> {
    (0..field.size() as u32).map(|value| field.element(value).unwrap())
}

fn order_by_counting(a: Element<'_>) -> Option<u64> {
    let powers = successors(Some(a), |&power| Some(power * a));
    (1..a.field().size()).zip(powers).find(|(_, power)| power.value() == 1).map(|(n, _)| n)
}

/// The product of x + c over the distinct conjugates c of `a`.
fn product_over_conjugates(a: Element<'_>) -> u64 {
    let mut coefficients = vec![a.field().one()];
    for conjugate in successors(Some(a), |&c| Some(c * c).filter(|&next| next != a)) {
        coefficients.insert(0, a.field().zero());
        for i in 1..coefficients.len() {
            let term = coefficients[i] * conjugate;
            coefficients[i - 1] += term;
        }
    }
    assert!(coefficients.iter().all(|c| c.value() <= 1));
    coefficients.iter().rev().fold(0, |high, c| high << 1 | u64::from(c.value()))
}

#[test]
fn every_element_of_a_small_field_meets_the_definitions() {
    for field in small_fields() {
        let solvable: Vec<_> = elements(&field).map(|y| y * y + y).collect();
        for a in elements(&field) {
            assert_eq!(a.order(), order_by_counting(a), "{a} in {field:?}");
            assert_eq!(a.trace().value(), u32::from(!solvable.contains(&a)), "{a} in {field:?}");
            assert_eq!(a.minimal_polynomial(), product_over_conjugates(a), "{a} in {field:?}");
        }
        let least = elements(&field).find(|&a| order_by_counting(a) == Some(field.size() - 1));
        assert_eq!(Some(field.primitive_element()), least);
    }
}

#[test]
fn powers_of_a_primitive_element_have_the_orders_of_a_cyclic_group() {
    let mut rng = StdRng::seed_from_u64(1);
    for field in (2..=32).map(|bits| Field::with_bits(bits).unwrap()) {
        let (generator, group) = (field.primitive_element(), field.size() - 1);
        assert_eq!(generator.minimal_polynomial(), field.polynomial());
        let small_divisors = (1..=group.isqrt()).filter(|&d| group.is_multiple_of(d));
        for order in small_divisors.flat_map(|d| [d, group / d]) {
            let a = generator.pow(group / order);
            assert_eq!(a.order(), Some(order), "{field:?}");
            assert_eq!(a.minimal_polynomial(), product_over_conjugates(a), "{a} in {field:?}");
        }
        let y = field.random(&mut rng);
        assert_eq!((y * y + y + field.one()).trace().value(), field.bits() % 2);
    }
}

#[test]
fn a_logarithm_is_the_least_exponent() {
    for field in [0x7, 0x1F, 0x43, 0x11B].map(|polynomial| Field::new(polynomial).unwrap()) {
        let elements = || (0..field.size() as u32).map(|value| field.element(value).unwrap());
        for base in elements() {
            let powers = Vec::from_iter((0..base.order().unwrap_or(0)).map(|n| base.pow(n)));
            for element in elements() {
                let least = powers.iter().position(|&power| power == element);
                assert_eq!(element.log(base).ok(), least.map(|n| n as u64));
            }
        }
    }
}

#[test]
fn every_field_has_logarithms() {
    for bits in 2..=32 {
        let field = Field::with_bits(bits).unwrap();
        let (base, order) = (field.primitive_element(), field.size() - 1);
        for log in [0, 1, order * 5 / 7, order - 1] {
            assert_eq!(base.pow(log).log(base), Ok(log), "{field:?}");
        }
        assert!(matches!(field.zero().log(base), Err(gf2m::Error::NoLogarithm { .. })));
    }
}
