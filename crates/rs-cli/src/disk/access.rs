//! Who may use a new file: never anyone who may not use its model.
//!
//! A file starts out private. It is opened up only as far as the owner, the group and the access
//! control list that it really got allow.

use std::ffi::OsStr;
use std::fs::{File, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use rustix::io::Errno;
use xattr::FileExt;

use super::Input;
use crate::{Task, Warning, names};

pub(super) const POSIX_LIST: &str = "system.posix_acl_access";
/// The extended attributes in which Linux shows access control lists.
const LISTS: [&str; 2] = [POSIX_LIST, "system.nfs4_acl"];
const SET_USER: u32 = 0o4000;
const SET_GROUP: u32 = 0o2000;
const GROUP_AND_OTHERS: u32 = 0o077;

/// What a new file is to its model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It stands in for the model, and takes on its mode and extended attributes.
    Copy,
    /// It gives away the model's contents, and takes only its rights to read and write.
    Parity,
}

/// Which of its model's means of control a new file shares.
#[derive(Clone, Copy, Debug)]
struct Shared {
    owner: bool,
    group: bool,
    lists: bool,
}

/// Makes `file`, the future `target`, as like `model` as the system allows, and warns of the rest.
pub(super) fn imitate(file: &File, target: &Path, model: &Input, role: Role, task: &Task) {
    let (user, group) = (model.metadata().uid(), model.metadata().gid());
    // Some file systems report success and do nothing, so only the result counts.
    let _ = fchown(file, None, Some(group));
    let _ = fchown(file, Some(user), None);
    let now = file.metadata().ok();
    let owner = now.as_ref().is_some_and(|now| now.uid() == user);
    let group = now.as_ref().is_some_and(|now| now.gid() == group);

    let path = || target.to_owned();
    if role == Role::Copy {
        if !(owner && group) {
            task.warn(Warning::Owner(path()));
        }
        if !copy_attributes(file, model.file()) {
            task.warn(Warning::Attributes(path()));
        }
    }

    let hidden = role == Role::Parity && is_behind_private_directory(model.path());
    let lists = !hidden && LISTS.iter().all(|name| copy_list(file, model.file(), name, group));
    let wanted = model.metadata().mode() & if role == Role::Copy { 0o7777 } else { 0o666 };
    let mode = safe_mode(wanted, Shared { owner, group, lists });
    let outcome = file.set_permissions(Permissions::from_mode(mode));
    // File systems without modes refuse the call or ignore it, but may have the right one anyway.
    if !file.metadata().is_ok_and(|now| now.mode() & 0o7777 == mode) {
        let source = outcome.err().unwrap_or_else(|| io::ErrorKind::Unsupported.into());
        task.warn(Warning::Mode { path: path(), mode, source });
    } else if mode != wanted {
        task.warn(Warning::Narrowed { path: path(), mode, wanted });
    }
}

/// As much of `mode` as gives nobody a right that they did not have.
fn safe_mode(mut mode: u32, shared: Shared) -> u32 {
    let limit = |mode: u32, rights: u32| mode & (!GROUP_AND_OTHERS | ((rights & 7) * 0o11));
    if !shared.owner {
        // The former owner now counts as one of the group or of the others.
        mode = limit(mode, mode >> 6) & !SET_USER;
    }
    if !shared.group {
        // Anyone may have moved between the group and the others.
        mode = limit(mode, mode & (mode >> 3)) & !SET_GROUP;
    }
    if !shared.lists {
        // Under a list, the group's bits are only a mask, and any user may have been shut out.
        mode = limit(mode, 0);
    }
    mode
}

/// Gives `file` the model's list, or none if the model has none. Returns whether it could.
fn copy_list(file: &File, model: &File, name: &str, same_group: bool) -> bool {
    match list(model, name) {
        // A list has an entry for the file's group, whichever that is.
        Ok(Some(list)) => same_group && file.set_xattr(name, &list).is_ok(),
        // A new file may have inherited one from its directory.
        Ok(None) => matches!(list(file, name), Ok(None)) || file.remove_xattr(name).is_ok(),
        Err(_) => false,
    }
}

fn list(file: &File, name: &str) -> io::Result<Option<Vec<u8>>> {
    file.get_xattr(name).or_else(|error| if is_unsupported(&error) { Ok(None) } else { Err(error) })
}

/// Copies the extended attributes other than the lists. Returns whether none was lost.
fn copy_attributes(file: &File, model: &File) -> bool {
    let copy = |name: &OsStr| match model.get_xattr(name) {
        Ok(Some(value)) => file.set_xattr(name, &value).is_ok(),
        absent => absent.is_ok(),
    };
    match model.list_xattr() {
        Ok(names) => {
            let others = names.filter(|name| !LISTS.iter().any(|list| name == list));
            others.filter(|name| !copy(name)).count() == 0
        }
        Err(error) => is_unsupported(&error),
    }
}

fn is_unsupported(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::Unsupported
        || Errno::from_io_error(error).is_some_and(|e| e == Errno::NOTSUP || e == Errno::OPNOTSUPP)
}

/// Whether `path` is a link into a directory that shuts out some who can reach the link. A sidecar
/// beside the link would lack that protection.
pub(super) fn is_behind_private_directory(path: &Path) -> bool {
    if !path.is_symlink() {
        return false;
    }
    let (Ok(target), Ok(beside)) = (path.canonicalize(), names::directory(path).canonicalize())
    else {
        return true;
    };
    let mut further = target.ancestors().skip(1).take_while(|above| !beside.starts_with(above));
    further.any(|directory| !directory.metadata().is_ok_and(|m| m.mode() & 0o011 == 0o011))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nobody_gains_a_right_by_changing_class() {
        let rights = |mode: u32, class: u32| (mode >> (3 * class)) & 7;
        let (other, group, owner) = (0, 1, 2);
        for mode in 0..0o10000 {
            let all = Shared { owner: true, group: true, lists: true };
            assert_eq!(safe_mode(mode, all), mode);
            assert_eq!(safe_mode(mode, Shared { lists: false, ..all }), mode & 0o7700);
            let moves = [
                (Shared { group: false, ..all }, [(group, other), (other, group)], SET_GROUP),
                (Shared { owner: false, ..all }, [(owner, group), (owner, other)], SET_USER),
            ];
            for (shared, moves, set_id) in moves {
                let safe = safe_mode(mode, shared);
                assert_eq!(safe & (!mode | set_id), 0, "{mode:o}");
                for (from, to) in moves {
                    assert_eq!(rights(safe, to) & !rights(mode, from), 0, "{mode:o}");
                }
            }
        }
    }
}
