//! The numbers of the guided tour in `docs/algorithms.md`, from the decoder's own steps.

use alloc::{format, string::String, vec, vec::Vec};

use gf2m::{
    Backend,
    raw::{Line, zeroed},
};
use lch_basis::raw::Coefficients;

use super::{
    erasures::Erasures,
    forney,
    handle::Engine,
    key_equation::{self, BothForms, Policy},
    roots,
    slots::SlotSet,
    syndrome,
    workspace::Buffers,
};
use crate::definition::{Definition, Family, Shape};

const DATA: [u8; 4] = [3, 1, 4, 1];
/// Positions and values.
const ERRORS: [(usize, u8); 2] = [(1, 0x8), (6, 0x5)];

fn line(name: &str, numbers: impl IntoIterator<Item = u32>) -> String {
    let digits = Vec::from_iter(numbers.into_iter().map(|number| format!("{number:X}")));
    format!("\n{name:<10}{}\n", digits.join(" "))
}

/// The lines that the page must have.
fn tour() -> Vec<String> {
    let shape = Shape { bits: 4, data_len: 4, parity_len: 4 };
    let definition = Definition::new(Family::Subspace, shape, Backend::active()).unwrap();
    let engine = Engine::build(&definition, true).unwrap();
    let Engine { checks, symbols, .. } = &engine;
    let (domain, ops) = (checks.domain(), checks.ops());
    let elements = |name, lines: &[Line], count| {
        line(name, (0..count).map(|index| symbols.to_symbol.apply(ops.get(lines, index))))
    };
    let mut lines = vec![line("slot", (0..8).map(|position| checks.slot(position).index() as u32))];

    let mut word = [DATA, [0; 4]].concat();
    engine.encode(&DATA, &mut word[4..], &mut Buffers::default()).unwrap();
    lines.push(line("sent", word.iter().map(|&symbol| symbol.into())));
    ERRORS.iter().for_each(|&(position, value)| word[position] ^= value);
    lines.push(line("received", word.iter().map(|&symbol| symbol.into())));

    let (mut memory, erasures) = (zeroed(1000), Erasures::default());
    let mut scratch = &mut memory[..];
    let coefficients = Coefficients::take(&mut scratch, checks.syndrome_lines());
    syndrome::compute(checks, symbols, &word[..4], &word[4..], coefficients, scratch);
    lines.push(elements("s", coefficients, 16));

    let values = &*domain.evaluate(coefficients.copy_in(&mut scratch));
    let known = BothForms { coefficients, values };
    let solution =
        key_equation::solve(checks, known, &erasures, Policy::default(), &mut scratch).unwrap();
    let locator = solution.locator.as_ref().unwrap();
    lines.push(elements("λ", locator.coefficients, 3));
    lines.push(elements("z", solution.numerator, 16));
    lines.push(elements("λ(ω_i)", locator.values, 8));

    let mut found = SlotSet::default();
    found.reserve(checks.slot_count, 4).unwrap();
    let slots = roots::find(checks, Some(locator), &erasures, &mut found, scratch).unwrap();
    lines.push(line("slots", slots.iter().map(|slot| slot.index() as u32)));
    let errors = forney::errata_values(checks, values, solution, &erasures, slots, scratch);
    lines.push(elements("values", errors, 2));
    lines
}

#[test]
fn the_page_has_the_real_numbers() {
    let page =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/algorithms.md"));
    let (page, lines) = (page.unwrap(), tour());
    assert!(lines.iter().all(|line| page.contains(line)), "{}", lines.concat());
}
