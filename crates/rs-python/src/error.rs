//! The exception for each of the codecs' errors, and for a lack of memory.

use std::hint::black_box;

use pyo3::exceptions::{PyException, PyIndexError, PyMemoryError, PyValueError};
use pyo3::{PyErr, PyResult, create_exception};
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

pub fn bch_exception(error: bch_codec::Error) -> PyErr {
    match error {
        bch_codec::Error::TooManyErrors { .. } => ReedSolomonError::new_err(error.to_string()),
        bch_codec::Error::Decoder(error) => exception(error),
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// Makes room for `more` items. Where a plain allocation would end the process, this raises.
pub fn reserve<T>(list: &mut Vec<T>, more: usize, purpose: &str) -> PyResult<()> {
    list.try_reserve(more).map_err(|_| {
        let bytes = list.len().saturating_add(more).saturating_mul(size_of::<T>());
        PyMemoryError::new_err(format!("no memory for the {bytes} bytes of {purpose}"))
    })
}

/// Refuses at once many buffers that could each be had, though not all together.
pub fn check_room(count: usize, len: usize, purpose: &str) -> PyResult<()> {
    let mut room = Vec::<u8>::new();
    reserve(&mut room, count.saturating_mul(len), purpose)?;
    drop(black_box(room));
    Ok(())
}
