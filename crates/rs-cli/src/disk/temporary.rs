//! Temporary files, and their removal after a failure, a signal or a kill.
//!
//! Each has a random name that no run uses again. So renaming it moves the very file that was
//! written, or fails: no other run's file can have taken its place. Locks only tell a live run's
//! file from a dead one's, and nothing but a wasted run is at stake where they do not work.

use std::collections::BTreeMap;
use std::ffi::{CString, OsString};
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock};
use std::thread;
use std::time::Duration;

use rustix::fs::{Mode, OFlags};
use tempfile::NamedTempFile;

use super::input::is_at;
use super::{Input, leads_to};
use crate::error::{Error, Result};
use crate::names::{self, Kept};

/// This process's temporary files. They must be removable when memory has run out, so nothing that
/// can abort runs under this lock, and the names are ready for the system call.
static LIVE: Mutex<Vec<CString>> = Mutex::new(Vec::new());
/// The temporary files that each directory held when this process first wrote to it. Listing it
/// again for every file would take quadratic time.
static FOUND: Mutex<BTreeMap<PathBuf, Vec<OsString>>> = Mutex::new(BTreeMap::new());

/// Shared by the steps that must not be left half done.
static UNINTERRUPTED: RwLock<()> = RwLock::new(());

/// Runs a few quick calls that [`abandon`] is not to come between.
pub(super) fn uninterrupted<T>(steps: impl FnOnce() -> T) -> T {
    let _shared = UNINTERRUPTED.read();
    steps()
}

/// Removes this process's temporary files and calls `exit`, which should not return. Meanwhile,
/// any thread that would create one, or report its loss, waits.
pub fn abandon<T>(exit: impl FnOnce() -> T) -> T {
    let _exclusive = UNINTERRUPTED.write();
    remove_live(exit)
}

/// Like [`abandon`], for a thread that is aborting. It allocates nothing, and waits only two seconds
/// for uninterrupted steps, which may be its own.
pub fn abandon_after_abort<T>(exit: impl FnOnce() -> T) -> T {
    let _exclusive = (0..200).find_map(|_| {
        UNINTERRUPTED.try_write().inspect_err(|_| thread::sleep(Duration::from_millis(10))).ok()
    });
    remove_live(exit)
}

fn remove_live<T>(exit: impl FnOnce() -> T) -> T {
    let live = lock(&LIVE);
    live.iter().for_each(|path| _ = rustix::fs::unlink(path.as_c_str()));
    exit()
}

/// A private file beside `target`, whose name it is to take. Dropping it leaves no trace.
#[derive(Debug)]
pub(super) struct Temporary {
    // Declared, and so removed, before it leaves the register.
    file: NamedTempFile,
    _entry: Registered,
    target: PathBuf,
}

#[derive(Debug)]
struct Registered(CString);

impl Registered {
    /// Creates the file and registers it, in one step.
    fn create(path: &Path) -> io::Result<(File, Self)> {
        let name = CString::new(path.as_os_str().as_encoded_bytes())?;
        let entry = name.clone();
        let mut live = lock(&LIVE);
        live.try_reserve(1).map_err(|_| ErrorKind::OutOfMemory)?;
        let flags = OFlags::RDWR | OFlags::CREATE | OFlags::EXCL | OFlags::CLOEXEC;
        let file = rustix::fs::open(name.as_c_str(), flags, Mode::RUSR | Mode::WUSR)?;
        live.push(entry);
        Ok((file.into(), Self(name)))
    }
}

impl Drop for Registered {
    fn drop(&mut self) {
        lock(&LIVE).retain(|name| *name != self.0);
    }
}

impl Temporary {
    pub fn create(target: &Path) -> Result<Self> {
        let prefix = names::temporary_prefix(target);
        remove_leftovers(target, &prefix)?;
        let mut entry = None;
        let open = |path: &Path| {
            let (file, registered) = Registered::create(path)?;
            entry = Some(registered);
            Ok(file)
        };
        let file = tempfile::Builder::new()
            .prefix(&format!("{prefix}-"))
            .rand_bytes(12)
            .suffix(names::TEMPORARY_SUFFIX)
            .make_in(names::directory(target), open)
            .map_err(Error::io("write", target))?;
        let _ = file.as_file().try_lock();
        Ok(Self { file, _entry: entry.expect("it was created"), target: target.to_owned() })
    }

    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    pub fn target(&self) -> &Path {
        &self.target
    }

