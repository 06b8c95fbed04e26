//! `rsfec repair`.
//!
//! Neither file is ever written in place. Both replacements are built, checked against their
//! hashes and synced before the first rename, so each name always leads to what was found or to
//! the original. The file is renamed last, so that no failure leaves it changed.

use std::os::unix::fs::MetadataExt;
use std::path::Path;

use super::examination::Examination;
use super::rebuild::Rebuild;
use super::{Report, Status};
use crate::disk::{Role, Sealed, Staged};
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
    /// In place of the damaged one, which is thrown away.
    Discarding,
    /// Under this new name, whether it was damaged or not. Nothing else is changed.
    Output(&'a Path),
}

/// Whichever of the two files need writing, each with the recorded hashes.
struct Replacements {
    file: Option<Staged>,
    sidecar: Option<Staged>,
}

/// Restores the file and its sidecar.
pub fn repair(pair: &Pair, destination: Destination, task: &Task) -> Result<Report> {
    let output = match destination {
        Destination::Output(path) if names::is_taken(path) => {
            return Err(Error::OutputExists(path.to_owned()));
        }
        Destination::Output(path) => Some(path),
        Destination::InPlace | Destination::Discarding => None,
    };
    let mut found = Examination::new(pair, &task.progress)?;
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
    let file = file.map(|file| file.seal(&found.file, Role::Copy, task)).transpose()?;
    let sidecar =
        sidecar.map(|new| new.seal(&found.sidecar.input, Role::Copy, task)).transpose()?;

    let mut report = found.conclude(match found.report.status {
        Status::Intact => Status::Intact,
        _ => Status::Repaired,
    })?;
    sidecar.map_or(Ok(()), Sealed::replace)?;
    let Some(file) = file else { return Ok(report) };
    match destination {
        Destination::InPlace => {
            report.backup = Some(file.replace_keeping(&found.file, Kept::BeforeRepair, task)?);
        }
        Destination::Discarding => file.replace()?,
        Destination::Output(_) => return file.create(Error::OutputExists).map(|()| report),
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
        let decoded = found.decode(progress, |band, changed, table| {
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
