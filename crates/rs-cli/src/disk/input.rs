//! Reading a file that may be short, failing, or changing.

use std::fs::{self, File, Metadata};
use std::io;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};

use rustix::io::Errno;

use crate::error::{Error, Result};

const SECTOR: u64 = 4096;

/// A regular file open for reading, and its state when it was opened.
#[derive(Debug)]
pub(crate) struct Input {
    file: File,
    path: PathBuf,
    metadata: Metadata,
    salvage: bool,
}

impl Input {
    pub fn open(path: &Path) -> Result<Self> {
        // Look first: opening a named pipe would block.
        if !fs::metadata(path).map_err(Error::io("open", path))?.is_file() {
            return Err(Error::NotAFile(path.to_owned()));
        }
        let file = File::open(path).map_err(Error::io("open", path))?;
        let metadata = file.metadata().map_err(Error::io("open", path))?;
        Ok(Self { file, path: path.to_owned(), metadata, salvage: false })
    }

    /// Like `open`, but sectors that the disk cannot read come back as zeros, to be repaired.
    pub fn open_damaged(path: &Path) -> Result<Self> {
        Ok(Self { salvage: true, ..Self::open(path)? })
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    pub fn len(&self) -> u64 {
        self.metadata.len()
    }

    pub fn modified(&self) -> (i64, u32) {
        (self.metadata.mtime(), self.metadata.mtime_nsec() as u32)
    }

    /// Fills `buffer` from `offset`, with zeros past the end of the file.
    pub fn read(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        self.read_below(self.len(), offset, buffer)
    }

    /// Like `read`, as if the file were cut off at `end`.
    pub fn read_below(&self, end: u64, offset: u64, buffer: &mut [u8]) -> Result<()> {
        let present = end.min(self.len()).saturating_sub(offset).min(buffer.len() as u64);
        let (buffer, absent) = buffer.split_at_mut(present as usize);
        absent.fill(0);
        let read = |offset, buffer: &mut [u8]| self.file.read_exact_at(buffer, offset);
        let outcome = match read(offset, buffer) {
            Err(error) if self.salvage && is_bad_sector(&error) => salvage(offset, buffer, read),
            outcome => outcome,
        };
        outcome.map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => Error::Changed(self.path.clone()),
            _ => Error::io("read", &self.path)(error),
        })
    }

    pub fn byte_at(&self, offset: u64) -> Result<u8> {
        let mut byte = [0];
        self.read(offset, &mut byte).map(|()| byte[0])
    }

    /// Fails if the file was written to or replaced since it was opened.
    pub fn ensure_unchanged(&self) -> Result<()> {
        let stamp =
            |m: &Metadata| (m.ino(), m.len(), m.mtime(), m.mtime_nsec(), m.ctime(), m.ctime_nsec());
        let same = fs::metadata(&self.path).is_ok_and(|now| stamp(&now) == stamp(&self.metadata));
        // Files such as those of /proc hold more than their length admits.
        let longer = matches!(self.file.read_at(&mut [0], self.len()), Ok(1));
        if same && !longer { Ok(()) } else { Err(Error::Changed(self.path.clone())) }
    }
}

fn is_bad_sector(error: &io::Error) -> bool {
    Errno::from_io_error(error) == Some(Errno::IO)
}

/// Reads sector by sector, and zeroes those that fail.
fn salvage(
    mut offset: u64,
    mut buffer: &mut [u8],
    read: impl Fn(u64, &mut [u8]) -> io::Result<()>,
) -> io::Result<()> {
    while !buffer.is_empty() {
        let len = buffer.len().min((SECTOR - offset % SECTOR) as usize);
        let sector;
        (sector, buffer) = buffer.split_at_mut(len);
        match read(offset, sector) {
            Err(error) if is_bad_sector(&error) => sector.fill(0),
            outcome => outcome?,
        }
        offset += len as u64;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn failing_at(bad: u64, errno: Errno) -> impl Fn(u64, &mut [u8]) -> io::Result<()> {
        move |offset, buffer| {
            buffer.fill(7);
            let hit = (offset..offset + buffer.len() as u64).contains(&bad);
            if hit { Err(errno.into()) } else { Ok(()) }
        }
    }

    #[test]
    fn only_the_bad_sector_is_lost() {
        let mut buffer = vec![1; 10_000];
        salvage(4000, &mut buffer, failing_at(5000, Errno::IO)).unwrap();
        assert_eq!(buffer, [vec![7; 96], vec![0; 4096], vec![7; 5808]].concat());
    }

    #[test]
    fn other_errors_are_not_taken_for_damage() {
        assert!(salvage(0, &mut [0; 100], failing_at(5, Errno::NOMEM)).is_err());
    }
}
