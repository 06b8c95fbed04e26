//! The sidecar's bytes, as `docs/format.md` defines them. Nothing here does I/O.

// Each module uses only those before it.
pub(crate) mod placement;
mod turn;
mod layout;
mod capacity;
mod identity;
mod header;

pub(crate) use header::{Digests, Election, Header, HeaderError};
pub(crate) use identity::Identity;
pub(crate) use layout::{CHECKSUM_LEN, Layout, Version};

/// The length of one copy of the header.
pub(crate) const HEADER_LEN: usize = 512;
/// The bytes of each shard that make up one strip: a disk's sector.
pub(crate) const STRIP_WIDTH: usize = 4096;
