//! The four steps of `short/word.rs`, on rows.
//!
//! 1. The remainder gives the power sums.
//! 2. [`key_equation`]: they give the locator Ψ of errors and erasures.
//! 3. [`roots`]: evaluating Ψ gives their places.
//! 4. [`forney`]: a quotient at each place gives its value.

use alloc::vec::Vec;

use gf2m::{
    raw::{FieldOps, LANES, Line},
    with_planes,
};

use super::{
    forney, key_equation,
    roots::{self, Roots},
    rows::{BAND_ROWS, LaneSet, Mask, constant_row, take_rows},
};
use crate::{
    Error, memory,
    short::{Entry, ShortCode},
};

/// The memory for one *group* of up to 64 words. Nothing in it has a meaning between calls.
#[derive(Default)]
pub(crate) struct GroupBuffers {
    /// For the caller. [`find_errata`] takes the remainder from its first r rows.
    pub input: Vec<Line>,
    pub(super) rows: Vec<Line>,
    positions: Vec<[u16; LANES]>,
}

impl GroupBuffers {
    /// Makes room for a group with this much parity, and for a band of its data after the remainder.
    pub fn reserve(&mut self, ops: &FieldOps, r: usize) -> Result<(), Error> {
        // The sums, and the points and multipliers of the roots, stay while the steps work.
        let rows = 3 * r + key_equation::scratch_rows(r) + BAND_ROWS.max(forney::scratch_rows(r));
        memory::grow(&mut self.input, (r + BAND_ROWS) * ops.planes(), Line::ZERO)?;
        memory::grow(&mut self.rows, rows * ops.planes(), Line::ZERO)?;
        memory::grow(&mut self.positions, r, [0; LANES]).map(drop)
    }

    /// The memory that it holds.
    #[cfg(feature = "std")]
    pub fn bytes(&self) -> usize {
        memory::bytes(&self.input) + memory::bytes(&self.rows) + memory::bytes(&self.positions)
    }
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

/// The errata of the `wanted` lanes, from [the remainder](ShortCode::add_parity_rows) in reserved
/// `buffers`. A lane may have at most `max_errors` errors beside the ascending `erased` positions.
///
/// A degree is kept in a byte and a position in two, so r must be below 2^8 and n at most 2^16.
pub(crate) fn find_errata<'b>(
    code: &ShortCode,
    ops: &FieldOps,
    wanted: LaneSet,
    erased: &[u32],
    max_errors: usize,
    buffers: &'b mut GroupBuffers,
) -> LaneErrata<'b> {
    let (r, GroupBuffers { input, rows, positions }) = (code.parity_len, buffers);
    debug_assert!(r < 1 << 8 && code.columns.len() <= 1 << 16);
    let max_degree = erased.len() + max_errors.min((r - erased.len()) / 2);
    let erased_points = &mut erased.iter().map(|&position| code.columns[position as usize].point);
    let mut arena = &mut rows[..];
    with_planes!(ops.planes(), W => {
        let sums = take_rows::<W>(&mut arena, r);
        sums.fill(constant_row(0));
        let parity = Entry { output: 0, input: code.data_len() };
        code.checks.add_to_rows(ops, parity, &input[..r * W], sums.as_flattened_mut());
        // The work follows the greatest degree, which an unwanted lane must not raise.
        let unwanted = Mask::from_fn(|lane| !wanted.contains(lane));
        if !unwanted.is_empty() {
            sums.iter_mut().for_each(|sum| unwanted.copy(&[Line::ZERO; W], sum));
        }

        let locator = take_rows(&mut arena, max_degree + 1);
        key_equation::set_shared_locator(ops, erased_points, locator.as_flattened_mut());
        let locators = key_equation::solve(ops, sums, [erased.len() as u8; LANES], locator, arena);

        let degree = locators.coefficients.len() - 1;
        let (points, multipliers) = (take_rows(&mut arena, degree), take_rows(&mut arena, degree));
        let mut roots = Roots { positions, points, multipliers };
        let solved = roots::find(code, ops, &locators, erased, wanted, &mut roots, arena);

        let Roots { positions, points, multipliers } = roots;
        let values = forney::errata_values(ops, sums, &locators, points, multipliers, arena);
        LaneErrata { solved, counts: locators.degrees, positions, values }
    })
}
