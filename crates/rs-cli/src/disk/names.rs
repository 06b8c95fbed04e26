//! The names of sidecars and of kept copies.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

const SIDECAR_SUFFIX: &str = ".rsfec";
const NAME_MAX: usize = 255;

/// A file and its sidecar, whether or not they exist.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Pair {
    /// The protected file.
    pub file: PathBuf,
    /// Its sidecar.
    pub sidecar: PathBuf,
}

impl Pair {
    /// The pair for `protect`. A name ending in `.rsfec` stands for the file it is the sidecar of,
    /// provided that there is one.
    pub fn to_protect(argument: &Path) -> Self {
        Self::of(file_of(argument).filter(|file| file.is_file()).as_deref().unwrap_or(argument))
    }

    /// The pair for the other commands, given either name. A symbolic link with no sidecar of its
    /// own uses its target's.
    pub fn to_read(argument: &Path) -> Self {
        let mut pair = Self::of(file_of(argument).as_deref().unwrap_or(argument));
        let of_target = with_suffix(&resolve(&pair.file), SIDECAR_SUFFIX);
        if !is_taken(&pair.sidecar) && is_taken(&of_target) {
            pair.sidecar = of_target;
        }
        pair
    }

    fn of(file: &Path) -> Self {
        Self { file: file.to_owned(), sidecar: with_suffix(file, SIDECAR_SUFFIX) }
    }
}

/// The file whose sidecar has this name, unless it has a sidecar itself.
fn file_of(sidecar: &Path) -> Option<PathBuf> {
    let name = sidecar.file_name()?;
    let stem = name.as_bytes().strip_suffix(SIDECAR_SUFFIX.as_bytes())?;
    if stem.is_empty() || is_taken(&with_suffix(sidecar, SIDECAR_SUFFIX)) {
        return None;
    }
    let plain = sidecar.with_file_name(OsStr::from_bytes(stem));
    if is_taken(&plain) {
        return Some(plain);
    }
    // The name may be a shortened one.
    let siblings = fs::read_dir(directory(sidecar)).into_iter().flatten().flatten();
    let mut files = siblings.map(|entry| sidecar.with_file_name(entry.file_name()));
    files.find(|file| with_suffix(file, SIDECAR_SUFFIX) == sidecar).or(Some(plain))
}

/// Appends to the name. Where that would be too long, its end gives way to a hash of all of it.
fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = base_name(path).to_owned();
    if name.len() + suffix.len() > NAME_MAX {
        let kept = name
            .to_str()
            .map_or(200, |text| (0..=200).rfind(|&i| text.is_char_boundary(i)).unwrap_or(0));
        let tag = format!("~{}", short_hash(&name));
        name = OsString::from_iter([OsStr::from_bytes(&name.as_bytes()[..kept]), tag.as_ref()]);
    }
    name.push(suffix);
    path.with_file_name(name)
}

/// The names to try, in order, for the contents that a repair replaces.
pub(crate) fn backups(file: &Path) -> impl Iterator<Item = PathBuf> {
    (1u64..).map(move |n| match n {
        1 => with_suffix(file, ".before-repair"),
        _ => with_suffix(file, &format!(".before-repair.{n}")),
    })
}

/// Where the next contents of `target` are built. It is always the same, so that a later run finds
/// and removes what a killed one left.
pub(crate) fn staging(target: &Path) -> PathBuf {
    target.with_file_name(format!(".rsfec-{}.tmp", short_hash(base_name(target))))
}

fn short_hash(name: &OsStr) -> String {
    blake3::hash(name.as_bytes()).to_hex()[..16].to_owned()
}

/// Follows a symbolic link, if it is one and leads anywhere.
pub(crate) fn resolve(path: &Path) -> PathBuf {
    let target = path.is_symlink().then(|| fs::canonicalize(path).ok()).flatten();
    target.unwrap_or_else(|| path.to_owned())
}

pub(crate) fn base_name(path: &Path) -> &OsStr {
    path.file_name().unwrap_or_default()
}

pub(crate) fn directory(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether anything has this name, a dangling link included.
pub(crate) fn is_taken(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}
