//! Whole words: back to back, interleaved, and on a pool.

use allocation_counter::measure;
use rand::{RngExt, rngs::StdRng};
use rs_codec::{Backend, Code, Corrections, Cyclic, Error, Solver};
use rs_tests::{pick, seeded};

use super::{TestSymbol, codewords, damage, in_lanes, on_every_code};

/// Each depth, with a number of frames. The counts of words lie around the 64 of a group.
const FRAMES: [(usize, usize); 10] =
    [(1, 0), (1, 1), (1, 33), (1, 64), (1, 131), (2, 1), (5, 23), (8, 9), (17, 3), (100, 1)];

fn interleave<S: Copy>(words: &[S], word_len: usize, depth: usize) -> Vec<S> {
    let frames = words.chunks(depth * word_len);
    let symbol = |frame: &[S], index: usize| frame[index % depth * word_len + index / depth];
    frames.flat_map(|frame| (0..frame.len()).map(move |index| symbol(frame, index))).collect()
}

/// Asserts that each call on many words does what one call for each does, and returns the latter's
/// results.
fn assert_decodes_as_single_words<S: TestSymbol>(
    code: &Code<S>,
    received: &[S],
    depth: usize,
    erasures: &[usize],
) -> Vec<Result<Corrections, Error>> {
    let (n, mut expected) = (code.word_len(), received.to_vec());
    let results = Vec::from_iter(expected.chunks_mut(n).map(|word| code.decode(word, erasures)));
    let failures = Vec::from_iter((0..results.len()).filter(|&word| results[word].is_err()));
    let counts = Vec::from_iter(results.iter().map(|r| r.as_ref().map_or(0, Corrections::len)));
    let case = format!("{code:?}, {} words, depth {depth}, erasures {erasures:?}", results.len());

    let mut words = received.to_vec();
    let report = code.decode_batch(&mut words, erasures).unwrap();
    assert_eq!(report.failures(), failures, "{case}");
    assert_eq!(report.correction_counts(), counts, "{case}");
    assert!(words == expected, "{case}");

    let mut frames = interleave(received, n, depth);
    assert_eq!(code.decode_interleaved(&mut frames, depth, erasures).unwrap(), report, "{case}");
    assert!(frames == interleave(&expected, n, depth), "{case}");

    let (mut words, mut frames) = (received.to_vec(), interleave(received, n, depth));
    let listed = code.correct_batch(&mut words, erasures).unwrap();
    assert_eq!(code.correct_interleaved(&mut frames, depth, erasures).unwrap(), listed, "{case}");
    assert!(words == expected && frames == interleave(&expected, n, depth), "{case}");
    assert_eq!(listed.failures(), failures, "{case}");
    let changed = Vec::from_iter((0..words.len()).filter(|&i| received[i] != expected[i]));
    let values = Vec::from_iter(changed.iter().map(|&i| received[i].into() ^ expected[i].into()));
    assert_eq!(listed.corrections().positions(), changed, "{case}");
    assert_eq!(listed.corrections().values(), values, "{case}");

    let mut words = received.to_vec();
    assert_eq!(code.par_decode(&mut words, erasures).unwrap(), results, "{case}");
    assert!(words == expected, "{case}");
    results
}

#[test]
fn encoding_gives_the_parity_of_single_words() {
    fn test<S: TestSymbol>(rng: &mut StdRng, code: &Code<S>) {
        let (n, k) = (code.word_len(), code.data_len());
        for (depth, frame_count) in FRAMES {
            let expected = codewords(rng, code, depth * frame_count);
            let mut blank = expected.clone();
            blank.chunks_mut(n).for_each(|word| word[k..].fill(S::of(S::MAX)));
            let (mut words, mut frames) = (blank.clone(), interleave(&blank, n, depth));
            code.encode_batch(&mut words).unwrap();
            code.par_encode(&mut blank).unwrap();
            code.encode_interleaved(&mut frames, depth).unwrap();
            assert!(words == expected && blank == expected, "{code:?}, {depth} × {frame_count}");
            assert!(frames == interleave(&expected, n, depth), "{code:?}, {depth} × {frame_count}");
        }
    }
    on_every_code!(test);
}

#[test]
fn any_mix_of_damage_has_the_outcome_of_single_words() {
    fn test<S: TestSymbol>(rng: &mut StdRng, code: &Code<S>) {
        let (n, r) = (code.word_len(), code.parity_len());
        for (depth, frame_count) in FRAMES {
            for erased in [0, rng.random_range(0..=r), r + rng.random_range(0..2)] {
                let erasures = pick(rng, n, erased).repeat(2);
                let mut words = codewords(rng, code, depth * frame_count);
                let capacity = r.saturating_sub(erased) / 2;
                for word in words.chunks_mut(n) {
                    let loads = [0, capacity, capacity + 1, rng.random_range(0..=capacity), n];
                    let errors = loads[rng.random_range(0..loads.len())];
                    damage(rng, code, word, errors, &erasures);
                }
                assert_decodes_as_single_words(code, &words, depth, &erasures);
            }
        }
    }
    on_every_code!(test);
}

