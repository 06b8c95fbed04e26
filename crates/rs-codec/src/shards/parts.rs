//! The caller's buffers: their lengths, and cutting them into ranges of columns.

use alloc::vec::Vec;

use gf2m::raw::{Packing, UNIT};

use crate::Error;

pub(super) fn shared(shards: &[impl AsRef<[u8]>]) -> Vec<&[u8]> {
    shards.iter().map(AsRef::as_ref).collect()
}

pub(super) fn exclusive(shards: &mut [impl AsMut<[u8]>]) -> Vec<&mut [u8]> {
    shards.iter_mut().map(AsMut::as_mut).collect()
}

/// Refuses a length that is not whole symbols, or that is zero where the format's own library does.
#[inline]
pub(super) fn check_len(packing: Packing, shard: usize, len: usize) -> Result<(), Error> {
    if packing != Packing::Bytes && (len == 0 || len % 2 == 1) {
        return Err(Error::ShardLength { shard, len });
    }
    Ok(())
}

/// The length that all the shards have, from the position and the length of each.
pub(super) fn common_len(
    packing: Packing,
    mut lengths: impl Iterator<Item = (usize, usize)>,
) -> Result<usize, Error> {
    let Some((shard, expected)) = lengths.next() else { return Ok(0) };
    check_len(packing, shard, expected)?;
    match lengths.find(|&(_, len)| len != expected) {
        Some((shard, len)) => Err(Error::UnevenShards { shard, len, expected }),
        None => Ok(expected),
    }
}

/// Where the work runs. On a pool, each thread takes a range of the columns.
#[derive(Clone, Copy)]
pub(super) enum Threads {
    One,
    #[cfg(feature = "rayon")]
    Pool,
}

impl Threads {
    /// How many parts to make of this many shards of `len` bytes.
    #[inline]
    #[cfg_attr(not(feature = "rayon"), expect(unused_variables))]
    pub fn parts(self, shards: usize, len: usize) -> usize {
        match self {
            Threads::One => 1,
            // A thread gets at least 128 KiB, which outweigh waking it.
            #[cfg(feature = "rayon")]
            Threads::Pool => {
                rayon::current_num_threads().min(len.saturating_mul(shards) >> 17).max(1)
            }
        }
    }

    pub fn map<T: Send, R: Send>(
        self,
        parts: Vec<T>,
        job: impl Fn(T) -> R + Send + Sync,
    ) -> Vec<R> {
        match self {
            Threads::One => parts.into_iter().map(job).collect(),
            #[cfg(feature = "rayon")]
            Threads::Pool => {
                use rayon::prelude::*;
                parts.into_par_iter().map(job).collect()
            }
        }
    }
}

/// The same columns of some shards to read and some to write.
pub(super) struct Part<'a> {
    /// The bytes in each, but for any that are empty.
    pub len: usize,
    pub sources: Vec<&'a [u8]>,
    pub sinks: Vec<&'a mut [u8]>,
}

impl<'a> Part<'a> {
    /// Cuts the columns into at most `count` ranges of whole units.
    pub fn split(mut self, count: usize) -> Vec<Part<'a>> {
        let len = self.len.div_ceil(count).next_multiple_of(UNIT);
        let mut parts = Vec::new();
        while self.len > len {
            let sources =
                self.sources.iter_mut().map(|rest| rest.split_off(..len).unwrap_or_default());
            let sinks =
                self.sinks.iter_mut().map(|rest| rest.split_off_mut(..len).unwrap_or_default());
            parts.push(Part { len, sources: sources.collect(), sinks: sinks.collect() });
            self.len -= len;
        }
        parts.push(self);
        parts
    }

    /// The symbols in a column of the sources. An empty one gives 0.
    pub fn word(&self, packing: Packing, column: usize) -> Vec<u16> {
        let at = packing.offsets(column, self.len);
        let symbol = |shard: &&[u8]| if shard.is_empty() { 0 } else { packing.read(shard, at) };
        self.sources.iter().map(symbol).collect()
    }
}
