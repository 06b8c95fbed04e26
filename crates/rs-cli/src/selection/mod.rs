//! From the names on the command line to the files to work on.

mod exclusion;
mod renames;

use std::collections::{HashMap, HashSet};
use std::fs::Metadata;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use walkdir::{DirEntry, WalkDir};

pub use exclusion::Exclusion;
use exclusion::{excludes, is_version_control};

use crate::names::{self, Seen};
use crate::{Error, Pair, sidecar};

/// What the files are wanted for, which decides what a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// To be given sidecars.
    Protect,
    /// To be given sidecars, whatever is there.
    Force,
    /// To be given sidecars where they need them.
    Update,
    /// To be compared with their sidecars, or to have those read.
    Check,
}

/// What the name of a folder stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Folders {
    /// Itself, which no command takes.
    Refuse,
    /// All that lies below it.
    Walk,
}

/// Why a name is passed over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Skip {
    /// What a repair or an update replaced.
    KeptCopy,
    /// Another run's unfinished work.
    Temporary,
    /// A symbolic link in a folder, with no sidecar beside it.
    Link,
    /// A pipe, socket or device in a folder.
    Special,
    /// A folder in which a version-control system keeps its records.
    VersionControl {
        /// It was named on the command line, and not met in a walk.
        is_named: bool,
    },
    /// It was named on the command line, and matches `--exclude`. In a walk, it is not even listed.
    Excluded,
    /// It may have been edited, and `--skip-changed` was given.
    Changed,
}

/// Why no command is to be run on a name.
#[derive(Debug)]
pub enum Obstacle {
    /// It is passed over.
    Skip(Skip),
    /// It could not be listed, or must not be protected.
    Failed(Error),
}

/// What a name led to when it was selected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Found {
    /// Nothing had the name.
    Nothing,
    /// A regular file.
    File {
        /// Its length in bytes.
        len: u64,
        /// The same for all of its names.
        inode: u64,
    },
    /// A link or anything else.
    Other,
}

/// A file that the command line asks for.
#[derive(Debug)]
pub struct Selected {
    /// The file and its sidecar.
    pub pair: Pair,
    /// How many folders lie between the file and the one that was named, that one included.
    pub depth: usize,
    /// What had the file's name.
    pub file: Found,
    /// What had the sidecar's name.
    pub sidecar: Found,
    /// Why nothing is to be done with it, if so.
    pub obstacle: Option<Obstacle>,
    /// What a missing file seems to have become.
    renamed_to: Option<Pair>,
}

/// The files that `arguments` stand for, each once: `rsfec verify *` names the sidecars too.
pub fn select(
    arguments: &[PathBuf],
    purpose: Purpose,
    folders: Folders,
    exclusions: &mut [Exclusion],
) -> Vec<Selected> {
    // A pattern sweeps up our own files, but a name given alone is meant.
    let skips_own = match purpose {
        Purpose::Protect | Purpose::Force => folders == Folders::Walk && arguments.len() > 1,
        Purpose::Update => true,
        Purpose::Check => arguments.len() > 1,
    };
    let mut selected = Vec::new();
    for argument in arguments {
        let is_folder = (folders == Folders::Walk || !exclusions.is_empty()) && argument.is_dir();
        if is_folder && excludes(exclusions, argument, argument, true) {
            selected.push(Selected::skipped(argument, 0, Skip::Excluded));
        } else if !is_folder || folders == Folders::Refuse {
            for file in files_meant(argument, purpose) {
                selected.push(match excludes(exclusions, &file, &file, false) {
                    true => Selected::skipped(&file, 0, Skip::Excluded),
                    false => Selected::new(Pair::of(&file), 0),
                });
            }
        } else if (skips_own || purpose != Purpose::Check)
            && argument.canonicalize().is_ok_and(|folder| is_version_control(&folder))
        {
            // Sidecars that are there already may be asked for, but it is given no new ones.
            selected.push(Selected::skipped(argument, 0, Skip::VersionControl { is_named: true }));
        } else {
            walk(argument, purpose, exclusions, &mut selected);
        }
    }
    let mut seen = HashSet::with_capacity(selected.len());
    let is_first: Vec<bool> = (selected.iter())
        .map(|each| {
            matches!(each.obstacle, Some(Obstacle::Failed(_)))
                || seen.insert(each.pair.file.as_path())
        })
        .collect();
    let mut is_first = is_first.into_iter();
    selected.retain(|_| is_first.next() == Some(true));

    selected.par_iter_mut().filter(|each| each.obstacle.is_none()).for_each(|each| {
        each.look();
        let is_swept_up = each.depth > 0 || skips_own;
        each.obstacle = each.skip(purpose).filter(|_| is_swept_up).map(Obstacle::Skip);
        if purpose == Purpose::Check && each.sidecar == Found::Nothing {
            each.pair = Pair::through_link(&each.pair.file);
        }
    });
    renames::trace(&mut selected, purpose);
    selected
}

impl Selected {
    fn new(pair: Pair, depth: usize) -> Self {
        let (file, sidecar) = (Found::Nothing, Found::Nothing);
        Self { pair, depth, file, sidecar, obstacle: None, renamed_to: None }
    }

    fn skipped(path: &Path, depth: usize, reason: Skip) -> Self {
        Self { obstacle: Some(Obstacle::Skip(reason)), ..Self::new(Pair::of(path), depth) }
    }

