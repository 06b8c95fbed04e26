//! Step 3: the roots of the error locator, by evaluating it at every slot.

use gf2m::raw::{LANES, Line};

use super::{
    check_matrix::CheckMatrix,
    erasures::Erasures,
    evaluate,
    key_equation::Locator,
    slots::{Slot, SlotSet},
};

/// The slots of the errata, ascending. `None` unless the locator has as many roots as its degree,
/// each at a position that is not erased.
pub(super) fn find<'a>(
    checks: &CheckMatrix,
    locator: Option<&Locator<'_>>,
    erasures: &'a Erasures,
    found: &'a mut SlotSet,
    scratch: &mut [Line],
) -> Option<&'a [Slot]> {
    let Some(locator) = locator else { return Some(erasures.slots()) };
    let masks = &mut found.masks[..checks.slot_count.div_ceil(LANES)];
    evaluate::mark_zeros(checks, locator.coefficients, masks, scratch);
    erasures.mark(masks);
    let errata = found.list_masks(checks.slot_count);
    let all_placed = checks.slot_count == checks.shape.word_len()
        || errata.iter().all(|&slot| checks.position(slot).is_some());
    (errata.len() == locator.degree + erasures.count() && all_placed).then_some(errata)
}
