//! Noticing that a file was made private, while its sidecar or a kept copy was not.

use std::fs::Metadata;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::access::{POSIX_LIST, is_behind_private_directory};
use crate::names::{self, Kept, Seen};
use crate::{Pair, Task, Warning};

/// The rights of the group and of the others to read.
const SHARED: u32 = 0o044;
const ROOT: u32 = 0;

/// Warns of each of our files that shows the contents of `pair.file` to someone who may not read it.
pub fn warn_of_exposure(pair: &Pair, task: &Task) {
    let Some(of_file) = Readers::of(&pair.file) else { return };
    // The folder that guards a link's target does not guard a sidecar beside the link.
    let is_hidden = pair.seen != Seen::Regular
        && names::directory(&pair.sidecar) == names::directory(&pair.file)
        && is_behind_private_directory(&pair.file);
    if of_file.are_everyone() && !is_hidden {
        return;
    }
    let check = |path: PathBuf, is_hidden: bool| {
        let is_exposed = |it: Readers| it.exceed(&of_file) || (is_hidden && it.shared() != 0);
        if Readers::of(&path).is_some_and(is_exposed) {
            task.warn(Warning::Exposed { path, file: pair.file.clone() });
        }
    };
    check(pair.sidecar.clone(), is_hidden);
    Kept::BeforeUpdate.copies(&pair.sidecar).for_each(|path| check(path, is_hidden));
    Kept::BeforeRepair.copies(&pair.resolved_file()).for_each(|path| check(path, false));
}

/// Who may read a file.
struct Readers {
    metadata: Metadata,
    /// The entries of its access control list, if it has one.
    list: Vec<Entry>,
}

#[derive(PartialEq)]
struct Entry {
    /// Its tag and its user or group.
    whom: [u8; 6],
    may_read: bool,
}

impl Readers {
    fn of(path: &Path) -> Option<Self> {
        let metadata = path.metadata().ok().filter(Metadata::is_file)?;
        // After four bytes of version come the entries: a tag, the rights and an id.
        let bytes = xattr::get_deref(path, POSIX_LIST).ok().flatten().unwrap_or_default();
        let entries = bytes.get(4..).unwrap_or_default().as_chunks().0.iter();
        let list = entries.map(|&[t0, t1, rights, _, i0, i1, i2, i3]| Entry {
            whom: [t0, t1, i0, i1, i2, i3],
            may_read: rights & 4 != 0,
        });
        Some(Self { metadata, list: list.collect() })
    }

    fn shared(&self) -> u32 {
        self.metadata.mode() & SHARED
    }

    fn are_everyone(&self) -> bool {
        self.shared() == SHARED && self.list.iter().all(|entry| entry.may_read)
    }

    /// Whether these may include someone who is not among `others`.
    fn exceed(&self, others: &Self) -> bool {
        let (ours, theirs) = (&self.metadata, &others.metadata);
        let same_classes = ours.gid() == theirs.gid() && self.list == others.list;
        let allowed = if same_classes || others.are_everyone() { others.shared() } else { 0 };
        let owner_is_shut_out = others.shared() == 0 && ![theirs.uid(), ROOT].contains(&ours.uid());
        self.shared() & !allowed != 0 || owner_is_shut_out
    }
}
