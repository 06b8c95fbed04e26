//! The points and multipliers that define a code.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::error::reserve;
use crate::lists;
use crate::symbols::Symbol;

/// Elements of a field, no more of them than it has.
pub struct Elements(Vec<usize>);

impl Elements {
    pub fn read(sequence: &Bound<'_, PyAny>, name: &str, polynomial: u64) -> PyResult<Elements> {
        // The order is part of the code, so a set will not do.
        if !sequence.hasattr("__getitem__")? || sequence.is_instance_of::<PyDict>() {
            let kind = sequence.get_type().name()?;
            return Err(PyTypeError::new_err(format!("{name} must be a sequence, not {kind}")));
        }
        let bits = polynomial.checked_ilog2().unwrap_or(0);
        if !(2..=u32::BITS).contains(&bits) {
            return Err(PyValueError::new_err(format!(
                "symbols cannot have {bits} bits: the polynomial's degree must be 2 to 32"
            )));
        }
        let check_len = |len: usize| match 1_u64 << bits {
            most if len as u64 <= most => Ok(()),
            most => Err(PyValueError::new_err(format!(
                "{len} {name} are too many: with symbols of {bits} bits a code has at most {most}"
            ))),
        };
        let (len, mut values) = (sequence.len().unwrap_or(0), Vec::new());
        check_len(len)?;
        reserve(&mut values, len, name)?;
        for (index, item) in sequence.try_iter()?.enumerate() {
            check_len(index + 1)?;
            let value: u32 = item?.extract()?;
            if u64::from(value) >> bits != 0 {
                return Err(PyValueError::new_err(format!(
                    "{name}[{index}] is {value}, which does not fit in {bits} bits"
                )));
            }
            reserve(&mut values, 1, name)?;
            values.push(value as usize);
        }
        Ok(Elements(values))
    }

    /// They fit in `S`, unless the polynomial is refused for it.
    pub fn narrow<S: Symbol>(&self) -> PyResult<Vec<S>> {
        let mut symbols = Vec::new();
        reserve(&mut symbols, self.0.len(), "the code's definition")?;
        symbols.extend(self.0.iter().map(|&value| S::try_from(value).unwrap_or_default()));
        Ok(symbols)
    }

    pub fn to_tuple<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        lists::integers(py, &self.0)?.as_sequence().to_tuple()
    }
}
