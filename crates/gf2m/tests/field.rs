//! Every field and back end against the definition: shift and add modulo the polynomial.

use gf2m::{Backend, Error, Field, Vector};
use rand::{RngExt, SeedableRng, rngs::StdRng};

fn reference_product(polynomial: u64, a: u32, b: u32) -> u32 {
    let bits = polynomial.ilog2();
    (0..bits).rev().fold(0_u64, |sum, bit| {
        let doubled = (sum << 1) ^ ((sum >> (bits - 1)) * polynomial);
        doubled ^ u64::from(a * (b >> bit & 1))
    }) as u32
}

/// For each degree, the standard polynomial and a random irreducible one, on every back end.
fn fields(rng: &mut StdRng) -> Vec<Field> {
    let mut fields = Vec::new();
    for bits in 2..=32 {
        let mut candidates = (0..).map(|_| rng.random_range(1_u64 << bits..2 << bits));
        let other = candidates.find_map(|p| Field::new(p).ok()).unwrap();
        for field in [Field::with_bits(bits).unwrap(), other] {
            fields.extend(Backend::available().map(|b| field.with_backend(b).unwrap()));
        }
    }
    fields
}

fn values(field: &Field, len: usize, least: u64, rng: &mut StdRng) -> Vec<u32> {
    (0..len).map(|_| rng.random_range(least..field.size()) as u32).collect()
}

#[test]
fn elements_follow_the_definition() {
    let mut rng = StdRng::seed_from_u64(1);
    for field in fields(&mut rng) {
        let mut samples = values(&field, 20, 0, &mut rng);
        samples.extend([0, 1, (field.size() - 1) as u32]);
        for &a in &samples {
            let x = field.element(a).unwrap();
            assert_eq!(x.value(), a);
            assert_eq!(x.sqrt() * x.sqrt(), x);
            assert_eq!(x.pow(field.size()), x);
            assert_eq!(x.inverse().map(|y| x * y), (a != 0).then(|| field.one()));
            for &b in &samples {
                let y = field.element(b).unwrap();
                assert_eq!((x + y).value(), a ^ b);
                assert_eq!(x - y, x + y);
                assert_eq!((x * y).value(), reference_product(field.polynomial(), a, b));
            }
        }
    }
}

#[test]
fn every_small_element_has_its_inverse() {
    for bits in 2..=16 {
        let field = Field::with_bits(bits).unwrap();
        for value in 1..1 << bits {
            let inverse = field.element(value).unwrap().inverse().unwrap().value();
            assert_eq!(reference_product(field.polynomial(), value, inverse), 1);
        }
    }
}

#[test]
fn vectors_follow_the_definition() {
    let mut rng = StdRng::seed_from_u64(2);
    for field in fields(&mut rng) {
        let product = |a, b| reference_product(field.polynomial(), a, b);
        for len in [0, 1, 63, 64, 65, 200] {
            let (a, b) = (values(&field, len, 0, &mut rng), values(&field, len, 1, &mut rng));
            let c = values(&field, 1, 0, &mut rng)[0];
            let pack = |values: &[u32]| Vector::from_values(&field, values).unwrap();
            let expect = |f: &dyn Fn(u32, u32) -> u32| {
                pack(&a.iter().zip(&b).map(|(&a, &b)| f(a, b)).collect::<Vec<_>>())
            };
            assert_eq!(pack(&a).to_values(), a);
            assert!(pack(&a).iter().map(u32::from).eq(a.iter().copied()));
            assert_eq!(Vector::from_elements(&field, pack(&a).iter()), Ok(pack(&a)));

            let mut x = pack(&a);
            x.multiply(&pack(&b)).unwrap();
            assert_eq!(x, expect(&product), "{field:?} {}", field.backend());
            x = pack(&a);
            x.scale(field.element(c).unwrap()).unwrap();
            assert_eq!(x, expect(&|a, _| product(a, c)));
            x = pack(&a);
            x.add_scaled(&pack(&b), field.element(c).unwrap()).unwrap();
            assert_eq!(x, expect(&|a, b| a ^ product(b, c)));
            x = pack(&b);
            x.invert().unwrap();
            assert_eq!(x, pack(&x.to_values()));
            x.multiply(&pack(&b)).unwrap();
            assert_eq!(x, expect(&|_, _| 1));
            x = pack(&b);
            x.resize(len / 2);
            assert_eq!(x, pack(&b[..len / 2]));
        }
    }
}

