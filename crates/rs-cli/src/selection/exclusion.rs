//! What a walk leaves out: the patterns of `--exclude`, and version-control folders.

use std::path::{self, Component, Path, PathBuf};
use std::str::FromStr;
use std::{env, fmt};

use globset::{GlobBuilder, GlobMatcher};

use crate::names;

/// One pattern of `--exclude`.
#[derive(Clone, Debug)]
pub struct Exclusion {
    typed: String,
    /// The pattern as a plain path, for a name such as `Trip [2020]`.
    literal: PathBuf,
    glob: GlobMatcher,
    /// It has no slash before its end, and so is for a name at any depth.
    is_name: bool,
    is_for_folders: bool,
    has_matched: bool,
}

impl FromStr for Exclusion {
    type Err = String;

    fn from_str(typed: &str) -> Result<Self, String> {
        let pattern = typed.trim_end_matches('/');
        // No shell expands a `~` that is quoted, or follows `=`.
        let literal = match pattern.strip_prefix("~/").zip(env::home_dir()) {
            Some((rest, home)) => plain(&home.join(rest)),
            None => plain(Path::new(pattern)),
        };
        if literal.as_os_str().is_empty() {
            return Err("expected a name, a path or a pattern, such as cache or '*.tmp'".into());
        }
        let glob = GlobBuilder::new(&literal.to_string_lossy())
            .literal_separator(true)
            .empty_alternates(true)
            .build()
            .map_err(|error| format!("{}; put \\ before a character to match it", error.kind()))?;
        Ok(Self {
            typed: typed.to_owned(),
            literal,
            glob: glob.compile_matcher(),
            is_name: !pattern.contains('/'),
            is_for_folders: typed.ends_with('/'),
            has_matched: false,
        })
    }
}

impl fmt::Display for Exclusion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.typed)
    }
}

impl Exclusion {
    /// Whether it has left anything out. One that has not may be mistyped.
    pub fn has_matched(&self) -> bool {
        self.has_matched
    }

    /// People write a path from the folder that they named, from where they stand, or in full.
    fn matches(&self, root: &Path, path: &Path) -> bool {
        let fits = |path: &Path| path == self.literal || self.glob.is_match(path);
        if self.is_name {
            return path.file_name().is_some_and(|name| fits(name.as_ref()));
        }
        let inside = path.strip_prefix(root).unwrap_or(path);
        let is_root = inside.as_os_str().is_empty();
        let fits_below = |start: &Path| {
            let whole = plain(&start.join(inside));
            whole.file_name().is_some() && fits(&whole)
        };
        if self.literal.is_absolute() {
            let in_full = [path::absolute(root), root.canonicalize()];
            return fits_below(Path::new("/")) || in_full.iter().flatten().any(|at| fits_below(at));
        }
        // A relative pattern is not about the folders above, or `**/tmp/**` would take all of /tmp.
        let start = if root.is_absolute() { names::base_name(root).as_ref() } else { root };
        (!is_root && fits(inside)) || fits_below(start)
    }
}

/// Whether any pattern excludes `path`, which is the argument `root` or lies below it.
pub(super) fn excludes(all: &mut [Exclusion], root: &Path, path: &Path, is_folder: bool) -> bool {
    all.iter_mut().fold(false, |any, each| {
        let matches = (is_folder || !each.is_for_folders) && each.matches(root, path);
        each.has_matched |= matches;
        any || matches
    })
}

/// Without `.` and doubled or trailing slashes.
fn plain(path: &Path) -> PathBuf {
    path.components().filter(|part| *part != Component::CurDir).collect()
}

/// Whether a version-control system keeps its records in `folder`. It would take a sidecar for one
/// of them, and a repair would undo its work.
pub(super) fn is_version_control(folder: &Path) -> bool {
    let has = |names: &[&str]| names.iter().all(|name| folder.join(name).exists());
    match names::base_name(folder).to_str() {
        Some(".git" | ".hg" | ".svn" | ".bzr" | ".jj" | ".sl" | ".pijul" | "_darcs") => true,
        Some("CVS") => has(&["Entries"]),
        // A bare repository of Git's can have any name.
        _ => has(&["HEAD", "objects", "refs"]),
    }
}
