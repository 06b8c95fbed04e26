//! Messages of any length, cut into words.

use alloc::vec::Vec;

use gf2m::raw::LANES;

use super::{frames::Frames, report::MessageReport, run::Batch};
use crate::{Code, Error, Symbol, memory};

/// Words are encoded this many at a time, while their data is still in the cache from its copy.
const CACHED_WORDS: usize = 2 * LANES;

impl<S: Symbol> Code<S> {
    /// Cuts `data` into pieces of k symbols, and follows each with its parity. The last word is
    /// [shortened](Code::encode_shortened) if it must be, so the length needs no storing.
    ///
    /// ```
    /// use rs_codec::{Code, Cyclic};
    ///
    /// let code = Code::<u8>::cyclic(Cyclic::QR, 245, 10)?;
    /// let text = "to be or not to be ".repeat(30);
    /// let mut encoded = code.encode_message(text.as_bytes())?;
    /// assert_eq!(encoded.len(), 570 + 3 * 10);
    ///
    /// encoded[250..260].fill(0); // five errors in each of two words
    /// encoded[580..590].fill(0); // and ten erasures in the third
    /// let erasures = Vec::from_iter(580..590);
    /// assert_eq!(code.decode_message(&encoded, &erasures)?, text.as_bytes());
    /// # Ok::<(), rs_codec::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::SymbolOutOfRange`].
    pub fn encode_message(&self, data: &[S]) -> Result<Vec<S>, Error> {
        let mut encoded = memory::filled(self.encoded_len(data.len()), S::truncate(0))?;
        self.encode_message_into(data, &mut encoded)?;
        Ok(encoded)
    }

    /// The length of a message of `data_len` symbols, once it is encoded. It saturates.
    pub fn encoded_len(&self, data_len: usize) -> usize {
        let word_count = data_len.div_ceil(self.data_len());
        data_len.saturating_add(word_count.saturating_mul(self.parity_len()))
    }

