//! `rsfec repair`.
//!
//! Neither file is ever written in place. Both replacements are built, checked against their
//! hashes and synced before the first rename, so each name always leads to what was found or to
//! the original. The file is renamed last, so that no failure leaves it changed.

use std::os::unix::fs::MetadataExt;
use std::path::Path;

use super::examination::{Examination, decode};
use super::rebuild::Rebuild;
use super::{Report, Status};
use crate::disk::{Role, Staged};
use crate::error::{Error, Result};
use crate::names::{self, Kept};
use crate::sidecar::SidecarWriter;
use crate::{Pair, Task};

/// How often a repair starts again because more sectors have failed since the file was examined.
const MOST_RESTARTS: usize = 3;

/// Where `repair` puts the restored file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Destination<'a> {
    /// In place of the damaged one, which is kept under another name. Nothing tells rot from an
    /// edit by a program that puts the modification time back.
    InPlace,
    /// In place of the damaged one, which is thrown away unless its modification time has changed.
    Discarding,
    /// Under this new name, whether it was damaged or not. Nothing else is changed.
    Output(&'a Path),
}

/// Whichever of the two files need writing, each with the recorded hashes.
struct Replacements {
    file: Option<Staged>,
    sidecar: Option<Staged>,
}

impl<'a> Destination<'a> {
    /// The new name, if there is one. Fails if that is taken.
    fn output(self) -> Result<Option<&'a Path>> {
        match self {
            Self::Output(path) if names::is_taken(path) => Err(Error::OutputExists(path.into())),
            Self::Output(path) => Ok(Some(path)),
            Self::InPlace | Self::Discarding => Ok(None),
        }
    }
}

/// Restores the file and its sidecar.
pub fn repair(pair: &Pair, destination: Destination, task: &Task) -> Result<Report> {
    destination.output()?;
    restore(Examination::new(pair, &task.progress)?, destination, task)
}

/// Like [`repair`], but undoes nothing that may have been meant. Returns `None` for a file whose
/// contents and modification time have both changed, and fails for a missing one.
pub fn repair_unless_changed(
    pair: &Pair,
    destination: Destination,
    task: &Task,
) -> Result<Option<Report>> {
    destination.output()?;
    let found = Examination::new(pair, &task.progress)?;
    if found.report.missing {
        return Err(Error::Restorable { file: pair.file.clone(), sidecar: pair.sidecar.clone() });
    }
    if found.report.file_damaged && found.report.time_differs {
        return Ok(None);
    }
    restore(found, destination, task).map(Some)
}

fn restore(mut found: Examination, destination: Destination, task: &Task) -> Result<Report> {
    let output = destination.output()?;
    // The link's target may lie on a disk that is not mounted, so nothing is created there.
    if found.report.missing && output.is_none() && found.file.path().is_symlink() {
        return Err(Error::Dangling(found.file.path().to_owned()));
    }
    let mut built = build(&found, output, task);
    for _ in 0..MOST_RESTARTS {
        if found.take_in_new_failures() {
            drop(built);
            built = build(&found, output, task);
        }
    }
    let Some(Replacements { file, sidecar }) = built? else {
        return found.conclude(Status::BeyondRepair);
    };
    if let (Some(file), Some(time)) = (&file, found.sidecar.header.modified_time()) {
        file.backdate(time, task);
    }
    // A missing file has only its sidecar's permissions to go by.
    let role = if found.report.missing { Role::Parity } else { Role::Copy };
    let file = file.map(|file| file.seal(&found.file, role, task)).transpose()?;
    let sidecar =
        sidecar.map(|new| new.seal(&found.sidecar.input, Role::Copy, task)).transpose()?;

    let mut report = found.conclude(match found.report.status {
        Status::Intact => Status::Intact,
        _ => Status::Repaired,
    })?;
    sidecar.map_or(Ok(()), |sidecar| sidecar.replace(&found.sidecar.input, task))?;
    let Some(file) = file else { return Ok(report) };
    match destination {
        Destination::Output(_) => return file.create(Error::OutputExists, task).map(|()| report),
        _ if report.missing => return file.create(Error::Changed, task).map(|()| report),
        Destination::Discarding if !report.time_differs => file.replace(&found.file, task)?,
        Destination::InPlace | Destination::Discarding => {
            report.backup = Some(file.replace_keeping(&found.file, Kept::BeforeRepair, task)?);
        }
    }
    report.stale_links = found.file.metadata().nlink().saturating_sub(1);
    Ok(report)
}

/// Returns `None` if the file is beyond repair.
fn build(found: &Examination, output: Option<&Path>, task: &Task) -> Result<Option<Replacements>> {
    let (header, progress) = (&found.sidecar.header, &task.progress);
    let in_place = found.report.file_damaged.then(|| names::resolve(found.file.path()));
    let mut file = (output.or(in_place.as_deref()))
        .map(|target| Rebuild::create(target, &found.file, header.layout))
        .transpose()?;
    let mut sidecar = (found.report.sidecar_damaged && output.is_none())
        .then(|| SidecarWriter::create(&names::resolve(found.sidecar.input.path()), header.layout))
        .transpose()?;

    if !found.holds_original {
        let decoded = decode(&found.file, &found.sidecar, progress, |band, changed, table| {
            file.as_mut().map_or(Ok(()), |file| file.patch(band, changed))?;
            sidecar.as_mut().map_or(Ok(()), |sidecar| sidecar.store(band, table))
        })?;
        if !decoded {
            return Ok(None);
        }
    } else if let Some(sidecar) = &mut sidecar {
        sidecar.encode(&found.file, progress, |_| {})?;
    }

    let file = match file.map(|file| file.complete(&found.file, progress)).transpose()? {
        Some((_, hash)) if hash != header.file_hash => return Ok(None),
        completed => completed.map(|(staged, _)| staged),
    };
    let sidecar = sidecar.map(|sidecar| finish_sidecar(sidecar, found)).transpose()?;
    Ok(Some(Replacements { file, sidecar }))
}

fn finish_sidecar(writer: SidecarWriter, found: &Examination) -> Result<Staged> {
    let header = &found.sidecar.header;
    if writer.digests()? != header.digests {
        found.file.ensure_unchanged()?;
        found.file.ensure_readable()?;
        return Err(Error::BadHeader {
            sidecar: found.sidecar.input.path().to_owned(),
            reason: "its hashes contradict each other".into(),
        });
    }
    writer.finish(header)
}
