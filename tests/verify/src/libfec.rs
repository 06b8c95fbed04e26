//! Cyclic codes against libfec.
//!
//! The parity must be the same. Where the decoders answer differently, the contract decides:
//! past capacity libfec can accept what is no codeword, or one too far away, and that is the
//! only difference let through.

use std::fmt;

use anyhow::{Context, Result, ensure};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rs_codec::{Backend, Code, Cyclic};
use rs_harness::peers::libfec::{Family, Libfec, Library, Spec};
use rs_harness::random::{Random, size};
use rs_harness::words::{Symbol, Transmission};

use crate::contract;
use crate::effort;

const SWEEP_WORDS: usize = 1_000_000;
const WORDS_A_CODE: usize = 200;
const WORDS_A_STANDARD: usize = 5000;

/// A million words of random polynomials, roots, steps and shortenings.
pub fn sweep(rng: &mut Random) -> Result<String> {
    let mut comparison = Comparison::new()?;
    while comparison.words < effort::cases(SWEEP_WORDS) {
        let bits = rng.random_range(2..=16);
        let order = (1 << bits) - 1;
        let n = match rng.random_range(0..3) {
            0 if bits <= 8 => order,
            _ => size(rng, order.min(600)).max(2),
        };
        let r = size(rng, (n - 1).min(128));
        let spec = Spec::new(random_family(rng, bits, r), n, n - r);
        // libfec searches the whole field for each word, so large fields get few words.
        let words = WORDS_A_CODE >> bits.saturating_sub(9);
        if bits <= 8 && rng.random() {
            comparison.run(rng, spec, spec.code::<u8>()?, words)?;
        } else {
            comparison.run(rng, spec, spec.code::<u16>()?, words)?;
        }
    }
    Ok(comparison.to_string())
}

/// Each preset against libfec with the standard's own numbers.
pub fn standards(rng: &mut Random) -> Result<String> {
    let roots = Family::consecutive;
    let mut comparison = Comparison::new()?;
    for (preset, family, n, k) in [
        (Cyclic::QR, roots(0x11D, 0), 26, 9),
        (Cyclic::DVB, roots(0x11D, 0), 204, 188),
        (Cyclic::DATA_MATRIX, roots(0x12D, 1), 242, 174),
        (Cyclic::CCSDS, Family::Ccsds, 255, 223),
        (Cyclic::CCSDS, Family::Ccsds, 132, 100),
        (Cyclic::CCSDS_DUAL, Family::CcsdsDual, 255, 223),
        (Cyclic::CCSDS_DUAL, Family::CcsdsDual, 33, 1),
        (Cyclic::ETHERNET, roots(0x409, 0), 544, 514),
        (Cyclic::aztec(4)?, roots(0x13, 1), 10, 4),
        (Cyclic::aztec(6)?, roots(0x43, 1), 40, 27),
        (Cyclic::aztec(8)?, roots(0x12D, 1), 240, 181),
        (Cyclic::aztec(10)?, roots(0x409, 1), 230, 171),
        (Cyclic::aztec(12)?, roots(0x1069, 1), 300, 241),
    ] {
        let code = Code::<u16>::cyclic(preset, k, n - k)?;
        comparison.run(rng, Spec::new(family, n, k), code, WORDS_A_STANDARD)?;
    }
    Ok(comparison.to_string())
}

/// Codes long enough for half-GCD, as far as libfec's quadratic time allows.
pub fn long(rng: &mut Random) -> Result<String> {
    let mut comparison = Comparison::new()?;
    for bits in 9..=16 {
        let order = (1 << bits) - 1;
        for n in [order, rng.random_range(order / 2..order)] {
            let most = (n - 1).min((1 << 24) / n);
            let r = rng.random_range(most / 2..=most);
            let spec = Spec::new(random_family(rng, bits, r), n, n - r);
            comparison.run(rng, spec, spec.code::<u16>()?, 10)?;
        }
    }
    Ok(comparison.to_string())
}

