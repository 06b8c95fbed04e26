//! Codes for single words.

use alloc::sync::Arc;
use core::{fmt, marker::PhantomData};

use gf2m::Backend;

use crate::{
    Corrections, Cyclic, Error, Solver, Workspace,
    engine::{Engine, Family, Policy, Shape},
    thread_cache::ThreadCached,
};

mod sealed {
    pub trait Sealed: gf2m::raw::Unsigned {}
}

/// The type that holds a symbol: `u8`, `u16` or `u32`.
pub trait Symbol: sealed::Sealed + Copy + Send + Sync + 'static {}

macro_rules! symbols {
    ($($symbol:ty),*) => {$(
        impl sealed::Sealed for $symbol {}
        impl Symbol for $symbol {}
    )*};
}
symbols!(u8, u16, u32);

/// A systematic Reed-Solomon code: a word is k data symbols, then r parity symbols.
///
/// Build it once: clones share its tables, and so can threads. Building and every call need memory
/// linear in n. Encoding and checking take O(n lg r), and decoding O(n lg r + r lg² r), or
/// O(n lg r) for few errors. A code on cyclic or chosen points that is far shorter than its field
/// takes O(n lg² r) for each. With no parity, a code protects nothing, and every word is a
/// codeword.
///
/// Any call that builds a code or works on a word returns [`Error::OutOfMemory`], with nothing
/// changed, if its memory cannot be had.
///
/// ```
/// use rs_codec::{Code, Error};
///
/// let code = Code::<u16>::new(9000, 3472)?;
/// let mut word: Vec<u16> = (0..12472).collect();
/// let (data, parity) = word.split_at_mut(9000);
/// code.encode(data, parity)?;
///
/// word[1000..2736].fill(0xFFFF);
/// assert_eq!(code.decode(&mut word, &[])?.len(), 1736);
/// assert_eq!(word[1000], 1000);
///
/// word[1000..2737].fill(0xFFFF);
/// assert!(matches!(code.decode(&mut word, &[]), Err(Error::TooManyErrors { .. })));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Code<S> {
    pub(crate) engine: Arc<Engine>,
    pub(crate) policy: Policy,
    symbol: PhantomData<S>,
}

impl<S: Symbol> Code<S> {
    const TYPE_BITS: u32 = 8 * size_of::<S>() as u32;

    /// The code whose symbols use all m bits of `S`, for any lengths that sum to at most 2^m.
    ///
    /// # Errors
    ///
    /// [`Error::EmptyCode`] or [`Error::CodeTooLong`].
    pub fn new(data_len: usize, parity_len: usize) -> Result<Code<S>, Error> {
        Self::with_symbol_bits(Self::TYPE_BITS, data_len, parity_len)
    }

    /// The code with symbols of `m` bits, for any lengths that sum to at most 2^m. Its parity does
    /// not depend on `S`.
    ///
    /// # Errors
    ///
    /// [`Error::SymbolBits`], or as for [`Code::new`].
    pub fn with_symbol_bits(m: u32, data_len: usize, parity_len: usize) -> Result<Code<S>, Error> {
        Self::build(Family::Subspace, Shape { bits: m, data_len, parity_len })
    }

    /// A classical code, for any lengths that sum to at most 2^m − 1.
    ///
    /// # Errors
    ///
    /// As for [`Code::with_symbol_bits`]. With [`Cyclic::new`], also [`Error::NotPrimitive`] or
    /// [`Error::RootStep`]. With [`Cyclic::with_generator`], also [`Error::Reducible`],
    /// [`Error::InvalidGenerator`] or [`Error::GeneratorOrder`].
    pub fn cyclic(cyclic: Cyclic, data_len: usize, parity_len: usize) -> Result<Code<S>, Error> {
        Self::build(Family::Cyclic(cyclic), Shape { bits: cyclic.bits(), data_len, parity_len })
    }

    pub(crate) fn build(family: Family, shape: Shape) -> Result<Code<S>, Error> {
        Self::check_bits(shape.bits)?;
        let engine = Arc::new(Engine::new(family, shape, Backend::active())?);
        Ok(Code { engine, policy: Policy::default(), symbol: PhantomData })
    }

    pub(crate) fn check_bits(bits: u32) -> Result<(), Error> {
        if !(2..=Self::TYPE_BITS).contains(&bits) {
            return Err(Error::SymbolBits { bits, max_bits: Self::TYPE_BITS });
        }
        Ok(())
    }