    /// Turns the `error` that the file is missing into one that says where it went, if that is known.
    pub fn explain(&self, error: Error) -> Error {
        match &self.renamed_to {
            Some(new) if error.is_missing() => {
                Error::Renamed { old: self.pair.clone().into(), new: new.clone().into() }
            }
            _ => error,
        }
    }

    /// The file's path from the folder that was named, that one's own name included.
    pub fn relative_path(&self) -> PathBuf {
        let parts: Vec<_> = self.pair.file.components().rev().take(self.depth + 1).collect();
        let names = parts
            .into_iter()
            .rev()
            .filter_map(|part| Path::new(&part).file_name().map(PathBuf::from));
        names.collect()
    }

    fn look(&mut self) {
        let found = |metadata: io::Result<Metadata>| match metadata {
            Ok(file) if file.is_file() => Found::File { len: file.len(), inode: file.ino() },
            Ok(_) => Found::Other,
            Err(_) => Found::Nothing,
        };
        self.file = found(self.pair.file.symlink_metadata());
        self.sidecar = found(self.pair.sidecar.symlink_metadata());
        if let (Found::File { .. }, Found::File { .. }) = (self.file, self.sidecar) {
            self.pair.seen = Seen::Regular;
        }
    }

    fn skip(&self, purpose: Purpose) -> Option<Skip> {
        let (path, is_protected) = (&self.pair.file, self.sidecar != Found::Nothing);
        let name = names::base_name(path);
        match self.file {
            Found::Nothing => None,
            _ if is_protected && purpose == Purpose::Check => None,
            _ if names::is_temporary(name) => Some(Skip::Temporary),
            _ if names::is_kept_copy(name) => Some(Skip::KeptCopy),
            Found::Other if self.depth > 0 && !is_protected => {
                Some(if path.is_symlink() { Skip::Link } else { Skip::Special })
            }
            _ => None,
        }
    }
}

/// Adds what lies below `root`, in order of name.
fn walk(root: &Path, purpose: Purpose, exclusions: &mut [Exclusion], selected: &mut Vec<Selected>) {
    // The paths of one folder's entries differ only in their names, and compare faster than those.
    let by_name = |a: &DirEntry, b: &DirEntry| a.path().as_os_str().cmp(b.path().as_os_str());
    let mut entries = Vec::new();
    let mut walker = WalkDir::new(root).min_depth(1).sort_by(by_name).into_iter();
    while let Some(entry) = walker.next() {
        match entry {
            Ok(folder) if folder.file_type().is_dir() => {
                if excludes(exclusions, root, folder.path(), true) {
                    walker.skip_current_dir();
                } else if is_version_control(folder.path()) {
                    let reason = Skip::VersionControl { is_named: false };
                    entries.push(Selected::skipped(folder.path(), folder.depth(), reason));
                    walker.skip_current_dir();
                }
            }
            Ok(entry) => entries.push(Selected::new(Pair::of(entry.path()), entry.depth())),
            Err(error) => {
                let pair = Pair::of(error.path().unwrap_or(root));
                let source = error.into_io_error().unwrap_or(io::ErrorKind::Other.into());
                let obstacle = Some(Obstacle::Failed(Error::io("list", &pair.file)(source)));
                entries.push(Selected { obstacle, ..Selected::new(pair, 0) });
            }
        }
    }

    // Nearly every sidecar has its file in the list, and then needs no look at the disk.
    let index: HashMap<_, _> =
        entries.iter().enumerate().map(|(i, entry)| (entry.pair.file.as_os_str(), i)).collect();
    let sidecars: Vec<Option<usize>> =
        entries.iter().map(|entry| index.get(entry.pair.sidecar.as_os_str()).copied()).collect();
    let mut is_plain_sidecar = vec![false; entries.len()];
    for &sidecar in sidecars.iter().flatten() {
        is_plain_sidecar[sidecar] = sidecars[sidecar].is_none();
    }
    // Patterns are for the files that sidecars stand for, so that a sidecar goes with its file.
    let mut add = |each: Selected| {
        if each.obstacle.is_some() || !excludes(exclusions, root, &each.pair.file, false) {
            selected.push(each);
        }
    };
    for (entry, _) in entries.into_iter().zip(is_plain_sidecar).filter(|(_, plain)| !plain) {
        if entry.obstacle.is_none() && names::is_named_as_sidecar(&entry.pair.file) {
            let files = files_meant(&entry.pair.file, purpose);
            files.iter().for_each(|file| add(Selected::new(Pair::of(file), entry.depth)));
        } else {
            add(entry);
        }
    }
}

/// A sidecar stands for its file, even for one that is lost: were it taken for a file in its own
/// right, it would be protected, and the loss hidden from then on. Only its contents tell it from
/// an ordinary file with such a name.
fn files_meant(path: &Path, purpose: Purpose) -> Vec<PathBuf> {
    let Some(file) = names::file_of(path) else { return vec![path.to_owned()] };
    let is_protected = names::is_taken(&Pair::of(path).sidecar);
    match purpose {
        Purpose::Check if !is_protected => vec![file],
        Purpose::Check if sidecar::is_plausible(path) => vec![file, path.to_owned()],
        Purpose::Protect | Purpose::Force | Purpose::Update
            if (!is_protected && file.is_file()) || sidecar::is_plausible(path) =>
        {
            files_meant(&file, purpose)
        }
        _ => vec![path.to_owned()],
    }
}
