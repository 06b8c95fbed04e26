//! `par2cmdline-turbo`.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use super::Missing;

const MISSING: Missing =
    Missing { name: "par2cmdline-turbo", install: "pip install par2cmdline-turbo" };

/// The installed program.
pub struct Par2 {
    /// The program itself, and not a script that starts it.
    pub program: PathBuf,
    pub(super) version: String,
}

impl Par2 {
    /// Finds `par2` on the path. The slower program of the same name does not count.
    pub fn find() -> Result<Self> {
        let banner = xtask::output(Command::new("par2").arg("-V")).map_err(|_| MISSING)?;
        let after = |prefix| {
            let (_, rest) = banner.split_once(prefix)?;
            rest.split(['\n', '\x1b']).next()
        };
        let version = after("par2cmdline-turbo version ").ok_or(MISSING)?;
        // PyPI's launcher says what it runs. Calling that keeps Python's start out of the times.
        let program = after("via par2cmdline.py at ").unwrap_or("par2");
        Ok(Self { program: program.into(), version: version.into() })
    }
}
