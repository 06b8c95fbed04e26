//! `rsfec protect`.

use std::io;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::Info;
use crate::disk::{self, Input, names};
use crate::error::{Error, Result};
use crate::format::{Header, Identity, Layout};
use crate::sidecar::SidecarWriter;
use crate::{Pair, Progress, Redundancy};

/// Writes the sidecar, in place of an existing one only if `force` is set, and describes it.
pub fn protect(
    pair: &Pair,
    redundancy: Redundancy,
    force: bool,
    progress: &Progress,
) -> Result<Info> {
    let file = Input::open(&pair.file)?;
    if !force && names::is_taken(&pair.sidecar) {
        return Err(Error::SidecarExists(pair.sidecar.clone()));
    }
    let layout = Layout::choose(file.len(), redundancy)
        .map_err(|_| Error::io("protect", &pair.file)(io::ErrorKind::FileTooLarge.into()))?;
    // A link under this name is replaced, not followed: it could lead to anything.
    let mut writer = SidecarWriter::create(&pair.sidecar, layout)?;

    // The file is read twice, in order for its hash and in bands for its parity. Timestamps can
    // miss a write, such as one through a memory map, so the two readings are compared as well.
    let mut first_reading = 0u32;
    progress.begin("hashing", file.len());
    let file_hash = disk::hash(file.len(), |offset, chunk| -> Result<()> {
        file.read(offset, chunk)?;
        first_reading = first_reading.wrapping_add(word_sum(chunk));
        progress.advance(chunk.len());
        Ok(())
    })?;
    let second_reading = AtomicU32::new(0);
    writer.encode(&file, progress, |piece| {
        second_reading.fetch_add(word_sum(piece), Relaxed);
    })?;
    if second_reading.into_inner() != first_reading {
        return Err(Error::Changed(pair.file.clone()));
    }

    let target = names::resolve(&pair.file);
    let header = Header {
        layout,
        modified: file.modified(),
        file_hash,
        digests: writer.digests()?,
        identity: Identity::take(names::base_name(&target), file.len(), |at| file.byte_at(at))?,
    };
    let staged = writer.finish(&header)?;
    // Parity gives away the file's contents, so it must be no more public than they are.
    staged.share_like(&file);
    let synced = staged.sync()?;
    file.ensure_unchanged()?;
    if force {
        synced.replace()?
    } else {
        synced.create(Error::SidecarExists)?
    }
    Ok(Info::new(&header, layout.sidecar_len()))
}

/// A sum that is the same however a file is cut at even offsets, ordered and padded with zeros.
fn word_sum(bytes: &[u8]) -> u32 {
    let (words, odd) = bytes.as_chunks();
    let last = odd.first().map_or(0, |&byte| u32::from(byte));
    words.iter().fold(last, |sum, &word| sum.wrapping_add(u16::from_le_bytes(word).into()))
}
