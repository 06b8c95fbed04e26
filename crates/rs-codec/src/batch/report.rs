//! The reports of decodes of many words.

use alloc::vec::Vec;

use crate::{Corrections, Error, memory};

/// What became of a word.
#[derive(Clone, Copy)]
pub(super) enum Outcome<'a> {
    Decoded(&'a Corrections),
    PastCapacity,
}

/// What became of each word of a batch.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use = "some words may be past capacity"]
pub struct BatchReport {
    failures: Vec<usize>,
    correction_counts: Counts,
}

/// A count for each word. A batch of one costs no more than a call for its word, which may not
/// allocate at all.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Counts {
    One([usize; 1]),
    Many(Vec<usize>),
}

impl BatchReport {
    /// The words past capacity, in ascending order. They are unchanged.
    pub fn failures(&self) -> &[usize] {
        &self.failures
    }

    /// For each word, the number of its symbols that changed. That is 0 for a failure.
    pub fn correction_counts(&self) -> &[usize] {
        match &self.correction_counts {
            Counts::One(count) => count,
            Counts::Many(counts) => counts,
        }
    }

    /// The report on so many codewords.
    #[inline]
    pub(super) fn clean(word_count: usize) -> Result<BatchReport, Error> {
        let correction_counts = match word_count {
            1 => Counts::One([0]),
            _ => Counts::Many(memory::filled(word_count, 0)?),
        };
        Ok(BatchReport { failures: Vec::new(), correction_counts })
    }

    #[inline]
    pub(super) fn record(&mut self, word: usize, outcome: Outcome<'_>) {
        match (outcome, &mut self.correction_counts) {
            (Outcome::Decoded(changed), Counts::One([count])) => *count = changed.len(),
            (Outcome::Decoded(changed), Counts::Many(counts)) => counts[word] = changed.len(),
            (Outcome::PastCapacity, _) => self.failures.push(word),
        }
    }
}

/// What [`Code::correct_message`](crate::Code::correct_message) did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use = "some words may be past capacity"]
pub struct MessageReport {
    failures: Vec<usize>,
    corrections: Corrections,
}

impl MessageReport {
    /// The words past capacity, in ascending order. They are unchanged.
    pub fn failures(&self) -> &[usize] {
        &self.failures
    }

    /// What changed in the other words. Positions count from the start of the encoded message, so
    /// position p is symbol p % n of word p / n.
    pub fn corrections(&self) -> &Corrections {
        &self.corrections
    }

    pub(super) fn record(&mut self, word: usize, word_len: usize, outcome: Outcome<'_>) {
        let Outcome::Decoded(changed) = outcome else { return self.failures.push(word) };
        let Corrections { positions, values } = &mut self.corrections;
        positions.extend(changed.positions.iter().map(|position| word * word_len + position));
        values.extend(&changed.values);
    }
}
