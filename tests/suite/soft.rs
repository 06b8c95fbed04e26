//! Soft decoding.

use allocation_counter::measure;
use rand::{RngExt, rngs::StdRng};
use rs_codec::{Backend, Belief, Code, Cyclic, Error, SoftReport, Solver};
use rs_tests::{
    channels::{Channel, Reception},
    differences, pick, seeded,
};

use crate::assert_error;

fn ccsds() -> Code<u8> {
    Code::cyclic(Cyclic::CCSDS, 223, 32).unwrap()
}

fn jt65() -> Code<u8> {
    Code::cyclic(Cyclic::new(0x43, 3, 1), 12, 51).unwrap()
}

/// Each family, each working form, odd and even parity, and codes with and without lanes.
fn codes() -> Vec<Code<u32>> {
    let points = Vec::from_iter(0..40);
    let multipliers = Vec::from_iter(1..41);
    let codes = [
        Code::with_symbol_bits(2, 1, 3),
        Code::with_symbol_bits(4, 9, 7),
        Code::with_symbol_bits(8, 20, 1),
        Code::with_symbol_bits(8, 1, 255),
        Code::with_symbol_bits(16, 150, 21),
        Code::with_symbol_bits(20, 30, 10),
        Code::with_symbol_bits(32, 30, 12),
        Code::with_symbol_bits(12, 400, 256),
        Code::cyclic(Cyclic::CCSDS_DUAL, 223, 32),
        Code::cyclic(Cyclic::new(0x43, 3, 1), 12, 51),
        Code::extended(Cyclic::QR, 30, 10),
        Code::generalized(0x11D, &points, &multipliers, 13),
        Code::evaluation(0x11B, &points, 14),
    ];
    codes.map(Result::unwrap).into()
}

fn symbol(rng: &mut StdRng, code: &Code<u32>) -> u32 {
    rng.random::<u32>() >> (32 - code.symbol_bits())
}

/// A codeword, the same with `errors` wrong symbols, and beliefs that doubt those and as many others.
fn damaged(
    rng: &mut StdRng,
    code: &Code<u32>,
    errors: usize,
) -> (Vec<u32>, Vec<u32>, Vec<Belief<u32>>) {
    let n = code.word_len();
    let mut sent = Vec::from_iter((0..n).map(|_| symbol(rng, code)));
    let (data, parity) = sent.split_at_mut(code.data_len());
    code.encode(data, parity).unwrap();
    let (mut word, mut beliefs) = (sent.clone(), vec![Belief::from_probability(0.999); n]);
    for (index, position) in pick(rng, n, n.min(2 * errors)).into_iter().enumerate() {
        let (mut second, mut probability) = (symbol(rng, code), rng.random_range(0.5..0.95));
        if index < errors {
            word[position] ^= symbol(rng, code).max(1);
            second = if rng.random() { sent[position] } else { second };
            probability -= 0.3;
        }
        beliefs[position] = Belief::new(probability, second, (1.0 - probability) / 2.0);
    }
    (sent, word, beliefs)
}

/// The logarithm of a codeword's odds by their definition, for beliefs that need no mending.
fn log2_odds(code: &Code<u32>, word: &[u32], beliefs: &[Belief<u32>], codeword: &[u32]) -> f64 {
    let q = 2_f64.powi(code.symbol_bits() as i32);
    let chance = |i: usize| {
        let [p1, p2] = [beliefs[i].probability(), beliefs[i].second_probability()].map(f64::from);
        match codeword[i] {
            value if value == word[i] => p1.max(1.0 / q),
            _ if p2 == 0.0 || beliefs[i].second() == word[i] => (1.0 - p1) / (q - 1.0),
            value if value == beliefs[i].second() => p2,
            _ => (1.0 - p1 - p2) / (q - 2.0),
        }
    };
    (0..word.len()).map(|i| chance(i).log2()).sum::<f64>() + code.parity_len() as f64 * q.log2()
}

