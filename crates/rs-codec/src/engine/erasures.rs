//! A set of erased positions, and its locator Γ: the monic polynomial with their points as roots.

use alloc::vec::Vec;

use gf2m::raw::{Line, take};
use lch_basis::raw::{Coefficients, Values};

use super::{
    check_matrix::CheckMatrix,
    slots::{Slot, SlotSet},
};
use crate::{Error, memory};

/// At most r erasures of one code, prepared for any number of words. The default is none.
#[derive(Default)]
pub(crate) struct Erasures {
    set: SlotSet,
    /// Γ on V_t, at the front.
    locator: Vec<Line>,
}

impl Erasures {
    /// Makes room for any erasures of the code.
    pub fn reserve(&mut self, checks: &CheckMatrix) -> Result<(), Error> {
        self.set.reserve(checks.slot_count, checks.shape.parity_len)?;
        memory::grow(&mut self.locator, checks.syndrome_lines(), Line::ZERO)?;
        Ok(())
    }

    /// Replaces the erasures with `positions`, which may repeat. `scratch` grows if it must.
    #[inline]
    pub fn set(
        &mut self,
        checks: &CheckMatrix,
        positions: &[usize],
        scratch: &mut Vec<Line>,
    ) -> Result<&Erasures, Error> {
        Error::check_indices(positions, checks.shape.word_len())?;
        self.set_positions(checks, positions.iter().copied(), scratch)?;
        Ok(self)
    }

    /// [`Erasures::set`] for some positions that are all in range.
    #[inline]
    pub fn set_positions(
        &mut self,
        checks: &CheckMatrix,
        positions: impl ExactSizeIterator<Item = usize>,
        scratch: &mut Vec<Line>,
    ) -> Result<(), Error> {
        self.set.clear();
        if positions.len() == 0 {
            return Ok(());
        }
        self.reserve(checks)?;
        let slots = positions.map(|position| checks.slot(position).index());
        let count = self.set.mark(checks.slot_count, slots);
        self.prepare(checks, count, scratch)
    }

    /// Lists the `count` slots that are marked, and finds their locator.
    fn prepare(
        &mut self,
        checks: &CheckMatrix,
        count: usize,
        scratch: &mut Vec<Line>,
    ) -> Result<(), Error> {
        let (domain, ops, lines) = (checks.domain(), checks.ops(), checks.syndrome_lines());
        if count > checks.shape.parity_len {
            return Err(checks.shape.too_many_errors(count, 0));
        }
        let mut scratch = memory::grow(scratch, 3 * lines, Line::ZERO)?;
        let roots = take(&mut scratch, lines);
        for (index, &slot) in self.set.list_masks(checks.slot_count).iter().enumerate() {
            ops.set(roots, index, domain.point(checks.point_index(slot)));
        }
        domain.vanishing(roots, count, Values::of_mut(&mut self.locator[..lines]), scratch);
        Ok(())
    }

    /// The memory that it holds.
    #[cfg(feature = "std")]
    pub fn bytes(&self) -> usize {
        self.set.bytes() + memory::bytes(&self.locator)
    }

    /// f.
    #[inline]
    pub fn count(&self) -> usize {
        self.slots().len()
    }

    /// Ascending.
    #[inline]
    pub fn slots(&self) -> &[Slot] {
        self.set.members()
    }

    pub fn contains(&self, slot: Slot) -> bool {
        self.slots().binary_search(&slot).is_ok()
    }

    /// Γ on V_t, or `None` without erasures, where it is 1.
    #[inline]
    pub fn locator(&self, checks: &CheckMatrix) -> Option<&Values> {
        (self.count() > 0).then(|| Values::of(&self.locator[..checks.syndrome_lines()]))
    }

    /// Sets the bit of each erased slot in the masks of a [`SlotSet`].
    pub(super) fn mark(&self, masks: &mut [u64]) {
        if self.count() > 0 {
            masks.iter_mut().zip(&self.set.masks).for_each(|(mask, erased)| *mask |= erased);
        }
    }
}

/// From the values on V_t of a locator of this degree to its derivative, in place. If the degree
/// is T, the locator must be monic.
pub(super) fn locator_derivative<'a>(
    checks: &CheckMatrix,
    locator: &'a mut Values,
    degree: usize,
) -> &'a Coefficients {
    let derivative = checks.domain().interpolate(locator);
    checks.domain().differentiate(derivative);
    checks.domain().leading_term(checks.syndrome_space, degree).add_slope(derivative);
    derivative
}
