//! A polynomial's values at a code's slots, for steps 3 and 4.
//!
//! The slots are taken a *piece* at a time. A piece is no shorter than the polynomial, and where
//! that allows, it stays in the first-level cache.

use core::ops::Range;

use gf2m::{
    raw::{FieldOps, LANES, Line},
    with_planes,
};
use lch_basis::raw::{Coefficients, PointIndex, Values};

use super::{check_matrix::CheckMatrix, slots::Slot};

/// 8 KiB.
const CACHED_PIECE_LINES: usize = 128;

/// The scratch lines of the functions here.
pub(super) fn scratch_lines(checks: &CheckMatrix) -> usize {
    checks.word_lines + checks.point_set_scratch()
}

/// The shortest power-of-two front of `polynomial` that holds it.
pub(super) fn trimmed<'a>(checks: &CheckMatrix, polynomial: &'a Coefficients) -> &'a Coefficients {
    polynomial.front(checks.domain().transform_lines(checks.ops().trimmed_len(polynomial)))
}

/// A polynomial's values at consecutive slots.
pub(super) struct Piece<'a> {
    first: Slot,
    values: &'a Values,
}

impl<'a> Piece<'a> {
    /// One that begins at slot 0.
    pub fn from_start(values: &'a Values) -> Self {
        Piece { first: Slot::new(0), values }
    }

    /// Sets the elements of `target`, from `start` on, to the values at `slots`.
    pub fn gather(&self, ops: &FieldOps, mut slots: &[Slot], target: &mut [Line], start: usize) {
        with_planes!(ops.planes(), W => {
            let (source, origin) = (self.values.as_chunks::<W>().0, self.first.index());
            let mut lanes = start % LANES..LANES;
            for block in &mut target.as_chunks_mut::<W>().0[start / LANES..] {
                let Some((own, later)) = slots.split_at_checked(lanes.len()) else {
                    return gather_block(source, origin, slots, block, lanes);
                };
                gather_block(source, origin, own, block, lanes);
                (slots, lanes) = (later, 0..LANES);
            }
        });
    }
}

#[inline(always)]
fn gather_block<const W: usize>(
    source: &[[Line; W]],
    origin: usize,
    slots: &[Slot],
    block: &mut [Line; W],
    lanes: Range<usize>,
) {
    for (lane, slot) in lanes.zip(slots) {
        let index = slot.index() - origin;
        for (line, from) in block.iter_mut().zip(&source[index / LANES]) {
            line.0[lane % LANES] = from.0[index % LANES];
        }
    }
}

/// Evaluates a [`trimmed`] polynomial on the piece of about `piece_lines` that holds `slot`.
fn piece_around<'s>(
    checks: &CheckMatrix,
    polynomial: &Coefficients,
    slot: Slot,
    piece_lines: usize,
    mut scratch: &'s mut [Line],
) -> Piece<'s> {
    let (domain, ops) = (checks.domain(), checks.ops());
    if let Some(scattered) = &checks.scattered {
        let values = Values::take(&mut scratch, checks.word_lines);
        scattered.set.evaluate(domain, polynomial, values, scratch);
        return Piece::from_start(values);
    }
    let piece_lines = piece_lines.max(polynomial.len());
    let piece_slots = piece_lines / ops.planes() * LANES;
    let first = slot.index() & !(piece_slots - 1);
    let lines_left = checks.word_lines - ops.lines_for(first);
    let values = Values::take(&mut scratch, piece_lines.min(lines_left));
    domain.evaluate_span(polynomial, values, first as PointIndex);
    Piece { first: Slot::new(first), values }
}

/// Sets a mask for each block of slots, whose bits say where `polynomial` is zero.
pub(super) fn mark_zeros(
    checks: &CheckMatrix,
    polynomial: &Coefficients,
    masks: &mut [u64],
    scratch: &mut [Line],
) {
    let (ops, slot_count) = (checks.ops(), checks.slot_count);
    let (polynomial, mut done) = (trimmed(checks, polynomial), 0);
    while done < slot_count {
        let piece = piece_around(checks, polynomial, Slot::new(done), CACHED_PIECE_LINES, scratch);
        ops.find_zeros(piece.values, &mut masks[done / LANES..]);
        done += ops.elements_in(piece.values);
    }
}

/// Sets element i of `values` to `polynomial` at `slots[i]`, for each i from `skipped` on. The
/// slots ascend, and only the pieces that hold one are evaluated.
pub(super) fn at_slots(
    checks: &CheckMatrix,
    polynomial: &Coefficients,
    slots: &[Slot],
    skipped: usize,
    values: &mut [Line],
    scratch: &mut [Line],
) {
    let (ops, polynomial) = (checks.ops(), trimmed(checks, polynomial));
    // With a wanted slot in every 128, few pieces can be skipped, so they may as well be long.
    let crowded = slots.len() * 2 * LANES >= checks.slot_count;
    let piece_lines = if crowded { CACHED_PIECE_LINES } else { ops.lines_for(2 * LANES) };
    let mut done = skipped;
    while let Some(&next) = slots.get(done) {
        let piece = piece_around(checks, polynomial, next, piece_lines, scratch);
        let end = piece.first.index() + ops.elements_in(piece.values);
        let count = slots[done..].partition_point(|slot| slot.index() < end);
        piece.gather(ops, &slots[done..][..count], values, done);
        done += count;
    }
}
