//! The three methods for one word, behind one interface.
//!
//! A [`Code`](crate::Code) holds the one that its [`Plan`] names as a trait object. So a program
//! links the transforms only if it has a code that might use them.

use alloc::{boxed::Box, sync::Arc};
use core::panic::RefUnwindSafe;

use gf2m::{Backend, raw::Unsigned};
use once_cell::race::OnceBox;

use crate::{
    Corrections, Error, Workspace,
    corrections::Erratum,
    definition::{Definition, Family, Shape},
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
    pub fn new(
        family: Family,
        shape: Shape,
        backend: Backend,
        plan: Option<Plan>,
    ) -> Result<Arc<Tables>, Error> {
        let definition = Definition::new(family, shape, backend)?;
        let plan = plan.unwrap_or_else(|| Plan::new(&definition));
        Ok(Arc::new(Tables { definition, plan, short: OnceBox::new(), engine: OnceBox::new() }))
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

/// These trust the lengths and the symbols that they are given. They take a word with fewer than k
/// data symbols as one that begins with zeros. Without a workspace, they use the thread's.
pub(crate) trait Method<S>: Send + Sync + RefUnwindSafe {
    /// Builds the tables and grows `workspace`, so that no other call here allocates.
    fn reserve(&self, tables: &Tables, workspace: &mut Workspace) -> Result<(), Error>;

    /// Overwrites `parity` with that of `data`.
    fn encode(
        &self,
        tables: &Tables,
        data: &[S],
        parity: &mut [S],
        workspace: Option<&mut Workspace>,
    ) -> Result<(), Error>;

    fn is_codeword(
        &self,
        tables: &Tables,
        word: &[S],
        workspace: Option<&mut Workspace>,
    ) -> Result<bool, Error>;

    /// Corrects a word with the workspace's erasures, and lists the corrections there. Or else it
    /// leaves the word unchanged and fails.
    fn decode(
        &self,
        tables: &Tables,
        word: &mut [S],
        policy: Policy,
        workspace: &mut Workspace,
    ) -> Result<(), Error>;

    /// The same without erasures, in the thread's workspace if it needs one.
    fn decode_errors(
        &self,
        tables: &Tables,
        word: &mut [S],
        policy: Policy,
    ) -> Result<Corrections, Error> {
        Workspace::with(|workspace| {
            workspace.erase(tables.definition.shape, word.len(), &[])?;
            self.decode(tables, word, policy, workspace)?;
            Ok(core::mem::take(&mut workspace.buffers.corrections))
        })
    }
}

#[inline]
fn lend<R>(workspace: Option<&mut Workspace>, job: impl FnOnce(&mut Workspace) -> R) -> R {
    match workspace {
        Some(workspace) => job(workspace),
        None => Workspace::with(job),
    }
}

/// See [`ShortCode::decode_plainly`].
pub(crate) struct Plainly;

impl<S: Unsigned> Method<S> for Plainly {
    fn reserve(&self, tables: &Tables, _: &mut Workspace) -> Result<(), Error> {
        tables.short()?.parity_lookup(&tables.definition)?;
        tables.short()?.sum_lookup(&tables.definition).map(drop)
    }

    fn encode(
        &self,
        tables: &Tables,
        data: &[S],
        parity: &mut [S],
        _: Option<&mut Workspace>,
    ) -> Result<(), Error> {
        tables.short()?.encode_plainly(&tables.definition, data, parity)
    }

    fn is_codeword(
        &self,
        tables: &Tables,
        word: &[S],
        _: Option<&mut Workspace>,
    ) -> Result<bool, Error> {
        Ok(tables.short()?.sum_lookup(&tables.definition)?.multiply(word) == 0)
    }

    fn decode(
        &self,
        tables: &Tables,
        word: &mut [S],
        policy: Policy,
        workspace: &mut Workspace,
    ) -> Result<(), Error> {
        let (erased, corrections) =
            (workspace.erased.members(), &mut workspace.buffers.corrections);
        tables.short()?.decode_plainly(
            &tables.definition,
            word,
            erased,
            policy.max_errors,
            corrections,
        )
    }

    fn decode_errors(
        &self,
        tables: &Tables,
        word: &mut [S],
        policy: Policy,
    ) -> Result<Corrections, Error> {
        let mut corrections = Corrections::default();
        tables.short()?.decode_plainly(
            &tables.definition,
            word,
            &[],
            policy.max_errors,
            &mut corrections,
        )?;
        Ok(corrections)
    }
}

/// See [`short`](crate::short).
pub(crate) struct ByMatrices;

impl<S: Unsigned> Method<S> for ByMatrices {
    fn reserve(&self, tables: &Tables, workspace: &mut Workspace) -> Result<(), Error> {
        tables.short()?.generator(tables.definition.ops())?;
        workspace.word.reserve(tables.definition.ops(), tables.definition.shape)
    }

    fn encode(
        &self,
        tables: &Tables,
        data: &[S],
        parity: &mut [S],
        workspace: Option<&mut Workspace>,
    ) -> Result<(), Error> {
        lend(workspace, |workspace| {
            tables.short()?.encode(&tables.definition, data, parity, &mut workspace.word)
        })
    }

    fn is_codeword(
        &self,
        tables: &Tables,
        word: &[S],
        workspace: Option<&mut Workspace>,
    ) -> Result<bool, Error> {
        lend(workspace, |workspace| {
            tables.short()?.sum_powers(&tables.definition, word, &mut workspace.word)
        })
    }

    fn decode(
        &self,
        tables: &Tables,
        word: &mut [S],
        policy: Policy,
        workspace: &mut Workspace,
    ) -> Result<(), Error> {
        let (code, definition, erased) =
            (tables.short()?, &tables.definition, workspace.erased.members());
        let mut errata: Option<&[Erratum]> = Some(&[]);
        // Even a codeword may have bits above m to clear from its erasures.
        if !code.sum_powers(definition, word, &mut workspace.word)? || !erased.is_empty() {
            errata =
                code.find_errata(definition, erased, policy.max_errors, &mut workspace.word)?;
        }
        let too_many = || definition.shape.too_many_errors(erased.len(), policy.max_errors);
        workspace.buffers.corrections.correct(definition.shape, errata, word, too_many)
    }
}

/// See [`engine`](crate::engine).
pub(crate) struct ByTransforms;

impl<S: Unsigned> Method<S> for ByTransforms {
    fn reserve(&self, tables: &Tables, workspace: &mut Workspace) -> Result<(), Error> {
        let checks = &tables.engine()?.checks;
        workspace.buffers.reserve(checks)?;
        workspace.erasures.reserve(checks)
    }

    fn encode(
        &self,
        tables: &Tables,
        data: &[S],
        parity: &mut [S],
        workspace: Option<&mut Workspace>,
    ) -> Result<(), Error> {
        lend(workspace, |workspace| tables.engine()?.encode(data, parity, &mut workspace.buffers))
    }

    fn is_codeword(
        &self,
        tables: &Tables,
        word: &[S],
        workspace: Option<&mut Workspace>,
    ) -> Result<bool, Error> {
        lend(workspace, |workspace| tables.engine()?.is_codeword(word, &mut workspace.buffers))
    }

    fn decode(
        &self,
        tables: &Tables,
        word: &mut [S],
        policy: Policy,
        workspace: &mut Workspace,
    ) -> Result<(), Error> {
        let (engine, Workspace { erased, has_erasures, erasures, buffers, .. }) =
            (tables.engine()?, workspace);
        if !*has_erasures {
            let positions = erased.members().iter().map(|&position| position as usize);
            erasures.set_positions(&engine.checks, positions, buffers.scratch())?;
            *has_erasures = true;
        }
        engine.decode(word, erasures, policy, buffers).map(drop)
    }
}
