//! The paper's four steps: syndrome, key equation, roots and values.
//!
//! With Γ the erasure locator and r′ = r − f, the key equation is z = λ·Γ·s modulo s_t, with
//! deg z < T − r′ + deg λ. A locator λ is accepted only if 2·deg λ ≤ r′, z obeys that bound, and λ
//! has as many roots among the unerased positions as its degree. Those three prove that the
//! corrected word is a codeword. The paper asks only for the last, which is not enough. z is
//! computed afresh from λ, so the proof does not rely on how λ was found.

use gf2m::raw::{LANES, Line, Unsigned, take};
use hgcd::raw::Solver;

use super::{Engine, Erasures, Placement, Workspace, erasures::list_bits, forney::Solution};
use crate::{Corrections, Error};

/// The size of the short key equation that is tried first, so that few errors cost little.
const TRIAL_SIZE: usize = 256;

/// An error locator.
struct Locator<'a> {
    /// On V_t.
    values: &'a mut [Line],
    coefficients: &'a mut [Line],
}

impl Engine {
    pub(super) fn decode_scratch(&self) -> usize {
        let solver =
            Solver::new(self.domain()).scratch(self.len, self.shape.parity_len.div_ceil(2));
        5 * self.len + solver.max(5 * self.len + self.points_scratch())
    }

