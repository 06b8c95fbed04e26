//! Light and hostile damage to (65536,32768).
//!
//! `worst` has structured errors, erasures, and words that must be refused. `long-quotient` makes a
//! quarter of the syndromes vanish, so that Euclid meets a quotient of degree above 8192. `misleading`
//! leads the interpolating solver through every level to a wrong locator, so that half-GCD runs as well.

use anyhow::Result;
use rs_codec::Code;
use rs_harness::random::{Random, positions};
use rs_harness::words::{Transmission, codeword, encoded, symbols};

use super::word_work::{
    damaged, decode_each, decode_plainly, encoder, full_load, headline, loaded, ours,
};
use crate::row::Row;
use crate::side::Side;

const N: usize = 65536;
const R: usize = 32768;
const CAPACITY: usize = R / 2;

type Case = Result<Transmission<u16>>;

pub fn rows() -> Vec<Row> {
    let random = |errors, erased| ours(headline, damaged(errors, erased), decode_each);
    let encode = || encoder(headline).called("encoding");
    let random_load = || full_load(headline).called("a full load");
    let without_workspace = ours(headline, loaded, decode_plainly);
    let mut rows = vec![
        Row::new("load/clean", random(0, 0)).beside(encode()),
        Row::new("load/16-errors", random(16, 0)).beside(encode()),
        Row::new("load/256-errors", random(256, 0)).beside(random_load()),
        Row::new("load/4096-errors", random(4096, 0)).beside(random_load()),
        Row::new("load/full-without-workspace", without_workspace).beside(random_load()),
    ];

    let at = |errors: fn(usize) -> usize| {
        let errors = move || (0..CAPACITY).map(errors).collect::<Vec<_>>();
        on(move |rng, code| Transmission::at(rng, code, &errors(), &[]))
    };
    let hostile = [
        ("burst-in-data", at(|i| 1001 + i)),
        // The errors fill a subspace, so the locator is a subspace polynomial.
        ("burst-in-parity", at(|i| N - R + i)),
        ("every-fourth", at(|i| 4 * i)),
        ("equal-values", on(|rng, code| equal_values(positions(rng, N, CAPACITY), rng, code))),
        ("equal-burst", on(|rng, code| equal_values((0..CAPACITY).collect(), rng, code))),
        ("long-quotient", on(|rng, code| long_quotient(rng, code, R / 4, CAPACITY - R / 4))),
        ("misleading", on(misleading)),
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
        Row::new(name, ours).beside(random_load())
    }));
    rows
}

fn on(case: impl Fn(&mut Random, &Code<u16>) -> Case + 'static) -> Side {
    ours(headline, case, decode_each)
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

/// Errors whose syndrome, on all but its last 128 points, is also that of fewer errors elsewhere.
/// The interpolating solver goes through every level before it stops with the wrong locator, and
/// half-GCD must then start afresh.
fn misleading(rng: &mut Random, code: &Code<u16>) -> Case {
    // A lightest codeword that is zero at those points, which hold the first of the parity.
    let agreeing = R - 128;
    let (support, mut light) = (positions(rng, N - R, agreeing + 1), vec![0; N]);
    light[support[0]] = 1;
    let unknown = support[1..].iter().copied().chain(N - R + agreeing..N);
    code.decode(&mut light, &Vec::from_iter(unknown))?;
    let mut pattern = vec![0; N];
    support[..agreeing / 2 + 2].iter().for_each(|&i| pattern[i] = light[i]);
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
