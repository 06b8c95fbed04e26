//! How the cost of decoding (65536,32768) follows the damage.

use anyhow::{Result, ensure};
use rs_benches::words::{Transmission, codeword, encoded, symbols};
use rs_benches::{Random, fixed_random, positions};
use rs_codec::Code;

use super::codes::{decoder, encoder, full_load, headline, loaded_batch};
use crate::measure::{Row, Side, Target, timed};

const N: usize = 65536;
const R: usize = 32768;
const CAPACITY: usize = R / 2;

type Case = Result<Transmission<u16>>;

pub fn rows() -> Vec<Row> {
    let light = |name, errors, most| {
        let ours = on(move |rng, code| Transmission::random(rng, code, errors, 0));
        let encode = encoder(headline).called("our encode");
        Row::new(name, ours, encode, Target::Within(most))
    };
    let random_load = || full_load(headline).called("our full load");
    let mut rows = vec![light("load/clean", 0, 1.5), light("load/16-errors", 16, 5.0)];
    for errors in [256, 4096] {
        let ours = on(move |rng, code| Transmission::random(rng, code, errors, 0));
        let name = format!("load/{errors}-errors");
        rows.push(Row::new(name, ours, random_load(), Target::None));
    }
    let name = "load/full-without-workspace";
    rows.push(Row::new(name, plain_decode(), random_load(), Target::None));

    let at = |errors: fn(usize) -> usize| {
        let errors = move || (0..CAPACITY).map(errors).collect::<Vec<_>>();
        on(move |rng, code| Transmission::at(rng, code, &errors(), &[]))
    };
    let random =
        |errors, erased| on(move |rng, code| Transmission::random(rng, code, errors, erased));
    let hostile = [
        ("burst-in-data", at(|i| 1001 + i)),
        // The errors fill a subspace, so the locator is a subspace polynomial.
        ("burst-in-parity", at(|i| N - R + i)),
        ("every-fourth", at(|i| 4 * i)),
        ("equal-values", on(|rng, code| equal_values(positions(rng, N, CAPACITY), rng, code))),
        ("equal-burst", on(|rng, code| equal_values((0..CAPACITY).collect(), rng, code))),
        ("long-quotient", on(|rng, code| long_quotient(rng, code, R / 4, CAPACITY - R / 4))),
        ("one-below-capacity", random(CAPACITY - 1, 0)),
        ("one-erasure", random(CAPACITY - 1, 1)),
        ("half-erasures", random(CAPACITY / 2, R / 2)),
        ("all-erasures", random(0, R)),
        ("refused/one-too-many", random(CAPACITY + 1, 0)),
        ("refused/noise", random(N, 0)),
        ("refused/long-quotient", on(|rng, code| long_quotient(rng, code, R / 4, N - R / 4))),
        ("refused/half-erasures", random(CAPACITY / 2 + 1, R / 2)),
    ];
    rows.extend(hostile.map(|(name, ours)| {
        let name = format!("worst/{name}");
        Row::new(name, ours, random_load(), Target::Within(3.0))
    }));
    rows
}

fn on(case: impl Fn(&mut Random, &Code<u16>) -> Case + 'static) -> Side {
    decoder(headline, move |code| Ok(vec![case(&mut fixed_random(), code)?]))
}

/// `decode`, which brings its own scratch memory.
fn plain_decode() -> Side {
    Side::ours(|| {
        let code = headline()?;
        let case = loaded_batch(&code)?.remove(0);
        let mut word = case.received.clone();
        Ok(move || {
            word.copy_from_slice(&case.received);
            let (result, time) = timed(|| code.decode(&mut word, &[]));
            result?;
            ensure!(word == case.sent, "the word is decoded wrongly");
            Ok(time)
        })
    })
}

fn equal_values(errors: Vec<usize>, rng: &mut Random, code: &Code<u16>) -> Case {
    let mut pattern = vec![0; N];
    errors.into_iter().for_each(|i| pattern[i] = 1);
    with_pattern(rng, code, &pattern)
}

/// Errors that form a codeword of the code with only `silent` parity symbols, with `support`
/// of its data symbols random. That many syndromes vanish, so Euclid's first quotient has a
/// degree above `silent`, where random errors give degree 1.
fn long_quotient(rng: &mut Random, code: &Code<u16>, silent: usize, support: usize) -> Case {
    let mut data = vec![0; N - silent];
    let values: Vec<u16> = symbols(rng, 16, support);
    for (i, value) in positions(rng, N - silent, support).into_iter().zip(values) {
        data[i] = value;
    }
    let mut pattern = encoded(&Code::new(N - silent, silent)?, &data)?;
    // Each code puts its parity on the first points and lists it last.
    pattern.rotate_right(silent);
    pattern.rotate_left(R);
    with_pattern(rng, code, &pattern)
}

fn with_pattern(rng: &mut Random, code: &Code<u16>, pattern: &[u16]) -> Case {
    let sent = codeword(rng, code)?;
    Ok(Transmission {
        received: sent.iter().zip(pattern).map(|(s, e)| s ^ e).collect(),
        sent,
        erasures: Vec::new(),
    })
}
