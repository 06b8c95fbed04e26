//! The part of a file and its parity that is in memory at one time.

use std::ops::Range;

use rayon::prelude::*;

use crate::disk::Input;
use crate::error::{Error, Result};
use crate::format::{Layout, STRIP_WIDTH};
use crate::memory;
use crate::strip::Strip;

/// Up to this size, a file is taken to be in the page cache after it has been read through.
pub(crate) const CACHED_FILE_LEN: u64 = 512 << 20;
/// A narrower band of a cached file would spend too long on starting its reads.
const STRIPS_PER_THREAD: usize = 4;
const CACHE_LINE: usize = 64;

/// The same range of columns, a whole number of strips, from every shard: one row each.
#[derive(Debug)]
pub(crate) struct Band {
    layout: Layout,
    columns: Range<u64>,
    stride: usize,
    buffer: Vec<u8>,
}

impl Band {
    /// A band of `file` that lies before the first; see [`Band::advance`].
    pub fn new(layout: Layout, file: &Input) -> Result<Self> {
        // A cache line between rows stops them from all falling into the same cache sets.
        let stride = Self::full_width(layout).next_multiple_of(CACHE_LINE) + CACHE_LINE;
        let (mut buffer, len) = (Vec::new(), layout.shards() * stride + CACHE_LINE);
        let refused = |_| Error::Memory { path: file.path().to_owned(), bytes: len as u64 };
        buffer.try_reserve_exact(len).map_err(refused)?;
        buffer.resize(len, 0);
        Ok(Self { layout, columns: 0..0, stride, buffer })
    }

    /// The width of every band but the last. Narrow bands touch less memory; wide ones spare a
    /// disk seeks.
    pub fn full_width(layout: Layout) -> usize {
        let most = (memory::most_band_len() / (layout.shards() * STRIP_WIDTH)).max(1);
        let cached = layout.file_len() <= CACHED_FILE_LEN;
        let narrow = STRIPS_PER_THREAD * rayon::current_num_threads();
        let strips = if cached { narrow.min(most) } else { most };
        layout.shard_len().min((strips * STRIP_WIDTH) as u64) as usize
    }

    /// Moves to the next columns and reads their data rows. Returns false after the last.
    /// `inspect` is shown each piece of the file as it is read, from an even offset.
    pub fn advance(&mut self, file: &Input, inspect: impl Fn(&[u8]) + Sync) -> Result<bool> {
        let layout = self.layout;
        let start = self.columns.end;
        if start == layout.shard_len() {
            return Ok(false);
        }
        self.columns = start..layout.shard_len().min(start + Self::full_width(layout) as u64);
        self.split().0.into_par_iter().enumerate().try_for_each_init(
            Vec::new,
            |scratch, (shard, row)| {
                layout.turn(shard).gather(start, row, scratch, |offset, piece| {
                    let offset = shard as u64 * layout.shard_len() + offset;
                    file.read_below(layout.file_len(), offset, piece).map(|()| inspect(piece))
                })
            },
        )?;
        Ok(true)
    }

    /// The bytes of each shard that are held.
    pub fn columns(&self) -> Range<u64> {
        self.columns.clone()
    }

    /// The bytes held of the data shards, padding included.
    pub fn data_len(&self) -> usize {
        self.width() * self.layout.data_shards()
    }

    /// The data rows and the parity rows.
    pub fn split(&mut self) -> (Vec<&mut [u8]>, Vec<&mut [u8]>) {
        let data_shards = self.layout.data_shards();
        let mut data: Vec<_> = self.rows().collect();
        let parity = data.split_off(data_shards);
        (data, parity)
    }

    pub fn strips(&mut self) -> Vec<Strip<'_>> {
        let layout = self.layout;
        let count = self.width().div_ceil(STRIP_WIDTH);
        let mut strips: Vec<_> = (0..count).map(|_| Vec::with_capacity(layout.shards())).collect();
        for row in self.rows() {
            for (strip, piece) in strips.iter_mut().zip(row.chunks_mut(STRIP_WIDTH)) {
                strip.push(piece);
            }
        }
        strips.into_iter().map(|shards| Strip::new(shards, layout.shards_per_block())).collect()
    }

    fn width(&self) -> usize {
        (self.columns.end - self.columns.start) as usize
    }

    fn rows(&mut self) -> impl Iterator<Item = &mut [u8]> {
        let width = self.width();
        let aligned = self.buffer.as_ptr().addr().wrapping_neg() % CACHE_LINE;
        self.buffer[aligned..].chunks_exact_mut(self.stride).map(move |row| &mut row[..width])
    }
}