#[test]
fn every_code_gives_a_codeword_or_changes_nothing() {
    let rng = &mut seeded(1);
    for code in codes() {
        let (r, mut past_capacity) = (code.parity_len(), 0);
        for round in 0..16 {
            let (sent, received, beliefs) =
                damaged(rng, &code, [0, r / 2, r / 2 + 1, r][round % 4]);
            let mut word = received.clone();
            match code.decode_soft_with_odds(&mut word, &beliefs, 100, 2.0) {
                Ok(report) => {
                    assert!(
                        code.check(&word).unwrap()
                            && report.odds() >= 2.0
                            && report.trials() <= 100
                    );
                    assert_eq!(report.corrections().positions(), differences(&word, &received));
                    if code.symbol_bits() > 2 {
                        let expected = log2_odds(&code, &received, &beliefs, &word);
                        assert!((report.log2_odds() - expected).abs() < 1e-6, "{code:?}");
                    }
                    past_capacity += usize::from(round % 4 >= 2 && word == sent);
                }
                Err(error) => {
                    assert!(matches!(error, Error::TooManyErrors { .. }) && word == received);
                }
            }
        }
        let has_little_parity = r * (code.symbol_bits() as usize) < 16;
        assert!(past_capacity > 0 || has_little_parity, "{code:?}");
    }
}

/// `Solver::HalfGcd` decodes every trial singly.
#[test]
fn the_lanes_leave_out_no_candidate_on_any_backend() {
    let rng = &mut seeded(2);
    for code in codes() {
        let (_, word, beliefs) = damaged(rng, &code, code.parity_len() / 2 + 1);
        let candidates = |code: Code<u32>| {
            let mut seen = Vec::new();
            let record = |candidate: &[u32], odds| {
                seen.push((candidate.to_vec(), odds));
                false
            };
            code.decode_soft_if(&mut word.clone(), &beliefs, 150, record).unwrap_err();
            seen
        };
        let singly = candidates(code.clone().with_solver(Solver::HalfGcd));
        assert!(!singly.is_empty() && singly.iter().all(|(word, _)| code.check(word).unwrap()));
        for backend in Backend::available() {
            assert!(candidates(code.clone().with_backend(backend).unwrap()) == singly, "{code:?}");
        }
    }
}

/// The input is made without any float function, so this holds on every platform.
#[test]
fn the_result_is_pinned_and_the_budget_is_exact() {
    let (code, mut received) = (ccsds(), [0; 255]);
    let mut beliefs = [Belief::from_probability(0.99); 255];
    for i in 0..22 {
        received[11 * i] = 7;
        beliefs[11 * i] = Belief::new(0.625, 0, 0.25);
        beliefs[11 * i + 1] = Belief::new(0.5, 9, 0.125);
    }
    let decode = |trials| code.decode_soft(&mut received.clone(), &beliefs, trials);
    let report = decode(usize::MAX).unwrap();
    assert_eq!((report.trials(), report.odds().to_bits()), (741, 5_448_992_189_478_145_924));
    assert_eq!(decode(report.trials()), Ok(report.clone()));
    assert_error!(decode(report.trials() - 1), Error::TooManyErrors { .. });
    assert_error!(decode(0), Error::TooManyErrors { .. });
}

#[test]
fn it_gains_on_simulated_channels() {
    let ccsds_239 = Code::cyclic(Cyclic::CCSDS_239, 239, 16).unwrap();
    for (code, channel, words, trials, least_lost_plainly, most_lost) in [
        (ccsds(), Channel::Bpsk(5.6), 600, 1000, 30, 4),
        (ccsds_239, Channel::Bpsk(6.2), 600, 1000, 30, 4),
        (jt65(), Channel::Fsk(5.0), 40, 2000, 38, 22),
    ] {
        let (rng, mut lost_plainly, mut lost) = (&mut seeded(3), 0, 0);
        for _ in 0..words {
            let Reception { sent, mut word, beliefs } = channel.transmit(rng, &code);
            lost_plainly += usize::from(2 * differences(&sent, &word).len() > code.parity_len());
            lost +=
                usize::from(code.decode_soft(&mut word, &beliefs, trials).is_err() || word != sent);
        }
        assert!(lost_plainly >= least_lost_plainly && lost <= most_lost, "{lost_plainly}, {lost}");
    }
}

/// In so small a code most noise is near a codeword, and the trials find nearly all that are.
#[test]
fn noise_is_accepted_no_more_often_than_the_threshold_says() {
    let (code, rng) = (Code::<u8>::with_symbol_bits(4, 11, 4).unwrap(), &mut seeded(4));
    let (mut by_default, mut at_sixteen, words) = (0, 0, 6000);
    for round in 0..words {
        let confidence = [1.0, 4.0][round % 2];
        let beliefs = Channel::Bpsk(4.0).transmit_to(rng, &code, confidence).beliefs;
        let noise: [u8; 15] = std::array::from_fn(|_| rng.random_range(0..16));
        if code.decode_soft_with_odds(&mut noise.clone(), &beliefs, 20, 16.0).is_ok() {
            at_sixteen += 1;
            by_default += usize::from(code.decode_soft(&mut noise.clone(), &beliefs, 20).is_ok());
        }
    }
    assert!(
        by_default <= words / 1000 && (1..=words / 16).contains(&at_sixteen),
        "{by_default}, {at_sixteen}"
    );
}

