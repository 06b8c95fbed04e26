//! The header: 256 bytes of fields and 256 of parity, so that each copy corrects itself.

use std::sync::LazyLock;
use std::time::{Duration, SystemTime};

use blake3::Hash;
use rs_codec::Code;

use super::{HEADER_LEN, Identity, Layout, Version};

const MAGIC: [u8; 8] = *b"\x89rsfec\r\n";
const FIELDS_LEN: usize = HEADER_LEN / 2;
const FIELD_SYMBOLS: usize = FIELDS_LEN / 2;

static CODE: LazyLock<Code<u16>> =
    LazyLock::new(|| Code::new(FIELD_SYMBOLS, FIELD_SYMBOLS).expect("the shape fits the field"));

#[derive(Clone, Debug)]
pub(crate) struct Header {
    pub layout: Layout,
    /// The file's modification time: seconds since 1970, and nanoseconds past them.
    pub modified: (i64, u32),
    pub file_hash: Hash,
    pub digests: Digests,
    pub identity: Identity,
}

/// Hashes of the two parts of the body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Digests {
    pub table: Hash,
    pub parity: Hash,
}

/// The header that a sidecar's copies agree on.
#[derive(Debug)]
pub(crate) struct Election {
    pub header: Header,
    /// Every copy is that header, without an error.
    pub unanimous: bool,
}

#[derive(Debug)]
pub(crate) enum HeaderError {
    Absent,
    Newer(u32),
    Impossible(String),
}

impl Header {
    pub fn to_bytes(&self) -> Vec<u8> {
        let fields = [
            &MAGIC[..],
            &(self.layout.version() as u32).to_le_bytes(),
            &self.modified.1.to_le_bytes(),
            &self.modified.0.to_le_bytes(),
            &self.layout.file_len().to_le_bytes(),
            &self.layout.parameter().to_le_bytes(),
            self.file_hash.as_bytes(),
            self.digests.table.as_bytes(),
            self.digests.parity.as_bytes(),
            &self.identity.samples,
            &self.identity.name,
        ]
        .concat();
        seal(&fields)
    }

    /// Reads the header from its copies, of which any may be damaged, or be a stray piece of
    /// another sidecar. A header that fits the sidecar's length wins, then the commonest, then the
    /// first.
    pub fn elect(copies: &[[u8; HEADER_LEN]], sidecar_len: u64) -> Result<Election, HeaderError> {
        if let [first, others @ ..] = copies
            && others.iter().all(|other| other == first)
            && first.starts_with(&MAGIC)
            && *first == *seal(&first[..FIELDS_LEN])
        {
            return Ok(Election { header: Self::parse(first)?, unanimous: true });
        }
        let corrected: Vec<Vec<u8>> = copies.iter().filter_map(correct).collect();
        let candidates = corrected.iter().map(|fields| {
            let header = Self::parse(fields);
            let fits = header.as_ref().is_ok_and(|h| h.layout.sidecar_len() == sidecar_len);
            (header, (fits, corrected.iter().filter(|other| *other == fields).count()))
        });
        match candidates.rev().max_by_key(|&(_, rank)| rank) {
            Some((header, _)) => Ok(Election { header: header?, unanimous: false }),
            // A later version need only keep the first twelve bytes to be recognised.
            None => match copies.first().map(|copy| Self::parse(copy)) {
                Some(Err(newer @ HeaderError::Newer(_))) => Err(newer),
                _ => Err(HeaderError::Absent),
            },
        }
    }

    fn parse(mut fields: &[u8]) -> Result<Self, HeaderError> {
        let rest = &mut fields;
        if take(rest) != MAGIC {
            return Err(HeaderError::Absent);
        }
        let version = match u32::from_le_bytes(take(rest)) {
            0 => return Err(HeaderError::Impossible("version 0".into())),
            1 => Version::One,
            2 => Version::Two,
            newer => return Err(HeaderError::Newer(newer)),
        };
        let nanos = u32::from_le_bytes(take(rest));
        if nanos >= 1_000_000_000 {
            return Err(HeaderError::Impossible(format!("{nanos} nanoseconds past a second")));
        }
        let seconds = i64::from_le_bytes(take(rest));
        let file_len = u64::from_le_bytes(take(rest));
        let parameter = u64::from_le_bytes(take(rest));
        Ok(Self {
            layout: Layout::recorded(version, file_len, parameter)
                .map_err(HeaderError::Impossible)?,
            modified: (seconds, nanos),
            file_hash: Hash::from_bytes(take(rest)),
            digests: Digests {
                table: Hash::from_bytes(take(rest)),
                parity: Hash::from_bytes(take(rest)),
            },
            identity: Identity { samples: take(rest), name: take(rest) },
        })
    }

    /// The recorded modification time, if this system can represent it.
    pub fn modified_time(&self) -> Option<SystemTime> {
        let (seconds, nanos) = self.modified;
        let span = Duration::from_secs(seconds.unsigned_abs());
        let whole = match seconds {
            0.. => SystemTime::UNIX_EPOCH.checked_add(span),
            _ => SystemTime::UNIX_EPOCH.checked_sub(span),
        };
        whole?.checked_add(Duration::from_nanos(nanos.into()))
    }
}

/// The fields, followed by their parity.
fn seal(fields: &[u8]) -> Vec<u8> {
    let mut parity = [0; FIELD_SYMBOLS];
    CODE.encode(&to_symbols(fields), &mut parity).expect("the lengths are the code's");
    [fields, parity.map(u16::to_le_bytes).as_flattened()].concat()
}

/// The fields of one copy, with its errors corrected.
fn correct(copy: &[u8; HEADER_LEN]) -> Option<Vec<u8>> {
    let mut word = to_symbols(copy);
    CODE.decode(&mut word, &[]).ok()?;
    // A zeroed copy is a codeword too.
    Some(from_symbols(&word[..FIELD_SYMBOLS])).filter(|fields| fields.starts_with(&MAGIC))
}

fn take<const N: usize>(fields: &mut &[u8]) -> [u8; N] {
    let (field, rest) = fields.split_first_chunk().expect("the fields add up to their length");
    *fields = rest;
    *field
}

fn to_symbols(bytes: &[u8]) -> Vec<u16> {
    bytes.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect()
}

fn from_symbols(symbols: &[u16]) -> Vec<u8> {
    symbols.iter().flat_map(|symbol| symbol.to_le_bytes()).collect()
}
