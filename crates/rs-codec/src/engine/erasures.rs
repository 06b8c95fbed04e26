//! A set of erased positions, and its locator.

use alloc::vec::Vec;

use gf2m::raw::{LANES, Line, take};

use super::{Engine, Workspace};
use crate::{Error, spare::at_least};

#[derive(Default)]
pub(crate) struct Erasures {
    /// Ascending.
    pub slots: Vec<u32>,
    /// The same, as a bit for each slot. Stale if there are none.
    pub(super) masks: Vec<u64>,
    /// The values on V_t of Γ, the monic polynomial with the erased points as its roots. Stale if
    /// there are none.
    pub locator: Vec<Line>,
}

/// Replaces `indices` with those of the set bits.
pub(super) fn list_bits(masks: &[u64], indices: &mut Vec<u32>) {
    indices.clear();
    for (block, &mask) in masks.iter().enumerate() {
        let mut rest = mask;
        indices.extend((0..mask.count_ones()).map(|_| {
            let lane = rest.trailing_zeros();
            rest &= rest - 1;
            (block * LANES) as u32 + lane
        }));
    }
}

impl Engine {
    /// Makes `positions` the erasures of the workspace, for any number of words.
    pub fn set_erasures(
        &self,
        positions: &[usize],
        workspace: &mut Workspace,
    ) -> Result<(), Error> {
        workspace.erasures.slots.clear();
        if positions.is_empty() {
            return Ok(());
        }
        Error::check_indices(positions, self.shape.word_len())?;
        let masks = at_least(&mut workspace.erasures.masks, self.slots.div_ceil(LANES), 0);
        masks.fill(0);
        for slot in positions.iter().map(|&position| self.slot(position)) {
            masks[slot / LANES] |= 1 << (slot % LANES);
        }
        let count = masks.iter().map(|mask| mask.count_ones() as usize).sum();
        if count > self.shape.parity_len {
            return Err(self.too_many_errors(count, 0));
        }
        list_bits(masks, &mut workspace.erasures.slots);

        let (domain, ops) = (self.domain(), self.ops());
        let mut scratch = at_least(&mut workspace.scratch, 3 * self.len, Line::ZERO);
        let roots = take(&mut scratch, self.len);
        for (index, &slot) in workspace.erasures.slots.iter().enumerate() {
            ops.set(roots, index, domain.point(self.point_index(slot)));
        }
        let locator = at_least(&mut workspace.erasures.locator, self.len, Line::ZERO);
        domain.old_vanishing(roots, count, locator, scratch);
        Ok(())
    }

    pub fn is_erased(&self, position: usize, workspace: &Workspace) -> bool {
        workspace.erasures.slots.binary_search(&(self.slot(position) as u32)).is_ok()
    }

    /// Replaces the values on V_t of a locator of this degree with its derivative's coefficients.
    /// If the degree is T, it must be monic.
    pub(super) fn locator_slope(&self, locator: &mut [Line], degree: usize) {
        let (domain, ops) = (self.domain(), self.ops());
        domain.old_interpolate(locator);
        domain.old_differentiate(locator);
        if degree == 1 << self.log {
            // The leading term is s_t, which the values do not show.
            ops.set(locator, 0, ops.get(locator, 0) ^ domain.subspace_slope(self.log));
        }
    }

    /// Γ′ at each of the workspace's erasures, of which there must be some.
    pub fn erasure_slopes<'w>(&self, workspace: &'w mut Workspace) -> &'w [Line] {
        workspace.reserve_decode(self);
        let Workspace { word, scratch, erasures, .. } = workspace;
        let mut scratch = &mut scratch[..];
        let (slope, values) = (take(&mut scratch, self.len), take(&mut scratch, self.len));
        slope.copy_from_slice(&erasures.locator[..self.len]);
        self.locator_slope(slope, erasures.slots.len());
        self.evaluate_at(
            slope,
            (&erasures.slots, 0),
            values,
            (&mut word[..self.word_lines], scratch),
        );
        values
    }
}
