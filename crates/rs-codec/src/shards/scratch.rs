//! The memory that a thread keeps for all its calls on shards.

use alloc::vec::Vec;

use gf2m::raw::Line;

use super::record::Record;
use crate::thread_cache::{Kind, ThreadCached};

#[derive(Default)]
pub(super) struct Scratch {
    /// For a [`Job`](gf2m::raw::Job).
    pub rows: Vec<Line>,
    /// For [`Checker::check`](super::checker::Checker::check).
    pub strips: Vec<Line>,
    pub record: Record,
}

impl ThreadCached for Scratch {
    const KIND: Kind = Kind::Shards;

    #[cfg(feature = "std")]
    fn bytes(&self) -> usize {
        size_of_val(&self.rows[..]) + size_of_val(&self.strips[..]) + self.record.capacity_bytes()
    }
}

impl AsMut<Vec<Line>> for Scratch {
    fn as_mut(&mut self) -> &mut Vec<Line> {
        &mut self.rows
    }
}
