//! What a decode of many words reports.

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
    /// The outcome of `Code.correct_message`.
    MessageReport,
    /// The indices in the whole message of the symbols that changed, ascending.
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
