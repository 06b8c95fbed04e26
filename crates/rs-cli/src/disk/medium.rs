//! Reading past the page cache, which can hold good bytes long after the disk's have rotted.
//!
//! Direct reads come first. Emptying the cache is second best: it misses the pages that a program
//! has mapped, and it may throw away the last good copy.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;

use super::SECTOR;

/// Sends reads of `file` to the medium, as far as the system allows. Returns whether they are now
/// direct, and so must go through [`read_direct`].
#[cfg(target_os = "linux")]
pub(super) fn bypass_cache(file: &File) -> bool {
    use rustix::fs::{AtFlags, OFlags, StatxFlags, fcntl_setfl, statx};

    let is_direct = fcntl_setfl(file, OFlags::DIRECT).is_ok();
    // Some file systems take the flag and use the cache anyway. They report no alignment.
    let is_sure = statx(file, "", AtFlags::EMPTY_PATH, StatxFlags::DIOALIGN)
        .is_ok_and(|found| found.stx_dio_offset_align != 0);
    if !(is_direct && is_sure) {
        evict(file);
    }
    is_direct
}

#[cfg(not(target_os = "linux"))]
pub(super) fn bypass_cache(file: &File) -> bool {
    evict(file);
    false
}

/// Ends direct reads.
pub(super) fn use_cache(file: &File) -> io::Result<()> {
    Ok(rustix::fs::fcntl_setfl(file, rustix::fs::OFlags::empty())?)
}

/// Drops what the cache holds of `file`.
pub(super) fn evict(file: &File) {
    #[cfg(any(target_os = "linux", target_os = "freebsd"))]
    let _ = rustix::fs::fadvise(file, 0, None, rustix::fs::Advice::DontNeed);
    #[cfg(not(any(target_os = "linux", target_os = "freebsd")))]
    let _ = file;
}

/// Fills `buffer` from `offset`. A direct read takes only whole sectors, into aligned memory.
pub(super) fn read_direct(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    let (sector, lead) = (SECTOR as usize, (offset % SECTOR) as usize);
    let (start, needed) = (offset - lead as u64, lead + buffer.len());
    let mut room = vec![0; needed.next_multiple_of(sector) + sector];
    let aligned = room.as_ptr().addr().wrapping_neg() % sector;
    let sectors = &mut room[aligned..][..needed.next_multiple_of(sector)];
    let mut done = 0;
    while done < needed {
        match file.read_at(&mut sectors[done..], start + done as u64) {
            Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
            Ok(len) => done += len,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    buffer.copy_from_slice(&sectors[lead..needed]);
    Ok(())
}
