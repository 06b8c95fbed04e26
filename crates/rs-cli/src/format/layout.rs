//! How a file is cut into shards, strips and blocks, and where each part lies in the body.

use super::turn::Turn;
use super::{STRIP_WIDTH, placement};
use crate::Redundancy;

pub(crate) const CHECKSUM_LEN: usize = 4;

/// Enough that the errors in a codeword stay close to their mean, and few enough that shards stay
/// long and reads large. Version 2 departs from it where sectors force its shards' length.
const PARITY_SHARDS: usize = 256;
/// Short shards share a checksum, or the table would outgrow a small file's parity.
const MAX_SHARDS_PER_BLOCK: u64 = 16;
const MAX_DATA_SHARDS: u64 = 65536 - PARITY_SHARDS as u64;
/// As many as the least redundancy takes. More would let one strip outgrow the bound on memory.
const MAX_ALIGNED_DATA_SHARDS: u64 = 51200;
/// How much longer than needed a shard may be made, in percent, to line it up with sectors.
const MAX_ROUNDING: u64 = 3;
/// Keeps every offset far from overflow.
const MAX_FILE_LEN: u64 = 1 << 60;

/// A version of the format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Version {
    /// Shards of any even length, coded as they are stored.
    One = 1,
    /// Shards that line up with sectors, each with its [`Turn`].
    Two = 2,
}

impl Version {
    pub const LATEST: Self = Self::Two;
}

/// The geometry of a file and its sidecar. All of it follows from two numbers in the header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    file_len: u64,
    shard_len: u64,
    parity_shards: usize,
    /// Version 2 records this, and version 1 the shards' length instead.
    recorded_redundancy: Option<Redundancy>,
}

impl Layout {
    /// A layout whose parity is at least `redundancy` of the file, and little more.
    pub fn choose(version: Version, file_len: u64, redundancy: Redundancy) -> Result<Self, String> {
        check_file_len(file_len)?;
        let shard_len = shard_len(file_len, redundancy.data_shards(PARITY_SHARDS));
        let plain = Self::with_shard_len(file_len, shard_len)?;
        Ok(match version {
            Version::One => plain,
            Version::Two => plain.aligned(redundancy),
        })
    }

    /// The layout that a header describes by the file's length and its [`Layout::parameter`].
    pub fn recorded(version: Version, file_len: u64, parameter: u64) -> Result<Self, String> {
        check_file_len(file_len)?;
        match version {
            Version::One => Self::with_shard_len(file_len, parameter),
            Version::Two => match Redundancy::from_basis_points(parameter) {
                Some(redundancy) => Self::choose(version, file_len, redundancy),
                None => {
                    Err(format!("a redundancy of {parameter}/10000 for a file of {file_len} bytes"))
                }
            },
        }
    }

    fn with_shard_len(file_len: u64, shard_len: u64) -> Result<Self, String> {
        let shortest = self::shard_len(file_len, MAX_DATA_SHARDS);
        let longest = self::shard_len(file_len, PARITY_SHARDS as u64);
        if !shard_len.is_multiple_of(2) || !(shortest..=longest).contains(&shard_len) {
            return Err(format!("shards of {shard_len} bytes for a file of {file_len} bytes"));
        }
        Ok(Self { file_len, shard_len, parity_shards: PARITY_SHARDS, recorded_redundancy: None })
    }

    /// Makes shards a whole number of sectors, or sectors a whole number of shards. Where longer
    /// shards would waste too much, they get shorter and more numerous, since fewer parity shards
    /// would stand random damage less well.
    fn aligned(self, redundancy: Redundancy) -> Self {
        let step = (1 << self.shard_len.ilog2()).min(STRIP_WIDTH as u64);
        let (shorter, longer) =
            (self.shard_len / step * step, self.shard_len.next_multiple_of(step));
        let with_len =
            |shard_len| Self { shard_len, recorded_redundancy: Some(redundancy), ..self };
        if 100 * longer <= (100 + MAX_ROUNDING) * self.shard_len {
            return with_len(longer);
        }
        let fits = self.file_len.div_ceil(shorter) <= MAX_ALIGNED_DATA_SHARDS;
        let layout = with_len(if fits { shorter } else { longer });
        let needed = redundancy.of(self.file_len).div_ceil(layout.shard_len) as usize;
        Self { parity_shards: needed.next_multiple_of(layout.shards_per_block()), ..layout }
    }

