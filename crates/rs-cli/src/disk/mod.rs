//! The file system: how files are read, and how they are replaced.

// Each module uses only those before it.
mod medium;
mod input;
mod access;
mod exposure;
mod temporary;
mod staged;

use std::fs::Metadata;
use std::iter;
use std::ops::Range;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

pub(crate) use access::Role;
pub use exposure::warn_of_exposure;
pub(crate) use input::{Input, Source};
pub(crate) use staged::{Sealed, Staged};
pub use temporary::{abandon, abandon_after_abort};

/// The unit in which disks fail, and in which files have holes.
const SECTOR: u64 = 4096;
/// Below this, waking other threads costs more than they save in hashing.
const LEAST_SHARED_HASH: usize = 128 << 10;

/// Passes `len` bytes, fetched by `fill(offset, buffer)`, through BLAKE3 in order.
pub(crate) fn hash<E>(
    len: u64,
    mut fill: impl FnMut(u64, &mut [u8]) -> Result<(), E>,
) -> Result<blake3::Hash, E> {
    // Each thread's share stays in its cache between the read and the hash.
    let chunk_len = (512 << 10) * rayon::current_num_threads().next_power_of_two() as u64;
    let mut buffer = vec![0; chunk_len.min(len) as usize];
    let mut hasher = blake3::Hasher::new();
    let mut offset = 0;
    while offset < len {
        let chunk = &mut buffer[..chunk_len.min(len - offset) as usize];
        fill(offset, chunk)?;
        if chunk.len() < LEAST_SHARED_HASH {
            hasher.update(chunk);
        } else {
            hasher.update_rayon(chunk);
        }
        offset += chunk_len;
    }
    Ok(hasher.finalize())
}

/// Cuts `len` bytes from `offset` where sectors meet: for each piece, its sector's number and its
/// range among those bytes.
fn sectors(offset: u64, len: usize) -> impl Iterator<Item = (u64, Range<usize>)> {
    let mut done = 0;
    iter::from_fn(move || {
        let (start, at) = (done, offset + done as u64);
        done = len.min(done + (SECTOR - at % SECTOR) as usize);
        (start < len).then_some((at / SECTOR, start..done))
    })
}

/// Whether `path` is a name of the file that has this metadata.
fn leads_to(path: &Path, file: &Metadata) -> bool {
    path.metadata().is_ok_and(|named| (named.dev(), named.ino()) == (file.dev(), file.ino()))
}
