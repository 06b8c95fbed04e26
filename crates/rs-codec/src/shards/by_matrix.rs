//! Computing shards by a matrix: each is a sum of multiples of k others.

use alloc::vec::Vec;

use gf2m::raw::BufferMatrix;

use super::tables::Tables;
use crate::{
    Error,
    engine::{Generator, Term},
};

/// The generator whose known positions are the first k that are not `lost`, which ascend.
pub(super) fn generator(tables: &Tables, lost: &[usize]) -> Result<Generator, Error> {
    let shape = tables.shape();
    let present =
        (0..shape.word_len()).rev().filter(|position| lost.binary_search(position).is_err());
    let unknown: Vec<usize> = lost.iter().copied().chain(present).take(shape.parity_len).collect();
    Generator::new(&tables.engine.checks, &unknown)
}

/// Some rows and columns of a generator, ready for shards.
pub(super) fn matrix(tables: &Tables, outputs: &[Term], inputs: &[Term]) -> BufferMatrix {
    let entry = |output: &Term, input: &Term| Generator::entry(tables.ops(), output, input);
    BufferMatrix::new(tables.for_matrices(), tables.packing(), outputs, inputs, entry)
}
