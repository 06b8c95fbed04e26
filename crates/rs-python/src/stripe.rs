//! The buffers of an iterable of shards.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList, PyTuple};
use twox_hash::XxHash3_64;

use crate::buffer::{Input, Name, Output, View};

/// An argument that holds shards, not yet read.
pub struct Shards<'a, 'py> {
    pub iterable: &'a Bound<'py, PyAny>,
    pub name: &'static str,
    /// The most that the call takes. The iterable may have no end.
    pub count: usize,
}

impl<'py> Shards<'_, 'py> {
    /// Shards to read. Their memory is borrowed, so an iterator could change one after yielding
    /// it, as when it refills one buffer. That is refused.
    pub fn inputs(&self) -> PyResult<Vec<Input<'py, u8>>> {
        let (is_lazy, mut hashes) = (self.is_lazy(), Vec::new());
        let hash = |input: &Input<'_, u8>| XxHash3_64::oneshot(input.items());
        let inputs = self.each(|index, shard, view| {
            let input = Input::new(view)?;
            if is_lazy && !shard.is_exact_instance_of::<PyBytes>() {
                hashes.push((index, hash(&input)));
            }
            Ok(input)
        })?;
        match hashes.into_iter().find(|&(index, before)| hash(&inputs[index]) != before) {
            Some((index, _)) => Err(PyValueError::new_err(format!(
                "{} changed after it was yielded: each shard needs a buffer of its own, not one \
                 that is reused",
                Name::Element(self.name, index)
            ))),
            None => Ok(inputs),
        }
    }

    /// Shards to change, of which those at the indices that are `written` must be writable. A
    /// reused buffer is refused later, as any overlap is.
    pub fn outputs(&self, written: impl Fn(usize) -> bool) -> PyResult<Vec<Output<'py, u8>>> {
        self.each(|index, _, view| match written(index) {
            true => Output::new(view),
            false => Output::unchanged(view),
        })
    }

    /// Whether the caller's code may run between one shard and the next.
    fn is_lazy(&self) -> bool {
        !(self.iterable.is_exact_instance_of::<PyList>()
            || self.iterable.is_exact_instance_of::<PyTuple>()
            || View::new(self.iterable, Name::Whole(self.name)).is_ok())
    }

    fn each<T>(
        &self,
        mut take: impl FnMut(usize, &Bound<'py, PyAny>, View<'py>) -> PyResult<T>,
    ) -> PyResult<Vec<T>> {
        let take = |(index, shard): (usize, PyResult<Bound<'py, PyAny>>)| {
            let shard = shard?;
            let view = View::new(&shard, Name::Element(self.name, index))?;
            if index == self.count {
                return Err(self.too_many());
            }
            take(index, &shard, view)
        };
        self.iterable.try_iter()?.enumerate().map(take).collect()
    }

    fn too_many(&self) -> PyErr {
        let actual = self.iterable.len().map_or("more".into(), |len| len.to_string());
        let (count, name) = (self.count, self.name);
        let noun = if name == "shards" { "" } else { " shards" };
        PyValueError::new_err(format!("expected {count} {name}{noun}, but got {actual}"))
    }
}

pub fn slices<'a>(inputs: &'a [Input<'_, u8>]) -> Vec<&'a [u8]> {
    inputs.iter().map(Input::items).collect()
}
