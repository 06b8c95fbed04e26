//! What a receiver believes of one symbol.

use core::marker::PhantomData;

use super::odds::exp_of_minus;
use crate::{Code, Error, Float, Symbol};

/// The greatest `f32` below 1. It stands in for certainty, which is mostly the work of rounding.
const NEARLY_ONE: f32 = 1.0 - f32::EPSILON / 2.0;
/// Two probabilities may sum to this much, since their maker has rounded them.
const MAX_SUM: f32 = 1.0001;

/// What a receiver believes of one symbol, for [`Code::decode_soft`].
///
/// The values that it does not name share the remaining chance equally. A probability of 0 says that
/// nothing is known, as of an erasure: any below 2^-m counts as 2^-m. One of 1 counts as 1 − 2^-24.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Belief<S> {
    pub(super) claim: Claim,
    symbol: PhantomData<S>,
}

/// A [`Belief`] of any symbol type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Claim {
    /// The probability, kept below 1. It is NaN if the claim is invalid, so that one product both
    /// checks a word's beliefs and weighs them.
    weight: f32,
    pub probability: f32,
    pub second: u32,
    second_probability: f32,
}

/// A distribution over all the values of a symbol, in which none is impossible.
#[derive(Clone, Copy)]
pub(super) struct Chances {
    /// That of the received value.
    pub first: f64,
    /// That of the second choice, or 0 if there is none.
    pub second: f64,
    /// The second choice xor the received value, or 0 if there is none.
    pub change: u32,
    /// That of each other value.
    pub other: f64,
}

impl<S: Symbol> Belief<S> {
    /// The chance that the received symbol is right, the second choice, and that one's chance.
    ///
    /// Both must be from 0 to 1, and so must their sum, or decoding gives [`Error::InvalidBelief`].
    /// The second choice is ignored if it is the received symbol, or no likelier than the rest.
    #[inline]
    pub fn new(probability: f32, second: S, second_probability: f32) -> Belief<S> {
        Belief::of(Claim::new(probability, second.into(), second_probability))
    }

    /// The chance that the received symbol is right, with no second choice.
    #[inline]
    pub fn from_probability(probability: f32) -> Belief<S> {
        Belief::of(Claim::new(probability, 0, 0.0))
    }

    /// The likeliest symbol and the belief in it, from ln(P(0) / P(1)) for each of its m bits, the
    /// most significant first. A ratio may be infinite.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidBelief`] for NaN, or [`Error::SymbolBits`] if `S` cannot have that many bits.
    pub fn from_llrs(llrs: &[f32]) -> Result<(S, Belief<S>), Error> {
        Code::<S>::check_bits(llrs.len().try_into().unwrap_or(u32::MAX))?;
        let (symbol, claim) = Claim::from_llrs(llrs)?;
        Ok((S::truncate(symbol), Belief::of(claim)))
    }

    /// The likeliest symbol and the belief in it, from the likelihood of each of its 2^m values.
    /// They may have any scale. If all are 0, nothing is known.
    ///
    /// # Errors
    ///
    /// [`Error::LikelihoodCount`], or [`Error::InvalidBelief`] for one that is NaN, negative or
    /// infinite.
    pub fn from_likelihoods(likelihoods: &[f32]) -> Result<(S, Belief<S>), Error> {
        let (symbol, claim) = Claim::from_likelihoods(likelihoods, 8 * size_of::<S>() as u32)?;
        Ok((S::truncate(symbol), Belief::of(claim)))
    }

    /// The chance that the received symbol is right.
    pub fn probability(&self) -> f32 {
        self.claim.probability
    }

    /// The second choice.
    pub fn second(&self) -> S {
        S::truncate(self.claim.second)
    }

    /// The chance that the second choice is right.
    pub fn second_probability(&self) -> f32 {
        self.claim.second_probability
    }

    fn of(claim: Claim) -> Belief<S> {
        Belief { claim, symbol: PhantomData }
    }
}

impl Claim {
    #[inline]
    fn new(probability: f32, second: u32, second_probability: f32) -> Claim {
        let claim =
            Claim { weight: probability.min(NEARLY_ONE), probability, second, second_probability };
        if claim.fault().is_some() { Claim { weight: f32::NAN, ..claim } } else { claim }
    }

