//! The engine's memory for one word.

use alloc::vec::Vec;

use gf2m::raw::Line;
use lch_basis::raw::Coefficients;

use super::{check_matrix::CheckMatrix, forney, key_equation, slots::SlotSet, syndrome};
use crate::{Corrections, Error, corrections::Erratum, memory};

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

impl Buffers {
    /// Makes room for any word of this code.
    pub fn reserve(&mut self, checks: &CheckMatrix) -> Result<(), Error> {
        self.later.reserve(checks)?;
        self.for_syndrome(checks).map(drop)
    }

    /// The memory that it holds.
    #[cfg(feature = "std")]
    pub fn bytes(&self) -> usize {
        use memory::bytes;
        let Buffers { syndrome, later, corrections } = self;
        let later = bytes(&later.scratch) + later.roots.bytes() + bytes(&later.errata);
        bytes(syndrome) + later + corrections.bytes()
    }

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
