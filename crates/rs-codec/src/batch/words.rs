//! Batches of whole words, back to back or interleaved.

use alloc::vec::Vec;

use super::BatchReport;
use crate::{Code, Error, Symbol};

impl<S: Symbol> Code<S> {
    /// Fills in the parity of each of `words`, which lie back to back.
    ///
    /// # Errors
    ///
    /// [`Error::PartialWord`] or [`Error::SymbolOutOfRange`]. Nothing is changed then.
    pub fn encode_batch(&self, words: &mut [S]) -> Result<(), Error> {
        self.check_whole_words(words)?;
        self.encode_interleaved(words, 1)
    }

    /// [Decodes](Code::decode) each of `words`, which lie back to back and share their `erasures`.
    ///
    /// # Errors
    ///
    /// [`Error::PartialWord`], [`Error::IndexOutOfRange`] or [`Error::SymbolOutOfRange`]. Nothing
    /// is changed then.
    pub fn decode_batch(&self, words: &mut [S], erasures: &[usize]) -> Result<BatchReport, Error> {
        self.check_whole_words(words)?;
        self.decode_interleaved(words, 1, erasures)
    }

    /// [`Code::encode_batch`] for frames of `depth` interleaved words.
    ///
    /// # Errors
    ///
    /// [`Error::PartialFrame`] or [`Error::SymbolOutOfRange`]. Nothing is changed then.
    pub fn encode_interleaved(&self, frames: &mut [S], depth: usize) -> Result<(), Error> {
        let (frame_len, k) = (self.check_whole_frames(frames, depth)?, self.data_len());
        self.check_symbols(frames, |index| index % frame_len / depth >= k)?;
        let mut word = Vec::new();
        for frame in frames.chunks_mut(frame_len) {
            for first in 0..depth {
                word.clear();
                word.extend(frame[first..].iter().step_by(depth));
                let (data, parity) = word.split_at_mut(k);
                self.encode(data, parity)?;
                frame[first..].iter_mut().step_by(depth).zip(&word).for_each(|(to, s)| *to = *s);
            }
        }
        Ok(())
    }

    /// [`Code::decode_batch`] for frames of `depth` interleaved words.
    ///
    /// # Errors
    ///
    /// [`Error::PartialFrame`], or as for [`Code::decode_batch`].
    pub fn decode_interleaved(
        &self,
        frames: &mut [S],
        depth: usize,
        erasures: &[usize],
    ) -> Result<BatchReport, Error> {
        let frame_len = self.check_whole_frames(frames, depth)?;
        Error::check_indices(erasures, self.word_len())?;
        self.check_symbols(frames, |index| erasures.contains(&(index % frame_len / depth)))?;
        let (mut report, mut word) = (BatchReport::default(), Vec::new());
        for frame in frames.chunks_mut(frame_len) {
            for first in 0..depth {
                word.clear();
                word.extend(frame[first..].iter().step_by(depth));
                let outcome = self.decode(&mut word, erasures);
                if outcome.is_err() {
                    report.failures.push(report.correction_counts.len());
                }
                report.correction_counts.push(outcome.map_or(0, |changed| changed.len()));
                frame[first..].iter_mut().step_by(depth).zip(&word).for_each(|(to, s)| *to = *s);
            }
        }
        Ok(report)
    }

    pub(super) fn check_whole_words(&self, words: &[S]) -> Result<usize, Error> {
        let (len, word_len) = (words.len(), self.word_len());
        if !len.is_multiple_of(word_len) {
            return Err(Error::PartialWord { len, word_len });
        }
        Ok(word_len)
    }

    fn check_whole_frames(&self, frames: &[S], depth: usize) -> Result<usize, Error> {
        let (len, word_len) = (frames.len(), self.word_len());
        let frame_len = word_len.saturating_mul(depth);
        if depth == 0 || !len.is_multiple_of(frame_len) {
            return Err(Error::PartialFrame { len, depth, word_len });
        }
        Ok(frame_len)
    }
}
