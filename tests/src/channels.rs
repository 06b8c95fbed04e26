//! Simulated radio channels, and their receivers.
//!
//! The benchmarks compile this file too, so it uses nothing else of this crate.

use std::f64::consts::TAU;

use rand::{Rng, RngExt};
use rs_codec::{Belief, Code};

/// A modulation, and its ratio of signal to Gaussian noise in decibels.
#[derive(Clone, Copy, Debug)]
pub enum Channel {
    /// Each bit is sent as ±1. The ratio is Eb/N0, for a bit of data.
    Bpsk(f64),
    /// Each symbol is one of 2^m tones, of unknown phase. The ratio is Es/N0, for a symbol.
    Fsk(f64),
}

/// A codeword, and what a receiver made of it.
#[derive(Clone, Debug)]
pub struct Reception {
    /// The codeword.
    pub sent: Vec<u8>,
    /// The likeliest value of each symbol.
    pub word: Vec<u8>,
    /// The belief in each.
    pub beliefs: Vec<Belief<u8>>,
}

impl Channel {
    /// Sends a random codeword.
    pub fn transmit(self, rng: &mut impl Rng, code: &Code<u8>) -> Reception {
        self.transmit_to(rng, code, 1.0)
    }

    /// The same, to a receiver that takes the noise's power for 1/`confidence` of what it is.
    pub fn transmit_to(self, rng: &mut impl Rng, code: &Code<u8>, confidence: f64) -> Reception {
        let (n, k, bits) = (code.word_len(), code.data_len(), code.symbol_bits());
        let mut sent = Vec::from_iter((0..n).map(|_| rng.random::<u8>() >> (8 - bits)));
        let (data, parity) = sent.split_at_mut(k);
        code.encode(data, parity).expect("the symbols fit");

        let (Channel::Bpsk(decibels) | Channel::Fsk(decibels)) = self;
        let ratio = 10_f64.powf(decibels / 10.0);
        let receive = |&symbol: &u8| match self {
            Channel::Bpsk(_) => bpsk(rng, symbol, bits, ratio * k as f64 / n as f64, confidence),
            Channel::Fsk(_) => fsk(rng, symbol, bits, ratio, confidence),
        };
        let (word, beliefs) = sent.iter().map(receive).unzip();
        Reception { sent, word, beliefs }
    }
}

/// `energy` is that of a bit, over N0.
fn bpsk(
    rng: &mut impl Rng,
    symbol: u8,
    bits: u32,
    energy: f64,
    confidence: f64,
) -> (u8, Belief<u8>) {
    let mut noise = [0.0; 8];
    noise.as_chunks_mut().0.fill_with(|| complex_noise(rng));
    let llrs: [f32; 8] = std::array::from_fn(|index| {
        let signal = if symbol << index & 0x80 == 0 { energy.sqrt() } else { -energy.sqrt() };
        (4.0 * confidence * energy.sqrt() * (signal + noise[index])) as f32
    });
    Belief::from_llrs(&llrs[8 - bits as usize..]).expect("these are numbers")
}

/// `energy` is that of a symbol, over N0.
fn fsk(
    rng: &mut impl Rng,
    symbol: u8,
    bits: u32,
    energy: f64,
    confidence: f64,
) -> (u8, Belief<u8>) {
    let likelihood = |tone: usize| {
        let signal = if tone == usize::from(symbol) { energy.sqrt() } else { 0.0 };
        let [real, imaginary] = complex_noise(rng);
        let power = (signal + real).powi(2) + imaginary.powi(2);
        bessel_i0(confidence.powi(2) * energy * power) as f32
    };
    let likelihoods = Vec::from_iter((0..1 << bits).map(likelihood));
    Belief::from_likelihoods(&likelihoods).expect("the signal is weak enough for an f32")
}

/// Gaussian noise of power 1, by Box and Muller's method.
fn complex_noise(rng: &mut impl Rng) -> [f64; 2] {
    let radius = (-(1.0 - rng.random::<f64>()).ln()).sqrt();
    let (sine, cosine) = (TAU as f32 * rng.random::<f32>()).sin_cos();
    [cosine, sine].map(|part| radius * f64::from(part))
}

/// I_0(2·√x), which is Σ x^j / j!².
fn bessel_i0(x: f64) -> f64 {
    let (mut sum, mut term, mut j) = (1.0, 1.0, 0.0);
    while term > 1e-8 * sum {
        j += 1.0;
        term *= x / (j * j);
        sum += term;
    }
    sum
}
