//! Which of 64 variants of one word are within capacity.
//!
//! Power sums are linear, so a variant's are the word's plus those of its few changes. Nearly all
//! variants fail, so roots are only counted, and no value is found.

use gf2m::{
    raw::{FieldOps, LANES, Line, Working, take},
    with_planes,
};

use super::{decode::GroupBuffers, key_equation, roots, rows::LaneSet};
use crate::short::{Entry, ShortCode};

/// How the variants differ from the word at one position.
#[derive(Clone, Copy)]
pub(crate) struct Variation {
    pub position: usize,
    /// What the `changed` lanes add to the symbol.
    pub change: Working,
    pub changed: LaneSet,
    pub erased: LaneSet,
}

/// The lanes with 2e + f ≤ r to some codeword, given the packed power sums of the word, and
/// reserved `buffers`. No position may vary twice, and no lane have more than r erasures.
pub(crate) fn sift(
    code: &ShortCode,
    ops: &FieldOps,
    word_sums: &[Line],
    variations: &[Variation],
    buffers: &mut GroupBuffers,
) -> LaneSet {
    let (r, planes, mut arena) = (code.parity_len, ops.planes(), &mut buffers.rows[..]);
    let (sums, points) = (take(&mut arena, r * planes), take(&mut arena, r * planes));
    for j in 0..r {
        ops.fill(&mut sums[j * planes..][..planes], ops.get(word_sums, j));
    }
    // Row j has the point of each lane's j-th erasure.
    points.fill(Line::ZERO);
    let mut counts = [0_u8; LANES];
    for &Variation { position, change, changed, erased } in variations {
        if changed.len() > 0 {
            let changes = &mut arena[..planes];
            changes.fill(Line::ZERO);
            for lane in changed {
                ops.set(changes, lane, change);
            }
            code.checks.add_to_rows(ops, Entry { output: 0, input: position }, changes, sums);
        }
        for lane in erased {
            ops.set(points, usize::from(counts[lane]) * LANES + lane, code.columns[position].point);
            counts[lane] += 1;
        }
    }

    let most_erased = usize::from(counts.into_iter().fold(0, u8::max));
    let locator = take(&mut arena, ((r + most_erased) / 2 + 1) * planes);
    set_product(ops, &points[..most_erased * planes], locator, arena);
    let (coefficients, degrees, found) = with_planes!(planes, W => {
        let (sums, locator) = (sums.as_chunks::<W>().0, locator.as_chunks_mut().0);
        let locators = key_equation::solve(ops, sums, counts, locator, arena);
        (locators.coefficients.as_flattened(), locators.degrees, locators.found)
    });
    found & roots::have_all(code, ops, coefficients, &degrees, arena)
}

/// Sets `locator` to the product of x + a over the rows of `points`, aligned at the top. Aligned so,
/// a factor x changes nothing: a lane with fewer points has zeros for the rest.
fn set_product(ops: &FieldOps, points: &[Line], locator: &mut [Line], scratch: &mut [Line]) {
    let (planes, top) = (ops.planes(), locator.len() - ops.planes());
    locator.fill(Line::ZERO);
    ops.fill(&mut locator[top..], 1);
    for done in (0..points.len()).step_by(planes) {
        let before = &mut scratch[..done + planes];
        before.copy_from_slice(&locator[top - done..]);
        ops.add_product(&mut locator[top - done - planes..], before, &points[done..][..planes]);
    }
}