fn random_family(rng: &mut Random, bits: u32, r: usize) -> Family {
    let order = (1u32 << bits) - 1;
    // libfec crashes unless (first_root + r) · root_step · 2^m fits an `int`. Up to GF(2^10)
    // that rules nothing out.
    let (room, r) = (1 << (31 - bits), r as u32);
    let mut draw = |range: std::ops::Range<u32>, good: &dyn Fn(u32) -> bool| loop {
        let candidate = rng.random_range(range.clone());
        if good(candidate) {
            break candidate;
        }
    };
    let root_step = draw(1..order.min(room / (r + 1)), &|step| gcd(step, order) == 1);
    Family::General {
        polynomial: draw(1 << bits..2 << bits, &is_primitive),
        first_root: draw(0..order.min(room / root_step - r), &|_| true),
        root_step,
    }
}

/// Whether the powers of x run through every non-zero remainder.
fn is_primitive(polynomial: u32) -> bool {
    let bits = polynomial.ilog2();
    let order = (1 << bits) - 1;
    let times_x = |&power: &u32| Some((power << 1) ^ ((power >> (bits - 1)) * polynomial));
    let mut powers = std::iter::successors(Some(2), times_x).take(order);
    powers.position(|power| power == 1) == Some(order - 1)
}

fn gcd(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { gcd(b, a % b) }
}

struct Comparison {
    libfec: Libfec,
    backends: Vec<Backend>,
    codes: usize,
    words: usize,
    past_capacity: usize,
    libfec_wrong: usize,
}

impl Comparison {
    fn new() -> Result<Self> {
        Ok(Self {
            libfec: Libfec::start(Library::Debian)?,
            backends: Backend::available().collect(),
            codes: 0,
            words: 0,
            past_capacity: 0,
            libfec_wrong: 0,
        })
    }

    fn run<S: Symbol>(
        &mut self,
        rng: &mut Random,
        spec: Spec,
        code: Code<S>,
        words: usize,
    ) -> Result<()> {
        let backend = *self.backends.choose(rng).expect("scalar is always there");
        let code = code.with_backend(backend)?;
        let (n, r) = (spec.word_len, spec.parity_len());
        let case = |_| {
            let (errors, erased) = contract::load(rng, n, r);
            Transmission::random(rng, &code, errors, erased)
        };
        let batch = (0..words).map(case).collect::<Result<Vec<_>>>()?;
        (self.compare(spec, &code, &batch)).with_context(|| format!("{spec:?} on {backend}"))
    }

    fn compare<S: Symbol>(
        &mut self,
        spec: Spec,
        code: &Code<S>,
        batch: &[Transmission<S>],
    ) -> Result<()> {
        let sent: Vec<Vec<S>> = batch.iter().map(|case| case.sent.clone()).collect();
        let same_parity = self.libfec.encode(spec, &sent)?.0 == sent;
        ensure!(same_parity, "the parity differs");

        let answers = self.libfec.decode(spec, batch)?.0;
        let mut workspace = code.workspace();
        for (case, theirs) in batch.iter().zip(answers.iter().map(|decoded| decoded.answer())) {
            let ours = contract::decode(code, case, &mut workspace)?;
            let within = case.is_within_capacity_of(&case.sent, spec.parity_len());
            if ours != theirs {
                // At most one codeword is within capacity of a word, and both decoders owe it.
                let excused = !within && ours.is_none() && !contract::allows(code, case, &theirs)?;
                ensure!(excused, "{case:?} gives {ours:?}, and libfec {theirs:?}");
                self.libfec_wrong += 1;
            }
            self.past_capacity += usize::from(!within);
        }
        self.codes += 1;
        self.words += batch.len();
        Ok(())
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} words of {} codes; {} past capacity, of which libfec wrongly accepts {}",
            self.words, self.codes, self.past_capacity, self.libfec_wrong
        )
    }
}