    pub fn version(self) -> Version {
        if self.recorded_redundancy.is_some() { Version::Two } else { Version::One }
    }

    /// What the header records besides the file's length.
    pub fn parameter(self) -> u64 {
        self.recorded_redundancy.map_or(self.shard_len, Redundancy::basis_points)
    }

    /// The redundancy that this layout was chosen for. In version 1, a short file has the same
    /// layout for many.
    pub fn redundancy(self) -> Redundancy {
        let fits = |redundancy| Self::choose(Version::One, self.file_len, redundancy) == Ok(self);
        self.recorded_redundancy.unwrap_or_else(|| Redundancy::likeliest(fits))
    }

    /// How the shard with this index is stored. The parity shards follow the data.
    pub fn turn(self, shard: usize) -> Turn {
        match self.version() {
            Version::One => Turn::none(self.shard_len),
            Version::Two => Turn::of_shard(shard, self.shard_len),
        }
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

    pub fn parity_shards(self) -> usize {
        self.parity_shards
    }

    pub fn shards(self) -> usize {
        self.data_shards() + self.parity_shards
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
        self.parity_shards as u64 * self.shard_len
    }

    pub fn body_len(self) -> u64 {
        2 * self.table_len() + self.parity_len()
    }

    pub fn sidecar_len(self) -> u64 {
        placement::sidecar_len(self.body_len())
    }
}

fn check_file_len(file_len: u64) -> Result<(), String> {
    if file_len > MAX_FILE_LEN { Err(format!("a file of {file_len} bytes")) } else { Ok(()) }
}

/// The least even, non-zero length at which `shards` shards hold the file.
fn shard_len(file_len: u64, shards: u64) -> u64 {
    file_len.div_ceil(shards).max(1).next_multiple_of(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn layouts(len: u64, percent: &str) -> [Layout; 2] {
        [Version::One, Version::Two]
            .map(|v| Layout::choose(v, len, percent.parse().unwrap()).unwrap())
    }

    #[test]
    fn ten_percent_keeps_its_promises_at_every_size() {
        // Each shard length from 10 to 400 MiB at both of its extremes, then samples far beyond.
        let edges = (10 << 20..=400 << 20).step_by(2 * 2560).flat_map(|len| [len, len + 1]);
        for len in edges.chain((29..47).map(|bits| (1 << bits) + 1)) {
            for layout in layouts(len, "10") {
                assert!(layout.parity_len() * 10 >= len, "{layout:?}");
                assert!(layout.sidecar_len() * 1000 < len * 106, "{layout:?}");
                assert!(layout.longest_run() * 1000 >= len * 99, "{layout:?}");
                let risk = if len <= 256 << 20 { 1e-10 } else { 1e-6 };
                assert!(layout.failure_bound(0.01) < risk || len > 1 << 43, "{layout:?}");
            }
        }
        for len in (0..20_000).chain((20_000..10 << 20).step_by(509)) {
            for layout in layouts(len, "10") {
                assert!(layout.longest_run() * 1000 >= len * 93, "{layout:?}");
                assert!(layout.failure_bound(0.01) < 1e-10, "{layout:?}");
            }
        }
    }

    #[test]
    fn every_redundancy_has_a_layout_for_every_size() {
        for percent in ["0.5", "0.75", "1", "7.77", "10", "99.99", "100"] {
            let large = (11..=60).flat_map(|bits| [(1 << bits) - 1, 1 << bits, 5 << (bits - 3)]);
            for len in (0..2000).chain(large) {
                let [plain, aligned] = layouts(len, percent);
                for layout in [plain, aligned] {
                    assert!(layout.shards() <= 52_000 && layout.parity_shards <= 512);
                    assert!(layout.parity_shards.is_multiple_of(layout.shards_per_block()));
                    assert!(layout.data_shards() as u64 * layout.shard_len() >= len);
                    assert!(layout.parity_len() >= aligned.redundancy().of(len));
                    assert!(layout.sidecar_len() > layout.body_len());
                    assert_eq!(
                        Layout::recorded(layout.version(), len, layout.parameter()),
                        Ok(layout)
                    );
                }
                assert!(aligned.shard_len.is_multiple_of(4096) || 4096 % aligned.shard_len == 0);
            }
        }
    }
}