#[test]
fn counts_of_irreducible_and_primitive_polynomials_are_the_known_ones() {
    let irreducible = [1, 2, 3, 6, 9, 18, 30, 56, 99];
    let primitive = [1, 2, 2, 6, 6, 18, 16, 48, 60];
    for (i, bits) in (2..=10).enumerate() {
        let fields: Vec<_> = (1 << bits..2 << bits).flat_map(Field::new).collect();
        assert_eq!(fields.len(), irreducible[i]);
        assert_eq!(fields.iter().filter(|f| f.is_primitive()).count(), primitive[i]);
    }
}

#[test]
fn standard_polynomials_are_the_least_primitive_ones() {
    for bits in 2..=32 {
        let least = (1 << bits..).flat_map(Field::new).find(Field::is_primitive);
        assert_eq!(Field::with_bits(bits).ok(), least);
    }
}

#[test]
fn bad_input_is_named_and_changes_nothing() {
    for polynomial in [0, 1, 3, 1 << 33 | 1, u64::MAX] {
        assert!(matches!(Field::new(polynomial), Err(Error::UnsupportedBits { .. })));
    }
    assert!(matches!(Field::with_bits(33), Err(Error::UnsupportedBits { bits: 33, .. })));
    assert!(matches!(Field::new(0x15), Err(Error::Reducible { polynomial: 0x15, .. })));

    let (field, other) = (Field::new(0x13).unwrap(), Field::new(0x19).unwrap());
    assert!(matches!(field.element(16), Err(Error::ValueOutOfRange { value: 16, .. })));
    assert!(matches!(
        Vector::from_values(&field, &[1, 99]),
        Err(Error::ValueOutOfRange { value: 99, bits: 4, .. })
    ));
    assert_eq!(field.one().checked_div(field.zero()), Err(Error::DivisionByZero));
    assert!(matches!(field.one().checked_add(other.one()), Err(Error::FieldMismatch { .. })));

    let before = Vector::from_values(&field, &[[3; 70], [0; 70]].concat()).unwrap();
    let mut vector = before.clone();
    assert!(matches!(vector.invert(), Err(Error::ZeroElement { index: 70, .. })));
    assert!(matches!(vector.push(other.one()), Err(Error::FieldMismatch { .. })));
    assert!(matches!(vector.set(140, field.one()), Err(Error::IndexOutOfRange { .. })));
    assert!(matches!(
        vector.multiply(&Vector::zeros(&field, 3)),
        Err(Error::LengthMismatch { left: 140, right: 3, .. })
    ));
    assert_eq!(vector, before);
}

#[test]
fn back_ends_are_chosen_by_name_and_only_if_present() {
    for name in ["scalar", "neon", "avx2", "avx2-gfni", "avx512-gfni"] {
        let backend: Backend = name.parse().unwrap();
        assert_eq!(backend.to_string(), name);
        let typed = format!(" {} ", name.to_uppercase().replace('-', "_"));
        assert_eq!(typed.parse(), Ok(backend));
        if backend.select().is_ok() {
            assert_eq!(Field::with_bits(8).unwrap().backend(), backend);
        } else {
            assert!(!backend.is_available());
            assert_ne!(Backend::active(), backend);
            assert!(Field::with_bits(8).unwrap().with_backend(backend).is_err());
        }
    }
    let message = "sse".parse::<Backend>().unwrap_err().to_string();
    assert!(message.contains("\"sse\"") && message.contains("avx512-gfni"));
}