    /// Corrects `word`, with the workspace's erasures and at most `limit` errors.
    pub fn decode<'w, S: Unsigned>(
        &self,
        word: &mut [S],
        limit: usize,
        workspace: &'w mut Workspace,
    ) -> Result<&'w Corrections, Error> {
        workspace.corrections.positions.clear();
        workspace.corrections.values.clear();
        let erased = workspace.erasures.slots.len();
        if self.syndrome(word, workspace) && erased == 0 {
            return Ok(&workspace.corrections);
        }
        if !self.solve(None, limit, workspace) {
            return Err(self.too_many_errors(erased, limit));
        }
        self.sort_errata(workspace);
        // Only an erasure can have bits above m. The syndrome ignored them.
        let excess = !(u32::MAX >> (32 - self.shape.bits()));
        let Workspace { sorted, corrections: Corrections { positions, values }, .. } = workspace;
        sorted.retain_mut(|entry| {
            let symbol = &mut word[(*entry >> 32) as usize];
            let old: u32 = (*symbol).into();
            *entry |= u64::from(old & excess);
            *symbol = S::truncate(old ^ *entry as u32);
            *entry as u32 != 0
        });
        positions.extend(sorted.iter().map(|&entry| (entry >> 32) as usize));
        values.extend(sorted.iter().map(|&entry| entry as u32));
        Ok(&workspace.corrections)
    }

    /// Lists the errata with their values in order of position.
    pub(super) fn sort_errata(&self, workspace: &mut Workspace) {
        let Workspace { errata, values, sorted, .. } = workspace;
        sorted.clear();
        sorted.extend(errata.iter().zip(&*values).map(|(&slot, &value)| {
            let position = self.position(slot as usize).expect("errata lie on positions");
            (position as u64) << 32 | u64::from(value)
        }));
        match self.placement {
            Placement::Runs { data, .. } => {
                sorted.rotate_left(errata.partition_point(|&slot| (slot as usize) < data));
            }
            Placement::Table { .. } => sorted.sort_unstable(),
        }
    }

    /// From the workspace's syndrome to its errata and their values, or `false` if there are too
    /// many. The erasures are the workspace's unless others are given.
    pub(super) fn solve(
        &self,
        erasures: Option<&Erasures>,
        limit: usize,
        workspace: &mut Workspace,
    ) -> bool {
        workspace.reserve_decode(self);
        let (domain, ops, len) = (self.domain(), self.ops(), self.len);
        let Workspace { word, syndrome, scratch, masks, errata, values, .. } = workspace;
        let erasures = erasures.unwrap_or(&workspace.erasures);
        let (word, syndrome) = (&mut word[..self.word_lines], &mut syndrome[..len]);
        let (erased, mut scratch) = (erasures.slots.len(), &mut scratch[..]);
        let spare = self.shape.parity_len - erased;

        let residual = take(&mut scratch, len);
        residual.copy_from_slice(syndrome);
        domain.old_evaluate(residual);
        let mut modified = &*residual;
        if erased > 0 {
            let product = take(&mut scratch, len);
            product.copy_from_slice(residual);
            ops.multiply(product, &erasures.locator[..len]);
            syndrome.copy_from_slice(product);
            domain.old_interpolate(syndrome);
            modified = product;
        }

        let (slope, numerator);
        if ops.trimmed_len(syndrome) <= (1 << self.log) - spare {
            // The erasures explain everything, so λ = 1.
            errata.clone_from(&erasures.slots);
            (slope, numerator) = (take(&mut scratch, len), syndrome);
            slope.copy_from_slice(&erasures.locator[..len]);
            self.locator_slope(slope, erased);
        } else {
            let mut locator =
                Locator { values: take(&mut scratch, len), coefficients: take(&mut scratch, len) };
            numerator = take(&mut scratch, len);
            let errors = self.locate((syndrome, modified), spare, &mut locator, numerator, scratch);
            let Some(errors) = errors.filter(|&errors| errors <= limit) else { return false };

            let masks = &mut masks[..self.slots.div_ceil(LANES)];
            self.find_roots(locator.coefficients, masks, (word, scratch));
            if erased > 0 {
                masks.iter_mut().zip(&erasures.masks).for_each(|(mask, erased)| *mask |= erased);
            }
            list_bits(masks, errata);
            let placed = |&slot: &u32| self.position(slot as usize).is_some();
            if errata.len() != errors + erased || !errata.iter().all(placed) {
                return false;
            }
            if erased > 0 {
                slope = locator.values;
                ops.multiply(slope, &erasures.locator[..len]);
                self.locator_slope(slope, errata.len());
            } else {
                slope = locator.coefficients;
                domain.old_differentiate(&mut slope[..domain.transform_lines(errors + 1)]);
            }
        }
        self.error_values(Solution { errata, residual, numerator, slope }, values, (word, scratch));
        true
    }

    /// Step 2: finds λ and z from the coefficients and values of Γ·s, and returns deg λ if the
    /// degree conditions hold.
    fn locate(
        &self,
        (syndrome, values): (&[Line], &[Line]),
        spare: usize,
        locator: &mut Locator<'_>,
        numerator: &mut [Line],
        scratch: &mut [Line],
    ) -> Option<usize> {
        let (domain, ops, size) = (self.domain(), self.ops(), 1 << self.log);
        let mut accept = |locator: &Locator<'_>| {
            let errors = ops.trimmed_len(locator.coefficients).checked_sub(1)?;
            numerator.copy_from_slice(values);
            ops.multiply(numerator, locator.values);
            domain.old_interpolate(numerator);
            (2 * errors <= spare && ops.trimmed_len(numerator) <= size - spare + errors)
                .then_some(errors)
        };
        if spare >= 4 * TRIAL_SIZE
            && self.try_few_errors(syndrome, locator, scratch)
            && let Some(errors) = accept(locator)
        {
            return Some(errors);
        }
        let stop = size - spare.div_ceil(2);
        Solver::new(domain).key_equation((syndrome, values), stop, locator.values, scratch);
        locator.coefficients.copy_from_slice(locator.values);
        domain.old_interpolate(locator.coefficients);
        accept(locator)
    }

    /// The top of a syndrome is the syndrome of a code with less parity. If that one finds fewer
    /// errors than it could, its locator is very likely the right one.
    fn try_few_errors(
        &self,
        syndrome: &[Line],
        locator: &mut Locator<'_>,
        mut scratch: &mut [Line],
    ) -> bool {
        let (domain, ops) = (self.domain(), self.ops());
        let top = &syndrome[syndrome.len() - ops.lines_for(TRIAL_SIZE)..];
        let (guess, rest) = locator.coefficients.split_at_mut(top.len());
        let values = take(&mut scratch, top.len());
        domain.old_evaluate_span(top, values, 0);
        Solver::new(domain).key_equation((top, values), TRIAL_SIZE / 2, guess, scratch);
        domain.old_interpolate(guess);
        if ops.trimmed_len(guess) > TRIAL_SIZE / 2 {
            return false;
        }
        rest.fill(Line::ZERO);
        domain.old_evaluate_span(self.trim(guess), locator.values, 0);
        true
    }
}
