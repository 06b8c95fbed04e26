//! The three methods for one word, behind one interface.
//!
//! A [`Code`](crate::Code) holds the one that its [`Plan`] names as a trait object. So a program
//! links the transforms only if it has a code that might use them.

use alloc::{boxed::Box, sync::Arc};
use core::panic::RefUnwindSafe;

use gf2m::raw::Unsigned;
use once_cell::race::OnceBox;

use crate::{
    Corrections, Error, Workspace,
    definition::Definition,
    engine::{Engine, Policy},
    plan::Plan,
    short::ShortCode,
    thread_cache::ThreadCached,
};

/// What the clones of a code share. Each method's tables are built when it is first used.
pub(crate) struct Tables {
    pub definition: Definition,
    pub plan: Plan,
    short: OnceBox<ShortCode>,
    engine: OnceBox<Engine>,
}

impl Tables {
    /// With the plan that suits the code, unless another is given.
    pub fn new(definition: Definition, plan: Option<Plan>) -> Arc<Tables> {
        let plan = plan.unwrap_or_else(|| Plan::new(&definition));
        Arc::new(Tables { definition, plan, short: OnceBox::new(), engine: OnceBox::new() })
    }

    #[inline]
    pub fn short(&self) -> Result<&ShortCode, Error> {
        self.short.get_or_try_init(|| ShortCode::new(&self.definition).map(Box::new))
    }

    #[inline]
    pub fn engine(&self) -> Result<&Engine, Error> {
        let build = || Engine::build(&self.definition, self.plan.on_whole_field).map(Box::new);
        self.engine.get_or_try_init(build)
    }
}

/// The caller's workspace, or `None` for the thread's.
pub(crate) type Lent<'a> = Option<&'a mut Workspace>;

#[inline]
fn within<R>(lent: Lent<'_>, job: impl FnOnce(&mut Workspace) -> R) -> R {
    match lent {
        Some(workspace) => job(workspace),
        None => job(&mut Workspace::of_thread()),
    }
}

/// These trust the lengths and the symbols that they are given. They take a word with fewer than k
/// data symbols as one that begins with zeros.
pub(crate) trait Method<S>: Send + Sync + RefUnwindSafe {
    /// Builds the tables and grows `workspace`, so that no other call here allocates.
    fn reserve(&self, workspace: &mut Workspace) -> Result<(), Error>;