    /// Takes the target's name, in place of whatever has it.
    pub fn replace(self) -> Result<()> {
        self.ensure_named()?;
        let renamed = self.file.persist(&self.target);
        renamed.map(drop).map_err(|e| rename_failed("replace", &self.target, e.error))
    }

    /// Takes the target's name from `old`, and fails if another program has saved a file there.
    /// It must run [`uninterrupted`], since for a moment that file may have our name.
    ///
    /// A look and then a rename would leave a gap in which a save is destroyed. So the two names are
    /// exchanged, and what came out is looked at afterwards.
    pub fn displace(mut self, old: &Input) -> Result<()> {
        self.ensure_named()?;
        let ours = self.file().metadata().map_err(Error::io("write", &self.target))?;
        let changed = Error::Changed(self.target.clone());
        if !old.is_at(&self.target) {
            return Err(changed);
        }
        if exchange(self.file.path(), &self.target).is_err() {
            return if old.is_at(&self.target) { self.replace() } else { Err(changed) };
        }
        if old.is_at(self.file.path()) {
            return Ok(());
        }
        let _ = exchange(self.file.path(), &self.target);
        if is_at(self.file(), &ours, self.file.path()) {
            return Err(changed);
        }
        // The save could not be put back, or there has been a second one.
        self.file.disable_cleanup(true);
        let name = Kept::BeforeRepair.free_name(&self.target);
        let kept = match fs::rename(self.file.path(), &name) {
            Ok(()) => name,
            Err(_) => self.file.path().to_owned(),
        };
        Err(Error::Displaced { file: self.target, kept })
    }

    /// Takes the target's name, or fails with `taken` if something has it.
    pub fn create_target(self, taken: fn(PathBuf) -> Error) -> Result<()> {
        self.ensure_named()?;
        let Err(refused) = self.file.persist_noclobber(&self.target) else { return Ok(()) };
        match self.target.symlink_metadata() {
            Ok(_) => Err(taken(self.target)),
            // Some file systems have neither an exclusive rename nor hard links.
            Err(error) if error.kind() == ErrorKind::NotFound => {
                let renamed = refused.file.persist(&self.target);
                renamed.map(drop).map_err(|e| rename_failed("create", &self.target, e.error))
            }
            Err(error) => Err(Error::io("create", &self.target)(error)),
        }
    }

    fn ensure_named(&self) -> Result<()> {
        let held = self.file().metadata().map_err(Error::io("write", &self.target))?;
        if leads_to(self.file.path(), &held) {
            Ok(())
        } else {
            Err(Error::Busy(self.target.clone()))
        }
    }
}

/// Swaps two names in one step.
fn exchange(one: &Path, other: &Path) -> io::Result<()> {
    #[cfg(any(target_os = "linux", target_vendor = "apple"))]
    {
        use rustix::fs::{CWD, RenameFlags, renameat_with};
        Ok(renameat_with(CWD, one, CWD, other, RenameFlags::EXCHANGE)?)
    }
    #[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
    {
        let _ = (one, other);
        Err(ErrorKind::Unsupported.into())
    }
}

fn rename_failed(action: &'static str, target: &Path, error: io::Error) -> Error {
    match error.kind() {
        // Another run, lacking locks, took the file for a leftover.
        ErrorKind::NotFound => Error::Busy(target.to_owned()),
        _ => Error::io(action, target)(error),
    }
}

/// Removes what killed runs left of their work on `target`, and fails if one is still at it.
fn remove_leftovers(target: &Path, prefix: &str) -> Result<()> {
    let directory = names::directory(target);
    let leftovers: Vec<PathBuf> = lock(&FOUND)
        .entry(directory.to_owned())
        .or_insert_with(|| {
            let entries = fs::read_dir(directory).into_iter().flatten().map_while(io::Result::ok);
            entries
                .map(|entry| entry.file_name())
                .filter(|name| names::is_temporary(name))
                .collect()
        })
        .iter()
        .filter(|name| name.as_encoded_bytes().starts_with(prefix.as_bytes()))
        .map(|name| directory.join(name))
        .collect();
    for path in leftovers {
        // The lock is a shared one, since NFS grants no other on a file opened for reading.
        let is_locked =
            |file: File| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock));
        if path.is_file() && File::open(&path).is_ok_and(is_locked) {
            return Err(Error::Busy(target.to_owned()));
        }
        // One that cannot be removed is in nobody's way.
        let _ = fs::remove_file(path);
    }
    Ok(())
}

/// Both registers stay valid through a panic, since each change to them is one step.
fn lock<T>(register: &Mutex<T>) -> MutexGuard<'_, T> {
    register.lock().unwrap_or_else(PoisonError::into_inner)
}
