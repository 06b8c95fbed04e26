//! Reading and writing a sidecar, band by band.

use std::path::Path;

use rayon::prelude::*;
use rs_codec::ShardCode;

use crate::band::Band;
use crate::disk::{self, Input, Source, Staged};
use crate::error::{Error, Result};
use crate::format::{
    CHECKSUM_LEN, Digests, Election, HEADER_LEN, Header, HeaderError, Layout, STRIP_WIDTH,
    placement,
};
use crate::names::{self, Seen};
use crate::strip::Strip;
use crate::{Pair, Progress};

/// A sidecar whose header could be read. The rest may be in any state.
#[derive(Debug)]
pub(crate) struct Sidecar {
    pub input: Input,
    pub header: Header,
    /// Every copy of the header is as it was written.
    headers_intact: bool,
}

/// Whether the file at `path` is a sidecar of any version, or cannot be shown not to be.
pub(crate) fn is_plausible(path: &Path) -> bool {
    let elected = Input::open_damaged(path, Seen::Nothing, Source::Cache)
        .and_then(|input| elect_header(&input));
    !elected
        .is_err_and(|e| matches!(e, Error::NoHeader(_) | Error::NotAFile(_)) || e.is_not_found())
}

impl Sidecar {
    /// `file_len` is the present length of the protected file.
    pub fn open(pair: &Pair, file_len: u64) -> Result<Self> {
        Self::open_from(Source::Cache, pair, file_len)
    }

    pub fn open_from(source: Source, pair: &Pair, file_len: u64) -> Result<Self> {
        let input = match Input::open_damaged(&pair.sidecar, pair.seen, source) {
            Err(error) if error.is_not_found() && !names::is_taken(&pair.sidecar) => {
                let Pair { file, sidecar, .. } = pair.clone();
                return Err(Error::NoSidecar { file, sidecar });
            }
            opened => opened?,
        };
        let Election { header, unanimous } = elect_header(&input)?;

        // This keeps the work in proportion to what is on the disk, whatever the header claims.
        let layout = header.layout;
        if file_len < layout.file_len() / 2 && input.len() < layout.sidecar_len() / 2 {
            let reason = format!(
                "it describes a file of {} bytes and a sidecar of {}, but they have {file_len} and {}",
                layout.file_len(),
                layout.sidecar_len(),
                input.len()
            );
            return Err(Error::BadHeader { sidecar: pair.sidecar.clone(), reason });
        }
        Ok(Self { input, header, headers_intact: unanimous })
    }

    /// Whether every byte can be read, and is as it was written.
    pub fn is_intact(&self, progress: &Progress) -> Result<bool> {
        let len = self.header.layout.sidecar_len();
        let matches =
            self.headers_intact && self.input.len() == len && self.body_matches(progress)?;
        if !matches {
            self.input.survey(len)?;
        }
        Ok(matches && self.input.unreadable_sectors() == 0)
    }

    fn body_matches(&self, progress: &Progress) -> Result<bool> {
        let Header { layout, digests, .. } = self.header;
        progress.begin("sidecar", layout.body_len());
        let hash = |start, len| {
            disk::hash(len, |offset, chunk| {
                progress.advance(chunk.len());
                self.read_body(start + offset, chunk)
            })
        };
        let [first, second] = layout.table_starts();
        Ok(hash(first, layout.table_len())? == digests.table
            && hash(layout.parity_start(), layout.parity_len())? == digests.parity
            && hash(second, layout.table_len())? == digests.table)
    }

    /// Fills the band's parity rows, and returns both copies of its checksums.
    pub fn load(&self, band: &mut Band) -> Result<[Vec<u32>; 2]> {
        let layout = self.header.layout;
        let columns = band.columns();
        band.split().1.into_par_iter().enumerate().try_for_each_init(
            Vec::new,
            |scratch, (shard, row)| {
                let turn = layout.turn(layout.data_shards() + shard);
                turn.gather(columns.start, row, scratch, |offset, piece| {
                    self.read_body(parity_offset(layout, shard, offset), piece)
                })
            },
        )?;
        let (start, end) = (layout.table_offset(columns.start), layout.table_offset(columns.end));
        let [first, second] = layout.table_starts().map(|table| -> Result<_> {
            let mut bytes = vec![0; (end - start) as usize];
            self.read_body(table + start, &mut bytes)?;
            Ok(bytes
                .as_chunks::<CHECKSUM_LEN>()
                .0
                .iter()
                .copied()
                .map(u32::from_le_bytes)
                .collect())
        });
        Ok([first?, second?])
    }

