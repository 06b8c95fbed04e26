//! Which symbols each trial erases or replaces.
//!
//! The first trials are a *ladder*: each erases some number of the least likely symbols. The others
//! are random. They replace a symbol about as often as its second choice is right, and erase it about
//! as often as neither choice is. So one rule serves all rates: good symbols are mostly replaced, and
//! bad ones erased. Both chances are pushed away from a half, by powers and factors that did best on
//! the channels of the benchmark's rows `soft/`.
//!
//! The trials depend on the beliefs alone, and a larger budget only adds to them.

use alloc::{collections::BinaryHeap, vec::Vec};

use gf2m::raw::LANES;

use super::belief::Chances;
use crate::{
    Error,
    definition::Definition,
    lanes::{LaneSet, Variation},
    memory,
};

/// Only the least likely symbols vary: this many for each parity symbol.
const DOUBTS_PER_PARITY: usize = 3;
/// The most trials in the ladder.
const MAX_RUNGS: usize = LANES / 2;
/// The parity that a random trial keeps for errors, since a kept symbol may be wrong too.
const SPARE_PARITY: usize = 4;
/// More parity means more doubtful symbols, and so more bad guesses in each trial. Towards this much,
/// the chance of replacing a symbol goes from its second choice's share s to 2s².
const CAUTIOUS_PARITY: f64 = 40.0;

/// A chance, in 256ths.
#[derive(Clone, Copy)]
struct Rate(u32);

impl Rate {
    const BITS: u32 = 8;
    const ALWAYS: u32 = 1 << Rate::BITS;

    #[inline]
    fn new(chance: f64) -> Rate {
        Rate(((chance * f64::from(Rate::ALWAYS) + 0.5) as u32).min(Rate::ALWAYS))
    }

    #[inline]
    fn is_random(self) -> bool {
        !self.0.is_multiple_of(Rate::ALWAYS)
    }

    /// 64 bits, each set with this chance. Every random word halves the chance so far, or its
    /// complement, which shifts in one binary digit. A higher rate sets the same bits and more.
    #[inline]
    fn sample(self, random: &[u64; Rate::BITS as usize]) -> u64 {
        let digit = |index: u32| u64::from(self.0 >> index & 1).wrapping_neg();
        let mut bits = 0;
        for index in 0..Rate::BITS {
            let random = random[index as usize];
            bits = bits & random | digit(index) & (bits | random);
        }
        bits | digit(Rate::BITS)
    }
}

/// Steele, Lea and Flood's generator. It is fixed here, since results must not vary with a version.
#[inline]
fn split_mix(state: &mut u64) -> u64 {
    *state = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let mixed = (*state ^ *state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    mixed ^ mixed >> 31
}

/// How often a doubtful symbol varies.
#[derive(Clone, Copy)]
struct Rates {
    erase: Rate,
    erase_or_replace: Rate,
}

/// The source of a word's trials.
pub(super) struct Trials {
    /// The present group of 64, at each doubtful position from the least likely up.
    pub variations: Vec<Variation>,
    rates: Vec<Rates>,
    parity_len: usize,
    /// The number of symbols that are more likely wrong than right, where the ladder starts.
    suspects: usize,
    is_random: bool,
    is_first: bool,
    state: u64,
}

impl Trials {
    #[inline]
    pub fn new(
        definition: &Definition,
        chances: &dyn Fn(usize) -> Chances,
    ) -> Result<Trials, Error> {
        let (n, parity_len) = (definition.shape.word_len(), definition.shape.parity_len);
        let count = n.min(DOUBTS_PER_PARITY * parity_len);
        // Positive floats are in the order of their bits.
        let mut keys = memory::filled(n, 0)?;
        for (position, key) in keys.iter_mut().enumerate() {
            *key = !(u64::from((chances(position).first as f32).to_bits()) << 32 | position as u64);
        }
        let mut least_likely = BinaryHeap::from(keys);

        let (mut variations, mut rates) =
            (memory::with_capacity(count)?, memory::with_capacity(count)?);
        let (mut suspects, mut is_random) = (0, false);
        let caution = (parity_len as f64 / CAUTIOUS_PARITY).min(1.0);
        while let Some(key) = least_likely.pop().filter(|_| rates.len() < count) {
            let position = !key as u32 as usize;
            let Chances { first, second, change, .. } = chances(position);
            let (named, square) = (first + second, |x: f64| x * x);
            let erasing = square(2.0 * (1.0 - named));
            let erase = erasing / (erasing + square(named));
            let share = second / named;
            let replace = share + caution * (2.0 * square(share) - share);
            let [erase, erase_or_replace] = [erase, erase + (1.0 - erase) * replace].map(Rate::new);
            rates.push(Rates { erase, erase_or_replace });
            let change = definition.symbols.to_working.apply(change);
            variations.push(Variation {
                position,
                change,
                changed: LaneSet(0),
                erased: LaneSet(0),
            });
            suspects += usize::from(first < 0.5);
            is_random |= erase.is_random() || erase_or_replace.is_random();
        }
        Ok(Trials { variations, rates, parity_len, suspects, is_random, is_first: true, state: 0 })
    }

    /// Draws the next group, unless it could only repeat the last.
    #[inline]
    pub fn advance(&mut self) -> bool {
        if !self.is_first && !self.is_random {
            return false;
        }
        self.draw();
        if core::mem::take(&mut self.is_first) {
            self.add_ladder();
        }
        true
    }

    #[inline]
    fn draw(&mut self) {
        let r = self.parity_len;
        let (max_erased, mut counts) = (r - SPARE_PARITY.min(r / 2), [0; LANES]);
        // The lanes that may erase no more, and those that leave an odd amount of parity.
        let (mut full, mut odd) = (0, if r % 2 == 1 { u64::MAX } else { 0 });
        for (variation, rates) in self.variations.iter_mut().zip(&self.rates) {
            let mut random = [0; Rate::BITS as usize];
            if rates.erase_or_replace.0 > 0 {
                random.fill_with(|| split_mix(&mut self.state));
            }
            let doubted = rates.erase.sample(&random);
            let erased = doubted & !full;
            for lane in LaneSet(erased) {
                counts[lane] += 1;
                full |= u64::from(counts[lane] == max_erased) << lane;
            }
            odd ^= erased;
            variation.erased = LaneSet(erased);
            variation.changed = LaneSet(rates.erase_or_replace.sample(&random) & !doubted);
        }
        // An error takes two parity symbols, so the odd one buys an erasure for nothing.
        for Variation { erased, .. } in &mut self.variations {
            (erased.0, odd) = (erased.0 | odd, odd & erased.0);
        }
    }

    /// Replaces the first lanes. The rungs are evenly spread over the counts that leave even parity.
    #[inline]
    fn add_ladder(&mut self) {
        let (r, counts) = (self.parity_len, self.parity_len / 2 + 1);
        let (rungs, start) = (counts.min(MAX_RUNGS), r.saturating_sub(self.suspects) / 2);
        for rung in 0..rungs {
            let erased_count = r - 2 * ((start + counts - rung * counts / rungs) % counts);
            for (rank, Variation { changed, erased, .. }) in self.variations.iter_mut().enumerate()
            {
                changed.0 &= !(1 << rung);
                erased.0 = erased.0 & !(1 << rung) | u64::from(rank < erased_count) << rung;
            }
        }
    }
}
