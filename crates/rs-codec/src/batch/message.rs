//! Messages of any length, cut into words.

use alloc::vec::Vec;

use super::MessageReport;
use crate::{Code, Error, Symbol};

impl<S: Symbol> Code<S> {
    /// Cuts `data` into pieces of k symbols, and follows each with its parity. The last word is
    /// [shortened](Code::encode_shortened) if it must be.
    ///
    /// # Errors
    ///
    /// [`Error::SymbolOutOfRange`].
    pub fn encode_message(&self, data: &[S]) -> Result<Vec<S>, Error> {
        self.check_symbols(data, |_| false)?;
        let mut encoded = Vec::new();
        for piece in data.chunks(self.data_len()) {
            encoded.extend(piece);
            let end = encoded.len();
            encoded.resize(end + self.parity_len(), S::truncate(0));
            self.encode_shortened(piece, &mut encoded[end..])?;
        }
        Ok(encoded)
    }

    /// Whether each word of an encoded message is a codeword.
    ///
    /// # Errors
    ///
    /// [`Error::ShortenedLength`] or [`Error::SymbolOutOfRange`].
    pub fn check_message(&self, encoded: &[S]) -> Result<Vec<bool>, Error> {
        self.check_symbols(encoded, |_| false)?;
        encoded.chunks(self.word_len()).map(|word| self.check_shortened(word)).collect()
    }

    /// Corrects each word of an encoded message in place. `erasures` count from its start.
    ///
    /// # Errors
    ///
    /// [`Error::ShortenedLength`], [`Error::IndexOutOfRange`] or [`Error::SymbolOutOfRange`].
    pub fn correct_message(
        &self,
        encoded: &mut [S],
        erasures: &[usize],
    ) -> Result<MessageReport, Error> {
        let n = self.word_len();
        self.check_last_word(encoded)?;
        Error::check_indices(erasures, encoded.len())?;
        self.check_symbols(encoded, |index| erasures.contains(&index))?;
        let mut report = MessageReport::default();
        for (number, word) in encoded.chunks_mut(n).enumerate() {
            let own = erasures.iter().filter(|&index| index / n == number).map(|index| index % n);
            match self.decode_shortened(word, &Vec::from_iter(own)) {
                Ok(changed) => {
                    let positions = changed.positions.iter().map(|position| number * n + position);
                    report.corrections.positions.extend(positions);
                    report.corrections.values.extend(changed.values);
                }
                Err(_) => report.failures.push(number),
            }
        }
        Ok(report)
    }

    /// The data symbols of an encoded message, as they stand.
    ///
    /// # Errors
    ///
    /// [`Error::ShortenedLength`].
    pub fn message_data(&self, encoded: &[S]) -> Result<Vec<S>, Error> {
        self.check_last_word(encoded)?;
        let mut data = Vec::new();
        for word in encoded.chunks(self.word_len()) {
            data.extend(&word[..word.len() - self.parity_len()]);
        }
        Ok(data)
    }

    fn check_last_word(&self, encoded: &[S]) -> Result<(), Error> {
        match encoded.len() % self.word_len() {
            0 => Ok(()),
            len => self.padding(len).map(drop),
        }
    }
}
