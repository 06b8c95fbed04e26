//! What `verify` and `repair` share: finding out what is damaged, and decoding it.

use rs_codec::ShardCode;

use super::{Report, Status};
use crate::band::Band;
use crate::disk::{self, Input, names};
use crate::error::{Error, Result};
use crate::format::{Identity, PARITY_SHARDS};
use crate::sidecar::{Sidecar, table_bytes};
use crate::{Pair, Progress};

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
        let file = Input::open_damaged(&pair.file)?;
        let sidecar = Sidecar::open(pair, file.len())?;
        let header = &sidecar.header;
        let original_len = header.layout.file_len();

        let target = names::resolve(&pair.file);
        let found = Identity::take(names::base_name(&target), original_len, |at| file.byte_at(at))?;
        let protected_as =
            (found.name != header.identity.name).then(|| header.identity.display_name());
        let unrecognisable = !header.identity.resembles(&found, original_len, file.len());
        // This comes before decoding, because enough parity would turn any file into the other.
        if unrecognisable && let Some(made_for) = protected_as {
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
        let file_damaged = !holds_original || file.len() != original_len;
        let sidecar_damaged = !sidecar.is_intact(progress)?;
        let report = Report {
            status: if file_damaged || sidecar_damaged {
                Status::Repairable
            } else {
                Status::Intact
            },
            file_damaged,
            sidecar_damaged,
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
        let code = ShardCode::new(layout.data_shards(), PARITY_SHARDS)?;
        let mut band = Band::new(layout);
        let mut table_hasher = blake3::Hasher::new();
        let mut explained = self.file.len() < layout.file_len();
        progress.begin("decoding", layout.file_len());
        while band.advance(&self.file)? {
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

    /// The report, provided that it is about files that held still.
    pub fn conclude(&self, status: Status) -> Result<Report> {
        self.file.ensure_unchanged()?;
        self.sidecar.input.ensure_unchanged()?;
        Ok(Report { status, ..self.report.clone() })
    }
}
