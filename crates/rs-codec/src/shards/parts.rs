//! The caller's buffers: their lengths, and cutting them into ranges of columns.

use alloc::vec::Vec;
use core::{mem::take, ops::Range};

use gf2m::raw::{Packing, UNIT};
use smallvec::SmallVec;

use crate::Error;

/// Something for each of some shards. That of a small stripe needs no allocation.
pub(super) type List<T> = SmallVec<[T; 24]>;

#[inline]
pub(super) fn shared(shards: &[impl AsRef<[u8]>]) -> List<&[u8]> {
    shards.iter().map(AsRef::as_ref).collect()
}

#[inline]
pub(super) fn exclusive(shards: &mut [impl AsMut<[u8]>]) -> List<&mut [u8]> {
    shards.iter_mut().map(AsMut::as_mut).collect()
}

/// The length that all the shards have, from the position and the length of each.
pub(super) fn common_len(
    packing: Packing,
    mut lengths: impl Iterator<Item = (usize, usize)>,
) -> Result<usize, Error> {
    let Some((shard, expected)) = lengths.next() else { return Ok(0) };
    if packing != Packing::Bytes && (expected == 0 || expected % 2 == 1) {
        return Err(Error::ShardLength { shard, len: expected });
    }
    match lengths.find(|&(_, len)| len != expected) {
        Some((shard, len)) => Err(Error::UnevenShards { shard, len, expected }),
        None => Ok(expected),
    }
}

/// Cuts `len` bytes into *strips* of at most `width`, which is whole units. An incomplete last unit
/// is a strip of its own.
pub(super) fn strips(len: usize, width: usize) -> impl Iterator<Item = Range<usize>> {
    let whole = len / UNIT * UNIT;
    let strips = (0..whole).step_by(width).map(move |start| start..whole.min(start + width));
    strips.chain((whole < len).then_some(whole..len))
}

/// A way to share out the columns.
pub(super) trait Split {
    /// How many parts to make of work on this many bytes.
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

/// The same columns of some shards to read and some to write.
#[derive(Default)]
pub(super) struct Part<'a> {
    /// The bytes in each.
    pub len: usize,
    pub sources: List<&'a [u8]>,
    pub sinks: List<&'a mut [u8]>,
}

impl<'a> Part<'a> {
    #[inline]
    pub fn bytes(&self) -> usize {
        self.len.saturating_mul(self.sources.len() + self.sinks.len())
    }

    /// Cuts the columns into ranges of whole units, as many as `P` asks for.
    pub fn split<P: Split>(self) -> Vec<Part<'a>> {
        let count = P::parts(self.bytes());
        self.split_in(count)
    }

    /// The same, in at most `count` ranges. An empty source stays empty.
    pub fn split_in(mut self, count: usize) -> Vec<Part<'a>> {
        let len = self.len.div_ceil(count).next_multiple_of(UNIT);
        let mut parts = Vec::new();
        while self.len > len {
            let sources = self.sources.iter_mut().map(|rest| {
                let front;
                (front, *rest) = rest.split_at(len.min(rest.len()));
                front
            });
            let sinks = self.sinks.iter_mut().map(|rest| {
                let front;
                (front, *rest) = take(rest).split_at_mut(len);
                front
            });
            parts.push(Part { len, sources: sources.collect(), sinks: sinks.collect() });
            self.len -= len;
        }
        parts.push(self);
        parts
    }
}
