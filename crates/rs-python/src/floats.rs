//! Buffers of floats.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

use crate::buffer::{Input, Name, View};
use crate::error::reserve;
use crate::symbols::NATIVE_ORDER;

/// A copy of an argument that has `row_len` floats for each of `rows` symbols.
pub fn read(
    object: &Bound<'_, PyAny>,
    name: &'static str,
    rows: usize,
    row_len: usize,
) -> PyResult<Vec<f32>> {
    let view = View::new(object, Name::Whole(name))?;
    let kind = match view.format() {
        [order, kind @ ..] if NATIVE_ORDER.contains(order) => kind,
        kind => kind,
    };
    if kind != b"f" && kind != b"d" {
        return Err(PyTypeError::new_err(format!(
            "{name} must hold 32-bit or 64-bit floats in native byte order, not items of format '{}'",
            view.format().escape_ascii(),
        )));
    }
    let (is_single, count) = (kind == b"f", view.bytes() / view.item_bytes());
    if Some(count) != rows.checked_mul(row_len) {
        return Err(PyValueError::new_err(format!(
            "{name} must have {row_len} for each of {rows} symbols, but has {count} in all"
        )));
    }
    // A matrix that lies the wrong way round has the right number of items.
    if let [_, .., last] = *view.shape()
        && !(last as usize).is_multiple_of(row_len)
    {
        return Err(PyValueError::new_err(format!("{name} has rows of {last}, not {row_len}")));
    }

    let (bytes, mut floats) = (Input::<u8>::new(view)?, Vec::new());
    reserve(&mut floats, count, name)?;
    if is_single {
        floats.extend(bytes.items().as_chunks().0.iter().map(|&item| f32::from_ne_bytes(item)));
    } else {
        floats.extend(
            bytes.items().as_chunks().0.iter().map(|&item| f64::from_ne_bytes(item) as f32),
        );
    }
    Ok(floats)
}

/// A new `array.array` of 32-bit floats.
pub fn export<'py>(
    py: Python<'py>,
    floats: &mut dyn Iterator<Item = f32>,
) -> PyResult<Bound<'py, PyAny>> {
    let array = py.import("array")?.call_method1("array", ('f',))?;
    let append = array.getattr("append")?;
    for float in floats {
        append.call1((float,))?;
    }
    Ok(array)
}
