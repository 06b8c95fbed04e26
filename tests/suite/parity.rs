//! The encoder against the reference, and the reference against the definitions.

use rs_tests::{
    field::{Field, combine, coordinates},
    pick,
    reference::{Family, Layout, Spec},
    seeded,
    words::{Codec, random_symbols},
};

fn assert_parity(spec: Spec, data: &[u32]) {
    let expected = spec.parity(data);
    let word = [data, &expected].concat();
    for codec in Codec::new(spec).on_every_backend() {
        assert_eq!(codec.parity(data), expected, "{codec:?}");
        assert!(codec.check(&word), "{codec:?}");
    }
}

fn assert_random_parity(spec: Spec) {
    assert_parity(spec, &random_symbols(&mut seeded(spec.n() as u64), spec, spec.k));
}

/// Σ c_p·ω_p^`power` for a word whose parity starts at point 0 and whose data follows it.
fn power_sum(spec: Spec, word: &[u32], power: u64) -> u32 {
    let (field, basis) = (spec.field(), spec.field().basis());
    let by_point = word[spec.k..].iter().chain(&word[..spec.k]);
    by_point.zip(0..).fold(0, |sum, (&symbol, point)| {
        sum ^ field.mul(combine(&basis, symbol), field.pow(combine(&basis, point), power))
    })
}

#[test]
fn the_reference_has_the_cantor_basis() {
    for bits in [2, 4, 8, 16, 32] {
        let (field, basis) = (Field::standard(bits), Field::standard(bits).basis());
        for pair in basis.windows(2) {
            assert_eq!((field.mul(pair[1], pair[1]) ^ pair[1], pair[1] & 1), (pair[0], 0));
        }
    }
    let basis = Field::standard(16).basis();
    assert_eq!([basis[0], basis[1], basis[15]], [1, 0xACCA, 0x991E]);
}

#[test]
fn the_reference_equals_the_closed_forms_in_a_cantor_basis() {
    for (bits, (k, r)) in [8, 16, 32].into_iter().flat_map(|m| [(m, (21, 6)), (m, (6, 21))]) {
        let spec = Spec::subspace(bits, k, r);
        let (field, (layout, block)) = (spec.field(), spec.layout());
        let (basis, data) = (field.basis(), random_symbols(&mut seeded(1), spec, k));
        let point = |index: usize| combine(&basis, index as u32);
        let term = |i: usize, j: usize| {
            let (outer, inner) =
                if layout == Layout::HighRate { (block + i, j) } else { (block + j, i) };
            let factor = field.mul(point(outer / block), field.inv(point(outer ^ inner)));
            field.mul(combine(&basis, data[i]), factor)
        };
        let symbol = |j| coordinates(&basis, (0..k).fold(0, |sum, i| sum ^ term(i, j)));
        assert_eq!(spec.parity(&data), (0..r).map(symbol).collect::<Vec<_>>(), "{spec:?}");
    }
}

#[test]
fn the_reference_has_zero_power_sums_where_no_point_is_dropped() {
    for (bits, k, r) in [(4, 11, 5), (5, 9, 23), (6, 40, 20), (7, 50, 16), (13, 20, 8)] {
        let spec = Spec::subspace(bits, k, r);
        let word = spec.codeword(&random_symbols(&mut seeded(2), spec, k));
        assert!((0..r as u64).all(|power| power_sum(spec, &word, power) == 0), "{spec:?}");
    }
}

#[test]
fn every_shape_of_the_small_fields() {
    for bits in 2..=5 {
        for (k, r) in (2..=1 << bits).flat_map(|n| (1..n).map(move |k| (k, n - k))) {
            assert_random_parity(Spec::subspace(bits, k, r));
            if k + r < 1 << bits {
                assert_random_parity(Spec::cyclic(bits, (k as u32, 2), k, r));
            }
        }
    }
}

#[test]
fn high_and_low_rates_in_every_field() {
    let high = [(1, 1), (9, 1), (32, 32), (23, 7), (150, 33), (70, 64), (65, 100)];
    let low = [(1, 2), (3, 60), (16, 17), (7, 130), (33, 95), (64, 65)];
    for bits in 6..=32 {
        for (layout, shapes) in [(Layout::HighRate, &high[..]), (Layout::LowRate, &low)] {
            let specs = shapes.iter().map(|&(k, r)| Spec::subspace(bits, k, r));
            let specs: Vec<Spec> = specs.filter(|spec| spec.layout().0 == layout).collect();
            assert!(specs.len() >= 2);
            specs.into_iter().for_each(assert_random_parity);
        }
    }
}

