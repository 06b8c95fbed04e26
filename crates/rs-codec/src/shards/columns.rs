//! Taking columns out of a stripe, as words.

use alloc::vec::Vec;

use super::{parts::List, tables::Tables};
use crate::{Error, memory};

/// This many columns are gathered in one trip through the shards.
const GATHERED: usize = 32;
/// This many shards are read side by side, so that their cache misses overlap.
const TILE: usize = 24;

/// Calls `visit` with each of `columns` and a copy of its word, until that fails.
pub(super) fn for_each_word<E: From<Error>>(
    tables: &Tables,
    shards: &[impl AsRef<[u8]>],
    columns: &[usize],
    mut visit: impl FnMut(usize, &mut [u16]) -> Result<(), E>,
) -> Result<(), E> {
    let (packing, len) = (tables.packing(), shards[0].as_ref().len());
    // The padding keeps the words from competing for the same cache sets.
    let stride = shards.len() | GATHERED;
    let mut words = memory::filled(columns.len().min(GATHERED) * stride, 0)?;
    for columns in columns.chunks(GATHERED) {
        let offsets: Vec<_> = columns.iter().map(|&column| packing.offsets(column, len)).collect();
        for (number, tile) in shards.chunks(TILE).enumerate() {
            let tile: List<&[u8]> = tile.iter().map(AsRef::as_ref).collect();
            for (word, &offsets) in words.chunks_mut(stride).zip(&offsets) {
                for (symbol, shard) in word[number * TILE..].iter_mut().zip(&tile) {
                    *symbol = packing.read(shard, offsets);
                }
            }
        }
        for (&column, word) in columns.iter().zip(words.chunks_mut(stride)) {
            visit(column, &mut word[..shards.len()])?;
        }
    }
    Ok(())
}
