//! Step 1: the syndrome.
//!
//! For a received word w it is the polynomial s of degree below T that is the sum, over the cosets
//! of V_t, of the polynomial through w·u on each. s / σ_t agrees with Σ w_i·u_i / (x − a_i) to T
//! terms in 1/x. The first r of those terms are the code's checks, so the top r coefficients of s
//! vanish for a codeword.

use gf2m::raw::{Line, Unsigned};
use lch_basis::raw::{Coefficients, Values};

use super::check_matrix::CheckMatrix;
use crate::definition::SymbolMaps;

pub(super) fn scratch_lines(checks: &CheckMatrix) -> usize {
    checks.word_lines + checks.point_set_scratch()
}

/// Sets `syndrome` to that of a word. Missing first data and an empty `parity` count as zeros.
pub(super) fn compute<S: Unsigned>(
    checks: &CheckMatrix,
    symbols: &SymbolMaps,
    data: &[S],
    parity: &[S],
    syndrome: &mut Coefficients,
    mut scratch: &mut [Line],
) {
    let (domain, ops) = (checks.domain(), checks.ops());
    let weighted = Values::take(&mut scratch, checks.word_lines);
    symbols.lay_out(checks, data, parity, weighted);
    if let Some(multipliers) = &checks.multipliers {
        ops.multiply(weighted, multipliers);
    }
    match &checks.scattered {
        Some(scattered) => scattered.set.sum(domain, weighted, syndrome, scratch),
        None => {
            let polynomials = domain.ifft(weighted, checks.syndrome_space.shifted(0));
            syndrome.copy_from(sum_polynomials(checks, polynomials));
        }
    }
}

/// Whether it is the syndrome of a codeword.
#[inline]
pub(super) fn is_clean(checks: &CheckMatrix, syndrome: &Coefficients) -> bool {
    checks.ops().trimmed_len(syndrome) + checks.shape.parity_len <= checks.syndrome_space.points()
}

/// The sum of polynomials of T coefficients that lie back to back, in the place of the first.
pub(super) fn sum_polynomials<'a>(
    checks: &CheckMatrix,
    polynomials: &'a mut Coefficients,
) -> &'a mut Coefficients {
    let lines = checks.syndrome_lines();
    let mut count = polynomials.len() / lines;
    while count > 1 {
        let kept = count.div_ceil(2);
        let (sums, terms) = polynomials[..count * lines].split_at_mut(kept * lines);
        checks.ops().add(sums, terms);
        count = kept;
    }
    polynomials.front_mut(lines)
}
