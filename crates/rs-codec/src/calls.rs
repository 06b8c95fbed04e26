//! The calls on one word: they check their arguments, and leave the work to the code's method.

use crate::{
    Code, Corrections, Error, Symbol, Workspace, method::Lent, thread_cache::ThreadCached,
};

impl<S: Symbol> Code<S> {
    /// Overwrites `parity` with that of `data`.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] or [`Error::SymbolOutOfRange`]. `parity` is then unchanged.
    pub fn encode(&self, data: &[S], parity: &mut [S]) -> Result<(), Error> {
        self.encode_in(data, parity, None)
    }

    /// Whether `word` is a codeword. Any damage to at most r symbols is detected.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] or [`Error::SymbolOutOfRange`].
    pub fn check(&self, word: &[S]) -> Result<bool, Error> {
        self.check_in(word, None)
    }

    /// Corrects `word` in place, under [the decoding contract](crate#the-decoding-contract).
    ///
    /// `erasures` lists the positions known to be lost, in any order and with any repeats. They
    /// may hold anything, even values of more than m bits.
    ///
    /// # Errors
    ///
    /// [`Error::TooManyErrors`], [`Error::WrongLength`], [`Error::IndexOutOfRange`] or
    /// [`Error::SymbolOutOfRange`]. `word` is then unchanged.
    pub fn decode(&self, word: &mut [S], erasures: &[usize]) -> Result<Corrections, Error> {
        if erasures.is_empty() {
            Error::check_len("symbols in the word", self.word_len(), word.len())?;
            self.check_symbols(word, |_| false)?;
            return self.method.decode_errors(word, self.policy);
        }
        let workspace = &mut *Workspace::of_thread();
        self.decode_with(word, erasures, workspace)?;
        Ok(core::mem::take(&mut workspace.buffers.corrections))
    }

    /// Scratch memory with which this code's `_with` methods never allocate. Its size is linear
    /// in n.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`].
    pub fn try_workspace(&self) -> Result<Workspace, Error> {
        let mut workspace = Workspace::default();
        self.method.reserve(&mut workspace)?;
        workspace.erased.reserve(self.word_len(), self.parity_len())?;
        workspace.buffers.corrections.clear_for(self.parity_len())?;
        Ok(workspace)
    }

    /// [`Code::try_workspace`], or an empty workspace if that fails. The call that must then grow
    /// it reports the lack of memory.
    pub fn workspace(&self) -> Workspace {
        self.try_workspace().unwrap_or_default()
    }

    /// [`Code::encode`] in the caller's workspace.
    ///
    /// # Errors
    ///
    /// As for [`Code::encode`].
    pub fn encode_with(
        &self,
        data: &[S],
        parity: &mut [S],
        workspace: &mut Workspace,
    ) -> Result<(), Error> {
        self.encode_in(data, parity, Some(workspace))
    }

    #[inline]
    fn encode_in(&self, data: &[S], parity: &mut [S], workspace: Lent<'_>) -> Result<(), Error> {
        Error::check_len("data symbols", self.data_len(), data.len())?;
        Error::check_len("parity symbols", self.parity_len(), parity.len())?;
        self.check_symbols(data, |_| false)?;
        self.method.encode(data, parity, workspace)
    }

    /// [`Code::check`] in the caller's workspace.
    ///
    /// # Errors
    ///
    /// As for [`Code::check`].
    pub fn check_with(&self, word: &[S], workspace: &mut Workspace) -> Result<bool, Error> {
        self.check_in(word, Some(workspace))
    }

    #[inline]
    fn check_in(&self, word: &[S], workspace: Lent<'_>) -> Result<bool, Error> {
        Error::check_len("symbols in the word", self.word_len(), word.len())?;
        self.check_symbols(word, |_| false)?;
        self.method.is_codeword(word, workspace)
    }

    /// [`Code::decode`] in the caller's workspace, which also holds the result.
    ///
    /// # Errors
    ///
    /// As for [`Code::decode`].
    pub fn decode_with<'w>(
        &self,
        word: &mut [S],
        erasures: &[usize],
        workspace: &'w mut Workspace,
    ) -> Result<&'w Corrections, Error> {
        Error::check_len("symbols in the word", self.word_len(), word.len())?;
        self.decode_last(word, erasures, workspace)?;
        Ok(&workspace.buffers.corrections)
    }

    /// Decodes a word of r to n symbols as the last ones of a word that begins with zeros.
    #[inline]
    pub(crate) fn decode_last(
        &self,
        word: &mut [S],
        erasures: &[usize],
        workspace: &mut Workspace,
    ) -> Result<(), Error> {
        let padding = self.word_len() - word.len();
        workspace.erase(self.shape(), word.len(), erasures)?;
        self.check_symbols(word, |position| workspace.is_erased(padding + position))?;
        self.method.decode(word, self.policy, workspace)
    }

    /// Refuses a symbol of more than m bits, unless its position is `excused`.
    #[inline]
    pub(crate) fn check_symbols(
        &self,
        symbols: &[S],
        excused: impl Fn(usize) -> bool,
    ) -> Result<(), Error> {
        let bits = self.symbol_bits();
        let union =
            || symbols.iter().fold(S::truncate(0), |all, &s| S::truncate(all.into() | s.into()));
        if bits == Self::TYPE_BITS || union().into() >> bits == 0 {
            return Ok(());
        }
        self.find_wide_symbol(symbols, &excused)
    }

    #[cold]
    fn find_wide_symbol(
        &self,
        symbols: &[S],
        excused: &dyn Fn(usize) -> bool,
    ) -> Result<(), Error> {
        let bits = self.symbol_bits();
        let fits = |symbol: S| symbol.into() >> bits == 0;
        match (0..symbols.len()).find(|&position| !fits(symbols[position]) && !excused(position)) {
            Some(position) => {
                Err(Error::SymbolOutOfRange { position, value: symbols[position].into(), bits })
            }
            None => Ok(()),
        }
    }
}