/// A group's work follows its worst word, and its few damaged words go one at a time.
#[test]
fn even_and_rare_damage_have_the_outcome_of_single_words() {
    fn test<S: TestSymbol>(rng: &mut StdRng, code: &Code<S>) {
        let (n, r) = (code.word_len(), code.parity_len());
        let sent = codewords(rng, code, 96);
        for erasures in [vec![], pick(rng, n, r / 3)] {
            let capacity = (r - erasures.len()) / 2;
            for errors in [0, 1, 2, capacity, capacity + 1] {
                for interval in [1, 40] {
                    let mut words = sent.clone();
                    for word in words.chunks_mut(n).step_by(interval) {
                        damage(rng, code, word, errors, &erasures);
                    }
                    assert_decodes_as_single_words(code, &words, 3, &erasures);
                }
            }
        }
    }
    on_every_code!(test);
}

#[test]
fn every_word_of_a_tiny_code_has_the_outcome_of_a_single_one() {
    // The second code leaves points unused, and a locator may have its roots there.
    for (bits, k, r) in [(2, 1, 3), (3, 1, 4)] {
        let (code, n) =
            (in_lanes(Code::<u8>::with_symbol_bits(bits, k, r).unwrap()), (k + r) as u32);
        let digits = |word: u32| (0..n).map(move |i| (word >> (bits * i)) as u8 % (1 << bits));
        let words = Vec::from_iter((0..1 << (bits * n)).flat_map(digits));
        for erasures in [&[][..], &[0], &[3, 1]] {
            let results = assert_decodes_as_single_words(&code, &words, 4, erasures);
            assert!(results.iter().any(Result::is_ok) && results.iter().any(Result::is_err));
        }
    }
}

#[test]
fn every_back_end_restores_a_batch_at_full_load() {
    fn test<S: TestSymbol>(rng: &mut StdRng, code: &Code<S>) {
        let (n, r) = (code.word_len(), code.parity_len());
        let (sent, erasures) = (codewords(rng, code, 100), pick(rng, n, r % 4));
        let mut received = sent.clone();
        received.chunks_mut(n).for_each(|word| damage(rng, code, word, r / 4 * 2, &erasures));
        for backend in Backend::available() {
            let code = in_lanes(code.clone().with_backend(backend).unwrap()).with_error_limit(r);
            let mut words = received.clone();
            assert_eq!(code.decode_batch(&mut words, &erasures).unwrap().failures(), []);
            assert!(words == sent, "{code:?} on {backend}");
            words.chunks_mut(n).for_each(|word| word[n - r..].fill(S::of(0)));
            code.encode_batch(&mut words).unwrap();
            assert!(words == sent, "{code:?} on {backend}");
        }
    }
    on_every_code!(test);
}

#[test]
fn only_the_report_grows_with_the_batch() {
    let rng = &mut seeded(2);
    for code in [Code::<u16>::cyclic(Cyclic::ETHERNET, 514, 30), Code::new(40, 260)] {
        let (code, depth) = (code.unwrap(), 5);
        let n = code.word_len();
        // The first round builds the code's tables and the thread's scratch.
        let [_, few, many] = [130, 130, 1300].map(|count| {
            let mut words = codewords(rng, &code, count);
            words.chunks_mut(n).for_each(|word| damage(rng, &code, word, 10, &[7]));
            let mut frames = interleave(&words, n, depth);
            let allocations = measure(|| {
                assert_eq!(code.decode_batch(&mut words, &[7]).unwrap().failures(), []);
                let report = code.decode_interleaved(&mut frames, depth, &[7]).unwrap();
                assert_eq!(report.failures(), []);
                code.encode_batch(&mut words).unwrap();
                code.encode_interleaved(&mut frames, depth).unwrap();
            });
            let reports = 2 * 2 * count * size_of::<usize>();
            (allocations.count_total, allocations.bytes_total - reports as u64)
        });
        assert!(many.0 <= few.0 && many.1 <= few.1, "{code:?}: {many:?} against {few:?}");
    }
}

/// The lanes' tables for this code take far more memory than the transforms do.
#[test]
fn half_gcd_keeps_a_batch_out_of_the_lanes() {
    let bytes = |solver| {
        let code = in_lanes(Code::<u16>::new(4000, 16).unwrap()).with_solver(solver);
        let mut words = vec![0; 64 * code.word_len()];
        words.iter_mut().step_by(1000).for_each(|symbol| *symbol = 7);
        let bytes =
            measure(|| assert_eq!(code.decode_batch(&mut words, &[]).unwrap().failures(), []));
        assert!(words.iter().all(|&symbol| symbol == 0));
        bytes.bytes_total
    };
    assert!(4 * bytes(Solver::HalfGcd) < bytes(Solver::Fastest));
}
