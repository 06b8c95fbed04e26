//! `rsfec info`.

use crate::Pair;
use crate::error::Result;
use crate::format::{Header, STRIP_WIDTH, placement};
use crate::sidecar::Sidecar;

/// A sidecar's layout, and the damage it can take. Lengths are in bytes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Info {
    /// The format's version.
    pub version: u32,
    /// The start of the name under which the file was protected.
    pub name: String,
    /// The length of the original file.
    pub file_len: u64,
    /// Its modification time: seconds since 1970, and nanoseconds past them.
    pub modified: (i64, u32),
    /// Its BLAKE3 hash, in hexadecimal.
    pub blake3: String,
    /// The length of the sidecar as it was written.
    pub sidecar_len: u64,
    /// The length at which the sidecar was found.
    pub found_sidecar_len: u64,
    /// How many unreadable sectors were met in looking for the header.
    pub unreadable_sidecar_sectors: u64,
    /// The copies of the header.
    pub header_copies: usize,
    /// The pieces into which the file is cut.
    pub data_shards: usize,
    /// The pieces of parity.
    pub parity_shards: usize,
    /// The length of each piece.
    pub shard_len: u64,
    /// The most that one checksum covers.
    pub block_len: u64,
    /// The longest run of the file that may be overwritten or cut off.
    pub longest_run: u64,
    /// The share of the bytes of both files that may change at random, at a risk below 10^-6.
    pub scattered_share: f64,
}

impl Info {
    pub(super) fn found(sidecar: &Sidecar) -> Self {
        Self {
            found_sidecar_len: sidecar.input.len(),
            unreadable_sidecar_sectors: sidecar.input.unreadable_sectors(),
            ..Self::new(&sidecar.header)
        }
    }

    /// Describes a sidecar that has just been written.
    pub(super) fn new(header: &Header) -> Self {
        let layout = header.layout;
        Self {
            version: layout.version() as u32,
            name: header.identity.display_name(),
            file_len: layout.file_len(),
            modified: header.modified,
            blake3: header.file_hash.to_string(),
            sidecar_len: layout.sidecar_len(),
            found_sidecar_len: layout.sidecar_len(),
            unreadable_sidecar_sectors: 0,
            header_copies: placement::header_offsets(layout.sidecar_len()).count(),
            data_shards: layout.data_shards(),
            parity_shards: layout.parity_shards(),
            shard_len: layout.shard_len(),
            block_len: layout.shard_len().min(STRIP_WIDTH as u64)
                * layout.shards_per_block() as u64,
            longest_run: layout.longest_run(),
            scattered_share: layout.scattered_share(),
        }
    }
}

/// Describes a sidecar from its header. The file need not exist.
pub fn info(pair: &Pair) -> Result<Info> {
    let sidecar = Sidecar::open(pair, pair.file.metadata().map_or(0, |file| file.len()))?;
    Ok(Info::found(&sidecar))
}
