//! Pickling. A codec is stored as the public call that made it, never as its tables, so a pickle
//! suits any CPU and any later release.

use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// A call that builds an object again, in the form that `__reduce__` returns.
#[derive(IntoPyObject, IntoPyObjectRef)]
pub struct Recipe(Py<PyAny>, Py<PyTuple>);

impl Recipe {
    /// The call `callable(*arguments)`. If it is kept, the arguments must be immutable.
    pub fn new<'py>(
        callable: &Bound<'py, PyAny>,
        arguments: impl IntoPyObject<'py, Output = Bound<'py, PyTuple>, Error = PyErr>,
    ) -> PyResult<Recipe> {
        Ok(Recipe(callable.clone().unbind(), arguments.into_pyobject(callable.py())?.unbind()))
    }
}
