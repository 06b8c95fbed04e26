//! All-or-nothing writing: a new file is built beside its target, synced, and renamed over it.

use std::fs::{self, File, Permissions, TryLockError};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use tempfile::TempPath;
use xattr::FileExt as _;

use super::{Input, names};
use crate::error::{Error, Result};

/// The future contents of a file. Dropping it leaves no trace.
///
/// The staging name is fixed, so two runs can meet there. Only the holder of the lock on the file
/// that has this name may rename or remove it.
#[derive(Debug)]
pub(crate) struct Staged {
    // Declared, and so dropped, before the file that holds the lock.
    temporary: TempPath,
    file: File,
    target: PathBuf,
}

impl Staged {
    pub fn create(target: &Path) -> Result<Self> {
        let failed = || Error::io("write", target);
        let busy = || Error::Busy(target.to_owned());
        let path = names::staging(target);
        if let Ok(found) = path.symlink_metadata() {
            let leftover = found.is_file().then(|| File::open(&path)).transpose();
            let leftover = leftover.map_err(Error::io("remove", &path))?;
            if leftover.as_ref().is_some_and(|file| !claim(file, &path)) {
                return Err(busy());
            }
            fs::remove_file(&path).map_err(Error::io("remove", &path))?;
        }
        let file =
            match File::options().read(true).write(true).create_new(true).mode(0o600).open(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => return Err(busy()),
                outcome => outcome.map_err(failed())?,
            };
        if !claim(&file, &path) {
            return Err(busy());
        }
        let temporary = TempPath::try_from_path(path).map_err(failed())?;
        Ok(Self { temporary, file, target: target.to_owned() })
    }

    pub fn write(&self, offset: u64, bytes: &[u8]) -> Result<()> {
        self.file.write_all_at(bytes, offset).map_err(Error::io("write", &self.target))
    }

    pub fn read(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        self.file.read_exact_at(buffer, offset).map_err(Error::io("read back", &self.target))
    }

    /// Hints that the bytes before `end` are final. Linux then starts to write them and reuses
    /// their cache, so that a large copy neither evicts other data nor leaves it all to `sync`.
    pub fn release(&self, end: u64) {
        #[cfg(target_os = "linux")]
        if let Some(len) = std::num::NonZeroU64::new(end) {
            let _ = rustix::fs::fadvise(&self.file, 0, Some(len), rustix::fs::Advice::DontNeed);
        }
        #[cfg(not(target_os = "linux"))]
        let _ = end;
    }

    /// Takes on the mode of `model` and, where the system allows, its owner and its extended
    /// attributes, which on Linux include access control lists.
    pub fn imitate(&self, model: &Input) -> Result<()> {
        let mode = model.metadata().mode() & self.adopt_owner(model);
        // A new file may have inherited a list from its directory.
        let _ = self.file.remove_xattr("system.posix_acl_access");
        for name in model.file().list_xattr().into_iter().flatten() {
            if let Ok(Some(value)) = model.file().get_xattr(&name) {
                let _ = self.file.set_xattr(&name, &value);
            }
        }
        // File systems without modes refuse the call, but give every file the same one.
        if self.file.metadata().is_ok_and(|now| now.mode() & 0o7777 == mode) {
            return Ok(());
        }
        self.file
            .set_permissions(Permissions::from_mode(mode))
            .map_err(Error::io("set the permissions of", &self.target))
    }

    /// Opens the file to those who may read or write `model`. Failing that, it stays private.
    pub fn share_like(&self, model: &Input) {
        let mode = model.metadata().mode() & self.adopt_owner(model) & 0o666;
        let _ = self.file.set_permissions(Permissions::from_mode(mode));
    }

    /// Returns the mode bits that are safe to copy: a set-ID bit must not pass to another owner.
    fn adopt_owner(&self, model: &Input) -> u32 {
        let (owner, group) = (model.metadata().uid(), model.metadata().gid());
        let set_gid = fchown(&self.file, None, Some(group)).map_or(0, |()| 0o2000);
        let set_uid = fchown(&self.file, Some(owner), None).map_or(0, |()| 0o4000);
        set_uid | set_gid | 0o1777
    }

    /// Tries to set the modification time. The contents are good without it.
    pub fn backdate(&self, time: SystemTime) {
        let _ = self.file.set_modified(time);
    }

    /// Waits for the contents to reach the disk, which is where a lack of space may first show.
    pub fn sync(self) -> Result<Synced> {
        self.file.sync_all().map_err(Error::io("write", &self.target))?;
        Ok(Synced(self))
    }
}

/// A staged file that is complete on disk.
#[derive(Debug)]
pub(crate) struct Synced(Staged);

impl Synced {
    /// Takes the target's name, in place of whatever has it.
    pub fn replace(self) -> Result<()> {
        let Staged { temporary, file: _lock, target } = self.0;
        temporary.persist(&target).map_err(|e| Error::io("replace", &target)(e.error))?;
        sync_directory(&target);
        Ok(())
    }

    /// Takes the target's name, or fails with `taken` if something has it.
    pub fn create(self, taken: fn(PathBuf) -> Error) -> Result<()> {
        let Staged { temporary, file: _lock, target } = self.0;
        match temporary.persist_noclobber(&target) {
            Ok(()) => {}
            Err(_) if names::is_taken(&target) => return Err(taken(target)),
            // Some file systems have neither an exclusive rename nor hard links.
            Err(refused) => {
                refused.path.persist(&target).map_err(|e| Error::io("create", &target)(e.error))?
            }
        }
        sync_directory(&target);
        Ok(())
    }

    /// Like `replace`, but first gives `old`, the present target, a second name, and returns it.
    pub fn replace_keeping(self, old: &Input) -> Result<PathBuf> {
        let target = self.0.target.clone();
        let backup = names::backups(&target)
            .find(|name| !names::is_taken(name))
            .expect("the names never end");
        match fs::hard_link(&target, &backup) {
            Ok(()) => sync_directory(&backup),
            Err(_) => copy(old, &backup)?,
        }
        self.replace().inspect_err(|_| drop(fs::remove_file(&backup)))?;
        Ok(backup)
    }
}

fn copy(old: &Input, backup: &Path) -> Result<()> {
    let staged = Staged::create(backup)?;
    io::copy(&mut old.file(), &mut &staged.file).map_err(Error::io("write", backup))?;
    staged.imitate(old)?;
    staged.sync()?.create(Error::Busy)
}

/// Locks `file`, and checks that it still has the name `path`.
fn claim(file: &File, path: &Path) -> bool {
    // Where the file system has no locks, go on without.
    let contended = matches!(file.try_lock(), Err(TryLockError::WouldBlock));
    let named = file.metadata().and_then(|held| Ok(held.ino() == path.symlink_metadata()?.ino()));
    !contended && named.unwrap_or(false)
}

/// Makes a new name last. Not every file system can, and the old state is a safe one too.
fn sync_directory(path: &Path) {
    let _ = File::open(names::directory(path)).and_then(|directory| directory.sync_all());
}
