//! Reading a file that may be short, failing, or changing.

use std::collections::BTreeSet;
use std::fs::{self, File, Metadata};
use std::io;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustix::io::Errno;

use super::{SECTOR, leads_to, medium, sectors};
use crate::error::{Error, Result};
use crate::names::Seen;

/// A file of up to this length is read in one call, since the calls would cost more than the bytes.
const HELD_LEN: u64 = 64 << 10;
const SCAN_LEN: u64 = 512 << 10;

/// Where a file's bytes are to come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// The page cache, if it has them.
    Cache,
    /// The disk itself, where the system allows, until [`Input::use_cache`].
    Medium,
}

/// A regular file open for reading, and its state when it was opened.
#[derive(Debug)]
pub(crate) struct Input {
    file: File,
    path: PathBuf,
    metadata: Metadata,
    /// The sectors that have failed, if failures are to be put up with. They are not tried again:
    /// a disk takes seconds over each, and every pass must see the same bytes.
    unreadable: Option<Mutex<BTreeSet<u64>>>,
    /// All of a short file.
    held: Option<Vec<u8>>,
    is_direct: AtomicBool,
    /// The file is missing; see [`Input::absent`].
    is_absent: bool,
}

impl Input {
    pub fn open(path: &Path) -> Result<Self> {
        Self::open_with(path, Seen::Nothing, Source::Cache, None)
    }

    /// Like `open`, but sectors that the disk cannot read are counted, and come back as zeros.
    pub fn open_damaged(path: &Path, seen: Seen, source: Source) -> Result<Self> {
        Self::open_with(path, seen, source, Some(Mutex::default()))
    }

    /// An empty stand-in for the missing file at `path`, with the permissions of its `sidecar`.
    pub fn absent(path: &Path, sidecar: &Self) -> Result<Self> {
        Ok(Self {
            file: sidecar.file.try_clone().map_err(Error::io("open", &sidecar.path))?,
            path: path.to_owned(),
            metadata: sidecar.metadata.clone(),
            unreadable: None,
            held: None,
            is_direct: false.into(),
            is_absent: true,
        })
    }

    fn open_with(
        path: &Path,
        seen: Seen,
        source: Source,
        unreadable: Option<Mutex<BTreeSet<u64>>>,
    ) -> Result<Self> {
        let regular = |metadata: io::Result<Metadata>| {
            let metadata = metadata.map_err(Error::io("open", path))?;
            if metadata.is_file() { Ok(metadata) } else { Err(Error::NotAFile(path.to_owned())) }
        };
        // Look first: opening a named pipe would block.
        if seen == Seen::Nothing {
            regular(fs::metadata(path))?;
        }
        let file = File::open(path).map_err(Error::io("open", path))?;
        let metadata = regular(file.metadata())?;
        let is_direct = (source == Source::Medium && medium::bypass_cache(&file)).into();
        let path = path.to_owned();
        let mut input =
            Self { file, path, metadata, unreadable, held: None, is_direct, is_absent: false };
        if input.len() <= HELD_LEN {
            let mut bytes = vec![0; input.len() as usize];
            input.read(0, &mut bytes)?;
            input.held = Some(bytes);
        }
        Ok(input)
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
        if self.is_absent { 0 } else { self.metadata.len() }
    }

    pub fn is_absent(&self) -> bool {
        self.is_absent
    }

    /// Lets later reads come from the page cache.
    pub fn use_cache(&self) {
        if self.is_direct.load(Relaxed) && medium::use_cache(&self.file).is_ok() {
            self.is_direct.store(false, Relaxed);
        }
    }

    pub fn modified(&self) -> (i64, u32) {
        (self.metadata.mtime(), self.metadata.mtime_nsec() as u32)
    }

    /// Whether it was read in one call, when it was opened.
    pub fn is_held(&self) -> bool {
        self.held.is_some()
    }

    /// How many sectors have failed so far.
    pub fn unreadable_sectors(&self) -> u64 {
        self.unreadable().map_or(0, |sectors| sectors.len() as u64)
    }

