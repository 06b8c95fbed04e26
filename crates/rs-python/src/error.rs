//! The exception for each of `rs-codec`'s errors.

use pyo3::exceptions::{PyException, PyIndexError, PyMemoryError, PyValueError};
use pyo3::{PyErr, create_exception};
use rs_codec::Error;

create_exception!(
    rs_codec,
    ReedSolomonError,
    PyException,
    "There is more damage than the code can correct."
);

pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::TooManyErrors { .. } => ReedSolomonError::new_err(message),
        Error::IndexOutOfRange { .. } => PyIndexError::new_err(message),
        Error::OutOfMemory { .. } => PyMemoryError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}
