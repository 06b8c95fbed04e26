//! What `verify` and `repair` share: finding out what is damaged, and decoding it.

use rs_codec::ShardCode;

use super::{Report, Status};
use crate::band::{Band, CACHED_FILE_LEN};
use crate::disk::{self, Input, Source};
use crate::error::{Error, Result};
use crate::format::Identity;
use crate::sidecar::{Sidecar, table_bytes};
use crate::{Pair, Progress, names};

/// A file and its sidecar, each compared with its hash as the medium has it.
#[derive(Debug)]
pub(super) struct Examination {
    pub file: Input,
    pub sidecar: Sidecar,
    /// The file starts with the whole original, so there is nothing to decode.
    pub holds_original: bool,
    /// The findings. Until `decode` has run, `Repairable` only means damaged.
    pub report: Report,
}

impl Examination {
    /// A missing file counts as an empty one if its sidecar can restore it, and is lost otherwise.
    pub fn new(pair: &Pair, progress: &Progress) -> Result<Self> {
        let opened = Input::open_damaged(&pair.file, pair.seen, Source::Medium);
        let file = match opened.map_err(|error| error.or_lost(pair)) {
            Err(lost @ Error::Lost { .. }) => stand_in(pair, progress)?.ok_or(lost)?,
            opened => opened?,
        };
        let sidecar = Sidecar::open_from(Source::Medium, pair, file.len())?;
        let header = &sidecar.header;
        let (original_len, missing) = (header.layout.file_len(), file.is_absent());

        let holds_original = starts_with_original(&file, &sidecar, progress)?;
        if file.len() < original_len {
            file.survey(original_len)?;
        }
        file.use_cache();

        // A hash that matches vouches for the samples, which would cost a read each.
        let (target, sampled_len) =
            (pair.resolved_file(), if holds_original { 0 } else { original_len });
        let found = Identity::take(names::base_name(&target), sampled_len, |at| file.byte_at(at))?;
        let protected_as =
            (found.name != header.identity.name).then(|| header.identity.display_name());
        let found = if holds_original { &header.identity } else { &found };
        let unrecognisable =
            !missing && !header.identity.resembles(found, original_len, file.len());
        // This comes before decoding, because enough parity would turn any file into the other.
        if unrecognisable && let Some(made_for) = protected_as {
            file.ensure_readable()?;
            return Err(Error::Foreign {
                file: pair.file.clone(),
                sidecar: pair.sidecar.clone(),
                made_for,
            });
        }

        let sidecar_damaged = !sidecar.is_intact(progress)?;
        sidecar.input.use_cache();
        let failures_when_hashed = file.unreadable_sectors();
        // Narrow bands count on the cache, which reading the medium has not filled.
        if (sidecar_damaged || !holds_original) && original_len <= CACHED_FILE_LEN {
            file.survey(original_len)?;
            sidecar.input.survey(header.layout.sidecar_len())?;
        }
        // An unreadable sector is damage even if the zeros that stand for it are right.
        let unreadable_sectors = file.unreadable_sectors();
        let holds_original = holds_original && unreadable_sectors == failures_when_hashed;
        let file_damaged =
            missing || !holds_original || file.len() != original_len || unreadable_sectors > 0;
        let report = Report {
            status: if file_damaged || sidecar_damaged {
                Status::Repairable
            } else {
                Status::Intact
            },
            file_damaged,
            missing,
            sidecar_damaged,
            unreadable_sectors,
            unreadable_sidecar_sectors: sidecar.input.unreadable_sectors(),
            found_len: file.len(),
            original_len,
            time_differs: !missing && file.modified() != header.modified,
            protected_as,
            unrecognisable,
            backup: None,
            stale_links: 0,
        };
        Ok(Self { file, sidecar, holds_original, report })
    }

    /// Counts as damage the file's sectors that have failed since it was last examined. Returns
    /// whether there were any.
    pub fn take_in_new_failures(&mut self) -> bool {
        let unreadable_sectors = self.file.unreadable_sectors();
        let any = unreadable_sectors > self.report.unreadable_sectors;
        if any {
            self.holds_original = false;
            self.report.status = Status::Repairable;
            self.report.file_damaged = true;
            self.report.unreadable_sectors = unreadable_sectors;
        }
        any
    }