    pub fn is_sparse(&self) -> bool {
        // Blocks of metadata can make up for a small hole, and not every system can seek one.
        #[cfg(any(target_os = "linux", target_os = "macos", target_os = "freebsd"))]
        if rustix::fs::seek(&self.file, rustix::fs::SeekFrom::Hole(0))
            .is_ok_and(|at| at < self.len())
        {
            return true;
        }
        self.metadata.blocks().saturating_mul(512) < self.len()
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
        if buffer.is_empty() {
            return Ok(());
        }
        if let Some(held) = &self.held {
            buffer.copy_from_slice(&held[offset as usize..][..buffer.len()]);
            return Ok(());
        }
        self.salvage(offset, buffer).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => Error::Changed(self.path.clone()),
            _ => Error::io("read", &self.path)(error),
        })
    }

    pub fn byte_at(&self, offset: u64) -> Result<u8> {
        let mut byte = [0];
        self.read(offset, &mut byte).map(|()| byte[0])
    }

    /// Shows what the file has of its first `len` bytes to `visit(offset, chunk)`, in order.
    pub fn scan(&self, len: u64, mut visit: impl FnMut(u64, &[u8]) -> Result<()>) -> Result<()> {
        let len = len.min(self.len());
        let mut buffer = vec![0; SCAN_LEN.min(len) as usize];
        (0..len).step_by(SCAN_LEN as usize).try_for_each(|offset| {
            let chunk = &mut buffer[..SCAN_LEN.min(len - offset) as usize];
            self.read(offset, chunk)?;
            visit(offset, chunk)
        })
    }

    pub fn hash(&self) -> Result<blake3::Hash> {
        super::hash(self.len(), |offset, chunk| self.read(offset, chunk))
    }

    /// Reads the first `len` bytes, so that all their unreadable sectors are counted.
    pub fn survey(&self, len: u64) -> Result<()> {
        self.scan(len, |_, _| Ok(()))
    }

    /// Fails if any sector has proved unreadable, and then counts them all.
    pub fn ensure_readable(&self) -> Result<()> {
        if self.unreadable_sectors() == 0 {
            return Ok(());
        }
        self.survey(self.len())?;
        Err(Error::Unreadable { path: self.path.clone(), sectors: self.unreadable_sectors() })
    }

    /// Fails if the file was written to or replaced since it was opened.
    pub fn ensure_unchanged(&self) -> Result<()> {
        if self.is_absent {
            return if self.path.exists() {
                Err(Error::Changed(self.path.clone()))
            } else {
                Ok(())
            };
        }
        let stamp =
            |m: &Metadata| (m.ino(), m.len(), m.mtime(), m.mtime_nsec(), m.ctime(), m.ctime_nsec());
        let same = fs::metadata(&self.path).is_ok_and(|now| stamp(&now) == stamp(&self.metadata));
        // Files such as those of /proc hold more than their length admits.
        let longer = matches!(self.file.read_at(&mut [0], self.len()), Ok(1));
        if same && !longer { Ok(()) } else { Err(Error::Changed(self.path.clone())) }
    }

    /// Whether `path` leads to this file, and nothing has written to it. Unlike `ensure_unchanged`,
    /// this is blind to links and renames, our own among them.
    pub fn is_at(&self, path: &Path) -> bool {
        is_at(&self.file, &self.metadata, path)
    }

    /// Reads in one call or, if that meets a bad sector, one sector at a time.
    fn salvage(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        if self.try_read(offset, buffer)? {
            return Ok(());
        }
        for (sector, piece) in sectors(offset, buffer.len()) {
            if !self.try_read(offset + piece.start as u64, &mut buffer[piece.clone()])? {
                buffer[piece].fill(0);
                self.unreadable().expect("only then is a failure put up with").insert(sector);
            }
        }
        Ok(())
    }

    /// Returns false for a bad sector that is to be put up with.
    fn try_read(&self, offset: u64, buffer: &mut [u8]) -> io::Result<bool> {
        let wanted = offset / SECTOR..(offset + buffer.len() as u64).div_ceil(SECTOR);
        if self.unreadable().is_some_and(|known| known.range(wanted).next().is_some()) {
            return Ok(false);
        }
        match self.read_exact(offset, buffer) {
            Err(error) if self.unreadable.is_some() && is_bad_sector(&error) => Ok(false),
            outcome => outcome.map(|()| true),
        }
    }

    fn read_exact(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        if self.is_direct.load(Relaxed) {
            match medium::read_direct(&self.file, offset, buffer) {
                // The file system wants another alignment, or has no direct reads after all.
                Err(error) if error.kind() == io::ErrorKind::InvalidInput => {
                    self.use_cache();
                    medium::evict(&self.file);
                }
                outcome => return outcome,
            }
        }
        self.file.read_exact_at(buffer, offset)
    }

    fn unreadable(&self) -> Option<MutexGuard<'_, BTreeSet<u64>>> {
        Some(self.unreadable.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// Whether `path` leads to `file`, whose length and modification time are still those of `earlier`.
pub(super) fn is_at(file: &File, earlier: &Metadata, path: &Path) -> bool {
    let stamp = |m: &Metadata| (m.len(), m.mtime(), m.mtime_nsec());
    file.metadata().is_ok_and(|now| stamp(&now) == stamp(earlier) && leads_to(path, &now))
}

/// Whether the medium failed, or a checksum of the disk or of the file system did.
fn is_bad_sector(error: &io::Error) -> bool {
    match Errno::from_io_error(error) {
        Some(Errno::IO | Errno::BADMSG | Errno::ILSEQ) => true,
        #[cfg(target_os = "linux")]
        Some(Errno::NODATA | Errno::UCLEAN) => true,
        _ => false,
    }
}
