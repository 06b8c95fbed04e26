//! How version 2 deals a shard's bytes out to the codewords.
//!
//! Were byte j of every shard in the same codeword, damage at a stride of one shard would all fall
//! on that codeword. So each shard is rotated by a pseudo-random number of blocks, and its blocks
//! by a pseudo-random number of bytes. Any byte is then as likely to be in one codeword as in
//! another, whatever happens in other shards, and a sector still lies within one strip.

use std::ops::Range;

use super::STRIP_WIDTH;

const BLOCK_LEN: u64 = STRIP_WIDTH as u64;

/// The map between a shard as it is *stored*, and its *row*, which the code works on. An *offset*
/// counts bytes of the former, and a *column* bytes of the latter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Turn {
    shard_len: u64,
    /// The offset of the block that comes first in the row.
    first_block: u64,
    /// The byte of each stored block that comes first in the row.
    first_byte: usize,
}

impl Turn {
    /// The row is the stored shard.
    pub fn none(shard_len: u64) -> Self {
        Self { shard_len, first_block: 0, first_byte: 0 }
    }

    /// The turn of a shard that is a whole number of blocks, or shorter than one.
    pub fn of_shard(shard: usize, shard_len: u64) -> Self {
        let first = split_mix(shard as u64 + 1) % shard_len;
        let first_byte = first % BLOCK_LEN;
        Self { shard_len, first_block: first - first_byte, first_byte: first_byte as usize }
    }

    /// Fills `row`, whole blocks from `column` on, by `read(offset, buffer)`.
    pub fn gather<E>(
        self,
        column: u64,
        row: &mut [u8],
        scratch: &mut Vec<u8>,
        mut read: impl FnMut(u64, &mut [u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.stretches(column, row.len()).try_for_each(|(offset, range)| {
            let row = &mut row[range];
            if self.first_byte == 0 {
                return read(offset, row);
            }
            let stored = lend(scratch, row.len());
            read(offset, stored).map(|()| rotate_blocks(stored, row, self.first_byte))
        })
    }

    /// The inverse of `gather`, by `write(offset, bytes)`.
    pub fn scatter<E>(
        self,
        column: u64,
        row: &[u8],
        scratch: &mut Vec<u8>,
        mut write: impl FnMut(u64, &[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.stretches(column, row.len()).try_for_each(|(offset, range)| {
            let row = &row[range];
            if self.first_byte == 0 {
                return write(offset, row);
            }
            let stored = lend(scratch, row.len());
            rotate_blocks(row, stored, row.len().min(STRIP_WIDTH) - self.first_byte);
            write(offset, stored)
        })
    }

    /// The first column of the block that holds the stored byte at `offset`.
    pub fn block_column(self, offset: u64) -> u64 {
        (offset - offset % BLOCK_LEN + self.shard_len - self.first_block) % self.shard_len
    }

    /// Where `len` columns are stored, in one stretch or two: for each, its offset and its range
    /// among those columns.
    fn stretches(self, column: u64, len: usize) -> impl Iterator<Item = (u64, Range<usize>)> {
        let offset = (column + self.first_block) % self.shard_len;
        let wrap = (self.shard_len - offset).min(len as u64) as usize;
        [(offset, 0..wrap), (0, wrap..len)].into_iter().filter(|(_, range)| !range.is_empty())
    }
}

/// Copies each block so that its byte `first` comes first.
fn rotate_blocks(source: &[u8], target: &mut [u8], first: usize) {
    for (source, target) in source.chunks(STRIP_WIDTH).zip(target.chunks_mut(STRIP_WIDTH)) {
        let (front, back) = target.split_at_mut(source.len() - first);
        front.copy_from_slice(&source[first..]);
        back.copy_from_slice(&source[..first]);
    }
}

fn lend(scratch: &mut Vec<u8>, len: usize) -> &mut [u8] {
    scratch.resize(scratch.len().max(len), 0);
    &mut scratch[..len]
}

/// The nth output of SplitMix64 from the seed 0.
fn split_mix(n: u64) -> u64 {
    let x = n.wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let x = (x ^ (x >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    x ^ (x >> 31)
}
