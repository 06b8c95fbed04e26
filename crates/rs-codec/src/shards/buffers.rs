//! The caller's buffers: their lengths, their bytes, and cutting them into ranges of columns.

use alloc::{vec, vec::Vec};
use core::mem::take;

use crate::Error;

/// The bytes of a shard that make one block of 64 symbols.
pub(super) const UNIT: usize = 128;
/// A shard is runs of this many bytes: the low bytes of some symbols, then their high bytes.
const RUN: usize = 64;

pub(super) fn shared(shards: &[impl AsRef<[u8]>]) -> Vec<&[u8]> {
    shards.iter().map(AsRef::as_ref).collect()
}

pub(super) fn exclusive(shards: &mut [impl AsMut<[u8]>]) -> Vec<&mut [u8]> {
    shards.iter_mut().map(AsMut::as_mut).collect()
}

/// The length that all the shards have.
pub(super) fn check_lengths(lengths: impl Iterator<Item = usize>) -> Result<usize, Error> {
    let mut expected = 0;
    for (shard, len) in lengths.enumerate() {
        if shard == 0 && (len == 0 || len % 2 == 1) {
            return Err(Error::ShardLength { shard, len });
        } else if shard > 0 && len != expected {
            return Err(Error::UnevenShards { shard, len, expected });
        }
        expected = len;
    }
    Ok(expected)
}

/// Where the low and high bytes of a column are, in shards of `len` bytes.
pub(super) fn column_bytes(column: usize, len: usize) -> [usize; 2] {
    let start = column / (RUN / 2) * RUN;
    let low = start + column % (RUN / 2);
    [low, low + RUN.min(len - start) / 2]
}

/// Spreads the end of a shard, shorter than a unit, to where a whole unit has the same columns.
pub(super) fn pad(tail: &[u8]) -> [u8; UNIT] {
    let mut unit = [0; UNIT];
    for (run, short) in unit.chunks_mut(RUN).zip(tail.chunks(RUN)) {
        let (low, high) = short.split_at(short.len() / 2);
        run[..low.len()].copy_from_slice(low);
        run[RUN / 2..][..high.len()].copy_from_slice(high);
    }
    unit
}

/// The inverse of [`pad`].
pub(super) fn unpad(unit: &[u8; UNIT], tail: &mut [u8]) {
    for (run, short) in unit.chunks(RUN).zip(tail.chunks_mut(RUN)) {
        let (low, high) = short.split_at_mut(short.len() / 2);
        low.copy_from_slice(&run[..low.len()]);
        high.copy_from_slice(&run[RUN / 2..][..high.len()]);
    }
}

/// A way to share out the columns.
pub(super) trait Split {
    /// How many parts to make of a stripe of this many bytes.
    fn parts(bytes: usize) -> usize;

    fn map<T: Send, R: Send>(parts: Vec<T>, job: impl Fn(T) -> R + Send + Sync) -> Vec<R>;
}

pub(super) struct Serial;

impl Split for Serial {
    fn parts(_: usize) -> usize {
        1
    }

    fn map<T: Send, R: Send>(parts: Vec<T>, job: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
        parts.into_iter().map(job).collect()
    }
}

/// Some columns of a stripe, by slot. A slot that is not read or not written has an empty slice.
pub(super) struct Part<'a> {
    /// The bytes in each shard.
    pub len: usize,
    pub sources: Vec<&'a [u8]>,
    pub sinks: Vec<&'a mut [u8]>,
}

impl<'a> Part<'a> {
    pub fn new(len: usize, sources: usize, sinks: usize) -> Self {
        let sinks = core::iter::repeat_with(Default::default).take(sinks).collect();
        Part { len, sources: vec![&[]; sources], sinks }
    }

    /// Cuts the columns into ranges of whole units, for a stripe of this many shards.
    pub fn split<P: Split>(mut self, shards: usize) -> Vec<Part<'a>> {
        let len =
            self.len.div_ceil(P::parts(self.len.saturating_mul(shards))).next_multiple_of(UNIT);
        let mut parts = Vec::new();
        while self.len > len {
            let sources =
                self.sources.iter_mut().map(|rest| rest.split_off(..len).unwrap_or_default());
            let sinks = self.sinks.iter_mut().map(|rest| {
                let front;
                (front, *rest) = take(rest).split_at_mut_checked(len).unwrap_or_default();
                front
            });
            parts.push(Part { len, sources: sources.collect(), sinks: sinks.collect() });
            self.len -= len;
        }
        parts.push(self);
        parts
    }
}
