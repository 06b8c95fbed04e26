//! The memory that a thread keeps for all its calls on shards.

use alloc::vec::Vec;

use gf2m::raw::{Buffers, Line, Program, Store};

use super::record::Record;
use crate::{
    Error, memory,
    thread_cache::{Kind, ThreadCached},
};

#[derive(Default)]
pub(super) struct Scratch {
    pub rows: Rows,
    /// For [`Checker::check`](super::checker::Checker::check).
    pub strips: Vec<u8>,
    pub record: Record,
}

impl ThreadCached for Scratch {
    const KIND: Kind = Kind::Shards;

    #[cfg(feature = "std")]
    fn bytes(&self) -> usize {
        size_of_val(&self.rows.0[..]) + self.strips.len() + self.record.capacity_bytes()
    }
}

/// The scratch of a program.
#[derive(Default)]
pub(super) struct Rows(Vec<Line>);

impl Rows {
    #[inline]
    pub fn run(
        &mut self,
        program: &Program,
        buffers: &mut Buffers<'_, '_>,
        store: Store,
    ) -> Result<(), Error> {
        let lines = program.scratch_lines(buffers.len, store);
        program.run(buffers, store, memory::grow(&mut self.0, lines, Line::ZERO)?);
        Ok(())
    }
}
