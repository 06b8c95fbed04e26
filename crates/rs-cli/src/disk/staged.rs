//! All-or-nothing writing: a new file is built beside its target, synced, and renamed over it.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use rustix::io::Errno;

use super::access::{self, Role};
use super::temporary::{Temporary, uninterrupted};
use super::{Input, leads_to, sectors};
use crate::error::{Error, Result};
use crate::names::{self, Kept};
use crate::{Task, Warning};

/// The future contents of a file. Dropping it leaves no trace.
#[derive(Debug)]
pub(crate) struct Staged {
    temporary: Temporary,
    /// Sectors of zeros are left as holes.
    sparse: bool,
}

impl Staged {
    pub fn create(target: &Path) -> Result<Self> {
        Ok(Self { temporary: Temporary::create(target)?, sparse: false })
    }

    /// A file that will have `len` bytes, and holes if `model` has any.
    pub fn create_like(target: &Path, model: &Input, len: u64) -> Result<Self> {
        let mut staged = Self::create(target)?;
        // Where the length cannot be set, writing every byte sets it.
        staged.sparse = model.is_sparse() && staged.file().set_len(len).is_ok();
        Ok(staged)
    }

    /// Writes bytes that have not been written before.
    pub fn write(&self, offset: u64, bytes: &[u8]) -> Result<()> {
        let write = |start: usize, end: usize| {
            let outcome = self.file().write_all_at(&bytes[start..end], offset + start as u64);
            outcome.map_err(Error::io("write", self.target()))
        };
        let mut start = 0;
        if self.sparse {
            for (_, piece) in sectors(offset, bytes.len()) {
                if bytes[piece.clone()].iter().fold(0, |any, byte| any | byte) == 0 {
                    write(start, piece.start)?;
                    start = piece.end;
                }
            }
        }
        write(start, bytes.len())
    }

    pub fn read(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        self.file().read_exact_at(buffer, offset).map_err(Error::io("read back", self.target()))
    }

    /// Hints that the bytes before `end` are final. Linux then starts to write them and reuses
    /// their cache, so that a large copy neither evicts other data nor leaves it all to `sync`.
    pub fn release(&self, end: u64) {
        #[cfg(target_os = "linux")]
        if let Some(len) = std::num::NonZeroU64::new(end) {
            let _ = rustix::fs::fadvise(self.file(), 0, Some(len), rustix::fs::Advice::DontNeed);
        }
        #[cfg(not(target_os = "linux"))]
        let _ = end;
    }

    /// Sets the modification time. The contents are good without it.
    pub fn backdate(&self, time: SystemTime, task: &Task) {
        if let Err(source) = self.file().set_modified(time) {
            task.warn(Warning::Time { path: self.target().to_owned(), source });
        }
    }

    /// Opens the file to those who may use `model`, and waits for the contents to reach the disk,
    /// which is where a lack of space may first show.
    pub fn seal(self, model: &Input, role: Role, task: &Task) -> Result<Sealed> {
        access::imitate(self.file(), self.target(), model, role, task);
        if let Err(source) = self.file().sync_all() {
            if !is_refusal(&source) {
                return Err(Error::io("write", self.target())(source));
            }
            // On macOS, the plain call asks for less.
            match rustix::fs::fsync(self.file()).map_err(io::Error::from) {
                Err(error) if !is_refusal(&error) => {
                    return Err(Error::io("write", self.target())(error));
                }
                _ => task.warn(Warning::Unsynced { path: self.target().to_owned(), source }),
            }
        }
        Ok(Sealed(self.temporary))
    }

    fn file(&self) -> &File {
        self.temporary.file()
    }

    fn target(&self) -> &Path {
        self.temporary.target()
    }
}

/// Whether a sync was declined, as opposed to tried in vain.
fn is_refusal(error: &io::Error) -> bool {
    use Errno as E;
    let refusals = [E::INVAL, E::NOTSUP, E::OPNOTSUPP, E::NOSYS, E::NOTTY, E::PERM, E::ACCESS];
    Errno::from_io_error(error).is_some_and(|errno| refusals.contains(&errno))
}

/// A staged file that lacks only its name.
#[derive(Debug)]
pub(crate) struct Sealed(Temporary);

impl Sealed {
    /// Takes the target's name, in place of whatever has it.
    pub fn overwrite(self, task: &Task) -> Result<()> {
        let target = self.0.target().to_owned();
        self.0.replace().inspect(|()| sync_directory(&target, task))
    }

    /// Takes the target's name, or fails with `taken` if something has it.
    pub fn create(self, taken: fn(PathBuf) -> Error, task: &Task) -> Result<()> {
        let target = self.0.target().to_owned();
        self.0.create_target(taken).inspect(|()| sync_directory(&target, task))
    }

    /// Takes the target's name from `old`, or fails if that has been written to or replaced.
    pub fn replace(self, old: &Input, task: &Task) -> Result<()> {
        let target = self.0.target().to_owned();
        uninterrupted(|| self.0.displace(old)).inspect(|()| sync_directory(&target, task))
    }

    /// Like `replace`, but first gives `old` a second name, and returns it.
    pub fn replace_keeping(self, old: &Input, kept: Kept, task: &Task) -> Result<PathBuf> {
        let target = self.0.target().to_owned();
        let backup = kept.free_name(&target);
        let new = self.0.file().metadata().map_err(Error::io("write", &target))?;
        let replace = |sealed: Self| {
            sealed.0.displace(old).inspect_err(|error| {
                // A rename over a network can take effect and still report a failure.
                let is_in_vain = leads_to(&target, old.metadata())
                    || (matches!(error, Error::Changed(_)) && !leads_to(&target, &new));
                if is_in_vain {
                    let _ = fs::remove_file(&backup);
                }
            })
        };
        let unlinked = uninterrupted(|| {
            if fs::hard_link(&target, &backup).is_err() {
                return Ok(Some(self));
            }
            sync_directory(&backup, task);
            replace(self).map(|()| None)
        })?;
        if let Some(sealed) = unlinked {
            copy(old, &backup, task)?;
            uninterrupted(|| replace(sealed))?;
        }
        sync_directory(&target, task);
        Ok(backup)
    }
}

fn copy(old: &Input, backup: &Path, task: &Task) -> Result<()> {
    let staged = Staged::create_like(backup, old, old.len())?;
    task.progress.begin("keeping", old.len());
    old.scan(old.len(), |offset, chunk| {
        task.progress.advance(chunk.len());
        staged.write(offset, chunk)
    })?;
    if let Ok(time) = old.metadata().modified() {
        staged.backdate(time, task);
    }
    let sealed = staged.seal(old, Role::Copy, task)?;
    old.ensure_unchanged()?;
    sealed.create(Error::Busy, task)
}

/// Makes a new name last. Not every file system can, and the old state is a safe one too.
fn sync_directory(path: &Path, task: &Task) {
    let sync = |directory: File| match directory.sync_all() {
        // On macOS, the plain call asks for less.
        Err(error) if is_refusal(&error) => Ok(rustix::fs::fsync(&directory)?),
        outcome => outcome,
    };
    if let Err(source) = File::open(names::directory(path)).and_then(sync) {
        task.warn(Warning::UnsyncedFolder { path: path.to_owned(), source });
    }
}
