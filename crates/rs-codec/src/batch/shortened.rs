//! Words with fewer data symbols than their code.

use crate::{Code, Corrections, Error, Symbol, Workspace, thread_cache::ThreadCached};

impl<S: Symbol> Code<S> {
    /// [`Code::encode`] for at most k data symbols, as if zeros came before them.
    ///
    /// So one code serves packets of any length up to its own, each in about the time of a full
    /// word. For a [cyclic](Code::cyclic) code, the parity is that of the code built for this
    /// length.
    ///
    /// ```
    /// use rs_codec::{Code, Cyclic};
    ///
    /// let code = Code::<u8>::cyclic(Cyclic::QR, 251, 4)?;
    /// let mut packet = *b"ping....";
    /// let (data, parity) = packet.split_at_mut(4);
    /// code.encode_shortened(data, parity)?;
    ///
    /// packet[1] = b'o';
    /// assert!(!code.check_shortened(&packet)?);
    /// assert_eq!(code.decode_shortened(&mut packet, &[])?.positions(), [1]);
    /// assert_eq!(&packet[..4], b"ping");
    /// # Ok::<(), rs_codec::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::ShortenedLength`], or as for [`Code::encode`].
    pub fn encode_shortened(&self, data: &[S], parity: &mut [S]) -> Result<(), Error> {
        Error::check_len("parity symbols", self.parity_len(), parity.len())?;
        self.padding(data.len() + parity.len())?;
        self.check_symbols(data, |_| false)?;
        self.method.encode(data, parity, None)
    }

    /// [`Code::check`] for a word from [`Code::encode_shortened`].
    ///
    /// # Errors
    ///
    /// [`Error::ShortenedLength`] or [`Error::SymbolOutOfRange`].
    pub fn check_shortened(&self, word: &[S]) -> Result<bool, Error> {
        self.padding(word.len())?;
        self.check_symbols(word, |_| false)?;
        self.method.is_codeword(word, None)
    }

    /// [`Code::decode`] for a word from [`Code::encode_shortened`]. Positions count from the start
    /// of `word`, and the zeros before it are never corrected.
    ///
    /// # Errors
    ///
    /// [`Error::ShortenedLength`], or as for [`Code::decode`].
    pub fn decode_shortened(
        &self,
        word: &mut [S],
        erasures: &[usize],
    ) -> Result<Corrections, Error> {
        self.padding(word.len())?;
        let workspace = &mut *Workspace::of_thread();
        self.decode_last(word, erasures, workspace)?;
        Ok(core::mem::take(&mut workspace.buffers.corrections))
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
