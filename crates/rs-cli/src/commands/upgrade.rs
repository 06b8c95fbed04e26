//! `rsfec upgrade`.

use super::examination::{Examination, explain_absence};
use super::protect::build;
use super::{Change, Info, Protection, Report};
use crate::error::{Error, Result};
use crate::format::Version;
use crate::names;
use crate::sidecar::Sidecar;
use crate::{Pair, Task, Warning};

/// What `upgrade` did.
#[derive(Clone, Debug)]
pub enum Upgrade {
    /// The sidecar is of the latest version.
    Done(Protection),
    /// The file is damaged, so its sidecar was left alone.
    Refused(Report),
}

/// Replaces a sidecar of an earlier version by one of the latest with the same redundancy, provided
/// that the file is the original.
pub fn upgrade(pair: &Pair, task: &Task) -> Result<Upgrade> {
    let metadata = pair.file.metadata().map_err(Error::io("open", &pair.file));
    let file_len = metadata.map_err(|error| explain_absence(error, pair, &task.progress))?.len();
    let present = Sidecar::open(pair, file_len)?;
    if present.header.layout.version() == Version::LATEST {
        return Ok(Upgrade::Done(Protection::unchanged(&present)));
    }

    let found = Examination::new(pair, &task.progress)?;
    if found.report.file_damaged {
        task.warn(Warning::NotUpgraded(pair.sidecar.clone()));
        return found.verdict(&task.progress).map(Upgrade::Refused);
    }
    let old = &found.sidecar.header;
    let target = names::resolve(&pair.sidecar);
    let (header, sealed) =
        build(&found.file, &target, Version::LATEST, old.layout.redundancy(), task)?;
    found.file.ensure_readable()?;
    if header.file_hash != old.file_hash {
        return Err(Error::Changed(pair.file.clone()));
    }
    found.sidecar.input.ensure_unchanged()?;
    sealed.replace(&found.sidecar.input, task)?;
    Ok(Upgrade::Done(Protection {
        change: Change::Upgraded,
        info: Info::new(&header),
        previous: None,
    }))
}
