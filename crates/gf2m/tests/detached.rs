//! Elements that outlive their vectors, in more fields than are kept.

use std::hash::{BuildHasher, RandomState};

use gf2m::{Error, Field, Vector};

#[test]
fn an_element_from_a_vector_acts_like_one_from_its_field() {
    let (hasher, other) = (RandomState::new(), Field::with_bits(3).unwrap());
    for field in (1 << 16..).filter_map(|polynomial| Field::new(polynomial).ok()).take(400) {
        let mut row = Vector::from_values(&field, &[0x1234, 0xBEEF]).unwrap();
        let [a, b] = [0x1234, 0xBEEF].map(|value| field.element(value).unwrap());
        let [x, y] = [0, 1].map(|index| row.clone().get(index).unwrap());
        assert_eq!([x, a, x + y, x * b, a * y, x / y], [a, x, a + b, a * b, a * b, a / b]);
        assert_eq!([x.sqrt(), x.trace(), x.pow(77)], [a.sqrt(), a.trace(), a.pow(77)]);
        assert_eq!((x.order(), x.log(b), b.log(x)), (a.order(), a.log(b), b.log(a)));
        assert_eq!(x.minimal_polynomial(), a.minimal_polynomial());
        assert_eq!(hasher.hash_one(x), hasher.hash_one(a));
        assert!(x != y && x / x != other.one());
        assert!(matches!(x.checked_mul(other.one()), Err(Error::FieldMismatch { .. })));
        assert_eq!((x.field(), x.field().backend()), (&field, field.backend()));

        let pivot = Vector::from_values(&field, &[1, 0]).unwrap();
        row.add_scaled(&pivot, row.get(0).unwrap()).unwrap();
        row.scale(row.get(1).unwrap().inverse().unwrap()).unwrap();
        assert_eq!(row.to_values(), [0, 1]);
    }
}