    fn from_llrs(llrs: &[f32]) -> Result<(u32, Claim), Error> {
        let (mut symbol, mut total, mut weakest_bit, mut greatest_odds) = (0, 1.0, 0, -1.0);
        for (position, &llr) in llrs.iter().enumerate() {
            if llr.is_nan() {
                return Err(invalid("log-likelihood ratio", position, llr));
            }
            let (bit, odds_against) =
                (1 << (llrs.len() - 1 - position), exp_of_minus(llr.abs().into()));
            symbol |= if llr < 0.0 { bit } else { 0 };
            total *= 1.0 + odds_against;
            if odds_against > greatest_odds {
                (weakest_bit, greatest_odds) = (bit, odds_against);
            }
        }
        Ok((
            symbol,
            Claim::new((1.0 / total) as f32, symbol ^ weakest_bit, (greatest_odds / total) as f32),
        ))
    }

    fn from_likelihoods(likelihoods: &[f32], max_bits: u32) -> Result<(u32, Claim), Error> {
        let count = likelihoods.len();
        if !count.is_power_of_two() || !(2..=max_bits).contains(&count.ilog2()) {
            return Err(Error::LikelihoodCount { count, max_bits });
        }
        let (mut first, mut second, mut total) = ((0, -1.0), (0, -1.0), 0.0);
        for (value, &likelihood) in likelihoods.iter().enumerate() {
            if !(0.0..f32::INFINITY).contains(&likelihood) {
                return Err(invalid("likelihood", value, likelihood));
            }
            total += f64::from(likelihood);
            if likelihood > first.1 {
                (first, second) = ((value as u32, likelihood), first);
            } else if likelihood > second.1 {
                second = (value as u32, likelihood);
            }
        }
        let share = |likelihood| (f64::from(likelihood) / total.max(f64::MIN_POSITIVE)) as f32;
        Ok((first.0, Claim::new(share(first.1), second.0, share(second.1))))
    }

    /// The name and the value of a number that is out of range.
    #[inline]
    fn fault(self) -> Option<(&'static str, f32)> {
        let sum = self.probability + self.second_probability;
        if !(0.0..=1.0).contains(&self.probability) {
            Some(("probability", self.probability))
        } else if !(0.0..=1.0).contains(&self.second_probability) {
            Some(("second probability", self.second_probability))
        } else {
            (sum > MAX_SUM).then_some(("sum of the probabilities", sum))
        }
    }

    /// Refuses it as the belief at `position` in a word of symbols of `bits` bits.
    pub fn check(self, position: usize, bits: u32) -> Result<(), Error> {
        if let Some((what, value)) = self.fault() {
            return Err(invalid(what, position, value));
        }
        if u64::from(self.second) >> bits != 0 {
            return Err(Error::SymbolOutOfRange { position, value: self.second, bits });
        }
        Ok(())
    }

    /// The chance of the received value, given that of a `guess`. It is NaN for an invalid claim.
    #[inline]
    pub fn first_chance(self, guess: f32) -> f32 {
        if self.weight < guess { guess } else { self.weight }
    }

    /// They sum to 1, on which the bound on accepting noise rests.
    #[inline]
    pub fn chances(self, received: u32, bits: u32) -> Chances {
        let (first, others) =
            (f64::from(self.first_chance(guess(bits))), ((1_i64 << bits) - 1) as f64);
        let (doubt, change) = (1.0 - first, self.second ^ received);
        let second = f64::from(self.second_probability).min(doubt * f64::from(NEARLY_ONE));
        if change != 0 && second * others > doubt {
            Chances { first, second, change, other: (doubt - second) / (others - 1.0) }
        } else {
            Chances { first, second: 0.0, change: 0, other: doubt / others }
        }
    }
}

/// The chance of guessing a symbol, 2^-`bits`.
#[inline]
pub(super) fn guess(bits: u32) -> f32 {
    1.0 / (1_i64 << bits) as f32
}

fn invalid(what: &'static str, position: usize, value: f32) -> Error {
    Error::InvalidBelief { what, position, value: Float::new(value.into()) }
}
