//! Buffers whose items are the symbols of a code.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::buffer::{self, Input, Item, Name, Output, View};

/// The letters that may begin the format of items in native byte order.
pub const NATIVE_ORDER: &[u8] = if cfg!(target_endian = "little") { b"@=<" } else { b"@=>!" };

/// The type that holds a symbol, in Rust and in Python.
pub trait Symbol: rs_codec::Symbol + Item + TryFrom<usize> {
    /// Its letter in the `array` module.
    const TYPE_CODE: char;

    /// A new `array.array` of `len` symbols, which `fill` writes.
    fn create<'py>(
        py: Python<'py>,
        len: usize,
        fill: impl FnOnce(&mut [Self]) -> PyResult<()>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let array = py.import("array")?.call_method1("array", (Self::TYPE_CODE, [0]))?.mul(len)?;
        change(view::<Self>(&array, "the result")?, fill)?;
        Ok(array)
    }

    /// The same with a copy of `symbols`.
    fn export<'py>(py: Python<'py>, symbols: &[Self]) -> PyResult<Bound<'py, PyAny>> {
        Self::create(py, symbols.len(), |copy| {
            copy.copy_from_slice(symbols);
            Ok(())
        })
    }
}

impl Symbol for u8 {
    const TYPE_CODE: char = 'B';

    /// Bytes come in a `bytearray`.
    fn create<'py>(
        py: Python<'py>,
        len: usize,
        fill: impl FnOnce(&mut [u8]) -> PyResult<()>,
    ) -> PyResult<Bound<'py, PyAny>> {
        PyByteArray::new_with(py, len, fill).map(Bound::into_any)
    }
}

impl Symbol for u16 {
    const TYPE_CODE: char = 'H';
}

impl Symbol for u32 {
    const TYPE_CODE: char = 'I';
}

/// The memory of an argument, if its items are integers of the size and byte order of `S`.
pub fn view<'py, S: Symbol>(object: &Bound<'py, PyAny>, name: &'static str) -> PyResult<View<'py>> {
    const INTEGERS: &[u8] = b"BbcHhIiLl";
    let view = View::new(object, Name::Whole(name))?;
    let (format, item_bytes) = (view.format(), view.item_bytes());
    let is_native_integer = match format {
        [kind] => INTEGERS.contains(kind),
        [order, kind] => {
            INTEGERS.contains(kind) && (item_bytes == 1 || NATIVE_ORDER.contains(order))
        }
        _ => false,
    };
    if !is_native_integer || item_bytes != size_of::<S>() {
        return Err(PyTypeError::new_err(format!(
            "{name} must hold {}-bit integers in native byte order (format '{}'), not {}-bit items \
             of format '{}'",
            8 * size_of::<S>(),
            S::TYPE_CODE,
            8 * item_bytes,
            format.escape_ascii(),
        )));
    }
    Ok(view)
}

pub fn input<'py, S: Symbol>(
    object: &Bound<'py, PyAny>,
    name: &'static str,
) -> PyResult<Input<'py, S>> {
    Input::new(view::<S>(object, name)?)
}

/// Lends the symbols of a call's only buffer to `job`.
pub fn change<S: Symbol, R>(
    view: View<'_>,
    job: impl FnOnce(&mut [S]) -> PyResult<R>,
) -> PyResult<R> {
    buffer::change(&[], &mut [Output::new(view)?], |outputs| job(outputs[0]))
}
