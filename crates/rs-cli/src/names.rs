//! The names of sidecars, of kept copies and of temporary files.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

const SIDECAR_SUFFIX: &str = ".rsfec";
const TEMPORARY_PREFIX: &str = ".rsfec-";
pub(crate) const TEMPORARY_SUFFIX: &str = ".tmp";
const NAME_MAX: usize = 255;
/// The hexadecimal digits of a name's hash.
const HASH_LEN: usize = 16;

/// A file and its sidecar, whether or not they exist.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Pair {
    /// The protected file.
    pub file: PathBuf,
    /// Its sidecar.
    pub sidecar: PathBuf,
    pub(crate) seen: Seen,
}

/// What is known of a name already. Looking again would be a good part of a small file's cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Seen {
    Nothing,
    /// It is that of a regular file, and not of a link to one.
    Regular,
}

impl Pair {
    /// The pair of this file.
    pub fn of(file: &Path) -> Self {
        Self {
            file: file.to_owned(),
            sidecar: with_suffix(file, SIDECAR_SUFFIX),
            seen: Seen::Nothing,
        }
    }

    /// The file or, if it is a link, its target.
    pub(crate) fn resolved_file(&self) -> Cow<'_, Path> {
        match self.seen {
            Seen::Regular => Cow::from(&self.file),
            Seen::Nothing => Cow::from(resolve(&self.file)),
        }
    }

    /// Like `of`, but a symbolic link with no sidecar of its own uses its target's.
    pub(crate) fn through_link(file: &Path) -> Self {
        let mut pair = Self::of(file);
        if !is_taken(&pair.sidecar) {
            let of_target = with_suffix(&resolve(file), SIDECAR_SUFFIX);
            if is_taken(&of_target) {
                pair.sidecar = of_target;
            }
        }
        pair
    }
}

pub(crate) fn is_named_as_sidecar(path: &Path) -> bool {
    path.as_os_str().as_bytes().ends_with(SIDECAR_SUFFIX.as_bytes())
}

/// The file whose sidecar would have this name.
pub(crate) fn file_of(sidecar: &Path) -> Option<PathBuf> {
    let name = sidecar.file_name()?;
    let stem = name.as_bytes().strip_suffix(SIDECAR_SUFFIX.as_bytes())?;
    if stem.is_empty() {
        return None;
    }
    let plain = sidecar.with_file_name(OsStr::from_bytes(stem));
    if !ends_in_hash(stem) || is_taken(&plain) {
        return Some(plain);
    }
    let siblings = fs::read_dir(directory(sidecar)).into_iter().flatten().map_while(Result::ok);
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

/// The kinds of kept copy.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Kept {
    /// The contents that a repair replaced.
    BeforeRepair,
    /// The sidecar of contents that were given up for new ones.
    BeforeUpdate,
}

impl Kept {
    /// The first name not yet taken for a copy of `path`.
    pub fn free_name(self, path: &Path) -> PathBuf {
        self.names(path).find(|name| !is_taken(name)).expect("the names never end")
    }

    /// The copies of `path`, up to the first free name.
    pub fn copies(self, path: &Path) -> impl Iterator<Item = PathBuf> {
        self.names(path).take_while(|name| is_taken(name))
    }

    fn names(self, path: &Path) -> impl Iterator<Item = PathBuf> {
        (1u64..).map(move |n| match n {
            1 => with_suffix(path, self.suffix()),
            _ => with_suffix(path, &format!("{}.{n}", self.suffix())),
        })
    }

    fn suffix(self) -> &'static str {
        match self {
            Self::BeforeRepair => ".before-repair",
            Self::BeforeUpdate => ".before-update",
        }
    }
}

pub(crate) fn is_kept_copy(name: &OsStr) -> bool {
    let name = name.as_bytes();
    let digits = name.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    let unnumbered = name[..name.len() - digits].strip_suffix(b".").filter(|_| digits > 0);
    let name = unnumbered.unwrap_or(name);
    // Only sidecars are kept before an update, so `db.sql.before-update` is the user's own.
    let original = |kept: Kept| name.strip_suffix(kept.suffix().as_bytes());
    let is_sidecar = |name: &[u8]| name.ends_with(SIDECAR_SUFFIX.as_bytes()) || ends_in_hash(name);
    original(Kept::BeforeRepair).is_some() || original(Kept::BeforeUpdate).is_some_and(is_sidecar)
}

/// Whether [`with_suffix`] may have shortened a name to this.
fn ends_in_hash(stem: &[u8]) -> bool {
    let tag = stem.last_chunk::<{ 1 + HASH_LEN }>();
    tag.is_some_and(|[mark, hash @ ..]| *mark == b'~' && hash.iter().all(u8::is_ascii_hexdigit))
}

/// How the names start of the files in which the next contents of `target` are built.
pub(crate) fn temporary_prefix(target: &Path) -> String {
    format!("{TEMPORARY_PREFIX}{}", short_hash(base_name(target)))
}

pub(crate) fn is_temporary(name: &OsStr) -> bool {
    let rest = name.as_bytes().strip_prefix(TEMPORARY_PREFIX.as_bytes());
    let middle = rest.and_then(|rest| rest.strip_suffix(TEMPORARY_SUFFIX.as_bytes()));
    let hash = middle.and_then(|middle| middle.get(..HASH_LEN));
    hash.is_some_and(|hash| hash.iter().all(u8::is_ascii_hexdigit))
}

fn short_hash(name: &OsStr) -> String {
    blake3::hash(name.as_bytes()).to_hex()[..HASH_LEN].to_owned()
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
