//! What the stand-in for `reedsolo`, in `python/rs_codec/`, needs beyond the class `Code`.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rs_codec::gf2m::{self, Field};

use crate::buffer::{self, Output};
use crate::code::Code;
use crate::error::{ReedSolomonError, reserve};
use crate::gil::Work;
use crate::lists::{self, List};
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

/// The first `count` powers of `generator`, from 1.
#[pyfunction]
pub fn powers(
    py: Python<'_>,
    generator: u32,
    polynomial: u64,
    count: usize,
) -> PyResult<Bound<'_, PyAny>> {
    let field = Field::new(polynomial).map_err(bad_value)?;
    let (generator, mut power) = (field.element(generator).map_err(bad_value)?, field.one());
    u32::create(py, count, |powers| {
        for entry in powers {
            (*entry, power) = (power.value(), power * generator);
        }
        Ok(())
    })
}

/// Divides in place by the monic polynomial with these `lower_terms`, and so leaves the remainder
/// at the end of `dividend`. Both have their highest term first.
///
/// It serves a generator polynomial whose roots are not known, and so has no `Code`.
#[pyfunction]
pub fn reduce(
    dividend: &Bound<'_, PyAny>,
    lower_terms: &Bound<'_, PyAny>,
    polynomial: u64,
) -> PyResult<()> {
    let (py, field) = (dividend.py(), Field::new(polynomial).map_err(bad_value)?);
    let divisor = [symbols::input::<u32>(lower_terms, "gen")?];
    let dividend = Output::new(symbols::view::<u32>(dividend, "msg_in")?)?;
    let lower_terms = divisor[0].items();
    buffer::change(&divisor, &mut [dividend], |outputs| {
        let terms = &mut *outputs[0];
        let divide = Work::Symbols(terms.len()).call(py, || {
            for lead in 0..terms.len().saturating_sub(lower_terms.len()) {
                let quotient = field.element(terms[lead])?;
                for (term, &factor) in terms[lead + 1..].iter_mut().zip(lower_terms) {
                    *term ^= (quotient * field.element(factor)?).value();
                }
            }
            Ok(())
        });
        divide.map_err(bad_value)
    })
}

fn bad_value(error: gf2m::Error) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// The `erasures` of a message of `length` symbols, with any that lie past its end.
#[pyfunction]
pub fn list_positions<'py>(
    py: Python<'py>,
    erasures: Positions<'py>,
    length: usize,
) -> PyResult<List<'py>> {
    lists::integers(py, &erasures.around(length)?)
}

/// `RSCodec.decode`. The erasures must be grouped by chunk, in the order of the chunks.
#[pyfunction]
#[pyo3(signature = (code, encoded, erasures = Positions::default()))]
pub fn decode_chunks<'py>(
    code: &Code,
    encoded: &Bound<'py, PyAny>,
    erasures: Positions<'_>,
) -> PyResult<Decoded<'py>> {
    with_code!(&code.code, |code| decode(code, encoded, &erasures))
}

fn decode<'py, S: Symbol>(
    code: &rs_codec::Code<S>,
    encoded: &Bound<'py, PyAny>,
    erasures: &Positions<'_>,
) -> PyResult<Decoded<'py>> {
    let (py, input) = (encoded.py(), symbols::input(encoded, "data")?);
    let erasures = &erasures.among(input.items().len())?;
    let received = input.items();
    let (word_len, parity_len) = (code.word_len(), code.parity_len());
    let last_len = received.len() % word_len;
    if (1..parity_len).contains(&last_len) {
        return Err(ReedSolomonError::new_err(format!(
            "the last chunk is cut short: it has {last_len} symbols, and its parity alone is \
             {parity_len}"
        )));
    }
    let (mut data, mut errata) = (Vec::new(), Ok(Vec::new()));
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
    Ok(Decoded(S::export(py, &data)?, corrected, S::export(py, &errata?)?))
}

/// For each chunk in turn: all its erasures as they were given, and then its errors from last to
/// first. Each counts from the start of its chunk, so it fits in a symbol.
fn list_errata<S: Symbol>(
    mut changed: &[usize],
    mut erasures: &[usize],
    word_len: usize,
) -> PyResult<Vec<S>> {
    let (mut errata, mut sorted) = (Vec::new(), Vec::new());
    reserve(&mut errata, changed.len() + erasures.len(), "the errata")?;
    reserve(&mut sorted, erasures.len(), "the errata")?;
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
    Ok(errata)
}

/// Takes the leading indices that are below `end`.
fn take_below<'a>(indices: &mut &'a [usize], end: usize) -> &'a [usize] {
    let len = indices.iter().take_while(|&&index| index < end).count();
    indices.split_off(..len).unwrap_or_default()
}
