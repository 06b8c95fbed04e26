//! Lists of erasures and of shards.

use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;

use crate::error::reserve;

/// The integers of any iterable, such as a set, a range or a NumPy array.
#[derive(Default)]
pub struct Positions(pub Vec<usize>);

impl FromPyObject<'_, '_> for Positions {
    type Error = PyErr;

    fn extract(iterable: Borrowed<'_, '_, PyAny>) -> PyResult<Positions> {
        let position = |item: PyResult<Bound<'_, PyAny>>| {
            let index: i64 = item?.extract()?;
            usize::try_from(index).map_err(|_| {
                PyIndexError::new_err(format!("index {index} is out of range: they count from 0"))
            })
        };
        // A range takes no memory, however long, so the list may need more than there is.
        let mut positions = Vec::new();
        reserve(&mut positions, iterable.len().unwrap_or(0), "the positions")?;
        for item in iterable.try_iter()? {
            reserve(&mut positions, 1, "the positions")?;
            positions.push(position(item)?);
        }
        Ok(Positions(positions))
    }
}
