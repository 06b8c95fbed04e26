//! The file system: what files are called, how they are read, and how they are replaced.

mod input;
pub(crate) mod names;
mod staged;

pub(crate) use input::Input;
pub(crate) use staged::{Staged, Synced};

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
        hasher.update_rayon(chunk);
        offset += chunk_len;
    }
    Ok(hasher.finalize())
}
