//! The paper's decoder, in its four steps. `docs/algorithms.md` takes a word through them.
//!
//! 1. [`syndrome`]: transforms of the word give a polynomial s that depends on the damage alone.
//! 2. [`key_equation`]: s gives the locator λ, whose roots are the points of the errors.
//! 3. [`roots`]: evaluating λ gives their places.
//! 4. [`forney`]: a quotient at each place gives its value.

use gf2m::{
    raw::{Unsigned, get},
    with_planes,
};
use lch_basis::raw::Coefficients;

use super::{
    check_matrix::CheckMatrix,
    erasures::Erasures,
    forney,
    key_equation::{self, BothForms, Policy},
    roots,
    slots::Placement,
    syndrome,
    workspace::{Buffers, LaterBuffers},
};
use crate::{Corrections, Error, corrections::Erratum, definition::SymbolMaps};

/// Corrects `word`, or leaves it unchanged and fails. It may be shortened, by leaving out zeros at
/// its start.
#[inline]
pub(super) fn decode<'b, S: Unsigned>(
    checks: &CheckMatrix,
    symbols: &SymbolMaps,
    word: &mut [S],
    erasures: &Erasures,
    policy: Policy,
    buffers: &'b mut Buffers,
) -> Result<&'b Corrections, Error> {
    let (syndrome, scratch) = buffers.for_syndrome(checks)?;
    let (data, parity) = word.split_at(word.len() - checks.shape.parity_len);
    syndrome::compute(checks, symbols, data, parity, syndrome, scratch);
    if erasures.count() == 0 && syndrome::is_clean(checks, syndrome) {
        buffers.corrections.clear_for(0)?;
        return Ok(&buffers.corrections);
    }
    // Borrowed anew as one field, which frees the other buffers for the later steps.
    let syndrome = Coefficients::of(&buffers.syndrome[..checks.syndrome_lines()]);
    let errata = find_errata(checks, symbols, syndrome, erasures, policy, &mut buffers.later)?;
    sort_by_position(checks, errata);
    let too_many = || checks.shape.too_many_errors(erasures.count(), policy.max_errors);
    buffers.corrections.correct(checks.shape, Some(errata), word, too_many)?;
    Ok(&buffers.corrections)
}

/// Steps 2 to 4: the errata that explain `syndrome`, in the order of their slots.
pub(super) fn find_errata<'b>(
    checks: &CheckMatrix,
    symbols: &SymbolMaps,
    syndrome: &Coefficients,
    erasures: &Erasures,
    policy: Policy,
    buffers: &'b mut LaterBuffers,
) -> Result<&'b mut [Erratum], Error> {
    let too_many = || checks.shape.too_many_errors(erasures.count(), policy.max_errors);
    buffers.reserve(checks)?;
    let mut scratch = &mut buffers.scratch[..];
    let values = &*checks.domain().evaluate(syndrome.copy_in(&mut scratch));
    let syndrome = BothForms { coefficients: syndrome, values };

    let solution = key_equation::solve(checks, syndrome, erasures, policy, &mut scratch)
        .ok_or_else(too_many)?;
    let slots =
        roots::find(checks, solution.locator.as_ref(), erasures, &mut buffers.roots, scratch)
            .ok_or_else(too_many)?;
    let values = forney::errata_values(checks, syndrome.values, solution, erasures, slots, scratch);

    symbols.to_symbol.apply_all(values);
    with_planes!(checks.ops().planes(), W => {
        let values = values.as_chunks::<W>().0;
        buffers.errata.extend(slots.iter().enumerate().map(|(i, &slot)| Erratum {
            position: checks.position(slot).expect("step 3 places every root") as u32,
            value: get(values, i),
        }));
    });
    Ok(&mut buffers.errata)
}

/// From the order of slots to that of positions.
fn sort_by_position(checks: &CheckMatrix, errata: &mut [Erratum]) {
    match checks.placement {
        Placement::Runs { first_data, first_parity } if first_parity < first_data => {
            let is_parity = |erratum: &Erratum| erratum.position as usize >= checks.shape.data_len;
            errata.rotate_left(errata.partition_point(is_parity));
        }
        Placement::Runs { .. } => {}
        Placement::Table { .. } => errata.sort_unstable_by_key(|erratum| erratum.position),
    }
}
