//! Errors for which Euclid's algorithm meets quotients of high degree. Random ones give degree 1.

use rand::{RngExt, rngs::StdRng};
use rs_tests::{
    field::{combine, coordinates},
    pick,
    reference::{Family, Lagrange, Spec},
    seeded,
    words::Codec,
};

/// Errors at `positions` whose power sums vanish up to the last that can: the leading coefficients
/// of the Lagrange polynomials, over the multipliers. A subspace code must drop no points.
fn hidden_errors(spec: Spec, positions: &[usize]) -> Vec<u32> {
    let (field, basis) = (spec.field(), spec.field().basis());
    let point = |&position: &usize| match spec.family {
        Family::Subspace(_) => combine(&basis, ((position + spec.r) % spec.n()) as u32),
        Family::Cyclic(.., step) => {
            field.pow(2, u64::from(step) * (spec.n() - 1 - position) as u64)
        }
    };
    let points: Vec<u32> = positions.iter().map(point).collect();
    let weights = Lagrange::new(field, points.clone()).weights;
    let symbol = |(weight, point)| match spec.family {
        Family::Subspace(_) => coordinates(&basis, weight),
        Family::Cyclic(_, first, _) => field.mul(weight, field.inv(field.pow(point, first.into()))),
    };
    weights.into_iter().zip(points).map(symbol).collect()
}

/// Damages `word` with groups of hidden errors of these sizes. A group of one is a random error.
fn hide(rng: &mut StdRng, spec: Spec, word: &[u32], groups: &[usize]) -> Vec<u32> {
    let (mut word, mut positions) = (word.to_vec(), pick(rng, spec.n(), groups.iter().sum()));
    for &size in groups {
        let group = positions.split_off(positions.len() - size);
        let values = match size {
            1 => vec![rng.random_range(1..=spec.max_symbol())],
            _ => hidden_errors(spec, &group),
        };
        group.into_iter().zip(values).for_each(|(position, value)| word[position] ^= value);
    }
    word
}

fn specs() -> [Spec; 7] {
    [
        Spec::subspace(6, 32, 32),
        Spec::subspace(8, 128, 128),
        Spec::subspace(10, 724, 300),
        Spec::subspace(16, 2000, 1024),
        Spec::subspace(32, 600, 512),
        Spec::cyclic(8, (112, 11), 223, 32),
        Spec::cyclic(16, (1, 1), 500, 401),
    ]
}

#[test]
fn hidden_errors_are_the_lightest_codewords() {
    for spec in specs().into_iter().filter(|spec| spec.r < 500) {
        let (codec, rng, zero) = (Codec::new(spec), &mut seeded(1), vec![0; spec.n()]);
        assert!(codec.check(&hide(rng, spec, &zero, &[spec.r + 1])), "{spec:?}");
        // Only the last check sees this one.
        let nearly = hide(rng, spec, &zero, &[spec.r]);
        assert!(!codec.check(&nearly), "{spec:?}");
        assert_eq!(codec.decode(&nearly, &[]), None);
    }
}

#[test]
fn syndromes_with_long_runs_that_a_short_locator_explains() {
    for spec in specs() {
        let (codecs, rng, most) = (Codec::new(spec).on_every_backend(), &mut seeded(2), spec.r / 2);
        let sent = codecs[0].codeword(rng);
        let with_random = |size: usize, random: usize| [vec![size], vec![1; random]].concat();
        for groups in [
            vec![most],
            vec![most - 1],
            vec![most / 2 + 1],
            vec![most / 2, most / 4, most / 8, most / 16],
            with_random(most - 1, 1),
            with_random(most - most / 8, most / 8),
            with_random(most - most / 4, most / 4),
            vec![most + 1],
            with_random(most, 1),
            with_random(spec.r - 3, 2),
        ] {
            let received = hide(rng, spec, &sent, &groups);
            for codec in &codecs {
                codec.assert_contract(&sent, &received, &[]);
            }
            let erasures = pick(rng, spec.n(), 2);
            codecs[codecs.len() - 1].assert_contract(&sent, &received, &erasures);
        }
    }
}

/// The first checks see only the few random errors, so a short key equation finds just those.
#[test]
fn many_errors_that_pass_for_few() {
    let (codec, rng) = (Codec::new(Spec::subspace(16, 4000, 2048)), &mut seeded(3));
    let sent = codec.codeword(rng);
    for hidden in [128, 129, 255, 256, 257, 258, 600] {
        for random in [0, 1, 20, 127] {
            let received = hide(rng, codec.spec, &sent, &[vec![hidden], vec![1; random]].concat());
            assert!(codec.assert_contract(&sent, &received, &[]).is_some());
        }
    }
}

/// The locator is then a polynomial in s_j, and every quotient has degree 2^j or more.
#[test]
fn equal_errors_on_whole_cosets() {
    let rng = &mut seeded(4);
    for (bits, k, r) in [(6, 32, 32), (11, 1024, 1024), (16, 8192, 8192), (32, 1024, 512)] {
        let codec = Codec::new(Spec::subspace(bits, k, r));
        let sent = codec.codeword(rng);
        for size in (1..r.ilog2()).map(|log| 1 << log) {
            let most = r / 2 / size;
            for cosets in [1, most.div_ceil(3), most, most + 1] {
                let mut received = sent.clone();
                for coset in pick(rng, (k + r) / size, cosets) {
                    let value = rng.random_range(1..=codec.spec.max_symbol());
                    received[coset * size..][..size].iter_mut().for_each(|symbol| *symbol ^= value);
                }
                codec.assert_contract(&sent, &received, &[]);
            }
        }
    }
}

/// The locator of a cyclic code is then a polynomial in a power of x.
#[test]
fn equal_errors_at_regular_intervals() {
    let codec = Codec::new(Spec::cyclic(12, (1, 1), 2895, 1200));
    let sent = codec.codeword(&mut seeded(5));
    for interval in [5, 7, 9, 13, 15, 35, 63, 273, 1365] {
        let mut received = sent.clone();
        received.iter_mut().skip(2).step_by(interval).for_each(|symbol| *symbol ^= 0x5A5);
        codec.assert_contract(&sent, &received, &[]);
    }
}

/// On its first `agreeing` points the syndrome is also that of fewer errors elsewhere. So the
/// interpolating solver stops there with the wrong locator, and half-GCD has to take over.
#[test]
fn errors_that_pass_for_others_on_the_first_points() {
    let (spec, rng) = (Spec::subspace(16, 2000, 1024), &mut seeded(6));
    let codec = Codec::new(spec);
    let sent = codec.codeword(rng);
    for agreeing in (128..spec.r).step_by(128) {
        // A lightest codeword that is zero at the first `agreeing` parity positions.
        let support = pick(rng, spec.k, agreeing + 1);
        let mut light = vec![0; spec.n()];
        light[support[0]] = 1;
        let unknown = support[1..].iter().copied().chain(spec.k + agreeing..spec.n());
        let light = codec.decode(&light, &unknown.collect::<Vec<_>>()).unwrap();

        let mut received = sent.clone();
        support[..agreeing / 2 + 2].iter().for_each(|&i| received[i] ^= light[i]);
        assert!(codec.assert_contract(&sent, &received, &[]).is_some());
    }
}
