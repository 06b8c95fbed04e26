//! What `verify` and `repair` share: finding out what is damaged, and decoding it.

use rs_codec::ShardCode;

use super::{Report, Status};
use crate::band::Band;
use crate::disk::{self, Input};
use crate::error::{Error, Result};
use crate::format::Identity;
use crate::sidecar::{Sidecar, table_bytes};
use crate::{Pair, Progress, names};

/// A file and its sidecar, each compared with its hash.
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
    pub fn new(pair: &Pair, progress: &Progress) -> Result<Self> {
        let file =
            Input::open_damaged(&pair.file, pair.seen).map_err(|error| error.or_lost(pair))?;
        let sidecar = Sidecar::open(pair, file.len())?;
        let header = &sidecar.header;
        let original_len = header.layout.file_len();

        let target = pair.resolved_file();
        let found = Identity::take(names::base_name(&target), original_len, |at| file.byte_at(at))?;
        let protected_as =
            (found.name != header.identity.name).then(|| header.identity.display_name());
        let unrecognisable = !header.identity.resembles(&found, original_len, file.len());
        // This comes before decoding, because enough parity would turn any file into the other.
        if unrecognisable && let Some(made_for) = protected_as {
            file.ensure_readable()?;
            return Err(Error::Foreign {
                file: pair.file.clone(),
                sidecar: pair.sidecar.clone(),
                made_for,
            });
        }

        progress.begin("hashing", original_len);
        let hash_file = || {
            disk::hash(original_len, |offset, chunk| {
                progress.advance(chunk.len());
                file.read(offset, chunk)
            })
        };
        let holds_original = file.len() >= original_len && hash_file()? == header.file_hash;
        if file.len() < original_len {
            file.survey(original_len)?;
        }
        // An unreadable sector is damage even if the zeros that stand for it are right.
        let unreadable_sectors = file.unreadable_sectors();
        let file_damaged = !holds_original || file.len() != original_len || unreadable_sectors > 0;
        let sidecar_damaged = !sidecar.is_intact(progress)?;
        let report = Report {
            status: if file_damaged || sidecar_damaged {
                Status::Repairable
            } else {
                Status::Intact
            },
            file_damaged,
            sidecar_damaged,
            unreadable_sectors,
            unreadable_sidecar_sectors: sidecar.input.unreadable_sectors(),
            found_len: file.len(),
            original_len,
            time_differs: file.modified() != header.modified,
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

    /// Corrects each band in turn, and shows it to `keep` with the data shards that changed and
    /// its part of the checksum table.
    ///
    /// Returns whether every strip decoded, to blocks whose checksums are all the original ones.
    pub fn decode(
        &self,
        progress: &Progress,
        mut keep: impl FnMut(&mut Band, &[usize], &[u8]) -> Result<()>,
    ) -> Result<bool> {
        let layout = self.sidecar.header.layout;
        let code = ShardCode::new(layout.data_shards(), layout.parity_shards())?;
        let mut band = Band::new(layout);
        let mut table_hasher = blake3::Hasher::new();
        let mut explained =
            self.file.len() < layout.file_len() || self.report.unreadable_sectors > 0;
        progress.begin("decoding", layout.file_len());
        while band.advance(&self.file, |_| {})? {
            let tables = self.sidecar.load(&mut band)?;
            let [first, second] = tables.each_ref().map(|t| t.chunks(layout.blocks_per_strip()));
            let (mut changed, mut table) = (Vec::new(), Vec::new());
            // The threads share one strip at a time, so only its corrections are held in memory.
            for (mut strip, recorded) in band.strips().into_iter().zip(first.zip(second)) {
                let Some(mended) = strip.mend(&code, recorded.into())? else { return Ok(false) };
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
        // If nothing accounts for the file's wrong hash, it will not come right either.
        Ok(explained && table_hasher.finalize() == self.sidecar.header.digests.table)
    }

    /// The report, once decoding in memory has shown whether any damage can be repaired.
    pub fn verdict(&self, progress: &Progress) -> Result<Report> {
        let recoverable = self.holds_original || self.decode(progress, |_, _, _| Ok(()))?;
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
