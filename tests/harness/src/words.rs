//! Random codewords, and damage to them.

use std::fmt::Debug;

use anyhow::Result;
use rs_codec::Code;

use crate::random::{Random, nonzero_value, positions, value};

/// A symbol type, with the conversions that let one test serve all three.
pub trait Symbol:
    rs_codec::Symbol + Copy + Default + Debug + Eq + Into<u32> + TryFrom<u32, Error: Debug> + 'static
{
    /// The symbol with this value, which must fit.
    fn of(value: u32) -> Self {
        Self::try_from(value).expect("the value fits the symbol type")
    }

    /// This symbol with the bits of `error` flipped.
    fn flipped(self, error: u32) -> Self {
        Self::of(self.into() ^ error)
    }
}

impl Symbol for u8 {}
impl Symbol for u16 {}
impl Symbol for u32 {}

/// The values of some symbols.
pub fn widen<S: Symbol>(symbols: &[S]) -> Vec<u32> {
    symbols.iter().map(|&symbol| symbol.into()).collect()
}

/// `len` random symbols of `bits` bits.
pub fn symbols<S: Symbol>(rng: &mut Random, bits: u32, len: usize) -> Vec<S> {
    (0..len).map(|_| S::of(value(rng, bits))).collect()
}

/// The codeword that starts with `data`.
pub fn encoded<S: Symbol>(code: &Code<S>, data: &[S]) -> Result<Vec<S>> {
    let mut word = data.to_vec();
    word.resize(code.word_len(), S::default());
    code.encode(data, &mut word[data.len()..])?;
    Ok(word)
}

/// A random codeword.
pub fn codeword<S: Symbol>(rng: &mut Random, code: &Code<S>) -> Result<Vec<S>> {
    encoded(code, &symbols(rng, code.symbol_bits(), code.data_len()))
}

/// A decoder's word, or `None` if it refused.
pub type Answer<S> = Option<Vec<S>>;

/// A codeword, and what a channel made of it.
#[derive(Clone, Debug)]
pub struct Transmission<S> {
    /// The codeword.
    pub sent: Vec<S>,
    /// The damaged word.
    pub received: Vec<S>,
    /// The positions that the receiver is told not to trust.
    pub erasures: Vec<usize>,
}

impl<S: Symbol> Transmission<S> {
    /// A random codeword with `errors` wrong symbols and `erased` others replaced at random.
    pub fn random(rng: &mut Random, code: &Code<S>, errors: usize, erased: usize) -> Result<Self> {
        let hit = positions(rng, code.word_len(), errors + erased);
        Self::at(rng, code, &hit[..errors], &hit[errors..])
    }

    /// The same at given positions.
    pub fn at(
        rng: &mut Random,
        code: &Code<S>,
        errors: &[usize],
        erasures: &[usize],
    ) -> Result<Self> {
        let sent = codeword(rng, code)?;
        let mut received = sent.clone();
        for &position in errors {
            received[position] = sent[position].flipped(nonzero_value(rng, code.symbol_bits()));
        }
        for &position in erasures {
            received[position] = S::of(value(rng, code.symbol_bits()));
        }
        Ok(Self { sent, received, erasures: erasures.to_vec() })
    }

    /// Whether 2e + f ≤ r, were `word` the one that was sent.
    pub fn is_within_capacity_of(&self, word: &[S], parity_len: usize) -> bool {
        let differs = |&i: &usize| word[i] != self.received[i];
        let errors = (0..word.len()).filter(differs).count()
            - self.erasures.iter().copied().filter(differs).count();
        2 * errors + self.erasures.len() <= parity_len
    }
}
