//! The class `Bch`.

use bch_codec::BitOrder;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffer::{self, Input, Name, Output, View};
use crate::error::bch_exception;
use crate::gil::Work;
use crate::lists::{self, List};
use crate::recipe::Recipe;

/// A binary BCH code that corrects `errors` bits among `data_bits` bits and their parity.
///
/// Bit i of `polynomial` is the coefficient of x^i. It is primitive, of a degree m from 3 to 32.
/// Bytes are read from their top bit, or with `lsb_first` from their bottom one. The parity is that
/// of Linux and of `bchlib`. A call that raises has changed nothing, unless with `MemoryError`.
/// Threads may share a code.
#[pyclass(frozen, module = "rs_codec")]
pub struct Bch(bch_codec::Bch);

impl Bch {
    fn run<T: Send>(
        &self,
        py: Python<'_>,
        job: impl FnOnce() -> Result<T, bch_codec::Error> + Send,
    ) -> PyResult<T> {
        let work = Work::Bch { bits: self.data_bits() + self.parity_bits(), errors: self.errors() };
        work.call(py, job).map_err(bch_exception)
    }
}

fn view<'py>(object: &Bound<'py, PyAny>, name: &'static str) -> PyResult<View<'py>> {
    View::new(object, Name::Whole(name))
}

#[pymethods]
impl Bch {
    #[new]
    #[pyo3(signature = (polynomial, errors, data_bits, lsb_first = false))]
    fn new(
        py: Python<'_>,
        polynomial: u64,
        errors: usize,
        data_bits: usize,
        lsb_first: bool,
    ) -> PyResult<Bch> {
        let code = py.detach(|| bch_codec::Bch::new(polynomial, errors, data_bits));
        let order = if lsb_first { BitOrder::LsbFirst } else { BitOrder::MsbFirst };
        Ok(Bch(code.map_err(bch_exception)?.with_bit_order(order)))
    }

    /// The field's polynomial.
    #[getter]
    fn polynomial(&self) -> u64 {
        self.0.polynomial()
    }

    /// The number of wrong bits that it corrects, t.
    #[getter]
    fn errors(&self) -> usize {
        self.0.errors()
    }

    /// Whether bytes are read from their bottom bit.
    #[getter]
    fn lsb_first(&self) -> bool {
        self.0.bit_order() == BitOrder::LsbFirst
    }

    /// The number of data bits.
    #[getter]
    fn data_bits(&self) -> usize {
        self.0.data_bits()
    }

    /// The number of parity bits, which is at most m * t.
    #[getter]
    fn parity_bits(&self) -> usize {
        self.0.parity_bits()
    }

    /// The length of the data. The spare bits of its last byte are ignored.
    #[getter]
    fn data_bytes(&self) -> usize {
        self.0.data_bytes()
    }

    /// The length of the parity: room for m * t bits. Spare ones are written as zeros, and ignored.
    #[getter]
    fn parity_bytes(&self) -> usize {
        self.0.parity_bytes()
    }

    /// Returns the parity of `data`.
    fn encode<'py>(&self, data: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyBytes>> {
        let (py, data) = (data.py(), Input::new(view(data, "data")?)?);
        let data = data.items();
        PyBytes::new_with(py, self.parity_bytes(), |parity| {
            self.run(py, || self.0.encode(data, parity))
        })
    }

    /// Whether `parity` is that of `data`. Any damage to at most 2 * t bits is detected.
    fn check(&self, data: &Bound<'_, PyAny>, parity: &Bound<'_, PyAny>) -> PyResult<bool> {
        let inputs = [Input::new(view(data, "data")?)?, Input::new(view(parity, "parity")?)?];
        let (py, [data, parity]) = (data.py(), inputs.each_ref().map(Input::items));
        self.run(py, || self.0.check(data, parity))
    }

    /// Corrects `data` and `parity` in place, and returns the bits that changed, ascending. They
    /// are counted in the code's bit order, and bit i of the parity is at `data_bits` + i.
    ///
    /// Past t errors it raises `ReedSolomonError`, or gives another codeword within t bits.
    fn decode<'py>(
        &self,
        data: &Bound<'py, PyAny>,
        parity: &Bound<'py, PyAny>,
    ) -> PyResult<List<'py>> {
        let py = data.py();
        let mut outputs =
            [Output::new(view(data, "data")?)?, Output::new(view(parity, "parity")?)?];
        let corrections = buffer::change(&[], &mut outputs, |outputs| {
            let [data, parity] = outputs else { unreachable!("there are two outputs") };
            self.run(py, || self.0.decode(data, parity))
        })?;
        lists::integers(py, corrections.positions())
    }

    fn __reduce__(&self, py: Python<'_>) -> PyResult<Recipe> {
        let arguments = (self.polynomial(), self.errors(), self.data_bits(), self.lsb_first());
        Recipe::new(&py.get_type::<Bch>(), arguments)
    }

    fn __repr__(&self) -> String {
        let order = if self.lsb_first() { ", lsb_first=True" } else { "" };
        format!("Bch({:#x}, {}, {}{order})", self.polynomial(), self.errors(), self.data_bits())
    }
}
