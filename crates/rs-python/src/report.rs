//! What a decode of many words reports.

use pyo3::prelude::*;
use pyo3::types::PyList;

/// The outcome of `Code.decode_batch`.
#[pyclass(frozen, get_all, module = "rs_codec")]
pub struct BatchReport {
    /// The numbers of the words past capacity, ascending. They were left unchanged.
    failures: Py<PyList>,
    /// For each word, how many symbols changed.
    correction_counts: Py<PyList>,
}

impl BatchReport {
    pub fn new(py: Python<'_>, report: &rs_codec::BatchReport) -> PyResult<BatchReport> {
        Ok(BatchReport {
            failures: PyList::new(py, report.failures())?.unbind(),
            correction_counts: PyList::new(py, report.correction_counts())?.unbind(),
        })
    }
}

/// The outcome of `Code.correct_message`.
#[pyclass(frozen, get_all, module = "rs_codec")]
pub struct MessageReport {
    /// The numbers of the words past capacity, ascending. They were left unchanged.
    failures: Py<PyList>,
    /// The indices in the whole message of the symbols that changed, ascending.
    positions: Py<PyList>,
}

impl MessageReport {
    pub fn new(py: Python<'_>, report: &rs_codec::MessageReport) -> PyResult<MessageReport> {
        Ok(MessageReport {
            failures: PyList::new(py, report.failures())?.unbind(),
            positions: PyList::new(py, report.corrections().positions())?.unbind(),
        })
    }
}
