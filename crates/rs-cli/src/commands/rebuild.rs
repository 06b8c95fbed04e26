//! Building the repaired file: corrected rows as they are decoded, then the rest in one sweep.

use std::path::Path;

use crate::Progress;
use crate::band::Band;
use crate::disk::{self, Input, Staged};
use crate::error::Result;
use crate::format::{Layout, STRIP_WIDTH};

/// The repaired file in the making.
#[derive(Debug)]
pub(super) struct Rebuild {
    staged: Staged,
    layout: Layout,
    band_width: u64,
    /// For each band so far, a bit for each data shard: its row is already in the staged file.
    patched: Vec<Vec<u8>>,
}

impl Rebuild {
    pub fn create(target: &Path, damaged: &Input, layout: Layout) -> Result<Self> {
        let band_width = Band::full_width(layout) as u64;
        let staged = Staged::create_like(target, damaged, layout.file_len())?;
        Ok(Self { staged, layout, band_width, patched: Vec::new() })
    }

    /// Writes the band's rows of the `changed` data shards. Bands must come in order.
    pub fn patch(&mut self, band: &mut Band, changed: &[usize]) -> Result<()> {
        let column = band.columns().start;
        let rows = band.split().0;
        let mut bits = vec![0; changed.last().map_or(0, |last| last / 8 + 1)];
        let mut scratch = Vec::new();
        for &shard in changed {
            self.layout.turn(shard).scatter(
                column,
                rows[shard],
                &mut scratch,
                |offset, piece| {
                    let offset = shard as u64 * self.layout.shard_len() + offset;
                    let unpadded =
                        self.layout.file_len().saturating_sub(offset).min(piece.len() as u64);
                    self.staged.write(offset, &piece[..unpadded as usize])
                },
            )?;
            bits[shard / 8] |= 1 << (shard % 8);
        }
        self.patched.push(bits);
        Ok(())
    }

    /// Copies what was not patched from `damaged`. Returns the result, with the hash of all of it.
    pub fn complete(self, damaged: &Input, progress: &Progress) -> Result<(Staged, blake3::Hash)> {
        progress.begin("writing", self.layout.file_len());
        let hash = disk::hash(self.layout.file_len(), |mut offset, mut chunk| -> Result<()> {
            progress.advance(chunk.len());
            while !chunk.is_empty() {
                let (patched, len) = self.stretch(offset, chunk.len());
                let piece;
                (piece, chunk) = chunk.split_at_mut(len);
                if patched {
                    self.staged.read(offset, piece)?;
                } else {
                    damaged.read(offset, piece)?;
                    self.staged.write(offset, piece)?;
                }
                offset += len as u64;
            }
            self.staged.release(offset);
            Ok(())
        })?;
        Ok((self.staged, hash))
    }

    /// Whether the byte at `start` is patched, and for how many bytes, up to `limit`, that holds.
    fn stretch(&self, start: u64, limit: usize) -> (bool, usize) {
        let (patched, mut end) = self.block_at(start);
        while end - start < limit as u64 {
            match self.block_at(end) {
                (same, next) if same == patched => end = next,
                _ => break,
            }
        }
        (patched, limit.min((end - start) as usize))
    }

    /// Whether the block that holds this byte of the file is patched, and where it ends.
    fn block_at(&self, offset: u64) -> (bool, u64) {
        let shard_len = self.layout.shard_len();
        let (shard, within) = ((offset / shard_len) as usize, offset % shard_len);
        let band = self.layout.turn(shard).block_column(within) / self.band_width;
        let bits = self.patched.get(band as usize).and_then(|bits| bits.get(shard / 8));
        let end =
            offset - within + shard_len.min((within + 1).next_multiple_of(STRIP_WIDTH as u64));
        (bits.is_some_and(|bits| bits >> (shard % 8) & 1 == 1), end)
    }
}
