//! `Code` on every back end, against the contract and against itself.

use anyhow::{Context, Result, ensure};
use rand::RngExt;
use rs_codec::{Backend, Code};
use rs_harness::peers::libfec::Spec;
use rs_harness::random::{Random, size};
use rs_harness::words::{Symbol, Transmission, encoded};

use crate::contract;
use crate::effort;

const SWEEP_CODES: usize = 4000;
const WORDS_A_CODE: usize = 6;
/// One code of the sweep in a hundred may be this long, and the others a sixteenth of it.
const SWEEP_MAX_LEN: usize = 1 << 16;

/// Codes that fill GF(2^16) in each of the layouts, and long ones over larger fields.
pub fn full_size(rng: &mut Random) -> Result<String> {
    let mut narrow = vec![Spec::full_length(16, 32768).code::<u16>()?];
    for (k, r) in [
        (32768, 32768),
        (61440, 4096),
        (65280, 256),
        (65535, 1),
        (30000, 20001),
        (4096, 61440),
        (1, 65535),
        (40000, 20000),
        (20001, 45535),
    ] {
        narrow.push(Code::new(k, r)?);
    }
    let wide = [Code::<u32>::new(32768, 32768)?, Code::with_symbol_bits(17, 100_000, 31_072)?];
    for code in &narrow {
        at_the_limits(rng, code)?;
    }
    for code in &wide {
        at_the_limits(rng, code)?;
    }
    let codes = narrow.len() + wide.len();
    Ok(format!("{codes} codes, at and past capacity"))
}

fn at_the_limits<S: Symbol>(rng: &mut Random, code: &Code<S>) -> Result<()> {
    let r = code.parity_len();
    let erased = rng.random_range(0..=r);
    let loads = [
        (0, 0),
        (16.min(r / 2), 0),
        (r / 2, 0),
        (r / 2 + 1, 0),
        ((r - erased) / 2, erased),
        ((r - erased) / 2 + 1, erased),
        (0, r),
    ];
    on_every_backend(rng, code, &loads)
}

/// One word of 2^24 symbols over GF(2^32), at rate 1/2 and full load.
pub fn huge(rng: &mut Random) -> Result<String> {
    const HALF: usize = 1 << 23;
    let code = Code::<u32>::new(HALF, HALF)?;
    let case = Transmission::random(rng, &code, HALF / 2, 0)?;
    contract::decode(&code, &case, &mut code.workspace())?;
    Ok(format!("{} errors, on {}", HALF / 2, code.backend()))
}

/// Random fields, shapes, symbol types and loads.
pub fn sweep(rng: &mut Random) -> Result<String> {
    let codes = effort::cases(SWEEP_CODES);
    for i in 0..codes {
        let bits = match rng.random_range(0..3) {
            0 => 8 << rng.random_range(0..3),
            _ => rng.random_range(2..=32u32),
        };
        let most = SWEEP_MAX_LEN / if i % 100 == 0 { 1 } else { 16 };
        let n = size(rng, most.min(1 << bits.min(31))).max(2);
        let r = match rng.random_range(0..3) {
            0 => n - size(rng, n - 1),
            1 => rng.random_range(1..n),
            _ => size(rng, n - 1),
        };
        match rng.random_range(bits..=bits.next_multiple_of(8) + 2) {
            ..=8 => random_words::<u8>(rng, bits, n, r),
            9..=16 => random_words::<u16>(rng, bits, n, r),
            _ => random_words::<u32>(rng, bits, n, r),
        }?;
    }
    let words = codes * WORDS_A_CODE;
    Ok(format!("{words} words of {codes} codes"))
}

fn random_words<S: Symbol>(rng: &mut Random, bits: u32, n: usize, r: usize) -> Result<()> {
    let code = Code::<S>::with_symbol_bits(bits, n - r, r)
        .with_context(|| format!("({n},{}) over GF(2^{bits})", n - r))?;
    let loads = [(); WORDS_A_CODE].map(|()| contract::load(rng, n, r));
    on_every_backend(rng, &code, &loads)
}

/// Every back end must keep the contract, and all must give the same parity and answers.
fn on_every_backend<S: Symbol>(
    rng: &mut Random,
    code: &Code<S>,
    loads: &[(usize, usize)],
) -> Result<()> {
    let cases = (loads.iter())
        .map(|&(errors, erased)| Transmission::random(rng, code, errors, erased))
        .collect::<Result<Vec<_>>>()?;
    let (n, k, bits) = (code.word_len(), code.data_len(), code.symbol_bits());
    let mut first_answers = None;
    for backend in Backend::available() {
        let place = || format!("({n},{k}) over GF(2^{bits}) on {backend}");
        let code = code.clone().with_backend(backend)?;
        let mut workspace = code.workspace();
        let mut answers = Vec::new();
        for case in &cases {
            let same_parity = encoded(&code, &case.sent[..k])? == case.sent;
            ensure!(same_parity, "{}: the parity differs", place());
            ensure!(code.check(&case.sent)?, "{}: `check` refuses", place());
            let is_codeword = encoded(&code, &case.received[..k])? == case.received;
            let checked = code.check(&case.received)?;
            ensure!(checked == is_codeword, "{}: `check` is wrong", place());
            answers.push(contract::decode(&code, case, &mut workspace)?);
        }
        let agrees = *first_answers.get_or_insert_with(|| answers.clone()) == answers;
        ensure!(agrees, "{}: another back end answers otherwise", place());
    }
    Ok(())
}
