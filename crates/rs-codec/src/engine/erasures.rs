//! A set of erased positions, and its locator Γ: the monic polynomial with their points as roots.

use alloc::vec::Vec;

use gf2m::raw::{LANES, Line, take};
use lch_basis::raw::{Coefficients, Values};

use super::{
    check_matrix::CheckMatrix,
    evaluate,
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
    pub(super) fn reserve(&mut self, checks: &CheckMatrix) -> Result<(), Error> {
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
        self.set_shortened(checks, 0, positions, scratch)
    }

    /// [`Erasures::set`] for a word that leaves out its first `padding` symbols.
    #[inline]
    pub fn set_shortened(
        &mut self,
        checks: &CheckMatrix,
        padding: usize,
        positions: &[usize],
        scratch: &mut Vec<Line>,
    ) -> Result<&Erasures, Error> {
        self.set.clear();
        if !positions.is_empty() {
            Error::check_indices(positions, checks.shape.word_len() - padding)?;
            self.set_positions(
                checks,
                positions.iter().map(|position| padding + position),
                scratch,
            )?;
        }
        Ok(self)
    }

    /// [`Erasures::set`] for some positions that are all in range.
    pub(super) fn set_positions(
        &mut self,
        checks: &CheckMatrix,
        positions: impl Iterator<Item = usize>,
        scratch: &mut Vec<Line>,
    ) -> Result<(), Error> {
        let (domain, ops, lines) = (checks.domain(), checks.ops(), checks.syndrome_lines());
        self.reserve(checks)?;
        let mut scratch = memory::grow(scratch, 3 * lines, Line::ZERO)?;

        let masks = &mut self.set.masks[..checks.slot_count.div_ceil(LANES)];
        masks.fill(0);
        for slot in positions.map(|position| checks.slot(position).index()) {
            masks[slot / LANES] |= 1 << (slot % LANES);
        }
        let count = masks.iter().map(|mask| mask.count_ones() as usize).sum();
        if count > checks.shape.parity_len {
            return Err(checks.shape.too_many_errors(count, 0));
        }

        let roots = take(&mut scratch, lines);
        for (index, &slot) in self.set.list_masks(checks.slot_count).iter().enumerate() {
            ops.set(roots, index, domain.point(checks.point_index(slot)));
        }
        domain.vanishing(roots, count, Values::of_mut(&mut self.locator[..lines]), scratch);
        Ok(())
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

    /// Γ′ at each erasure, in the order of their slots. `scratch` grows if it must.
    pub fn locator_slopes<'s>(
        &self,
        checks: &CheckMatrix,
        scratch: &'s mut Vec<Line>,
    ) -> Result<&'s [Line], Error> {
        let Some(locator) = self.locator(checks) else { return Ok(&[]) };
        let scratch_lines = 2 * locator.len() + evaluate::scratch_lines(checks);
        let mut scratch = memory::grow(scratch, scratch_lines, Line::ZERO)?;
        let slopes = take(&mut scratch, checks.ops().lines_for(self.count()));
        let derivative = locator_derivative(checks, locator.copy_in(&mut scratch), self.count());
        evaluate::at_slots(checks, derivative, self.slots(), 0, slopes, scratch);
        Ok(slopes)
    }
}

/// From the values on V_t of a locator of this degree to its derivative, in place. If the degree
/// is T, the locator must be monic.
pub(super) fn locator_derivative<'a>(
    checks: &CheckMatrix,
    locator: &'a mut Values,
    degree: usize,
) -> &'a Coefficients {
    let (domain, ops, space) = (checks.domain(), checks.ops(), checks.syndrome_space);
    let derivative = domain.interpolate(locator);
    domain.differentiate(derivative);
    if degree == space.points() {
        // The leading term is s_t, which the values do not show.
        let constant = ops.get(derivative, 0) ^ domain.subspace_slope(space.dimension);
        ops.set(derivative, 0, constant);
    }
    derivative
}