#[test]
fn beliefs_of_zero_are_erasures_even_in_a_long_code() {
    for (data_len, parity_len) in [(100, 21), (3000, 1000)] {
        let code = Code::<u16>::new(data_len, parity_len).unwrap();
        let mut beliefs = vec![Belief::from_probability(1.0); code.word_len()];
        let mut word = vec![0; code.word_len()];
        word[5..parity_len + 3].fill(9);
        beliefs[5..parity_len + 4].fill(Belief::new(0.0, 1, 0.0));
        let report = code.decode_soft(&mut word, &beliefs, 1).unwrap();
        assert!(word.iter().all(|&symbol| symbol == 0));
        assert!((report.log2_odds() - 16.0).abs() < 0.01);
    }
}

#[test]
fn certainty_is_costly_to_contradict_and_ends_the_search() {
    let (code, mut beliefs, mut word) = (ccsds(), [Belief::from_probability(1.0); 255], [0; 255]);
    word[..7].fill(1);
    assert_eq!(code.decode_soft(&mut word, &beliefs, 0).unwrap().trials(), 0);
    word[..8].fill(1);
    assert_error!(code.decode_soft(&mut word, &beliefs, usize::MAX), Error::TooManyErrors { .. });

    word[..60].fill(1);
    beliefs[..60].fill(Belief::new(0.0, 0, 1.0));
    assert_eq!(code.decode_soft(&mut word, &beliefs, 64).unwrap().corrections().len(), 60);
}

#[test]
fn odds_may_pass_the_range_of_a_float() {
    let (code, mut word) = (Code::<u16>::new(500, 100).unwrap(), [0; 600]);
    let mut decode = |probability| {
        let beliefs = [Belief::from_probability(probability); 600];
        let report = code.decode_soft_with_odds(&mut word, &beliefs, 0, 0.0).unwrap();
        (report.odds(), report.log2_odds())
    };
    assert_eq!(decode(0.0), (0.0, -8000.0));
    assert_eq!(decode(0.5), (2_f64.powi(1000), 1000.0));
    assert_eq!(decode(0.75).0, f64::INFINITY);
}

#[test]
fn a_code_without_parity_needs_a_lower_threshold() {
    let (code, beliefs) = (Code::<u8>::new(2, 0).unwrap(), [Belief::from_probability(0.5); 2]);
    assert_error!(code.decode_soft(&mut [1, 2], &beliefs, 10), Error::TooManyErrors { .. });
    let report = code.decode_soft_with_odds(&mut [1, 2], &beliefs, 10, 0.25);
    assert_eq!(report.as_ref().map(SoftReport::odds), Ok(0.25));
}

#[test]
fn the_callers_test_can_pass_over_the_nearest_codeword() {
    let (code, mut other) = (Code::<u8>::new(4, 4).unwrap(), [0; 8]);
    other[3] = 1;
    code.encode(&[0, 0, 0, 1], &mut other[4..]).unwrap();
    other[3..5].fill(0);
    let mut beliefs = [Belief::from_probability(0.9); 8];
    beliefs[5..].fill(Belief::from_probability(0.4));
    let report = code.decode_soft_if(&mut other, &beliefs, 10, |word, _| word[3] == 0).unwrap();
    assert_eq!((other, report.corrections().positions()), ([0; 8], &[5, 6, 7][..]));
}

#[test]
fn an_error_limit_bounds_the_changes_beside_erasures() {
    let (mut word, mut beliefs) = ([0; 255], [Belief::from_probability(0.999); 255]);
    word[..25].fill(1);
    beliefs[..5].fill(Belief::from_probability(0.0));
    beliefs[5..25].fill(Belief::from_probability(0.3));
    let decode =
        |limit| ccsds().with_error_limit(limit).decode_soft(&mut word.clone(), &beliefs, 100);
    assert_error!(decode(19), Error::TooManyErrors { .. });
    assert_eq!(decode(20).unwrap().corrections().len(), 25);
}

#[test]
fn memory_does_not_grow_with_the_budget() {
    for code in [jt65(), jt65().with_solver(Solver::HalfGcd)] {
        let Reception { mut word, beliefs, .. } = Channel::Fsk(3.0).transmit(&mut seeded(5), &code);
        let mut bytes = |trials| {
            let refuse = || drop(code.decode_soft_if(&mut word, &beliefs, trials, |_, _| false));
            measure(refuse).bytes_total
        };
        let [_, few, many] = [64, 64, 2000].map(&mut bytes);
        assert!(few > 0 && many == few, "{few}, {many}");
    }
}