    /// The report, once decoding in memory has shown whether any damage can be repaired.
    pub fn verdict(&self, progress: &Progress) -> Result<Report> {
        let recoverable =
            self.holds_original || decode(&self.file, &self.sidecar, progress, |_, _, _| Ok(()))?;
        self.conclude(if recoverable { self.report.status } else { Status::BeyondRepair })
    }

    /// The report, provided that it is about files that held still.
    pub fn conclude(&self, status: Status) -> Result<Report> {
        for input in [&self.file, &self.sidecar.input] {
            // If one read gave the very bytes that were expected, nothing came between.
            if !(status == Status::Intact && input.is_held()) {
                input.ensure_unchanged()?;
            }
        }
        Ok(Report {
            status,
            unreadable_sectors: self.file.unreadable_sectors(),
            unreadable_sidecar_sectors: self.sidecar.input.unreadable_sectors(),
            ..self.report.clone()
        })
    }
}

/// For a failure to open the file of `pair`: says whether a missing one can be restored.
pub(super) fn explain_absence(error: Error, pair: &Pair, progress: &Progress) -> Error {
    match error.or_lost(pair) {
        Error::Lost { file, sidecar } if matches!(stand_in(pair, progress), Ok(Some(_))) => {
            Error::Restorable { file, sidecar }
        }
        other => other,
    }
}

/// What stands for the missing file of `pair`, if its sidecar alone can restore it. Where it cannot,
/// the first band nearly always shows that.
fn stand_in(pair: &Pair, progress: &Progress) -> Result<Option<Input>> {
    let Ok(sidecar) = Sidecar::open(pair, 0) else { return Ok(None) };
    let file = Input::absent(&pair.file, &sidecar.input)?;
    Ok(decode(&file, &sidecar, progress, |_, _, _| Ok(()))?.then_some(file))
}

fn starts_with_original(file: &Input, sidecar: &Sidecar, progress: &Progress) -> Result<bool> {
    let original_len = sidecar.header.layout.file_len();
    progress.begin("hashing", original_len);
    let read = |offset, chunk: &mut [u8]| {
        progress.advance(chunk.len());
        file.read(offset, chunk)
    };
    Ok(file.len() >= original_len && disk::hash(original_len, read)? == sidecar.header.file_hash)
}

/// Corrects each band in turn, and shows it to `keep` with the data shards that changed and its part
/// of the checksum table.
///
/// Returns whether every strip decoded, to blocks whose checksums are all the original ones.
pub(super) fn decode(
    file: &Input,
    sidecar: &Sidecar,
    progress: &Progress,
    mut keep: impl FnMut(&mut Band, &[usize], &[u8]) -> Result<()>,
) -> Result<bool> {
    let layout = sidecar.header.layout;
    let code = ShardCode::new(layout.data_shards(), layout.parity_shards())
        .map_err(Error::codec(file.path()))?;
    let mut band = Band::new(layout, file)?;
    let mut table_hasher = blake3::Hasher::new();
    let mut explained = file.len() < layout.file_len();
    progress.begin("decoding", layout.file_len());
    while band.advance(file, |_| {})? {
        let tables = sidecar.load(&mut band)?;
        let [first, second] = tables.each_ref().map(|t| t.chunks(layout.blocks_per_strip()));
        let (mut changed, mut table) = (Vec::new(), Vec::new());
        // The threads share one strip at a time, so only its corrections are held in memory.
        for (mut strip, recorded) in band.strips().into_iter().zip(first.zip(second)) {
            let mended = strip.mend(&code, recorded.into()).map_err(Error::codec(file.path()))?;
            let Some(mended) = mended else { return Ok(false) };
            changed.extend(mended.shards);
            table.extend(table_bytes(mended.checksums));
        }
        changed.retain(|&shard| shard < layout.data_shards());
        changed.sort_unstable();
        changed.dedup();
        explained |= !changed.is_empty();
        table_hasher.update(&table);
        keep(&mut band, &changed, &table)?;
        progress.advance(band.data_len());
    }
    // If nothing accounts for the file's wrong hash, it will not come right either, unless the
    // cache still has what the medium has lost.
    Ok(table_hasher.finalize() == sidecar.header.digests.table
        && (explained || starts_with_original(file, sidecar, progress)?))
}
