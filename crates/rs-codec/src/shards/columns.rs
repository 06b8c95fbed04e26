//! Taking columns out of a stripe, as words or as packed vectors.

use alloc::vec::Vec;

use gf2m::raw::{LANES, Line};

use super::{parts::List, tables::Tables};
use crate::{Error, memory, transpose::Transpose};

/// This many columns are gathered in one trip through the shards.
const GATHERED: usize = 32;
/// This many shards are read side by side, so that their cache misses overlap.
const TILE: usize = 24;

/// Calls `visit` with each of `columns` and a copy of its word, until that fails. The shards have
/// `len` bytes, or are empty and read as zeros.
pub(super) fn for_each_word<E: From<Error>>(
    tables: &Tables,
    shards: &[impl AsRef<[u8]>],
    len: usize,
    columns: &[usize],
    mut visit: impl FnMut(usize, &mut [u16]) -> Result<(), E>,
) -> Result<(), E> {
    let packing = tables.packing();
    // The padding keeps the words from competing for the same cache sets.
    let stride = shards.len() | GATHERED;
    let mut words = memory::filled(columns.len().min(GATHERED) * stride, 0)?;
    for columns in columns.chunks(GATHERED) {
        let offsets: Vec<_> = columns.iter().map(|&column| packing.offsets(column, len)).collect();
        for (number, tile) in shards.chunks(TILE).enumerate() {
            let tile: List<&[u8]> = tile.iter().map(AsRef::as_ref).collect();
            for (word, &offsets) in words.chunks_mut(stride).zip(&offsets) {
                for (symbol, shard) in word[number * TILE..].iter_mut().zip(&tile) {
                    *symbol = if shard.is_empty() { 0 } else { packing.read(shard, offsets) };
                }
            }
        }
        for (&column, word) in columns.iter().zip(words.chunks_mut(stride)) {
            visit(column, &mut word[..shards.len()])?;
        }
    }
    Ok(())
}

/// The columns of some strips that lie back to back, as packed vectors.
///
/// A transposition turns 64 bytes of each of 64 strips into lines. Each is a plane of a column.
pub(super) struct PackedColumns<'a> {
    tables: &'a Tables,
    strips: &'a [u8],
    width: usize,
    /// Where the bytes begin that `squares` holds. No symbol straddles such a place.
    start: Option<usize>,
    /// For each 64 strips, a line for each of those bytes.
    squares: Vec<[Line; LANES]>,
}

impl<'a> PackedColumns<'a> {
    /// Each strip has `width` bytes.
    pub fn new(tables: &'a Tables, strips: &'a [u8], width: usize) -> Result<Self, Error> {
        let squares = memory::filled(strips.len().div_ceil(LANES * width), [Line::ZERO; LANES])?;
        Ok(PackedColumns { tables, strips, width, start: None, squares })
    }

    /// Fills `lines` with a column. That is quickest in ascending order.
    pub fn copy(&mut self, column: usize, lines: &mut [Line]) {
        let ops = self.tables.engine.checks.ops();
        let offsets = self.tables.packing().offsets(column, self.width);
        let start = offsets[0] / LANES * LANES;
        if self.start.replace(start) != Some(start) {
            for (strips, rows) in self.strips.chunks(LANES * self.width).zip(&mut self.squares) {
                ops.cpu().run(Transpose {
                    bytes: &strips[start..],
                    word_bytes: self.width,
                    word_count: strips.len() / self.width,
                    symbol_bytes: 1,
                    planes: 1,
                    rows,
                });
            }
        }
        for (block, square) in lines.chunks_mut(ops.planes()).zip(&self.squares) {
            for (line, offset) in block.iter_mut().zip(offsets) {
                *line = square[offset - start];
            }
        }
    }
}
