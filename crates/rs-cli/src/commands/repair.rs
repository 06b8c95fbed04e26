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
use crate::disk::{Synced, names};
use crate::error::{Error, Result};
use crate::sidecar::SidecarWriter;
use crate::{Pair, Progress};

/// Restores the file and its sidecar. Given an `output`, which must not exist, writes the restored
/// file there instead, damaged or not, and changes nothing else.
pub fn repair(pair: &Pair, output: Option<&Path>, progress: &Progress) -> Result<Report> {
    if let Some(taken) = output.filter(|path| names::is_taken(path)) {
        return Err(Error::OutputExists(taken.to_owned()));
    }
    let found = Examination::new(pair, progress)?;
    let layout = found.sidecar.header.layout;
    let in_place = found.report.file_damaged.then(|| names::resolve(&pair.file));
    let mut file =
        output.or(in_place.as_deref()).map(|target| Rebuild::create(target, layout)).transpose()?;
    let mut sidecar = (found.report.sidecar_damaged && output.is_none())
        .then(|| SidecarWriter::create(&names::resolve(&pair.sidecar), layout))
        .transpose()?;

    if !found.holds_original {
        let decoded = found.decode(progress, |band, changed, table| {
            file.as_mut().map_or(Ok(()), |file| file.patch(band, changed))?;
            sidecar.as_mut().map_or(Ok(()), |sidecar| sidecar.store(band, table))
        })?;
        if !decoded {
            return found.conclude(Status::BeyondRepair);
        }
    } else if let Some(sidecar) = &mut sidecar {
        sidecar.encode(&found.file, progress, |_| {})?;
    }

    let file = match file.map(|file| finish_file(file, &found, progress)).transpose()? {
        Some(None) => return found.conclude(Status::BeyondRepair),
        file => file.flatten(),
    };
    let sidecar = sidecar.map(|sidecar| finish_sidecar(sidecar, &found)).transpose()?;

    let mut report = found.conclude(match found.report.status {
        Status::Intact => Status::Intact,
        _ => Status::Repaired,
    })?;
    sidecar.map_or(Ok(()), Synced::replace)?;
    match file {
        Some(file) if output.is_some() => file.create(Error::OutputExists)?,
        Some(file) => {
            report.stale_links = found.file.metadata().nlink().saturating_sub(1);
            // Bit rot changes neither the time nor the name, so this may be somebody's work.
            if report.time_differs || report.protected_as.is_some() {
                report.backup = Some(file.replace_keeping(&found.file)?);
            } else {
                file.replace()?;
            }
        }
        None => {}
    }
    Ok(report)
}

/// The finished file, if it has the original's hash.
fn finish_file(file: Rebuild, found: &Examination, progress: &Progress) -> Result<Option<Synced>> {
    let header = &found.sidecar.header;
    let (staged, hash) = file.complete(&found.file, progress)?;
    if hash != header.file_hash {
        return Ok(None);
    }
    if let Some(time) = header.modified_time() {
        staged.backdate(time);
    }
    staged.imitate(&found.file)?;
    staged.sync().map(Some)
}

fn finish_sidecar(writer: SidecarWriter, found: &Examination) -> Result<Synced> {
    let header = &found.sidecar.header;
    if writer.digests()? != header.digests {
        found.file.ensure_unchanged()?;
        return Err(Error::BadHeader {
            sidecar: found.sidecar.input.path().to_owned(),
            reason: "its hashes contradict each other".into(),
        });
    }
    let staged = writer.finish(header)?;
    staged.imitate(&found.sidecar.input)?;
    staged.sync()
}
