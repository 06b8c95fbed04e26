//! Erasures, the indices of shards, and other places in the caller's data.

use pyo3::exceptions::{PyIndexError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyInt;

use crate::error::reserve;

/// Positions may repeat, so only a limit tells a long list from an endless one.
const MAX_REPEATS: usize = 1 << 24;

/// One position, or an offset.
pub struct Position(pub usize);

impl FromPyObject<'_, '_> for Position {
    type Error = PyErr;

    fn extract(item: Borrowed<'_, '_, PyAny>) -> PyResult<Position> {
        refuse_boolean(&item)?;
        item.extract().map(Position)
    }
}

/// Any iterable of integers, such as a set, a range or a NumPy array, not yet read.
#[derive(Default)]
pub struct Positions<'py>(Option<Bound<'py, PyAny>>);

impl<'py> FromPyObject<'_, 'py> for Positions<'py> {
    type Error = PyErr;

    fn extract(iterable: Borrowed<'_, 'py, PyAny>) -> PyResult<Positions<'py>> {
        Ok(Positions(Some(iterable.to_owned())))
    }
}

impl Positions<'_> {
    /// The positions among `len`. One that is out of range ends the list, and the call that is
    /// given it will refuse it.
    pub fn among(&self, len: usize) -> PyResult<Vec<usize>> {
        self.read(len, |position| position >= len)
    }

    /// The same, reading on past those that are out of range.
    pub fn around(&self, len: usize) -> PyResult<Vec<usize>> {
        self.read(len, |_| false)
    }

    fn read(&self, len: usize, is_last: impl Fn(usize) -> bool) -> PyResult<Vec<usize>> {
        let (Some(iterable), mut positions) = (&self.0, Vec::new()) else { return Ok(Vec::new()) };
        // A range takes no memory, however long, so the list may need more than there is.
        reserve(&mut positions, iterable.len().unwrap_or(0), "the positions")?;
        for item in iterable.try_iter()? {
            if positions.len() == len.saturating_add(MAX_REPEATS) {
                return Err(PyValueError::new_err(format!(
                    "more than {} positions are listed, for only {len} symbols or shards",
                    positions.len()
                )));
            }
            let position = position(&item?)?;
            reserve(&mut positions, 1, "the positions")?;
            positions.push(position);
            if is_last(position) {
                break;
            }
        }
        Ok(positions)
    }
}

fn position(item: &Bound<'_, PyAny>) -> PyResult<usize> {
    refuse_boolean(item)?;
    let index: i64 = item.extract()?;
    usize::try_from(index).map_err(|_| {
        PyIndexError::new_err(format!("index {index} is out of range: they count from 0"))
    })
}

/// Booleans are integers to Python, so a mask would pass for the positions 0 and 1. PyO3 knows
/// NumPy's booleans too.
fn refuse_boolean(item: &Bound<'_, PyAny>) -> PyResult<()> {
    if !item.is_exact_instance_of::<PyInt>() && item.extract::<bool>().is_ok() {
        return Err(PyTypeError::new_err(format!(
            "a position must be an integer, not the boolean {item}: for a mask, pass \
             [i for i, lost in enumerate(mask) if lost]"
        )));
    }
    Ok(())
}
