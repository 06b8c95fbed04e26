//! `par2cmdline-turbo`.

use std::path::PathBuf;

use anyhow::Result;

use super::peer::Peer;
use super::pip::Package;

const PACKAGE: Package = Package { name: "par2cmdline-turbo", version: "1.4.0" };

/// The fastest PAR2 tool.
pub const PEER: Peer = Peer { name: PACKAGE.name, version: || Some(PACKAGE.version.into()) };

/// The program itself. The package's launcher would add Python's start to its times.
pub fn program() -> Result<PathBuf> {
    Ok(PACKAGE.install()?.join("par2/binaries/par2"))
}