    /// Overwrites `parity` with that of `data`.
    fn encode(&self, data: &[S], parity: &mut [S], lent: Lent<'_>) -> Result<(), Error>;

    fn is_codeword(&self, word: &[S], lent: Lent<'_>) -> Result<bool, Error>;

    /// Corrects a word with the erasures in `room`, and lists the corrections there. Or else it
    /// leaves the word unchanged and fails.
    fn decode(&self, word: &mut [S], policy: Policy, room: &mut Workspace) -> Result<(), Error>;

    /// The same without erasures, in the thread's workspace if it needs one.
    fn decode_errors(&self, word: &mut [S], policy: Policy) -> Result<Corrections, Error> {
        let workspace = &mut *Workspace::of_thread();
        workspace.erase_none();
        self.decode(word, policy, workspace)?;
        Ok(core::mem::take(&mut workspace.buffers.corrections))
    }
}

/// See `short/plain.rs`.
pub(crate) struct Plainly(pub Arc<Tables>);

impl<S: Unsigned> Method<S> for Plainly {
    fn reserve(&self, _: &mut Workspace) -> Result<(), Error> {
        self.0.short()?.parity_lookups(&self.0.definition)?;
        self.0.short()?.sum_lookup(&self.0.definition).map(drop)
    }

    fn encode(&self, data: &[S], parity: &mut [S], _: Lent<'_>) -> Result<(), Error> {
        self.0.short()?.encode_plainly(&self.0.definition, data, parity)
    }

    fn is_codeword(&self, word: &[S], _: Lent<'_>) -> Result<bool, Error> {
        Ok(self.0.short()?.sum_lookup(&self.0.definition)?.multiply(word) == 0)
    }

    fn decode(&self, word: &mut [S], policy: Policy, room: &mut Workspace) -> Result<(), Error> {
        let (code, definition) = (self.0.short()?, &self.0.definition);
        let (sums, erased) = (code.sum_lookup(definition)?.multiply(word), room.erased.members());
        let corrections = &mut room.buffers.corrections;
        if sums == 0 && erased.is_empty() {
            return corrections.clear_for(0);
        }
        code.decode_plainly(definition, (word, sums), erased, policy.max_errors, corrections)
    }

    /// Does without the thread's workspace, which wins `short/clean/7-5`.
    fn decode_errors(&self, word: &mut [S], policy: Policy) -> Result<Corrections, Error> {
        let (code, definition) = (self.0.short()?, &self.0.definition);
        let sums = code.sum_lookup(definition)?.multiply(word);
        if sums == 0 {
            return Ok(Corrections::default());
        }
        let mut corrections = Corrections::default();
        code.decode_plainly(definition, (word, sums), &[], policy.max_errors, &mut corrections)?;
        Ok(corrections)
    }
}

/// See `short/word.rs`.
pub(crate) struct ByMatrices(pub Arc<Tables>);

impl<S: Unsigned> Method<S> for ByMatrices {
    fn reserve(&self, workspace: &mut Workspace) -> Result<(), Error> {
        self.0.short()?.generator(self.0.definition.ops())?;
        if self.0.plan.encodes_plainly {
            self.0.short()?.parity_lookups(&self.0.definition)?;
        }
        workspace.word.reserve(self.0.definition.ops(), self.0.definition.shape)
    }

    fn encode(&self, data: &[S], parity: &mut [S], lent: Lent<'_>) -> Result<(), Error> {
        if self.0.plan.encodes_plainly {
            return self.0.short()?.encode_plainly(&self.0.definition, data, parity);
        }
        within(lent, |room| {
            self.0.short()?.encode(&self.0.definition, data, parity, &mut room.word)
        })
    }

    fn is_codeword(&self, word: &[S], lent: Lent<'_>) -> Result<bool, Error> {
        within(lent, |room| self.0.short()?.sum_powers(&self.0.definition, word, &mut room.word))
    }

    fn decode(&self, word: &mut [S], policy: Policy, room: &mut Workspace) -> Result<(), Error> {
        let (code, definition) = (self.0.short()?, &self.0.definition);
        let (erased, corrections) = (room.erased.members(), &mut room.buffers.corrections);
        // Even a codeword may have bits above m to clear from its erasures.
        if code.sum_powers(definition, word, &mut room.word)? && erased.is_empty() {
            return corrections.clear_for(0);
        }
        let errata = code.find_errata(definition, erased, policy.max_errors, &mut room.word)?;
        let too_many = || definition.shape.too_many_errors(erased.len(), policy.max_errors);
        corrections.correct(definition.shape, errata, word, too_many)
    }
}

/// See [`engine`](crate::engine).
pub(crate) struct ByTransforms(pub Arc<Tables>);

impl<S: Unsigned> Method<S> for ByTransforms {
    fn reserve(&self, workspace: &mut Workspace) -> Result<(), Error> {
        let checks = &self.0.engine()?.checks;
        workspace.buffers.reserve(checks)?;
        workspace.erasures.reserve(checks)
    }

    fn encode(&self, data: &[S], parity: &mut [S], lent: Lent<'_>) -> Result<(), Error> {
        within(lent, |room| self.0.engine()?.encode(data, parity, &mut room.buffers))
    }

    fn is_codeword(&self, word: &[S], lent: Lent<'_>) -> Result<bool, Error> {
        within(lent, |room| self.0.engine()?.is_codeword(word, &mut room.buffers))
    }

    fn decode(&self, word: &mut [S], policy: Policy, room: &mut Workspace) -> Result<(), Error> {
        let engine = self.0.engine()?;
        if !room.erasures_prepared {
            let positions = room.erased.members().iter().map(|&position| position as usize);
            room.erasures.set_positions(&engine.checks, positions, room.buffers.scratch())?;
            room.erasures_prepared = true;
        }
        engine.decode(word, &room.erasures, policy, &mut room.buffers).map(drop)
    }
}
