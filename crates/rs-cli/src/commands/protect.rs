//! `rsfec protect`.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::Info;
use super::examination::explain_absence;
use crate::disk::{self, Input, Role, Sealed};
use crate::error::{Error, Result};
use crate::format::{Header, Identity, Layout, Version};
use crate::names::{self, Kept};
use crate::sidecar::{Sidecar, SidecarWriter};
use crate::{Pair, Redundancy, Task, Warning};

/// What `protect` does about a sidecar that is already there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    /// It fails.
    Refuse,
    /// It replaces the sidecar if the file's modification time has changed.
    Update,
    /// It replaces the sidecar.
    Replace,
}

/// What became of a sidecar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// It was made afresh.
    Written,
    /// It was left alone.
    Unchanged,
    /// It records a new modification time for the same contents.
    Retimed,
    /// It records new contents.
    Accepted,
    /// It records the same contents in the latest version of the format.
    Upgraded,
}

/// What `protect` did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Protection {
    /// What became of the sidecar.
    pub change: Change,
    /// The sidecar as it now is.
    pub info: Info,
    /// Where the sidecar that it replaced was kept.
    pub previous: Option<PathBuf>,
}

/// Writes the sidecar. An update keeps the format's version and, unless given one, the redundancy.
pub fn protect(
    pair: &Pair,
    redundancy: Option<Redundancy>,
    existing: Existing,
    task: &Task,
) -> Result<Protection> {
    let file =
        Input::open(&pair.file).map_err(|error| explain_absence(error, pair, &task.progress))?;
    let is_taken = names::is_taken(&pair.sidecar);
    let old = match existing {
        _ if !is_taken => None,
        Existing::Refuse => return Err(Error::SidecarExists(pair.sidecar.clone())),
        Existing::Update => Some(Sidecar::open(pair, file.len())?),
        Existing::Replace => Sidecar::open(pair, file.len()).ok(),
    };
    let updated = old.as_ref().filter(|_| existing == Existing::Update);
    if let Some(old) = updated.filter(|old| old.header.modified == file.modified()) {
        if old.header.layout.file_len() != file.len() {
            task.warn(Warning::Resized(pair.file.clone()));
        }
        return Ok(Protection::unchanged(old));
    }

    let in_use = updated.map(|old| old.header.layout.redundancy());
    let redundancy = redundancy.or(in_use).unwrap_or_default();
    let version = updated.map_or(Version::LATEST, |old| old.header.layout.version());
    // A link under the sidecar's name is replaced, not followed: it could lead to anything.
    let (header, sealed) = build(&file, &pair.sidecar, version, redundancy, task)?;

    let outdated = old.as_ref().filter(|old| old.header.file_hash != header.file_hash);
    let change = match (updated, outdated) {
        (None, _) => Change::Written,
        (Some(_), None) => Change::Retimed,
        (Some(_), Some(_)) => Change::Accepted,
    };
    // Copying or cutting a file changes its time too, so new contents are never surely an edit.
    let previous = match (outdated, &old) {
        (Some(old), _) => Some(sealed.replace_keeping(&old.input, Kept::BeforeUpdate, task)?),
        (None, Some(old)) => sealed.replace(&old.input, task).map(|()| None)?,
        (None, None) if is_taken => sealed.overwrite(task).map(|()| None)?,
        (None, None) => sealed.create(Error::SidecarExists, task).map(|()| None)?,
    };
    if let Some((old, previous)) = outdated.zip(previous.clone())
        && let Some(sign) = sign_of_damage(&old.header, &header, &file)
    {
        let Pair { file, sidecar, .. } = pair.clone();
        task.warn(Warning::RotAccepted { file, sign, sidecar, previous });
    }
    // It may be all that is left of a lost file, and from now on nothing would say so.
    if !is_taken
        && let Some(file) = names::file_of(&pair.file)
        && !names::is_taken(&file)
    {
        task.warn(Warning::NamedAsSidecar { path: pair.file.clone(), file });
    }
    Ok(Protection { change, info: Info::new(&header), previous })
}

/// What makes the step from `old` to `new` contents look like damage rather than an edit.
fn sign_of_damage(old: &Header, new: &Header, file: &Input) -> Option<&'static str> {
    let (old_len, same_time) = (old.layout.file_len(), old.modified == new.modified);
    let is_cut_short = || {
        let found = Identity::take("".as_ref(), old_len, |at| file.byte_at(at));
        file.len() < old_len
            && found.is_ok_and(|it| old.identity.resembles(&it, old_len, file.len()))
    };
    match (same_time, old_len == file.len()) {
        (true, true) => Some(
            "differs from what was protected, although its time and size do not, which is how bit rot looks",
        ),
        (true, false) => Some("has changed its size but not its time, which is how damage looks"),
        (false, _) => is_cut_short().then_some("looks like what was protected, cut short"),
    }
}

impl Protection {
    pub(super) fn unchanged(sidecar: &Sidecar) -> Self {
        Self { change: Change::Unchanged, info: Info::found(sidecar), previous: None }
    }
}

/// Builds the sidecar of `file`, up to giving it the name `target`.
pub(super) fn build(
    file: &Input,
    target: &Path,
    version: Version,
    redundancy: Redundancy,
    task: &Task,
) -> Result<(Header, Sealed)> {
    let layout = Layout::choose(version, file.len(), redundancy)
        .map_err(|_| Error::io("protect", file.path())(io::ErrorKind::FileTooLarge.into()))?;
    let mut writer = SidecarWriter::create(target, layout)?;

    // The file is read twice, in order for its hash and in bands for its parity. Timestamps can
    // miss a write, such as one through a memory map, so the two readings are compared as well.
    let mut first_reading = 0u32;
    task.progress.begin("hashing", file.len());
    let file_hash = disk::hash(file.len(), |offset, chunk| -> Result<()> {
        file.read(offset, chunk)?;
        first_reading = first_reading.wrapping_add(word_sum(chunk));
        task.progress.advance(chunk.len());
        Ok(())
    })?;
    let second_reading = AtomicU32::new(0);
    writer.encode(file, &task.progress, |piece| {
        second_reading.fetch_add(word_sum(piece), Relaxed);
    })?;
    if second_reading.into_inner() != first_reading {
        return Err(Error::Changed(file.path().to_owned()));
    }

    let resolved = names::resolve(file.path());
    let header = Header {
        layout,
        modified: file.modified(),
        file_hash,
        digests: writer.digests()?,
        identity: Identity::take(names::base_name(&resolved), file.len(), |at| file.byte_at(at))?,
    };
    let sealed = writer.finish(&header)?.seal(file, Role::Parity, task)?;
    file.ensure_unchanged()?;
    Ok((header, sealed))
}

/// A sum that is the same however a file is cut at even offsets, ordered and padded with zeros.
fn word_sum(bytes: &[u8]) -> u32 {
    let (words, odd) = bytes.as_chunks();
    let last = odd.first().map_or(0, |&byte| u32::from(byte));
    words.iter().fold(last, |sum, &word| sum.wrapping_add(u16::from_le_bytes(word).into()))
}
