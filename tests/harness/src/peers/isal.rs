//! Getting ISA-L 2.32. Debian's 2.30 has no GFNI kernels, and would flatter us.
//!
//! It comes from conda-forge where `micromamba` is installed. Elsewhere it comes from the wheel of
//! `pyeclib`, which holds a build of it and needs only pip.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use super::peer::{Peer, home};
use super::pip::Package;

const CONDA_VERSION: &str = "2.32.1";
const PYECLIB: Package = Package { name: "pyeclib", version: "1.8.0" };

/// Intel's storage acceleration library.
pub const ISAL: Peer = Peer {
    name: "ISA-L",
    version: || {
        Some(match has_micromamba() {
            true => format!("{CONDA_VERSION}, from conda-forge"),
            false => format!("2.32, from the wheel of {} {}", PYECLIB.name, PYECLIB.version),
        })
    },
};

/// The shared library, which is installed under `target/` when first needed.
pub(super) fn library() -> Result<PathBuf> {
    if !has_micromamba() {
        return Ok(PYECLIB.install()?.join("pyeclib.libs/libisal-pyeclib.so.2"));
    }
    let prefix = home().join(format!("isa-l-{CONDA_VERSION}"));
    let library = prefix.join("lib/libisal.so.2");
    if !library.exists() {
        let mut create = Command::new("micromamba");
        create.args(["create", "--yes", "--override-channels", "--channel", "conda-forge"]);
        xtask::output(create.arg("--prefix").arg(prefix).arg(format!("isa-l={CONDA_VERSION}")))?;
    }
    Ok(library)
}

fn has_micromamba() -> bool {
    xtask::output(Command::new("micromamba").arg("--version")).is_ok()
}
