//! The memory for work on one word.

use alloc::vec::Vec;
use core::fmt;

use gf2m::raw::Line;
use lch_basis::raw::Coefficients;

use super::{
    check_matrix::CheckMatrix, erasures::Erasures, forney, key_equation, slots::SlotSet, syndrome,
};
use crate::{Corrections, Error, memory, thread_cache::thread_cached};

/// Scratch memory for the `_with` methods of [`Code`](crate::Code).
///
/// Any workspace serves any code, and grows when it must. One from
/// [`Code::try_workspace`](crate::Code::try_workspace) never needs to, for that code.
#[derive(Default)]
pub struct Workspace {
    pub(crate) erasures: Erasures,
    pub(crate) buffers: Buffers,
}

/// Room for the results of a decode. No call reads what an earlier one left.
#[derive(Default)]
pub(crate) struct Buffers {
    pub(super) syndrome: Vec<Line>,
    pub(super) later: LaterBuffers,
    pub corrections: Corrections,
}

/// Room for steps 2 to 4. Its `scratch` also serves step 1 and the erasures.
#[derive(Default)]
pub(super) struct LaterBuffers {
    pub scratch: Vec<Line>,
    pub roots: SlotSet,
    pub errata: Vec<Erratum>,
}

/// A symbol that is wrong or erased.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Erratum {
    /// No code has more than 2^32 positions.
    pub position: u32,
    /// The received symbol xor the right one.
    pub value: u32,
}

// The locator, roots, errata and corrections each take up to about twice the syndrome's memory.
thread_cached!(Workspace, |this| {
    size_of::<Line>() * (this.buffers.later.scratch.len() + 8 * this.buffers.syndrome.len())
});

impl Workspace {
    /// One that never needs to grow for this code.
    pub(crate) fn for_code(checks: &CheckMatrix) -> Result<Workspace, Error> {
        let mut workspace = Workspace::default();
        workspace.buffers.later.reserve(checks)?;
        workspace.buffers.for_syndrome(checks)?;
        workspace.buffers.corrections.clear_for(checks.shape.parity_len)?;
        workspace.erasures.reserve(checks)?;
        Ok(workspace)
    }
}

impl Buffers {
    /// The scratch, which grows as its user needs.
    #[inline]
    pub fn scratch(&mut self) -> &mut Vec<Line> {
        &mut self.later.scratch
    }

    /// Room for a syndrome, and the scratch to compute it in. That is all that a clean word needs.
    #[inline]
    pub(super) fn for_syndrome(
        &mut self,
        checks: &CheckMatrix,
    ) -> Result<(&mut Coefficients, &mut [Line]), Error> {
        let scratch_lines = syndrome::scratch_lines(checks);
        let scratch = memory::grow(&mut self.later.scratch, scratch_lines, Line::ZERO)?;
        let syndrome = memory::grow(&mut self.syndrome, checks.syndrome_lines(), Line::ZERO)?;
        Ok((Coefficients::of_mut(syndrome), scratch))
    }
}

impl LaterBuffers {
    /// Makes room for any damage to a word of this code.
    pub fn reserve(&mut self, checks: &CheckMatrix) -> Result<(), Error> {
        // The syndrome's values and the solution stay while the steps work beside them.
        let kept = checks.syndrome_lines() + key_equation::solution_lines(checks);
        let working = key_equation::scratch_lines(checks).max(forney::scratch_lines(checks));
        memory::grow(&mut self.scratch, kept + working, Line::ZERO)?;
        self.roots.reserve(checks.slot_count, checks.shape.parity_len)?;
        memory::clear_for(&mut self.errata, checks.shape.parity_len)
    }
}

impl fmt::Debug for Workspace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Workspace").finish_non_exhaustive()
    }
}
