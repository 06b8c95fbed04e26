//! The reports of decodes of many words.

use alloc::vec::Vec;

use crate::Corrections;

/// What became of each word of a batch.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use = "some words may be past capacity"]
pub struct BatchReport {
    pub(super) failures: Vec<usize>,
    pub(super) correction_counts: Vec<usize>,
}

impl BatchReport {
    /// The words past capacity, in ascending order. They are unchanged.
    pub fn failures(&self) -> &[usize] {
        &self.failures
    }

    /// For each word, the number of its symbols that changed. That is 0 for a failure.
    pub fn correction_counts(&self) -> &[usize] {
        &self.correction_counts
    }
}

/// What [`Code::correct_message`](crate::Code::correct_message) did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use = "some words may be past capacity"]
pub struct MessageReport {
    pub(super) failures: Vec<usize>,
    pub(super) corrections: Corrections,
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
}