    fn read_body(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        placement::pieces(offset, buffer.len())
            .try_for_each(|(at, range)| self.input.read(at, &mut buffer[range]))
    }
}

/// A sidecar being built.
#[derive(Debug)]
pub(crate) struct SidecarWriter {
    staged: Staged,
    layout: Layout,
    table_hasher: blake3::Hasher,
}

impl SidecarWriter {
    pub fn create(target: &Path, layout: Layout) -> Result<Self> {
        Ok(Self { staged: Staged::create(target)?, layout, table_hasher: blake3::Hasher::new() })
    }

    /// Computes and writes the whole body. `inspect` is shown each piece of the file that is read.
    pub fn encode(
        &mut self,
        file: &Input,
        progress: &Progress,
        inspect: impl Fn(&[u8]) + Sync,
    ) -> Result<()> {
        let code = ShardCode::new(self.layout.data_shards(), self.layout.parity_shards())
            .map_err(Error::codec(file.path()))?;
        let mut band = Band::new(self.layout, file)?;
        progress.begin("encoding", self.layout.file_len());
        while band.advance(file, &inspect)? {
            let (data, mut parity) = band.split();
            code.par_encode(&data, &mut parity).map_err(Error::codec(file.path()))?;
            let table = table_bytes(band.strips().iter().flat_map(Strip::checksums));
            self.store(&mut band, &table)?;
            progress.advance(band.data_len());
        }
        Ok(())
    }

    /// Writes a band's parity rows and its part of the table. Bands must come in order.
    pub fn store(&mut self, band: &mut Band, table: &[u8]) -> Result<()> {
        let (layout, column) = (self.layout, band.columns().start);
        // Short shards come whole and in order, and are not worth a call each.
        let is_short = layout.shard_len() <= STRIP_WIDTH as u64;
        let (mut scratch, mut joined) = (Vec::new(), Vec::new());
        for (shard, row) in band.split().1.into_iter().enumerate() {
            let turn = layout.turn(layout.data_shards() + shard);
            turn.scatter(column, row, &mut scratch, |offset, piece| {
                if is_short {
                    joined.extend_from_slice(piece);
                    return Ok(());
                }
                self.write_body(parity_offset(layout, shard, offset), piece)
            })?;
        }
        self.write_body(layout.parity_start(), &joined)?;
        self.table_hasher.update(table);
        let offset = self.layout.table_offset(column);
        self.layout
            .table_starts()
            .into_iter()
            .try_for_each(|start| self.write_body(start + offset, table))
    }

    /// The hashes of the body, once all of it is written.
    pub fn digests(&self) -> Result<Digests> {
        let parity = disk::hash(self.layout.parity_len(), |offset, chunk| {
            placement::pieces(self.layout.parity_start() + offset, chunk.len())
                .try_for_each(|(at, range)| self.staged.read(at, &mut chunk[range]))
        })?;
        Ok(Digests { table: self.table_hasher.finalize(), parity })
    }

    pub fn finish(self, header: &Header) -> Result<Staged> {
        let sealed = header.to_bytes();
        placement::header_offsets(self.layout.sidecar_len())
            .try_for_each(|offset| self.staged.write(offset, &sealed))?;
        Ok(self.staged)
    }

    fn write_body(&self, offset: u64, bytes: &[u8]) -> Result<()> {
        placement::pieces(offset, bytes.len())
            .try_for_each(|(at, range)| self.staged.write(at, &bytes[range]))
    }
}

/// Checksums as the table stores them.
pub(crate) fn table_bytes(checksums: impl IntoIterator<Item = u32>) -> Vec<u8> {
    checksums.into_iter().flat_map(u32::to_le_bytes).collect()
}

fn parity_offset(layout: Layout, shard: usize, offset: u64) -> u64 {
    layout.parity_start() + shard as u64 * layout.shard_len() + offset
}

fn elect_header(sidecar: &Input) -> Result<Election> {
    let read = |offset| {
        let mut copy = [0; HEADER_LEN];
        sidecar.read(offset, &mut copy).map(|()| copy)
    };
    let copies = placement::header_offsets(sidecar.len()).map(read).collect::<Result<Vec<_>>>()?;
    Header::elect(&copies, sidecar.len()).or_else(|error| {
        if matches!(error, HeaderError::Absent) {
            sidecar.ensure_readable()?;
        }
        Err(Error::header(sidecar.path(), error))
    })
}
