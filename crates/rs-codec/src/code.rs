//! Building a code for words. Its calls are in [`calls`](crate::calls) and [`batch`](crate::batch).

use alloc::sync::Arc;
use core::fmt;

use gf2m::Backend;

use crate::{
    Cyclic, Error, Solver,
    definition::{Definition, Family, Shape},
    engine::Policy,
    method::{ByMatrices, ByTransforms, Method, Plainly, Tables},
    plan::{Plan, WordMethod},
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
/// use, in a few microseconds for the usual ones. They take O(n·r) memory, up to 14 MiB. All else
/// needs memory linear in n.
///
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
    pub(crate) const TYPE_BITS: u32 = 8 * size_of::<S>() as u32;

    /// The code whose symbols use all m bits of `S`, for any lengths that sum to at most 2^m.
    /// They are k and r, so a (255,223) code is `new(223, 32)`.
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
        if const { size_of::<S>() > 1 } {
            return Self::build(Family::Cyclic(cyclic), shape);
        }
        // No plan gives these the transforms. Saying so here lets the linker drop them.
        Self::check_bits(shape.bits)?;
        let definition = Definition::new(Family::Cyclic(cyclic), shape, Backend::active())?;
        Ok(Self::short(Tables::new(definition, None), Policy::default()))
    }

    pub(crate) fn build(family: Family, shape: Shape) -> Result<Code<S>, Error> {
        Self::check_bits(shape.bits)?;
        Self::build_on(family, shape, Backend::active(), None)
    }

    /// The same on a back end, for a shape whose symbols fit `S`.
    pub(crate) fn build_on(
        family: Family,
        shape: Shape,
        backend: Backend,
        plan: Option<Plan>,
    ) -> Result<Code<S>, Error> {
        let tables = Tables::new(Definition::new(family, shape, backend)?, plan);
        if tables.plan.words == WordMethod::Transforms {
            // At once, so that a code that is too large is refused.
            tables.engine()?;
        }
        Ok(Self::planned(tables, Policy::default()))
    }

    /// The same code, with tables for a back end and a plan.
    fn rebuilt(&self, backend: Backend, plan: Option<Plan>) -> Result<Code<S>, Error> {
        let Definition { family, shape, .. } = &self.tables.definition;
        let code = Self::build_on(family.clone(), *shape, backend, plan)?;
        Ok(Self::planned(code.tables, self.policy))
    }

    fn planned(tables: Arc<Tables>, policy: Policy) -> Code<S> {
        if tables.plan.words != WordMethod::Transforms && policy.solver == Solver::Fastest {
            return Self::short(tables, policy);
        }
        Code { method: Arc::new(ByTransforms(tables.clone())), tables, policy }
    }

    fn short(tables: Arc<Tables>, policy: Policy) -> Code<S> {
        let method: Arc<dyn Method<S>> = match tables.plan.words {
            WordMethod::Plain => Arc::new(Plainly(tables.clone())),
            _ => Arc::new(ByMatrices(tables.clone())),
        };
        Code { tables, policy, method }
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
    ///
    /// With any but [`Solver::Fastest`], single words are also encoded and checked by transforms, which
    /// are slower on short ones.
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
}

impl<S> fmt::Debug for Code<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Definition { family, shape, .. } = &self.tables.definition;
        f.debug_tuple("Code").field(family).field(shape).finish()
    }
}
