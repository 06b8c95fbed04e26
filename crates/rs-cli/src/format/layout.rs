//! How a file is cut into shards, strips and blocks, and where each part lies in the body.

use super::placement;
use crate::Redundancy;

/// Enough that the errors in a codeword stay close to their mean, and few enough that shards stay
/// long and reads large.
pub(crate) const PARITY_SHARDS: usize = 256;
/// The bytes of each shard that make up one strip.
pub(crate) const STRIP_WIDTH: usize = 4096;
pub(crate) const CHECKSUM_LEN: usize = 4;

/// Short shards share a checksum, or the table would outgrow a small file's parity.
const MAX_SHARDS_PER_BLOCK: u64 = 16;
const MAX_DATA_SHARDS: u64 = 65536 - PARITY_SHARDS as u64;
/// Keeps every offset far from overflow.
const MAX_FILE_LEN: u64 = 1 << 60;

/// The geometry of a file and its sidecar. All of it follows from two lengths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    file_len: u64,
    shard_len: u64,
}

impl Layout {
    /// The layout with the least parity that is still `redundancy` of the file.
    pub fn choose(file_len: u64, redundancy: Redundancy) -> Result<Self, String> {
        Self::new(file_len, shard_len(file_len, redundancy.data_shards(PARITY_SHARDS)))
    }

    pub fn new(file_len: u64, shard_len: u64) -> Result<Self, String> {
        if file_len > MAX_FILE_LEN {
            return Err(format!("a file of {file_len} bytes"));
        }
        let shortest = self::shard_len(file_len, MAX_DATA_SHARDS);
        let longest = self::shard_len(file_len, PARITY_SHARDS as u64);
        if !shard_len.is_multiple_of(2) || !(shortest..=longest).contains(&shard_len) {
            return Err(format!("shards of {shard_len} bytes for a file of {file_len} bytes"));
        }
        Ok(Self { file_len, shard_len })
    }

    pub fn file_len(self) -> u64 {
        self.file_len
    }

    pub fn shard_len(self) -> u64 {
        self.shard_len
    }

    /// A multiple of any block's shard count, so that no block holds both data and parity.
    pub fn data_shards(self) -> usize {
        let needed = self.file_len.div_ceil(self.shard_len).max(1);
        needed.next_multiple_of(MAX_SHARDS_PER_BLOCK) as usize
    }

    pub fn shards(self) -> usize {
        self.data_shards() + PARITY_SHARDS
    }

    /// How many consecutive shards share a checksum: 1, 2, 4, 8 or 16.
    pub fn shards_per_block(self) -> usize {
        1 << (STRIP_WIDTH as u64 / self.shard_len).clamp(1, MAX_SHARDS_PER_BLOCK).ilog2()
    }

    pub fn blocks_per_strip(self) -> usize {
        self.shards() / self.shards_per_block()
    }

    /// Where in a table the checksums start of the strip at byte `column` of the shards, or, for
    /// the shards' end, the table's length.
    pub fn table_offset(self, column: u64) -> u64 {
        column.div_ceil(STRIP_WIDTH as u64) * (self.blocks_per_strip() * CHECKSUM_LEN) as u64
    }

    pub fn table_len(self) -> u64 {
        self.table_offset(self.shard_len)
    }

    /// The two copies of the checksum table lie on either side of the parity, so that one run of
    /// damage spares one of them.
    pub fn table_starts(self) -> [u64; 2] {
        [0, self.parity_start() + self.parity_len()]
    }

    pub fn parity_start(self) -> u64 {
        self.table_len()
    }

    pub fn parity_len(self) -> u64 {
        PARITY_SHARDS as u64 * self.shard_len
    }

    pub fn body_len(self) -> u64 {
        2 * self.table_len() + self.parity_len()
    }

    pub fn sidecar_len(self) -> u64 {
        placement::sidecar_len(self.body_len())
    }
}

/// The least even, non-zero length at which `shards` shards hold the file.
fn shard_len(file_len: u64, shards: u64) -> u64 {
    file_len.div_ceil(shards).max(1).next_multiple_of(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ten_percent_keeps_its_promises_at_every_size() {
        // Each shard length from 10 to 256 MiB at both of its extremes, then samples far beyond.
        let edges = (10 << 20..=256 << 20).step_by(2 * 2560).flat_map(|len| [len, len + 1]);
        for len in edges.chain((29..47).map(|bits| (1 << bits) + 1)) {
            let layout = Layout::choose(len, "10".parse().unwrap()).unwrap();
            assert!(layout.parity_len() * 10 >= len, "{len}");
            assert!(layout.sidecar_len() * 1000 < len * 106, "{len}");
            assert!(layout.longest_run() * 1000 >= len * 99, "{len}");
            assert!(layout.scattered_share() >= 0.01 || len > 1 << 43, "{len}");
        }
    }

    #[test]
    fn every_redundancy_has_a_layout_for_every_size() {
        for percent in ["0.5", "1", "7.77", "10", "99.99", "100"] {
            for len in (0..2000).chain((11..=60).flat_map(|bits| [(1 << bits) - 1, 1 << bits])) {
                let layout = Layout::choose(len, percent.parse().unwrap()).unwrap();
                assert!(layout.shards() <= 65536);
                assert!(layout.data_shards() as u64 * layout.shard_len() >= len);
                assert!(layout.sidecar_len() > layout.body_len());
            }
        }
    }
}
