//! Slices over a buffer, or over a copy of it.

use std::{ptr, slice};

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use super::overlap::{Access, Use, check_apart};
use super::view::View;

/// An element of a slice.
///
/// # Safety
///
/// It has no padding, and any bytes are a value of it.
pub unsafe trait Item: Copy + Default {}

// SAFETY: an integer is just its bytes.
unsafe impl Item for u8 {}
// SAFETY: as above.
unsafe impl Item for u16 {}
// SAFETY: as above.
unsafe impl Item for u32 {}

enum Place<T> {
    /// The buffer's own memory: aligned, contiguous and not empty.
    Exporter(*mut [T]),
    /// As many bytes as the buffer's items have.
    Copy(Vec<T>),
}

/// A buffer to read.
pub struct Input<'py, T> {
    view: View<'py>,
    place: Place<T>,
}

/// A buffer to change. If it is read-only, its place is a copy.
pub struct Output<'py, T>(Input<'py, T>);

impl<'py, T: Item> Input<'py, T> {
    pub fn new(view: View<'py>) -> PyResult<Input<'py, T>> {
        let len = item_count::<T>(&view);
        match view.contiguous_start().map(<*mut u8>::cast::<T>) {
            Some(start) if start.is_aligned() && len > 0 => {
                let place = Place::Exporter(ptr::slice_from_raw_parts_mut(start, len));
                Ok(Input { view, place })
            }
            _ => Input::copy(view),
        }
    }

    fn copy(view: View<'py>) -> PyResult<Input<'py, T>> {
        let mut copy = view.zeros(item_count::<T>(&view))?;
        // SAFETY: the exporter vouches for its runs, and `pair_runs` for their place in the copy.
        pair_runs(&view, &mut copy, |run, copy, len| unsafe { ptr::copy(run, copy, len) });
        Ok(Input { view, place: Place::Copy(copy) })
    }

    pub fn items(&self) -> &[T] {
        match &self.place {
            // SAFETY: the view keeps the memory in place, and `change` writes to none that an
            // input of the same call holds.
            Place::Exporter(items) => unsafe { &**items },
            Place::Copy(items) => items,
        }
    }
}

impl<'py, T: Item> Output<'py, T> {
    pub fn new(view: View<'py>) -> PyResult<Output<'py, T>> {
        if view.is_read_only() {
            let name = view.name;
            return Err(PyTypeError::new_err(format!(
                "{name} is read-only, but the call writes to it"
            )));
        }
        Input::new(view).map(Output)
    }

    /// A buffer that the call takes as mutable but does not change. It may be read-only.
    pub fn unchanged(view: View<'py>) -> PyResult<Output<'py, T>> {
        if view.is_read_only() { Input::copy(view) } else { Input::new(view) }.map(Output)
    }
}

/// Lends the items of `outputs` to `job`, which may also read `inputs` but no other buffer. If it
/// succeeds, copies go back to their buffers.
pub fn change<T: Item, R>(
    inputs: &[Input<'_, T>],
    outputs: &mut [Output<'_, T>],
    job: impl FnOnce(&mut [&mut [T]]) -> PyResult<R>,
) -> PyResult<R> {
    let reads = inputs.iter().map(|input| Use::new(&input.view, Access::Read));
    let writes = outputs.iter().map(|Output(Input { view, .. })| {
        Use::new(view, if view.is_read_only() { Access::Read } else { Access::Write })
    });
    check_apart(reads.chain(writes).collect())?;

    let slices = outputs.iter_mut().map(|Output(output)| match &mut output.place {
        // SAFETY: the memory is writable, stays in place, and is apart from the call's other
        // buffers, as was just checked.
        Place::Exporter(items) => unsafe { slice::from_raw_parts_mut(items.cast(), items.len()) },
        Place::Copy(items) => &mut items[..],
    });
    let result = job(&mut Vec::from_iter(slices))?;

    for Output(Input { view, place }) in outputs {
        if let (Place::Copy(copy), false) = (place, view.is_read_only()) {
            // SAFETY: as in `Input::copy`, and the buffer is writable.
            pair_runs(view, copy, |run, copy, len| unsafe { ptr::copy(copy, run, len) });
        }
    }
    Ok(result)
}

fn item_count<T>(view: &View<'_>) -> usize {
    view.bytes() / size_of::<T>()
}

/// Visits each run of `view` with its place in `copy`, and the bytes that both have.
fn pair_runs<T: Item>(view: &View<'_>, copy: &mut [T], visit: impl Fn(*mut u8, *mut u8, usize)) {
    let (mut next, mut room) = (copy.as_mut_ptr().cast::<u8>(), size_of_val(copy));
    view.for_each_run(|run, len| {
        let len = len.min(room);
        visit(run, next, len);
        (next, room) = (next.wrapping_add(len), room - len);
    });
}