    /// [`Code::encode_message`] into a buffer of the [encoded length](Code::encoded_len).
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] or [`Error::SymbolOutOfRange`]. Nothing is changed then. After
    /// [`Error::OutOfMemory`], `encoded` may be partly written.
    pub fn encode_message_into(&self, data: &[S], encoded: &mut [S]) -> Result<(), Error> {
        let (k, r, n) = (self.data_len(), self.parity_len(), self.word_len());
        Error::check_len("encoded symbols", self.encoded_len(data.len()), encoded.len())?;
        self.check_symbols(data, |_| false)?;
        let (full, last) = encoded.split_at_mut(data.len() / k * n);
        let (full_data, last_data) = data.split_at(data.len() / k * k);
        let batches = full.chunks_mut(n.saturating_mul(CACHED_WORDS));
        for (words, data) in batches.zip(full_data.chunks(k.saturating_mul(CACHED_WORDS))) {
            for (word, piece) in words.chunks_mut(n).zip(data.chunks(k)) {
                word[..k].copy_from_slice(piece);
            }
            Batch::new(self, data.len() / k, 1, self.tables.plan.least_encoded).encode(words)?;
        }
        if !last.is_empty() {
            let (data, parity) = last.split_at_mut(last.len() - r);
            data.copy_from_slice(last_data);
            self.encode_shortened(data, parity)?;
        }
        Ok(())
    }

    /// The data of a message from [`Code::encode_message`], corrected. `erasures` count from the
    /// start of `encoded`. To keep the words that can be saved, see [`Code::correct_message`].
    ///
    /// # Errors
    ///
    /// [`Error::DamagedMessage`], or as for [`Code::correct_message`].
    pub fn decode_message(&self, encoded: &[S], erasures: &[usize]) -> Result<Vec<S>, Error> {
        let mut corrected = memory::collect(encoded.iter().copied())?;
        let report = self.correct_message(&mut corrected, erasures)?;
        if let Some(&first) = report.failures().first() {
            let words = encoded.len().div_ceil(self.word_len());
            return Err(Error::DamagedMessage { first, failed: report.failures().len(), words });
        }
        self.message_data(&corrected)
    }

    /// Whether each word of an encoded message, or of a batch, is a codeword.
    ///
    /// # Errors
    ///
    /// [`Error::ShortenedLength`] or [`Error::SymbolOutOfRange`].
    pub fn check_message(&self, encoded: &[S]) -> Result<Vec<bool>, Error> {
        let full_count = self.count_full_words(encoded)?;
        self.check_symbols(encoded, |_| false)?;
        let (full, last) = encoded.split_at(full_count * self.word_len());
        let mut verdicts = memory::with_capacity(full_count + 1)?;
        Batch::new(self, full_count, 1, self.least_grouped()).check(full, &mut verdicts)?;
        if !last.is_empty() {
            verdicts.push(self.check_shortened(last)?);
        }
        Ok(verdicts)
    }

    /// [Decodes](Code::decode) each word of an encoded message in place. `erasures` count from its
    /// start, in any order and with any repeats.
    ///
    /// # Errors
    ///
    /// [`Error::ShortenedLength`], [`Error::IndexOutOfRange`] or [`Error::SymbolOutOfRange`].
    /// Nothing is changed then. A word past capacity is no error, but one of the report's
    /// [failures](MessageReport::failures).
    pub fn correct_message(
        &self,
        encoded: &mut [S],
        erasures: &[usize],
    ) -> Result<MessageReport, Error> {
        self.count_full_words(encoded)?;
        Error::check_indices(erasures, encoded.len())?;
        let mut erasures = memory::collect(erasures.iter().copied())?;
        erasures.sort_unstable();
        self.check_symbols(encoded, |index| erasures.binary_search(&index).is_ok())?;
        let mut report = MessageReport::default();
        let finished = self.correct_words(encoded, &mut erasures, &mut report);
        report.or_undo(finished, Frames { word_len: self.word_len(), depth: 1 }, encoded)
    }

    /// Each run of full words with none of the ascending `erasures` is a batch. Any other word goes
    /// alone.
    fn correct_words(
        &self,
        encoded: &mut [S],
        mut erasures: &mut [usize],
        report: &mut MessageReport,
    ) -> Result<(), Error> {
        let (n, full_count, mut next) = (self.word_len(), encoded.len() / self.word_len(), 0);
        while next <= full_count {
            let lone = erasures.first().map_or(full_count, |index| index / n);
            if next < lone {
                let words = &mut encoded[next * n..lone * n];
                self.decode_frames(lone - next, words, 1, &[], &mut |word, changed| {
                    report.record(next + word, n, changed)
                })?;
            }
            let Some(word) = encoded[lone * n..].chunks_mut(n).next() else { break };
            let own;
            let own_count = erasures.partition_point(|index| index / n == lone);
            (own, erasures) = erasures.split_at_mut(own_count);
            own.iter_mut().for_each(|index| *index %= n);
            match self.decode_shortened(word, own) {
                Ok(changed) => report
                    .record(lone, n, Some(&changed))
                    .inspect_err(|_| changed.undo(word, |i| i))?,
                Err(Error::TooManyErrors { .. }) => report.record(lone, n, None)?,
                Err(error) => return Err(error),
            }
            next = lone + 1;
        }
        Ok(())
    }

    /// The data symbols of an encoded message, as they stand.
    ///
    /// # Errors
    ///
    /// [`Error::ShortenedLength`].
    pub fn message_data(&self, encoded: &[S]) -> Result<Vec<S>, Error> {
        self.count_full_words(encoded)?;
        let (words, r) = (encoded.chunks(self.word_len()), self.parity_len());
        let mut data = memory::with_capacity(encoded.len() - words.len() * r)?;
        words.for_each(|word| data.extend_from_slice(&word[..word.len() - r]));
        Ok(data)
    }

    /// Refuses a message whose last word lacks some of its parity.
    fn count_full_words(&self, encoded: &[S]) -> Result<usize, Error> {
        let last_len = encoded.len() % self.word_len();
        if last_len > 0 {
            self.padding(last_len)?;
        }
        Ok(encoded.len() / self.word_len())
    }
}
