//! What `RSCodec`, in `python/rs_codec/_reedsolo.py`, needs beyond the class `Code`.

use pyo3::prelude::*;
use rs_codec::gf2m::Field;

use crate::code::Code;
use crate::error::ReedSolomonError;
use crate::positions::Positions;
use crate::symbols::{self, Symbol};
use crate::width::with_code;
use crate::words::work;

/// The data, the corrected words and the errata, as `reedsolo` returns them.
#[derive(IntoPyObject)]
pub struct Decoded<'py>(Bound<'py, PyAny>, Bound<'py, PyAny>, Bound<'py, PyAny>);

/// Whether `polynomial` gives a field, whose nonzero elements are all powers of `generator`.
#[pyfunction]
pub fn generates_field(generator: u32, polynomial: u64) -> bool {
    Field::new(polynomial).is_ok_and(|field| {
        field.element(generator).is_ok_and(|element| element.order() == Some(field.size() - 1))
    })
}

/// `RSCodec.decode`. The erasures must be grouped by chunk, in the order of the chunks.
#[pyfunction]
#[pyo3(signature = (code, encoded, erasures = Positions::default()))]
pub fn decode_chunks<'py>(
    code: &Code,
    encoded: &Bound<'py, PyAny>,
    erasures: Positions,
) -> PyResult<Decoded<'py>> {
    with_code!(&code.code, |code| decode(code, encoded, &erasures.0))
}

fn decode<'py, S: Symbol>(
    code: &rs_codec::Code<S>,
    encoded: &Bound<'py, PyAny>,
    erasures: &[usize],
) -> PyResult<Decoded<'py>> {
    let (py, input) = (encoded.py(), symbols::input(encoded, "data")?);
    let received = input.items();
    let (word_len, parity_len) = (code.word_len(), code.parity_len());
    let last_len = received.len() % word_len;
    if (1..parity_len).contains(&last_len) {
        return Err(ReedSolomonError::new_err(format!(
            "the last chunk is cut short: it has {last_len} symbols, and its parity alone is \
             {parity_len}"
        )));
    }
    let (mut data, mut errata) = (Vec::new(), Vec::new());
    let corrected = S::create(py, received.len(), |words| {
        let report = work(code, received).run(py, || {
            words.copy_from_slice(received);
            let report = code.correct_message(words, erasures)?;
            data = code.message_data(words)?;
            errata = list_errata(report.corrections().positions(), erasures, word_len);
            Ok(report)
        })?;
        match report.failures() {
            [] => Ok(()),
            [chunk, ..] => Err(ReedSolomonError::new_err(format!(
                "Too many errors to correct in chunk {chunk}, which has {parity_len} parity symbols"
            ))),
        }
    })?;
    Ok(Decoded(S::export(py, &data)?, corrected, S::export(py, &errata)?))
}

/// For each chunk in turn: all its erasures as they were given, and then its errors from last to
/// first. Each counts from the start of its chunk, so it fits in a symbol.
fn list_errata<S: Symbol>(
    mut changed: &[usize],
    mut erasures: &[usize],
    word_len: usize,
) -> Vec<S> {
    let mut errata = Vec::with_capacity(changed.len() + erasures.len());
    let mut sorted = Vec::new();
    while let Some(first) = changed.first().into_iter().chain(erasures.first()).min() {
        let start = first - first % word_len;
        let (own_changes, own_erasures) = (
            take_below(&mut changed, start + word_len),
            take_below(&mut erasures, start + word_len),
        );
        own_erasures.clone_into(&mut sorted);
        sorted.sort_unstable();
        let errors = own_changes.iter().rev().filter(|index| sorted.binary_search(index).is_err());
        let position = |index: &usize| S::try_from(index.wrapping_sub(start)).unwrap_or_default();
        errata.extend(own_erasures.iter().map(position));
        errata.extend(errors.map(position));
    }
    errata
}

/// Takes the leading indices that are below `end`.
fn take_below<'a>(indices: &mut &'a [usize], end: usize) -> &'a [usize] {
    let len = indices.iter().take_while(|&&index| index < end).count();
    indices.split_off(..len).unwrap_or_default()
}
