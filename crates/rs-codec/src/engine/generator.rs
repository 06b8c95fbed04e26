//! How any r symbols of a codeword follow from the other k, as a matrix.
//!
//! Let Γ be the locator of the r *unknown* positions. For an unknown position l, Γ(x) / (x + a_l)
//! has degree below r, so it is a check, and it vanishes at the other unknown positions. That gives
//!
//! c_l = Σ c_i · u_i·Γ(a_i) / ((a_i + a_l) · u_l·Γ′(a_l)), over the known positions i.
//!
//! So the matrix is fixed by a point and a weight for each position, and one row of it takes O(k).

use alloc::vec::Vec;

use gf2m::raw::{FieldOps, Line, Working};
use lch_basis::raw::Values;

use super::{check_matrix::CheckMatrix, workspace::Workspace};
use crate::{Error, memory, thread_cache::ThreadCached};

/// A row or a column of a [`Generator`].
#[derive(Clone, Copy)]
pub(crate) struct Term {
    pub position: usize,
    point: Working,
    /// u·Γ(a) if the position is known, and otherwise 1 / (u·Γ′(a)).
    weight: Working,
}

/// The matrix from the known symbols to the unknown ones. Both lists ascend by position.
pub(crate) struct Generator {
    pub known: Vec<Term>,
    pub unknown: Vec<Term>,
}

impl Generator {
    /// `unknown` is r distinct positions, of a code whose slots are points.
    pub fn new(checks: &CheckMatrix, unknown: &[usize]) -> Result<Generator, Error> {
        let (domain, ops, shape) = (checks.domain(), checks.ops(), checks.shape);
        let mut generator = Generator {
            known: memory::with_capacity(shape.data_len)?,
            unknown: memory::with_capacity(shape.parity_len)?,
        };
        Workspace::with(|Workspace { erasures, buffers }| {
            let erasures = erasures.set(checks, unknown, buffers.scratch())?;
            let lines = checks.syndrome_lines() + 2 * checks.word_lines;
            let mut scratch = memory::grow(buffers.scratch(), lines, Line::ZERO)?;
            let [values, slopes] = [(); 2].map(|()| Values::take(&mut scratch, checks.word_lines));
            match erasures.locator(checks) {
                Some(locator) => {
                    let locator = domain.interpolate(locator.copy_in(&mut scratch));
                    domain.evaluate_span(locator, values, 0);
                    domain.differentiate(locator);
                    domain.evaluate_span(locator, slopes, 0);
                }
                None => ops.fill(values, 1),
            }
            // If r = T, then Γ has the leading term s_t, which its values on V_t do not show.
            let t = checks.syndrome_space.dimension;
            let has_leading_term = shape.parity_len == checks.syndrome_space.points();
            for position in 0..shape.word_len() {
                let (slot, column) = (checks.slot(position), checks.column(position));
                let (mut value, mut slope) = (ops.get(values, slot.index()), 0);
                if has_leading_term {
                    value ^= ops.mul(domain.norm(t), domain.twiddle(t, checks.point_index(slot)));
                    slope = domain.subspace_slope(t);
                }
                let term = |weight| Term { position, point: column.point, weight };
                if value != 0 {
                    generator.known.push(term(ops.mul(column.multiplier, value)));
                } else {
                    slope ^= ops.get(slopes, slot.index());
                    generator.unknown.push(term(ops.inv(ops.mul(column.multiplier, slope))));
                }
            }
            Ok(generator)
        })
    }

    /// What the `known` symbol is multiplied by, in the sum that gives the `unknown` one.
    #[inline]
    pub fn entry(ops: &FieldOps, unknown: &Term, known: &Term) -> Working {
        ops.mul(ops.mul(known.weight, unknown.weight), ops.inv(known.point ^ unknown.point))
    }
}
