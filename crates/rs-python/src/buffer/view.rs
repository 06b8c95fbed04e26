//! One exported buffer.
//!
//! PyO3's own `PyBuffer` refuses the arrays of `ctypes`, which have no strides, and cannot copy
//! items that are not aligned.

use std::ffi::{CStr, c_char};
use std::ops::Range;
use std::{fmt, slice};

use pyo3::exceptions::{PyMemoryError, PyTypeError};
use pyo3::{ffi, prelude::*};

/// What an exception calls an argument.
#[derive(Clone, Copy)]
pub enum Name {
    Whole(&'static str),
    Element(&'static str, usize),
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Name::Whole(argument) => write!(f, "{argument}"),
            Name::Element(argument, index) => write!(f, "{argument}[{index}]"),
        }
    }
}

/// The memory of an argument, which stays in place until this is dropped. It holds no Python
/// objects, so any bytes may be written to it.
pub struct View<'py> {
    /// On the heap, since exporters point from it into itself.
    raw: Box<ffi::Py_buffer>,
    pub name: Name,
    pub py: Python<'py>,
}

impl<'py> View<'py> {
    pub fn new(object: &Bound<'py, PyAny>, name: Name) -> PyResult<View<'py>> {
        let (py, mut raw) = (object.py(), Box::new(ffi::Py_buffer::new()));
        // SAFETY: the thread is attached, and both pointers are valid.
        if unsafe { ffi::PyObject_GetBuffer(object.as_ptr(), &mut *raw, ffi::PyBUF_RECORDS_RO) } < 0
        {
            let cause = PyErr::fetch(py);
            if !cause.is_instance_of::<PyTypeError>(py) {
                return Err(cause);
            }
            let kind = object.get_type().name()?;
            return Err(PyTypeError::new_err(format!(
                "{name} must be a buffer, such as a bytearray or a NumPy array, not {kind}"
            )));
        }
        let view = View { raw, name, py };
        // In a structure's format, the names of the fields stand between colons.
        if view.format().split(|&c| c == b':').step_by(2).any(|types| types.contains(&b'O')) {
            return Err(PyTypeError::new_err(format!("{name} holds Python objects, not numbers")));
        }
        Ok(view)
    }

    /// The type of an item, in the notation of the `struct` module.
    pub fn format(&self) -> &[u8] {
        if self.raw.format.is_null() {
            return b"B";
        }
        // SAFETY: the protocol makes it a C string that lives as long as the view.
        unsafe { CStr::from_ptr(self.raw.format) }.to_bytes()
    }

    pub fn item_bytes(&self) -> usize {
        self.raw.itemsize as usize
    }

    /// The bytes in all the items, without any gaps between them.
    pub fn bytes(&self) -> usize {
        self.raw.len as usize
    }

    pub fn shape(&self) -> &[isize] {
        self.for_each_axis(self.raw.shape)
    }

    pub fn is_read_only(&self) -> bool {
        self.raw.readonly != 0
    }

    /// The first item, if the others follow it in C order with no gaps.
    pub fn contiguous_start(&self) -> Option<*mut u8> {
        // SAFETY: the view is valid.
        let is_contiguous = unsafe { ffi::PyBuffer_IsContiguous(&*self.raw, b'C' as c_char) } != 0;
        is_contiguous.then_some(self.raw.buf.cast())
    }

    /// The addresses from the lowest item's to past the highest's.
    pub fn span(&self) -> Range<usize> {
        let start = self.raw.buf.addr();
        if self.bytes() == 0 || self.contiguous_start().is_some() {
            return start..start + self.bytes();
        }
        let reaches = self.shape().iter().zip(self.strides()).map(|(len, step)| (len - 1) * step);
        reaches.fold(start..start + self.item_bytes(), |span, reach| {
            span.start.wrapping_add_signed(reach.min(0))..span.end.wrapping_add_signed(reach.max(0))
        })
    }

    /// Visits the items in C order, as runs of adjacent bytes: the start of each, and its length.
    pub fn for_each_run(&self, mut visit: impl FnMut(*mut u8, usize)) {
        if self.bytes() == 0 {
            return;
        }
        match self.contiguous_start() {
            Some(start) => visit(start, self.bytes()),
            None => self.walk(self.raw.buf.cast(), 0, &mut visit),
        }
    }

    fn walk(&self, start: *mut u8, axis: usize, visit: &mut impl FnMut(*mut u8, usize)) {
        let (len, step, item_bytes) = (self.shape()[axis], self.strides()[axis], self.item_bytes());
        let starts = (0..len).map(|index| start.wrapping_offset(index * step));
        if axis + 1 < self.shape().len() {
            starts.for_each(|start| self.walk(start, axis + 1, visit));
        } else if step == self.raw.itemsize {
            visit(start, len as usize * item_bytes);
        } else {
            starts.for_each(|start| visit(start, item_bytes));
        }
    }

    /// Working memory for this argument, whose size is the caller's and may be any.
    pub fn zeros<T: Clone + Default>(&self, len: usize) -> PyResult<Vec<T>> {
        let mut zeros = Vec::new();
        zeros.try_reserve_exact(len).map_err(|_| {
            let (name, bytes) = (self.name, self.bytes());
            PyMemoryError::new_err(format!("no memory to copy the {bytes} bytes of {name}"))
        })?;
        zeros.resize(len, T::default());
        Ok(zeros)
    }

    fn strides(&self) -> &[isize] {
        self.for_each_axis(self.raw.strides)
    }

    fn for_each_axis(&self, array: *const isize) -> &[isize] {
        if array.is_null() {
            return &[];
        }
        // SAFETY: the protocol gives it `ndim` entries, which live as long as the view.
        unsafe { slice::from_raw_parts(array, self.raw.ndim as usize) }
    }
}

impl Drop for View<'_> {
    fn drop(&mut self) {
        // SAFETY: the view was filled, and `py` shows that the thread is attached.
        unsafe { ffi::PyBuffer_Release(&mut *self.raw) }
    }
}
