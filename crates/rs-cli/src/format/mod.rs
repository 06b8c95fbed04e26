//! The sidecar's bytes, as `docs/format.md` defines them. Nothing here does I/O.

mod capacity;
mod header;
mod identity;
mod layout;
pub(crate) mod placement;

pub(crate) use header::{Digests, HEADER_LEN, Header, HeaderError, VERSION};
pub(crate) use identity::Identity;
pub(crate) use layout::{CHECKSUM_LEN, Layout, PARITY_SHARDS, STRIP_WIDTH};
