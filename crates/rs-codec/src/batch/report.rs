//! The reports of decodes of many words.

use alloc::vec::Vec;
use core::fmt;

use gf2m::raw::Unsigned;

use super::frames::Frames;
use crate::{Corrections, Error, memory};

/// Is told of a word of a batch: its number, and its corrections or `None` if it is past capacity.
/// If it fails, that word is put back as it was.
pub(super) type Recorder<'a> = &'a mut dyn FnMut(usize, Option<&Corrections>) -> Result<(), Error>;

/// What became of each word of a batch.
#[derive(Clone, PartialEq, Eq)]
#[must_use = "some words may be past capacity"]
pub struct BatchReport {
    word_count: usize,
    /// Each word's count of corrections, and then the failures. It has room for all from the start,
    /// so that no word is changed before memory runs out.
    numbers: Vec<usize>,
}

impl BatchReport {
    /// The words past capacity, in ascending order. They are unchanged.
    pub fn failures(&self) -> &[usize] {
        &self.numbers[self.word_count..]
    }

    /// For each word, the number of its symbols that changed. That is 0 for a failure. For their
    /// positions, see [`Code::correct_batch`](crate::Code::correct_batch).
    pub fn correction_counts(&self) -> &[usize] {
        &self.numbers[..self.word_count]
    }

    /// The report on so many codewords.
    pub(super) fn clean(word_count: usize) -> Result<BatchReport, Error> {
        let mut numbers = memory::with_capacity(word_count.saturating_mul(2))?;
        numbers.resize(word_count, 0);
        Ok(BatchReport { word_count, numbers })
    }

    pub(super) fn record(&mut self, word: usize, corrections: Option<&Corrections>) {
        match corrections {
            Some(corrections) => self.numbers[word] = corrections.len(),
            None => self.numbers.push(word),
        }
    }
}

impl fmt::Debug for BatchReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("BatchReport").field("failures", &self.failures()))
            .field("correction_counts", &self.correction_counts())
            .finish()
    }
}

/// Each symbol that [`Code::correct_message`](crate::Code::correct_message),
/// [`Code::correct_batch`](crate::Code::correct_batch) or
/// [`Code::correct_interleaved`](crate::Code::correct_interleaved) changed.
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

    /// What changed in the other words. Position p is symbol p % n of word p / n. Unless the
    /// words are interleaved, that is its index in the message or the batch.
    pub fn corrections(&self) -> &Corrections {
        &self.corrections
    }

    /// Adds a word, or fails with nothing added.
    pub(super) fn record(
        &mut self,
        word: usize,
        word_len: usize,
        changed: Option<&Corrections>,
    ) -> Result<(), Error> {
        let Some(changed) = changed else {
            return memory::make_room(&mut self.failures, 1).map(|()| self.failures.push(word));
        };
        self.corrections.append(changed, word * word_len)
    }

    /// The report if the work has `finished`. Otherwise it puts back all that was changed.
    pub(super) fn or_undo<S: Unsigned>(
        self,
        finished: Result<(), Error>,
        frames: Frames,
        symbols: &mut [S],
    ) -> Result<MessageReport, Error> {
        let Frames { word_len, depth } = frames;
        let index = |position| frames.start(position / word_len) + position % word_len * depth;
        finished.inspect_err(|_| self.corrections.undo(symbols, index))?;
        Ok(self)
    }
}