#[test]
fn bad_arguments_are_refused_with_their_numbers() {
    let (code, good, mut word) = (jt65(), [Belief::from_probability(0.9); 63], [0; 63]);
    word[0] = 1;
    for position in [0, 37, 62] {
        let mut with = |belief| {
            let mut beliefs = good;
            beliefs[position] = belief;
            let error = code.decode_soft(&mut word, &beliefs, 10).unwrap_err();
            assert!(
                error.to_string().contains(&format!("position {position}"))
                    && error == error.clone()
            );
            Err::<(), _>(error)
        };
        assert_error!(with(Belief::from_probability(f32::NAN)), Error::InvalidBelief { .. }, "NaN");
        assert_error!(with(Belief::from_probability(-0.5)), Error::InvalidBelief { .. }, "-0.5");
        assert_error!(with(Belief::new(1.5, 1, 0.0)), Error::InvalidBelief { .. }, "1.5");
        assert_error!(with(Belief::new(0.5, 1, f32::NAN)), Error::InvalidBelief { .. }, "second");
        assert_error!(with(Belief::new(0.75, 1, 0.5)), Error::InvalidBelief { .. }, "sum", "1.25");
        assert_error!(with(Belief::new(0.5, 64, 0.25)), Error::SymbolOutOfRange { value: 64, .. });
    }
    assert_error!(
        code.decode_soft(&mut word, &good[1..], 1),
        Error::WrongLength { .. },
        "63 beliefs",
        "62"
    );
    assert_error!(
        code.decode_soft(&mut word[1..], &good, 1),
        Error::WrongLength { actual: 62, .. }
    );
    assert_error!(code.decode_soft(&mut [64; 63], &good, 1), Error::SymbolOutOfRange { .. });
    for odds in [f64::NAN, -1.0] {
        assert_error!(
            code.decode_soft_with_odds(&mut word, &good, 1, odds),
            Error::InvalidOdds { .. }
        );
    }
    assert_eq!(differences(&word, &[0; 63]), [0]);

    let (from_llrs, from_likelihoods) = (Belief::<u8>::from_llrs, Belief::<u8>::from_likelihoods);
    assert_error!(from_llrs(&[1.0, f32::NAN]), Error::InvalidBelief { position: 1, .. });
    assert_error!(from_llrs(&[1.0; 9]), Error::SymbolBits { bits: 9, .. });
    for count in [0, 2, 6, 512] {
        assert_error!(
            from_likelihoods(&vec![1.0; count]),
            Error::LikelihoodCount { max_bits: 8, .. }
        );
    }
    for bad in [f32::NAN, -1.0, f32::INFINITY] {
        assert_error!(
            from_likelihoods(&[1.0, 1.0, bad, 1.0]),
            Error::InvalidBelief { position: 2, .. }
        );
    }
}

#[test]
fn bits_and_likelihoods_give_the_same_belief() {
    let rng = &mut seeded(6);
    for scale in [0.1, 3.0, 20.0] {
        let llrs: [f32; 5] = std::array::from_fn(|_| rng.random_range(-scale..scale));
        let exponent = |value: usize| {
            (0..5).filter(|i| value << i & 16 == 0).map(|i| f64::from(llrs[i])).sum::<f64>()
        };
        let likelihoods = Vec::from_iter((0..32).map(|value| exponent(value).exp() as f32));
        let (symbol, belief) = Belief::<u8>::from_llrs(&llrs).unwrap();
        let (same_symbol, same) = Belief::<u8>::from_likelihoods(&likelihoods).unwrap();
        assert_eq!((symbol, belief.second()), (same_symbol, same.second()));
        assert!((belief.probability() / same.probability() - 1.0).abs() < 1e-6);
        assert!((belief.second_probability() / same.second_probability() - 1.0).abs() < 1e-6);
    }
    let sure = [f32::NEG_INFINITY, f32::MAX, 0.0];
    assert_eq!(Belief::<u8>::from_llrs(&sure), Ok((4, Belief::new(0.5, 5, 0.5))));
    assert_eq!(
        Belief::<u8>::from_likelihoods(&[0.0, 3.0, 0.0, 1.0]),
        Ok((1, Belief::new(0.75, 3, 0.25)))
    );
    assert_eq!(Belief::<u8>::from_likelihoods(&[0.0; 4]).unwrap().1.probability(), 0.0);
}
