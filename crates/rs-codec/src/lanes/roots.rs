//! Step 3: the roots of each lane's locator, by evaluating it at every position.

use gf2m::raw::{FieldOps, LANES, Line, set};

use super::{
    key_equation::Locators,
    rows::{BAND_ROWS, LaneSet, Row},
};
use crate::short::{Entry, ShortCode};

/// Row j of each list is about the j-th root of each lane, in the order of positions. Past a lane's
/// last root, the rows hold anything.
pub(super) struct Roots<'a, const W: usize> {
    pub positions: &'a mut [[u16; LANES]],
    pub points: &'a mut [Row<W>],
    pub multipliers: &'a mut [Row<W>],
}

/// Lists the roots in the `wanted` lanes, and returns those that have as many as their degree.
pub(super) fn find<const W: usize>(
    code: &ShortCode,
    ops: &FieldOps,
    locators: &Locators<'_, W>,
    erased: &[u32],
    wanted: LaneSet,
    roots: &mut Roots<'_, W>,
    scratch: &mut [Line],
) -> LaneSet {
    let searched = wanted & locators.found;
    if locators.coefficients.len() == erased.len() + 1 {
        // No lane has an error, so every locator is Γ.
        for (index, position) in erased.iter().map(|&position| position as usize).enumerate() {
            roots.positions[index] = [position as u16; LANES];
            ops.fill(&mut roots.points[index], code.columns[position].point);
            ops.fill(&mut roots.multipliers[index], code.columns[position].multiplier);
        }
        return searched;
    }

    let (coefficients, mut counts) = (locators.coefficients.as_flattened(), [0_u8; LANES]);
    for (first, columns) in (0..).step_by(BAND_ROWS).zip(code.columns.chunks(BAND_ROWS)) {
        let zeros = zeros_in_band(code, ops, coefficients, first, scratch);
        for (position, (column, zeros)) in (first..).zip(columns.iter().zip(zeros)) {
            for lane in searched & LaneSet(zeros) {
                let index = usize::from(counts[lane]);
                counts[lane] += 1;
                roots.positions[index][lane] = position as u16;
                set(roots.points, index * LANES + lane, column.point);
                set(roots.multipliers, index * LANES + lane, column.multiplier);
            }
        }
    }
    searched & LaneSet::from_fn(|lane| counts[lane] == locators.degrees[lane])
}

/// The lanes whose polynomial has as many roots as `degrees` says.
pub(super) fn have_all(
    code: &ShortCode,
    ops: &FieldOps,
    coefficients: &[Line],
    degrees: &[u8; LANES],
    scratch: &mut [Line],
) -> LaneSet {
    // Word i holds bit i of each lane's count, so that counting needs no branch.
    let mut counts = [0_u64; u8::BITS as usize];
    for band in 0..code.columns.len().div_ceil(BAND_ROWS) {
        for &zeros in &zeros_in_band(code, ops, coefficients, band * BAND_ROWS, scratch) {
            let mut carry = zeros;
            for bits in &mut counts {
                (*bits, carry) = (*bits ^ carry, *bits & carry);
            }
        }
    }
    let count = |lane| counts.iter().rfold(0, |count, bits| 2 * count + (bits >> lane) as u8 % 2);
    LaneSet::from_fn(|lane| count(lane) == degrees[lane])
}

/// For each position from `first` on, the lanes whose polynomial is zero there.
fn zeros_in_band(
    code: &ShortCode,
    ops: &FieldOps,
    coefficients: &[Line],
    first: usize,
    scratch: &mut [Line],
) -> [u64; BAND_ROWS] {
    let values = &mut scratch[..BAND_ROWS.min(code.columns.len() - first) * ops.planes()];
    values.fill(Line::ZERO);
    code.evaluation.add_to_rows(ops, Entry { output: first, input: 0 }, coefficients, values);
    let mut zeros = [0; BAND_ROWS];
    ops.find_zeros(values, &mut zeros);
    zeros
}
