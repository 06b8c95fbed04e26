//! Batches of words on a rayon pool.

use alloc::vec::Vec;

use gf2m::raw::LANES;
use rayon::prelude::*;

use super::run::Batch;
use crate::{Code, Corrections, Error, Symbol, memory};

impl<S: Symbol> Code<S> {
    /// [`Code::encode_batch`] on the current rayon pool.
    ///
    /// # Errors
    ///
    /// As for [`Code::encode_batch`].
    pub fn par_encode(&self, words: &mut [S]) -> Result<(), Error> {
        self.count_words(words)?;
        let least = self.tables.plan.least_encoded;
        let task_len = words_per_task(least) * self.word_len();
        if self.symbol_bits() as usize != 8 * size_of::<S>() {
            let bad = words.par_chunks(task_len).enumerate().find_map_first(|(task, words)| {
                Some(self.check_data(words, 1).err()?.moved_by(task * task_len))
            });
            bad.map_or(Ok(()), Err)?;
        }
        words.par_chunks_mut(task_len).try_for_each(|words| {
            Batch::new(self, words.len() / self.word_len(), 1, least).encode(words)
        })
    }

    /// [`Code::decode_batch`] on the current rayon pool, with the result of [`Code::decode`] for
    /// each word.
    ///
    /// # Errors
    ///
    /// [`Error::PartialWord`] or [`Error::IndexOutOfRange`]. Nothing is changed then.
    pub fn par_decode(
        &self,
        words: &mut [S],
        erasures: &[usize],
    ) -> Result<Vec<Result<Corrections, Error>>, Error> {
        let (n, word_count) = (self.word_len(), self.count_words(words)?);
        Error::check_indices(erasures, n)?;
        let mut distinct = memory::collect(erasures.iter().copied())?;
        distinct.sort_unstable();
        distinct.dedup();
        let too_many = self.shape().too_many_errors(distinct.len(), self.policy.max_errors);

        let mut results = memory::filled(word_count, Ok(Corrections::default()))?;
        let per_task = words_per_task(self.least_grouped());
        let tasks = words.par_chunks_mut(per_task * n).zip(results.par_chunks_mut(per_task));
        tasks.for_each(|(words, results)| {
            let mut unreported = 0;
            let finished =
                self.decode_frames(results.len(), words, 1, &distinct, &mut |word, changed| {
                    match (changed, &mut results[word]) {
                        (Some(changed), Ok(corrections)) => corrections.append(changed, 0)?,
                        (_, result) => *result = Err(too_many.clone()),
                    }
                    unreported = word + 1;
                    Ok(())
                });
            if finished.is_err() {
                // A symbol out of range, or a lack of memory, fails its own word and no other.
                for (word, result) in words.chunks_mut(n).zip(results).skip(unreported) {
                    *result = self.decode(word, &distinct);
                }
            }
        });
        Ok(results)
    }
}

/// A group, if the `least` words that make one fit in it.
fn words_per_task(least: usize) -> usize {
    if least <= LANES { LANES } else { 1 }
}
