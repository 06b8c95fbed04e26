//! The four steps on rows.
//!
//! 1. The remainder gives the power sums s_j = Σ w_i·u_i·a_i^j for j < r.
//! 2. [`key_equation`]: they give the locator Ψ of errors and erasures, of degree L.
//! 3. [`roots`]: evaluating Ψ gives their places.
//! 4. [`forney`]: a quotient at each place gives its value.
//!
//! Ψ generates all r sums from the first L. If it has L roots among the positions, those sums are
//! therefore the sums of some values at the roots, and removing these leaves a codeword. With
//! 2L − f ≤ r no other codeword is as near, so the outcome is that of the decoder for one word.

use alloc::vec::Vec;

use gf2m::{
    raw::{FieldOps, LANES, Line},
    with_planes,
};

use super::{
    forney,
    key_equation::{self, LaneErasures},
    matrix::Entry,
    roots::{self, Roots},
    rows::{BAND_ROWS, LaneSet, Mask, constant_row, take_rows},
    tables::LaneCode,
};
use crate::{Error, memory};

/// The memory of [`LaneCode::find_errata`]. Nothing in it has a meaning between calls.
#[derive(Default)]
pub(crate) struct LaneBuffers {
    rows: Vec<Line>,
    positions: Vec<[u16; LANES]>,
}

/// The errors and erasures of 64 words.
pub(crate) struct LaneErrata<'a> {
    /// The lanes that were within capacity. The other fields mean nothing in the rest.
    pub solved: LaneSet,
    /// How many errata each lane has.
    pub counts: [u8; LANES],
    /// Row j has the j-th position of each lane, in ascending order.
    pub positions: &'a [[u16; LANES]],
    /// Row j has the received element plus the right one at those positions.
    pub values: &'a mut [Line],
}

impl LaneCode {
    /// The errata of the `wanted` lanes, from the r rows of [the remainder](LaneCode::add_parity).
    /// A lane may have at most `max_errors` errors beside the erasures.
    pub fn find_errata<'b>(
        &self,
        ops: &FieldOps,
        remainder: &[Line],
        wanted: LaneSet,
        erasures: &LaneErasures,
        max_errors: usize,
        buffers: &'b mut LaneBuffers,
    ) -> Result<LaneErrata<'b>, Error> {
        let (r, erased) = (self.parity_len, erasures.positions.len());
        let max_degree = erased + max_errors.min((r - erased) / 2);
        let rows = 3 * r + key_equation::scratch_rows(r) + BAND_ROWS.max(forney::scratch_rows(r));
        let mut arena = memory::grow(&mut buffers.rows, rows * ops.planes(), Line::ZERO)?;
        let positions = memory::grow(&mut buffers.positions, r, [0; LANES])?;
        with_planes!(ops.planes(), W => {
            let sums = take_rows::<W>(&mut arena, r);
            sums.fill(constant_row(0));
            let origin = Entry { output: 0, input: 0 };
            self.power_sums.add_image(ops, origin, remainder, sums.as_flattened_mut());
            // The work follows the greatest degree, which an unwanted lane must not raise.
            let unwanted = Mask::from_fn(|lane| !wanted.contains(lane));
            if !unwanted.is_empty() {
                sums.iter_mut().for_each(|sum| unwanted.copy(&constant_row(0), sum));
            }

            let locators = key_equation::solve(ops, sums, erasures, max_degree, &mut arena);

            let degree = locators.coefficients.len() - 1;
            let [points, multipliers] = [(); 2].map(|()| take_rows(&mut arena, degree));
            let mut roots = Roots { positions, points, multipliers };
            let solved = roots::find(self, ops, &locators, erasures, wanted, &mut roots, arena);

            let Roots { positions, points, multipliers } = roots;
            let values = forney::errata_values(ops, sums, &locators, points, multipliers, arena);
            Ok(LaneErrata { solved, counts: locators.degrees, positions, values })
        })
    }
}
