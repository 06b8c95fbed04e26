//! The soft-decoding methods of the class `Code`, for one symbol type.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rs_codec::{Belief, Code, Error};

use crate::error::{exception, reserve};
use crate::floats;
use crate::gil::Work;
use crate::report::SoftReport;
use crate::symbols::{self, Symbol};

type Object<'py> = Bound<'py, PyAny>;

/// A word, its probabilities, its second choices and their probabilities.
pub type Reception<'py> = (Object<'py>, Object<'py>, Object<'py>, Object<'py>);

/// Which codeword is taken.
pub enum Test<'a, 'py> {
    MinOdds(f64),
    Callable(&'a Object<'py>),
}

impl<'a, 'py> Test<'a, 'py> {
    pub fn new(min_odds: Option<f64>, accept: Option<&'a Object<'py>>) -> PyResult<Self> {
        match (min_odds, accept) {
            (_, None) => {
                Ok(Test::MinOdds(min_odds.unwrap_or(rs_codec::SoftReport::DEFAULT_MIN_ODDS)))
            }
            (None, Some(accept)) => Ok(Test::Callable(accept)),
            _ => Err(PyValueError::new_err(
                "give min_odds or accept, not both: accept sees the odds",
            )),
        }
    }
}

/// What a demodulator gives for each symbol.
#[derive(Clone, Copy)]
pub enum Evidence {
    Llrs,
    Likelihoods,
}

pub fn beliefs<S: Symbol>(
    code: &Code<S>,
    probabilities: &Object<'_>,
    seconds: Option<&Object<'_>>,
    second_probabilities: Option<&Object<'_>>,
) -> PyResult<Vec<Belief<S>>> {
    let (n, mut beliefs) = (code.word_len(), Vec::new());
    let firsts = floats::read(probabilities, "probabilities", n, 1)?;
    reserve(&mut beliefs, n, "the beliefs")?;
    match (seconds, second_probabilities) {
        (None, None) => beliefs.extend(firsts.into_iter().map(Belief::from_probability)),
        (Some(seconds), Some(chances)) => {
            let chances = floats::read(chances, "second_probabilities", n, 1)?;
            let input = symbols::input::<S>(seconds, "seconds")?;
            let (seconds, len) = (input.items(), input.items().len());
            if len != n {
                return Err(PyValueError::new_err(format!("expected {n} seconds, but got {len}")));
            }
            beliefs.extend((0..n).map(|i| Belief::new(firsts[i], seconds[i], chances[i])));
        }
        _ => {
            return Err(PyValueError::new_err(
                "give both seconds and second_probabilities, or neither",
            ));
        }
    }
    Ok(beliefs)
}

pub fn decode<S: Symbol>(
    code: &Code<S>,
    word: &Object<'_>,
    beliefs: &[Belief<S>],
    trials: usize,
    test: Test<'_, '_>,
) -> PyResult<SoftReport> {
    let py = word.py();
    let report = symbols::change(symbols::view::<S>(word, "word")?, |word| match test {
        Test::MinOdds(odds) => Work::Symbols(code.word_len().saturating_mul(trials.max(1)))
            .run(py, || code.decode_soft_with_odds(word, beliefs, trials, odds)),
        Test::Callable(accept) => {
            // An exception ends the search as an acceptance would, so the search is on a copy.
            let (mut copy, mut verdict) = (Vec::new(), Ok(false));
            reserve(&mut copy, word.len(), "the word")?;
            copy.extend_from_slice(word);
            let report = code.decode_soft_if(&mut copy, beliefs, trials, |candidate, odds| {
                verdict = S::export(py, candidate)
                    .and_then(|word| accept.call1((word, odds))?.is_truthy());
                !matches!(verdict, Ok(false))
            });
            let report = verdict.and(report.map_err(exception))?;
            word.copy_from_slice(&copy);
            Ok(report)
        }
    })?;
    SoftReport::of(py, &report)
}

pub fn receive<'py, S: Symbol>(
    code: &Code<S>,
    values: &Object<'py>,
    evidence: Evidence,
) -> PyResult<Reception<'py>> {
    type Weigh<S> = fn(&[f32]) -> Result<(S, Belief<S>), Error>;
    let (py, n, bits) = (values.py(), code.word_len(), code.symbol_bits());
    let (name, row_len, weigh): (_, _, Weigh<S>) = match evidence {
        Evidence::Llrs => ("llrs", bits as usize, Belief::from_llrs),
        Evidence::Likelihoods => {
            ("likelihoods", 2_usize.saturating_pow(bits), Belief::from_likelihoods)
        }
    };
    let (values, mut pairs) = (floats::read(values, name, n, row_len)?, Vec::new());
    reserve(&mut pairs, n, "the beliefs")?;
    for (position, row) in values.chunks(row_len).enumerate() {
        let refuse = |error| PyValueError::new_err(format!("in symbol {position}, {error}"));
        pairs.push(weigh(row).map_err(refuse)?);
    }
    let symbols = |pick: fn(&(S, Belief<S>)) -> S| {
        S::create(py, n, |symbols| {
            symbols.iter_mut().zip(&pairs).for_each(|(symbol, pair)| *symbol = pick(pair));
            Ok(())
        })
    };
    let chances = |pick: fn(&Belief<S>) -> f32| {
        floats::export(py, &mut pairs.iter().map(|pair| pick(&pair.1)))
    };
    Ok((
        symbols(|pair| pair.0)?,
        chances(Belief::probability)?,
        symbols(|pair| pair.1.second())?,
        chances(Belief::second_probability)?,
    ))
}