/// A packed word fills more than half of its field, which bounds m here.
#[test]
fn a_few_data_symbols_with_any_parity() {
    for (bits, k) in [7, 8, 10, 16].into_iter().flat_map(|bits| (1..=5).map(move |k| (bits, k))) {
        for r in [4, 5, 8, 9, 17, 63, 64, 65] {
            assert_random_parity(Spec::cyclic(bits, (1, 1), k, r));
        }
    }
}

#[test]
fn packed_words() {
    for bits in 6..=19 {
        let size = 1 << bits;
        let mut shapes = vec![(size - 3, 3), (size - 23, 21)];
        match bits {
            6..=8 => shapes.extend([(3, size - 3), (size / 2 - 5, size / 2 + 1)]),
            9..=16 => shapes.push((size - 70, 70)),
            _ => shapes.truncate(1),
        }
        for (k, r) in shapes {
            let (spec, rng) = (Spec::subspace(bits, k, r), &mut seeded(3));
            if k > 3 && k < r && spec.layout().0 == Layout::LowRate {
                continue;
            }
            assert_eq!(spec.layout().0, Layout::Packed, "{spec:?}");
            // The reference skips zeros.
            let mut data = vec![0; k];
            for position in [pick(rng, k, k.min(200)), vec![0, k - 1]].concat() {
                data[position] = random_symbols(rng, spec, 1)[0];
            }
            assert_parity(spec, &data);
        }
    }
}

#[test]
fn a_packed_word_with_much_parity_has_zero_power_sums() {
    let spec = Spec::subspace(16, 40_000, 20_000);
    let word = Codec::new(spec).codeword(&mut seeded(4));
    for power in [0, 1, 19_999] {
        assert_eq!(power_sum(spec, &word, power), 0, "power {power}");
    }
    assert_ne!(power_sum(spec, &word, 20_000), 0);
}

#[test]
fn cyclic_codes_in_every_field() {
    for bits in 6..=32 {
        // 2^m − 2 is −1 modulo the order of α, and u32::MAX must be reduced.
        let roots = [(0, 1), (1, 1), (u32::MAX, 4), (112, u32::MAX >> (32 - bits) ^ 1)];
        for (roots, (k, r)) in roots.into_iter().zip([(1, 1), (40, 23), (5, 70), (130, 9)]) {
            let k = k.min((1 << bits.min(8)) - 1 - r.min(58));
            assert_random_parity(Spec::cyclic(bits, roots, k, r.min((1 << bits.min(8)) - 1 - k)));
        }
    }
}

#[test]
fn cyclic_codes_that_are_long_or_on_other_polynomials() {
    for (polynomial, first, step, k, r) in [
        (0x19, 3, 7, 9, 6),
        (0x1F5, 254, 13, 55, 200),
        (0x11D, 5, 3, 75, 10), // The step is not prime to 255, but gives 85 points.
        (0x1069, 1, 1, 3995, 100),
        (0x1100B, 7, 2, 65_529, 6),
        (0x1100B, 0, 1, 200, 300),
        (0x1_0040_0007, 9, 1, 300, 130),
    ] {
        assert_random_parity(Spec { family: Family::Cyclic(polynomial, first, step), k, r });
    }
}

#[test]
fn the_symbol_type_changes_nothing() {
    for bits in 2..=16 {
        let k = (1 << bits.min(7)) - 3;
        for spec in [Spec::subspace(bits, k, 3), Spec::cyclic(bits, (1, 1), k, 2)] {
            let word = Codec::new(spec).codeword(&mut seeded(5));
            for wider in [16, 32].map(|type_bits| Codec::with_type_bits(spec, type_bits)) {
                assert_eq!(wider.parity(&word[..k]), word[k..], "{wider:?}");
                assert!(wider.trial(&mut seeded(6), (1, spec.r - 2)));
            }
        }
    }
}
