//! Lists of results, whose length is the caller's to choose. PyO3's own conversions panic when
//! Python has no memory for a list or an integer. These raise `MemoryError`.

use pyo3::types::{PyBool, PyList};
use pyo3::{ffi, prelude::*};

pub type List<'py> = Bound<'py, PyList>;

pub fn integers<'py>(py: Python<'py>, values: &[usize]) -> PyResult<List<'py>> {
    // SAFETY: the thread is attached, and the call returns a new reference, or null with an error.
    let integer =
        |value| unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyLong_FromSize_t(value)) };
    list(py, values.iter().copied().map(integer))
}

pub fn booleans<'py>(py: Python<'py>, values: &[bool]) -> PyResult<List<'py>> {
    list(py, values.iter().map(|&value| Ok(PyBool::new(py, value).to_owned().into_any())))
}

fn list<'py>(
    py: Python<'py>,
    items: impl ExactSizeIterator<Item = PyResult<Bound<'py, PyAny>>>,
) -> PyResult<List<'py>> {
    // SAFETY: as in `integers`. The list is either filled or dropped, and may be dropped unfilled.
    let list = unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyList_New(items.len() as isize)) }?;
    let list = list.cast_into::<PyList>()?;
    for (index, item) in items.enumerate() {
        list.set_item(index, item?)?;
    }
    Ok(list)
}
