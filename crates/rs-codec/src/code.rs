//! Codes for single words.

use alloc::sync::Arc;
use core::fmt;

use gf2m::Backend;

use crate::{
    Corrections, Cyclic, Error, Solver, Workspace,
    definition::{Definition, Family, Shape},
    engine::Policy,
    method::{ByMatrices, ByTransforms, Method, Plainly, Tables},
    plan::{Plan, WordMethod},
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
/// Build it once: clones share its tables, and so can threads. A short code builds them at its first
/// use, in a few microseconds for the usual ones. Building and every call need memory linear in n.
/// Encoding and checking take O(n lg r), and decoding O(n lg r + r lg² r), or O(n lg r) for few
/// errors. A code on cyclic or chosen points that is far shorter than its field takes O(n lg² r) for
/// each. With no parity, a code protects nothing, and every word is a codeword.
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
    pub(crate) tables: Arc<Tables>,
    pub(crate) policy: Policy,
    /// For one word at a time.
    pub(crate) method: Arc<dyn Method<S>>,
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
        let shape = Shape { bits: cyclic.bits(), data_len, parity_len };
        if const { size_of::<S>() == 1 } {
            // No plan gives these the transforms. Saying so here lets the linker drop them.
            return Ok(Self::short(
                Self::tables(Family::Cyclic(cyclic), shape)?,
                Policy::default(),
            ));
        }
        Self::build(Family::Cyclic(cyclic), shape)
    }

    pub(crate) fn build(family: Family, shape: Shape) -> Result<Code<S>, Error> {
        Self::planned(Self::tables(family, shape)?, Policy::default()).checked()
    }

    /// The same on a back end, for a shape whose symbols fit `S`.
    pub(crate) fn build_on(
        family: Family,
        shape: Shape,
        backend: Backend,
        plan: Option<Plan>,
    ) -> Result<Code<S>, Error> {
        Self::planned(Tables::new(family, shape, backend, plan)?, Policy::default()).checked()
    }

    fn tables(family: Family, shape: Shape) -> Result<Arc<Tables>, Error> {
        Self::check_bits(shape.bits)?;
        Tables::new(family, shape, Backend::active(), None)
    }

    fn planned(tables: Arc<Tables>, policy: Policy) -> Code<S> {
        if tables.plan.words != WordMethod::Transforms && policy.solver == Solver::Fastest {
            return Self::short(tables, policy);
        }
        Code { tables, policy, method: Arc::new(ByTransforms) }
    }

    fn short(tables: Arc<Tables>, policy: Policy) -> Code<S> {
        let is_plain = tables.plan.words == WordMethod::Plain;
        Code {
            tables,
            policy,
            method: if is_plain { Arc::new(Plainly) } else { Arc::new(ByMatrices) },
        }
    }

    /// Builds the tables of a long code at once, so that one that is too large is refused.
    fn checked(self) -> Result<Code<S>, Error> {
        if self.tables.plan.words == WordMethod::Transforms {
            self.tables.engine()?;
        }
        Ok(self)
    }

    /// The same code, with tables for a back end and a plan.
    fn rebuilt(&self, backend: Backend, plan: Option<Plan>) -> Result<Code<S>, Error> {
        let Definition { family, shape, .. } = &self.tables.definition;
        Ok(Self::planned(
            Self::build_on(family.clone(), *shape, backend, plan)?.tables,
            self.policy,
        ))
    }

    /// How it is computed with.
    #[doc(hidden)]
    pub fn plan(&self) -> Plan {
        self.tables.plan
    }

    /// The same code by other methods, which must be able to take its shape.
    #[doc(hidden)]
    pub fn with_plan(&self, plan: Plan) -> Result<Code<S>, Error> {
        self.rebuilt(self.backend(), Some(plan))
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
        self.rebuilt(backend, None)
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
    pub fn with_solver(self, solver: Solver) -> Code<S> {
        Self::planned(self.tables, Policy { solver, ..self.policy })
    }

    #[inline]
    pub(crate) fn shape(&self) -> Shape {
        self.tables.definition.shape
    }

    /// The number of data symbols, k.
    pub fn data_len(&self) -> usize {
        self.shape().data_len
    }

    /// The number of parity symbols, r.
    pub fn parity_len(&self) -> usize {
        self.shape().parity_len
    }

    /// The number of symbols in a word, n.
    pub fn word_len(&self) -> usize {
        self.shape().word_len()
    }

    /// The number of bits in a symbol, m.
    pub fn symbol_bits(&self) -> u32 {
        self.shape().bits
    }

    /// The back end that it computes with.
    pub fn backend(&self) -> Backend {
        self.tables.definition.basis.field().backend()
    }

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
            return self.method.decode_errors(&self.tables, word, self.policy);
        }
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
        let mut workspace = Workspace::default();
        self.method.reserve(&self.tables, &mut workspace)?;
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
    fn encode_in(
        &self,
        data: &[S],
        parity: &mut [S],
        workspace: Option<&mut Workspace>,
    ) -> Result<(), Error> {
        Error::check_len("data symbols", self.data_len(), data.len())?;
        Error::check_len("parity symbols", self.parity_len(), parity.len())?;
        self.check_symbols(data, |_| false)?;
        self.method.encode(&self.tables, data, parity, workspace)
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
    fn check_in(&self, word: &[S], workspace: Option<&mut Workspace>) -> Result<bool, Error> {
        Error::check_len("symbols in the word", self.word_len(), word.len())?;
        self.check_symbols(word, |_| false)?;
        self.method.is_codeword(&self.tables, word, workspace)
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
        self.method.decode(&self.tables, word, self.policy, workspace)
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

impl<S> fmt::Debug for Code<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Definition { family, shape, .. } = &self.tables.definition;
        f.debug_tuple("Code").field(family).field(shape).finish()
    }
}
