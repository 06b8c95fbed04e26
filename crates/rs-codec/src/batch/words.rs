//! Batches of whole words, back to back or interleaved.

use super::{
    frames::Frames,
    report::{BatchReport, MessageReport, Recorder},
    run::Batch,
};
use crate::{Code, Error, Symbol, Workspace, thread_cache::ThreadCached};

impl<S: Symbol> Code<S> {
    /// Fills in the parity of each of `words`, which lie back to back.
    ///
    /// # Errors
    ///
    /// [`Error::PartialWord`] or [`Error::SymbolOutOfRange`]. Nothing is changed then.
    pub fn encode_batch(&self, words: &mut [S]) -> Result<(), Error> {
        let word_count = self.count_words(words)?;
        self.check_data(words, 1)?;
        Batch::new(self, word_count, 1, self.tables.plan.least_encoded).encode(words)
    }

    /// [Decodes](Code::decode) each of `words`, which lie back to back and share their `erasures`.
    ///
    /// The outcome is that of one call a word. Short words can take several times less time, from a
    /// few dozen on: each gets a lane of the vector registers. The first such call on a code builds
    /// tables of about 3·n·max(r, 64) symbols, which its clones share. Only the report grows with the
    /// batch, by two `usize` a word.
    ///
    /// ```
    /// use rs_codec::{Code, Cyclic};
    ///
    /// let code = Code::<u8>::cyclic(Cyclic::DVB, 188, 16)?;
    /// let mut packets = vec![0x47; 1000 * 204];
    /// code.encode_batch(&mut packets)?;
    ///
    /// packets[204..][..8].fill(0);
    /// packets[3 * 204..][..9].fill(0);
    /// let report = code.decode_batch(&mut packets, &[])?;
    /// assert_eq!(report.correction_counts()[..4], [0, 8, 0, 0]);
    /// assert_eq!(report.failures(), [3]);
    /// # Ok::<(), rs_codec::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::PartialWord`], [`Error::IndexOutOfRange`], or [`Error::SymbolOutOfRange`] with the
    /// index in `words`. Nothing is changed then. A word past capacity is no error, but one of the
    /// report's [failures](BatchReport::failures).
    pub fn decode_batch(&self, words: &mut [S], erasures: &[usize]) -> Result<BatchReport, Error> {
        self.report_on(self.count_words(words)?, words, 1, erasures)
    }

    /// [`Code::encode_batch`] for any number of frames of `depth` interleaved words. Symbol j of
    /// word i is at j·`depth` + i in its frame, so a frame is all its data and then all its parity.
    ///
    /// # Errors
    ///
    /// [`Error::PartialFrame`] or [`Error::SymbolOutOfRange`]. Nothing is changed then.
    pub fn encode_interleaved(&self, frames: &mut [S], depth: usize) -> Result<(), Error> {
        let word_count = self.count_interleaved(frames, depth)?;
        self.check_data(frames, depth)?;
        Batch::new(self, word_count, depth, self.tables.plan.least_encoded).encode(frames)
    }