    /// The same code, computing with `backend`.
    ///
    /// # Errors
    ///
    /// [`Error::Backend`] if the CPU lacks it.
    pub fn with_backend(self, backend: Backend) -> Result<Code<S>, Error> {
        let engine = Engine::new(self.engine.family.clone(), self.engine.shape(), backend)?;
        Ok(Code { engine: Arc::new(engine), ..self })
    }

    /// The same code, refusing to correct more than `max_errors` errors beside the erasures.
    ///
    /// That buys detection: with f erasures, any number of errors above the limit and up to
    /// r − f − `max_errors` is certain to be refused.
    #[must_use]
    pub fn with_error_limit(mut self, max_errors: usize) -> Code<S> {
        self.policy.max_errors = max_errors;
        self
    }

    /// The same code, finding errors with `solver`. That changes its speed and nothing else.
    #[must_use]
    pub fn with_solver(mut self, solver: Solver) -> Code<S> {
        self.policy.solver = solver;
        self
    }

    /// The number of data symbols, k.
    pub fn data_len(&self) -> usize {
        self.engine.shape().data_len
    }

    /// The number of parity symbols, r.
    pub fn parity_len(&self) -> usize {
        self.engine.shape().parity_len
    }

    /// The number of symbols in a word, n.
    pub fn word_len(&self) -> usize {
        self.engine.shape().word_len()
    }

    /// The number of bits in a symbol, m.
    pub fn symbol_bits(&self) -> u32 {
        self.engine.shape().bits
    }

    /// The back end that it computes with.
    pub fn backend(&self) -> Backend {
        self.engine.backend()
    }

    /// Overwrites `parity` with that of `data`.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] or [`Error::SymbolOutOfRange`]. `parity` is then unchanged.
    pub fn encode(&self, data: &[S], parity: &mut [S]) -> Result<(), Error> {
        Workspace::with(|workspace| self.encode_with(data, parity, workspace))
    }

    /// Whether `word` is a codeword. Any damage to at most r symbols is detected.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] or [`Error::SymbolOutOfRange`].
    pub fn check(&self, word: &[S]) -> Result<bool, Error> {
        Workspace::with(|workspace| self.check_with(word, workspace))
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
        Workspace::with(|workspace| {
            self.decode_with(word, erasures, workspace)?;
            Ok(core::mem::take(&mut workspace.buffers.corrections))
        })
    }

    /// Scratch memory with which this code's `_with` methods never allocate. Its size is linear
    /// in n.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`].
    pub fn try_workspace(&self) -> Result<Workspace, Error> {
        Workspace::for_code(&self.engine.checks)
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
        Error::check_len("data symbols", self.data_len(), data.len())?;
        Error::check_len("parity symbols", self.parity_len(), parity.len())?;
        self.check_symbols(data, |_| false)?;
        self.engine.encode(data, parity, &mut workspace.buffers)
    }

    /// [`Code::check`] in the caller's workspace.
    ///
    /// # Errors
    ///
    /// As for [`Code::check`].
    pub fn check_with(&self, word: &[S], workspace: &mut Workspace) -> Result<bool, Error> {
        Error::check_len("symbols in the word", self.word_len(), word.len())?;
        self.check_symbols(word, |_| false)?;
        self.engine.is_codeword(word, &mut workspace.buffers)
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
        let (checks, buffers) = (&self.engine.checks, &mut workspace.buffers);
        let erasures = workspace.erasures.set(checks, erasures, buffers.scratch())?;
        self.check_symbols(word, |position| erasures.contains(checks.slot(position)))?;
        self.engine.decode(word, erasures, self.policy, buffers)
    }

    /// Refuses a symbol of more than m bits, unless its position is `excused`.
    pub(crate) fn check_symbols(
        &self,
        symbols: &[S],
        excused: impl Fn(usize) -> bool,
    ) -> Result<(), Error> {
        let bits = self.symbol_bits();
        let fits = |symbol: S| symbol.into() >> bits == 0;
        let union =
            || symbols.iter().fold(S::truncate(0), |all, &s| S::truncate(all.into() | s.into()));
        if bits == Self::TYPE_BITS || fits(union()) {
            return Ok(());
        }
        match (0..symbols.len()).find(|&position| !fits(symbols[position]) && !excused(position)) {
            Some(position) => {
                Err(Error::SymbolOutOfRange { position, value: symbols[position].into(), bits })
            }
            None => Ok(()),
        }
    }
}

impl<S> fmt::Debug for Code<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Code").field(&self.engine.family).field(&self.engine.shape()).finish()
    }
}
