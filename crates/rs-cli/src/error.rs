//! Everything that stops a command, short of damage beyond repair.

use std::io;
use std::path::{Path, PathBuf};

use crate::Pair;
use crate::format::{HeaderError, Version};
use crate::names;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a command gave up on a file. Each message names the file and the next step.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say it")]
pub enum Error {
    #[error("cannot {action} {path:?}: {source}; {}", advice(source))]
    Io { action: &'static str, path: PathBuf, source: io::Error },
    #[error(
        "{file:?} is missing, and its sidecar cannot replace it; restore it from a backup or, {GONE}, delete {sidecar:?} too"
    )]
    Lost { file: PathBuf, sidecar: PathBuf },
    #[error(
        "{file:?} is missing, but its sidecar can restore it; run `rsfec repair` on it, without --skip-changed, or, {GONE}, delete {sidecar:?} too"
    )]
    Restorable { file: PathBuf, sidecar: PathBuf },
    #[error(
        "{0:?} is a link whose target is missing; restore that with `rsfec repair --output TARGET`"
    )]
    Dangling(PathBuf),
    #[error(
        "{:?} is missing, and seems to have become {:?}; if so, move {:?} to {:?} and run `rsfec verify`",
        old.file, new.file, old.sidecar, new.sidecar
    )]
    Renamed { old: Box<Pair>, new: Box<Pair> },
    #[error(
        "{:?} was not protected: it seems to be the missing {:?}, renamed, but differs from it and may have rotted; move {:?} to {:?} and run `rsfec verify`, or, if it is sound, run `rsfec protect --force` on it",
        new.file, old.file, old.sidecar, new.sidecar
    )]
    RenamedAndChanged { old: Box<Pair>, new: Box<Pair> },
    #[error(
        "cannot read {path:?}: unreadable sectors ({sectors}) hide what it is; check the disk, and rescue the file to a sound one"
    )]
    Unreadable { path: PathBuf, sectors: u64 },
    #[error("{0:?} is not a regular file; name each file, or give --recursive for a directory")]
    NotAFile(PathBuf),
    #[error("{0:?} changed while it was read; run again once nothing is writing to it")]
    Changed(PathBuf),
    #[error(
        "{file:?} was saved while it was being replaced, and one version of it is now in {kept:?}; compare the two"
    )]
    Displaced { file: PathBuf, kept: PathBuf },
    #[error("another rsfec is writing {0:?}; run again once it has finished")]
    Busy(PathBuf),
    #[error(
        "{0:?} already exists; check the file with `rsfec verify`, protect only new and edited files with `rsfec protect --update`, or replace the sidecar with `rsfec protect --force`"
    )]
    SidecarExists(PathBuf),
    #[error("{0:?} already exists; give --output a name that is not taken")]
    OutputExists(PathBuf),
    #[error("{file:?} has no sidecar {sidecar:?}; put it back, or make one with `rsfec protect`")]
    NoSidecar { file: PathBuf, sidecar: PathBuf },
    #[error("{0:?} is not an rsfec sidecar, or every copy of its header is destroyed; {REPLACE}")]
    NoHeader(PathBuf),
    #[error(
        "{sidecar:?} has format version {version}, and this rsfec reads none above {}; install a newer rsfec",
        Version::LATEST as u32
    )]
    NewerVersion { sidecar: PathBuf, version: u32 },
    #[error("{sidecar:?} has an impossible header ({reason}); {REPLACE}")]
    BadHeader { sidecar: PathBuf, reason: String },
    #[error(
        "{sidecar:?} belongs to another file, {made_for:?}, which {file:?} does not resemble; put the right sidecar in its place, make one with `rsfec protect --force`, or, if it is that file, rename both back"
    )]
    Foreign { file: PathBuf, sidecar: PathBuf, made_for: String },
    #[error("the codec failed: {0}; please report this as a bug")]
    Codec(rs_codec::Error),
    #[error(
        "cannot allocate {bytes} bytes for {path:?}; raise the limit on memory, or use fewer --threads"
    )]
    Memory { path: PathBuf, bytes: u64 },
}

const GONE: &str = "if it was deleted on purpose and not just renamed or moved";
const REPLACE: &str = "restore it from a backup or, if the file is sound, make a new one with `rsfec protect --force`";

impl Error {
    /// For `map_err`: says what was being done to which file.
    pub(crate) fn io(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Io { action, path: path.to_owned(), source }
    }

    /// For `map_err`: the codec failed on the file at `path`.
    pub(crate) fn codec(path: &Path) -> impl FnOnce(rs_codec::Error) -> Self {
        move |error| match error {
            rs_codec::Error::OutOfMemory { bytes, .. } => Self::Memory { path: path.into(), bytes },
            other => Self::Codec(other),
        }
    }

    /// Whether a file is gone, and its sidecar is not.
    pub fn is_missing(&self) -> bool {
        matches!(
            self,
            Self::Lost { .. } | Self::Restorable { .. } | Self::Dangling(_) | Self::Renamed { .. }
        )
    }

    /// For a failure to open the file of `pair`: one that has left a sidecar behind is lost.
    pub(crate) fn or_lost(self, pair: &Pair) -> Self {
        if self.is_not_found() && names::is_taken(&pair.sidecar) {
            return Self::Lost { file: pair.file.clone(), sidecar: pair.sidecar.clone() };
        }
        self
    }

    pub(crate) fn is_not_found(&self) -> bool {
        matches!(self, Self::Io { source, .. } if source.kind() == io::ErrorKind::NotFound)
    }

    pub(crate) fn header(sidecar: &Path, error: HeaderError) -> Self {
        let sidecar = sidecar.to_owned();
        match error {
            HeaderError::Absent => Self::NoHeader(sidecar),
            HeaderError::Newer(version) => Self::NewerVersion { sidecar, version },
            HeaderError::Impossible(reason) => Self::BadHeader { sidecar, reason },
        }
    }

    /// A fixed word for scripts to match on.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Io { .. }
            | Self::Lost { .. }
            | Self::Restorable { .. }
            | Self::Dangling(_)
            | Self::Renamed { .. }
            | Self::Unreadable { .. }
            | Self::Memory { .. } => "io",
            Self::NotAFile(_) => "not-a-file",
            Self::Changed(_) | Self::Displaced { .. } => "changed",
            Self::Busy(_) => "busy",
            Self::SidecarExists(_) | Self::RenamedAndChanged { .. } => "sidecar-exists",
            Self::OutputExists(_) => "output-exists",
            Self::NoSidecar { .. } => "no-sidecar",
            Self::NoHeader(_) => "no-header",
            Self::NewerVersion { .. } => "newer-version",
            Self::BadHeader { .. } => "bad-header",
            Self::Foreign { .. } => "foreign-sidecar",
            Self::Codec(_) => "internal",
        }
    }
}

fn advice(error: &io::Error) -> &'static str {
    use io::ErrorKind::*;
    match error.kind() {
        NotFound | NotADirectory | InvalidFilename => "check the name",
        PermissionDenied => "check its permissions and those of its directory",
        StorageFull | QuotaExceeded => "make room and run again",
        FileTooLarge => "make room for a file of that size (see `ulimit -f`) and run again",
        OutOfMemory => "free some memory and run again",
        ReadOnlyFilesystem => "work on a copy, or use `rsfec repair --output`",
        _ => "check the disk and run again",
    }
}