    /// [`Code::decode_batch`] for the frames of [`Code::encode_interleaved`], in place. `erasures`
    /// are positions in a word. In the report, word i of frame f is number f·`depth` + i.
    ///
    /// ```
    /// use rs_codec::{Code, Cyclic};
    ///
    /// let code = Code::<u8>::cyclic(Cyclic::CCSDS_DUAL, 223, 32)?;
    /// let mut frame = [0x55; 5 * 255];
    /// code.encode_interleaved(&mut frame, 5)?;
    ///
    /// frame[100..180].fill(0); // a burst five times as long as one word could bear
    /// let report = code.decode_interleaved(&mut frame, 5, &[])?;
    /// assert_eq!(report.correction_counts(), [16; 5]);
    /// assert_eq!(frame[..5 * 223], [0x55; 5 * 223]);
    /// # Ok::<(), rs_codec::Error>(())
    /// ```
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
        self.report_on(self.count_interleaved(frames, depth)?, frames, depth, erasures)
    }

    /// [`Code::decode_batch`], with a report of each position that it corrected.
    ///
    /// # Errors
    ///
    /// As for [`Code::decode_batch`].
    pub fn correct_batch(
        &self,
        words: &mut [S],
        erasures: &[usize],
    ) -> Result<MessageReport, Error> {
        self.count_words(words)?;
        self.correct_interleaved(words, 1, erasures)
    }

    /// [`Code::decode_interleaved`], with a report of each position that it corrected.
    ///
    /// ```
    /// use rs_codec::Code;
    ///
    /// // Five shares of a secret of four bytes, and the secret itself at the point 0.
    /// let code = Code::<u8>::evaluation(0x11B, &[0, 1, 2, 3, 4, 5], 4)?;
    /// let mut shares = *b"key!rand................";
    /// code.encode_interleaved(&mut shares, 4)?;
    ///
    /// shares[3 * 4..][..4].iter_mut().for_each(|byte| *byte ^= 0x55); // share 3 lies
    /// let report = code.correct_interleaved(&mut shares, 4, &[])?;
    /// assert!(report.corrections().positions().iter().map(|p| p % code.word_len()).eq([3; 4]));
    /// # Ok::<(), rs_codec::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Code::decode_interleaved`].
    pub fn correct_interleaved(
        &self,
        frames: &mut [S],
        depth: usize,
        erasures: &[usize],
    ) -> Result<MessageReport, Error> {
        let (word_len, word_count) = (self.word_len(), self.count_interleaved(frames, depth)?);
        let mut report = MessageReport::default();
        let finished =
            self.decode_frames(word_count, frames, depth, erasures, &mut |word, changed| {
                report.record(word, word_len, changed)
            });
        report.or_undo(finished, Frames { word_len, depth }, frames)
    }

    fn report_on(
        &self,
        word_count: usize,
        frames: &mut [S],
        depth: usize,
        erasures: &[usize],
    ) -> Result<BatchReport, Error> {
        let mut report = BatchReport::clean(word_count)?;
        self.decode_frames(word_count, frames, depth, erasures, &mut |word, changed| {
            report.record(word, changed);
            Ok(())
        })?;
        Ok(report)
    }

    /// Checks the erasures and the symbols of whole frames, and then [decodes](Batch::decode) them.
    pub(super) fn decode_frames(
        &self,
        word_count: usize,
        frames: &mut [S],
        depth: usize,
        erasures: &[usize],
        record: Recorder<'_>,
    ) -> Result<(), Error> {
        let workspace = &mut *Workspace::of_thread();
        let n = self.word_len();
        match workspace.erase(self.shape(), n, erasures) {
            Err(Error::TooManyErrors { .. }) => {
                return (0..word_count).try_for_each(|word| record(word, None));
            }
            other => other?,
        }
        self.check_symbols(frames, |index| workspace.is_erased(index / depth % n))?;
        Batch::new(self, word_count, depth, self.least_grouped()).decode(frames, workspace, record)
    }

    /// Refuses a data symbol of more than m bits. The parity may hold anything.
    pub(super) fn check_data(&self, frames: &[S], depth: usize) -> Result<(), Error> {
        let frame_len = self.word_len().saturating_mul(depth);
        frames.chunks(frame_len).enumerate().try_for_each(|(number, frame)| {
            let data = &frame[..self.data_len() * depth];
            self.check_symbols(data, |_| false).map_err(|error| error.moved_by(number * frame_len))
        })
    }

    #[inline]
    pub(super) fn count_words(&self, words: &[S]) -> Result<usize, Error> {
        let (len, word_len) = (words.len(), self.word_len());
        if !len.is_multiple_of(word_len) {
            return Err(Error::PartialWord { len, word_len });
        }
        Ok(len / word_len)
    }

    fn count_interleaved(&self, frames: &[S], depth: usize) -> Result<usize, Error> {
        let (len, word_len) = (frames.len(), self.word_len());
        if depth == 0 || !len.is_multiple_of(word_len.saturating_mul(depth)) {
            return Err(Error::PartialFrame { len, depth, word_len });
        }
        Ok(len / word_len)
    }
}

impl Error {
    /// The error for a slice, given that for its part from `offset` on.
    pub(super) fn moved_by(mut self, offset: usize) -> Error {
        if let Error::SymbolOutOfRange { position, .. } = &mut self {
            *position += offset;
        }
        self
    }
}
