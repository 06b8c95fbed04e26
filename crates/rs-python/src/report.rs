//! What a decode of many words, or a soft one, reports.

use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::lists;
use crate::recipe::Recipe;

/// The items of a list that a `repr` shows.
const SHOWN: usize = 32;

/// Defines a class that holds `failures` and one more list.
macro_rules! report {
    ($(#[$about:meta])* $class:ident, $(#[$list_about:meta])* $list:ident) => {
        $(#[$about])*
        #[pyclass(frozen, get_all, module = "rs_codec")]
        pub struct $class {
            /// The numbers of the words past capacity, ascending. They were left unchanged.
            failures: Py<PyList>,
            $(#[$list_about])*
            $list: Py<PyList>,
        }

        #[pymethods]
        impl $class {
            #[new]
            fn new(failures: Py<PyList>, $list: Py<PyList>) -> $class {
                $class { failures, $list }
            }

            fn __reduce__(&self, py: Python<'_>) -> PyResult<Recipe> {
                Recipe::new(&py.get_type::<$class>(), (&self.failures, &self.$list))
            }

            fn __eq__(&self, py: Python<'_>, other: &$class) -> PyResult<bool> {
                Ok(self.failures.bind(py).eq(&other.failures)?
                    && self.$list.bind(py).eq(&other.$list)?)
            }

            fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
                self.failures.bind(py).as_sequence().to_tuple()?.hash()
            }

            fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
                let (class, name) = (stringify!($class), stringify!($list));
                let (failures, list) = (brief(self.failures.bind(py))?, brief(self.$list.bind(py))?);
                Ok(format!("{class}(failures={failures}, {name}={list})"))
            }
        }
    };
}

report! {
    /// The outcome of `Code.decode_batch`.
    BatchReport,
    /// For each word, how many symbols changed.
    correction_counts
}

report! {
    /// The outcome of `Code.correct_message` or `Code.correct_batch`.
    MessageReport,
    /// The symbols that changed, ascending. p is symbol p % n of word p // n.
    positions
}

impl BatchReport {
    pub fn of(py: Python<'_>, report: &rs_codec::BatchReport) -> PyResult<BatchReport> {
        Ok(BatchReport::new(list(py, report.failures())?, list(py, report.correction_counts())?))
    }
}

impl MessageReport {
    pub fn of(py: Python<'_>, report: &rs_codec::MessageReport) -> PyResult<MessageReport> {
        let positions = report.corrections().positions();
        Ok(MessageReport::new(list(py, report.failures())?, list(py, positions)?))
    }
}

/// The outcome of `Code.decode_soft`.
#[pyclass(frozen, get_all, module = "rs_codec")]
pub struct SoftReport {
    /// The symbols that changed, ascending.
    positions: Py<PyList>,
    /// The codeword's odds against pure noise. With much parity they may be infinite.
    odds: f64,
    /// Their base-2 logarithm, which is always finite.
    log2_odds: f64,
    /// The trials used. It is 0 if the word decoded plainly.
    trials: usize,
}

#[pymethods]
impl SoftReport {
    #[new]
    fn new(positions: Py<PyList>, odds: f64, log2_odds: f64, trials: usize) -> SoftReport {
        SoftReport { positions, odds, log2_odds, trials }
    }

    fn __reduce__(&self, py: Python<'_>) -> PyResult<Recipe> {
        let arguments = (&self.positions, self.odds, self.log2_odds, self.trials);
        Recipe::new(&py.get_type::<SoftReport>(), arguments)
    }

    fn __eq__(&self, py: Python<'_>, other: &SoftReport) -> PyResult<bool> {
        let numbers = |report: &SoftReport| (report.odds, report.log2_odds, report.trials);
        Ok(numbers(self) == numbers(other) && self.positions.bind(py).eq(&other.positions)?)
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        self.positions.bind(py).as_sequence().to_tuple()?.hash()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let (positions, SoftReport { log2_odds, trials, .. }) =
            (brief(self.positions.bind(py))?, self);
        Ok(format!("SoftReport(positions={positions}, log2_odds={log2_odds:?}, trials={trials})"))
    }
}

impl SoftReport {
    pub fn of(py: Python<'_>, report: &rs_codec::SoftReport) -> PyResult<SoftReport> {
        let positions = list(py, report.corrections().positions())?;
        Ok(SoftReport::new(positions, report.odds(), report.log2_odds(), report.trials()))
    }
}

fn list(py: Python<'_>, values: &[usize]) -> PyResult<Py<PyList>> {
    lists::integers(py, values).map(Bound::unbind)
}

/// The `repr` of a list, or of the start of a long one with its length.
fn brief(list: &Bound<'_, PyList>) -> PyResult<String> {
    let start = list.get_slice(0, SHOWN).repr()?.to_string();
    Ok(match list.len() {
        ..=SHOWN => start,
        len => format!("{}, ... {len} in all]", start.trim_end_matches(']')),
    })
}
