//! Batches of words on a rayon pool.

use alloc::vec::Vec;

use rayon::prelude::*;

use crate::{Code, Corrections, Error, Symbol};

impl<S: Symbol> Code<S> {
    /// Fills in the parity of each of `words`, which lie back to back, on the current rayon pool.
    ///
    /// # Errors
    ///
    /// [`Error::PartialWord`] or [`Error::SymbolOutOfRange`]. Nothing is changed then.
    pub fn par_encode(&self, words: &mut [S]) -> Result<(), Error> {
        let (data_len, word_len) = (self.data_len(), self.check_whole_words(words)?);
        let bad = words.par_chunks(word_len).enumerate().find_map_first(|(number, word)| {
            let mut error = self.check_symbols(&word[..data_len], |_| false).err()?;
            if let Error::SymbolOutOfRange { position, .. } = &mut error {
                *position += number * word_len;
            }
            Some(error)
        });
        bad.map_or(Ok(()), Err)?;
        words.par_chunks_mut(word_len).try_for_each(|word| {
            let (data, parity) = word.split_at_mut(data_len);
            self.encode(data, parity)
        })
    }

    /// [Decodes](Code::decode) each of `words`, which lie back to back and share their
    /// `erasures`, on the current rayon pool. There is one result for each word.
    ///
    /// # Errors
    ///
    /// [`Error::PartialWord`] or [`Error::IndexOutOfRange`]. Nothing is changed then.
    pub fn par_decode(
        &self,
        words: &mut [S],
        erasures: &[usize],
    ) -> Result<Vec<Result<Corrections, Error>>, Error> {
        let word_len = self.check_whole_words(words)?;
        Error::check_indices(erasures, word_len)?;
        Ok(words.par_chunks_mut(word_len).map(|word| self.decode(word, erasures)).collect())
    }
}
