//! The methods of the class `Code`, for one symbol type.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rs_codec::{Code, Error};

use crate::buffer::{self, Output, View};
use crate::gil::Work;
use crate::lists::{self, List};
use crate::positions::Positions;
use crate::report::{BatchReport, MessageReport};
use crate::symbols::{self, Symbol};

type Object<'py> = Bound<'py, PyAny>;

/// Which words a call takes.
#[derive(Clone, Copy)]
pub enum Length {
    Full,
    Shortened,
}

impl Length {
    pub fn shortened_if(shortened: bool) -> Length {
        if shortened { Length::Shortened } else { Length::Full }
    }
}

pub fn encode<'py, S: Symbol>(
    code: &Code<S>,
    data: &Object<'py>,
    parity: Option<Object<'py>>,
    length: Length,
) -> PyResult<Object<'py>> {
    let (py, input) = (data.py(), [symbols::input::<S>(data, "data")?]);
    let data = input[0].items();
    let encode = |parity: &mut [S]| {
        Work::Symbols(code.word_len()).run(py, || match length {
            Length::Full => code.encode(data, parity),
            Length::Shortened => code.encode_shortened(data, parity),
        })
    };
    let Some(parity) = parity else { return S::create(py, code.parity_len(), encode) };
    let output = Output::new(symbols::view::<S>(&parity, "parity")?)?;
    buffer::change(&input, &mut [output], |outputs| encode(outputs[0]))?;
    Ok(parity)
}

pub fn check<S: Symbol>(code: &Code<S>, word: &Object<'_>, length: Length) -> PyResult<bool> {
    let (py, input) = (word.py(), symbols::input(word, "word")?);
    let word = input.items();
    Work::Symbols(code.word_len()).run(py, || match length {
        Length::Full => code.check(word),
        Length::Shortened => code.check_shortened(word),
    })
}

pub fn decode<'py, S: Symbol>(
    code: &Code<S>,
    word: &Object<'py>,
    erasures: &Positions<'_>,
    length: Length,
) -> PyResult<List<'py>> {
    let erasures = &erasures.among(code.word_len())?;
    let corrections = in_place(code, symbols::view::<S>(word, "word")?, |word| match length {
        Length::Full => code.decode(word, erasures),
        Length::Shortened => code.decode_shortened(word, erasures),
    })?;
    lists::integers(word.py(), corrections.positions())
}

pub fn encode_batch<S: Symbol>(code: &Code<S>, words: &Object<'_>, depth: usize) -> PyResult<()> {
    in_place(code, batch(code, words, depth)?, |words| match depth {
        1 => code.encode_batch(words),
        _ => code.encode_interleaved(words, depth),
    })
}

pub fn decode_batch<S: Symbol>(
    code: &Code<S>,
    words: &Object<'_>,
    erasures: &Positions<'_>,
    depth: usize,
) -> PyResult<BatchReport> {
    let erasures = &erasures.among(code.word_len())?;
    let report = in_place(code, batch(code, words, depth)?, |words| match depth {
        1 => code.decode_batch(words, erasures),
        _ => code.decode_interleaved(words, depth, erasures),
    })?;
    BatchReport::of(words.py(), &report)
}

pub fn correct_batch<S: Symbol>(
    code: &Code<S>,
    words: &Object<'_>,
    erasures: &Positions<'_>,
    depth: usize,
) -> PyResult<MessageReport> {
    let erasures = &erasures.among(code.word_len())?;
    let report = in_place(code, batch(code, words, depth)?, |words| match depth {
        1 => code.correct_batch(words, erasures),
        _ => code.correct_interleaved(words, depth, erasures),
    })?;
    MessageReport::of(words.py(), &report)
}

pub fn encode_message<'py, S: Symbol>(code: &Code<S>, data: &Object<'py>) -> PyResult<Object<'py>> {
    let (py, input) = (data.py(), symbols::input(data, "data")?);
    let data = input.items();
    S::create(py, code.encoded_len(data.len()), |encoded| {
        work(code, data).run(py, || code.encode_message_into(data, encoded))
    })
}

pub fn check_message<'py, S: Symbol>(code: &Code<S>, encoded: &Object<'py>) -> PyResult<List<'py>> {
    let (py, input) = (encoded.py(), symbols::input(encoded, "encoded")?);
    let encoded = input.items();
    lists::booleans(py, &work(code, encoded).run(py, || code.check_message(encoded))?)
}

pub fn correct_message<S: Symbol>(
    code: &Code<S>,
    encoded: &Object<'_>,
    erasures: &Positions<'_>,
) -> PyResult<MessageReport> {
    let view = symbols::view::<S>(encoded, "encoded")?;
    let erasures = &erasures.among(view.bytes() / size_of::<S>())?;
    let report = in_place(code, view, |encoded| code.correct_message(encoded, erasures))?;
    MessageReport::of(encoded.py(), &report)
}

pub fn message_data<'py, S: Symbol>(
    code: &Code<S>,
    encoded: &Object<'py>,
) -> PyResult<Object<'py>> {
    let (py, input) = (encoded.py(), symbols::input(encoded, "encoded")?);
    let encoded = input.items();
    S::export(py, &work(code, encoded).run(py, || code.message_data(encoded))?)
}

/// A shortened word can cost as much as a full one.
pub fn work<S: Symbol>(code: &Code<S>, symbols: &[S]) -> Work {
    Work::Symbols(symbols.len().max(code.word_len()))
}

fn in_place<S: Symbol, R: Send>(
    code: &Code<S>,
    view: View<'_>,
    job: impl FnOnce(&mut [S]) -> Result<R, Error> + Send,
) -> PyResult<R> {
    let py = view.py;
    symbols::change(view, |symbols| work(code, symbols).run(py, || job(symbols)))
}

/// The memory of a batch. A matrix that lies the wrong way round has the right number of symbols,
/// so its rows are checked too.
fn batch<'py, S: Symbol>(code: &Code<S>, words: &Object<'py>, depth: usize) -> PyResult<View<'py>> {
    let view = symbols::view::<S>(words, "words")?;
    if let [_, .., row_len] = *view.shape() {
        let (row_len, frame_len) = (row_len as usize, code.word_len().saturating_mul(depth));
        if row_len != depth && !row_len.is_multiple_of(frame_len) {
            return Err(PyValueError::new_err(format!(
                "words has rows of {row_len} symbols, which do not suit words of {} at depth {depth}",
                code.word_len()
            )));
        }
    }
    Ok(view)
}
