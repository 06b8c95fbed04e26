//! Words with fewer data symbols than their code.

use alloc::{vec, vec::Vec};

use crate::{Code, Corrections, Error, Symbol};

impl<S: Symbol> Code<S> {
    /// [`Code::encode`] for at most k data symbols, as if zeros came before them.
    ///
    /// # Errors
    ///
    /// [`Error::ShortenedLength`], or as for [`Code::encode`].
    pub fn encode_shortened(&self, data: &[S], parity: &mut [S]) -> Result<(), Error> {
        let padding = self.padding(data.len() + self.parity_len())?;
        self.check_symbols(data, |_| false)?;
        self.encode(&padded(data, padding), parity)
    }

    /// [`Code::check`] for a word from [`Code::encode_shortened`].
    ///
    /// # Errors
    ///
    /// [`Error::ShortenedLength`] or [`Error::SymbolOutOfRange`].
    pub fn check_shortened(&self, word: &[S]) -> Result<bool, Error> {
        let padding = self.padding(word.len())?;
        self.check_symbols(word, |_| false)?;
        self.check(&padded(word, padding))
    }

    /// [`Code::decode`] for a word from [`Code::encode_shortened`].
    ///
    /// # Errors
    ///
    /// [`Error::ShortenedLength`], or as for [`Code::decode`].
    pub fn decode_shortened(
        &self,
        word: &mut [S],
        erasures: &[usize],
    ) -> Result<Corrections, Error> {
        let padding = self.padding(word.len())?;
        Error::check_indices(erasures, word.len())?;
        self.check_symbols(word, |position| erasures.contains(&position))?;
        let mut erasures = Vec::from_iter(erasures.iter().map(|position| position + padding));
        erasures.sort_unstable();
        erasures.dedup();
        let mut full = padded(word, padding);
        let mut corrections = self.decode(&mut full, &erasures)?;
        if corrections.positions.first().is_some_and(|&position| position < padding) {
            let (parity_len, erasures) = (self.parity_len(), erasures.len());
            let max_errors = (parity_len - erasures) / 2;
            return Err(Error::TooManyErrors { parity_len, erasures, max_errors });
        }
        word.copy_from_slice(&full[padding..]);
        corrections.positions.iter_mut().for_each(|position| *position -= padding);
        Ok(corrections)
    }

    /// The zeros that a shortened word of `len` symbols leaves out.
    pub(super) fn padding(&self, len: usize) -> Result<usize, Error> {
        let (parity_len, word_len) = (self.parity_len(), self.word_len());
        if !(parity_len..=word_len).contains(&len) {
            return Err(Error::ShortenedLength { len, parity_len, word_len });
        }
        Ok(word_len - len)
    }
}

fn padded<S: Symbol>(symbols: &[S], padding: usize) -> Vec<S> {
    let mut full = vec![S::truncate(0); padding];
    full.extend(symbols);
    full
}
