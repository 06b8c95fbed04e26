//! Peers from PyPI. Each goes into a directory of its own under `target/`, when first needed.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::driver::{Driver, source};
use super::peer::{Missing, home};

const MISSING: Missing = Missing { name: "pip", install: "apt-get install python3-pip" };

/// One version of a package.
#[derive(Clone, Copy)]
pub(super) struct Package {
    pub name: &'static str,
    pub version: &'static str,
}

impl Package {
    /// The directory that holds the package.
    pub fn install(self) -> Result<PathBuf> {
        self.install_as("", |_| Ok(()))
    }

    /// The same for a `variant`, which `configure` tells pip how to build.
    pub fn install_as(
        self,
        variant: &str,
        configure: impl FnOnce(&mut Command) -> Result<()>,
    ) -> Result<PathBuf> {
        let Self { name, version } = self;
        let directory = home().join(format!("{name}-{version}{variant}"));
        if !directory.exists() {
            // An install that is cut short must not pass for a whole one.
            let staged = home().join(format!("{name}-{version}{variant}.partial"));
            let mut pip = install_into(&staged)?;
            configure(pip.arg(format!("{name}=={version}")))?;
            xtask::output(&mut pip)?;
            fs::rename(staged, &directory)?;
        }
        Ok(directory)
    }
}

/// A `pip install` that replaces what `directory` holds, and takes no dependencies.
pub(super) fn install_into(directory: &Path) -> Result<Command> {
    xtask::output(Command::new("python3").args(["-c", "import pip"])).map_err(|_| MISSING)?;
    let mut pip = Command::new("python3");
    pip.args(["-m", "pip", "install", "--no-deps", "--upgrade", "--target"]).arg(directory);
    Ok(pip)
}

/// Starts a driver in Python, which can import what the directory `packages` holds.
pub(super) fn start(script: &str, arguments: &[&str], packages: &Path) -> Result<Driver> {
    let mut python = Command::new("python3");
    python.arg("-B").arg(source(script)).args(arguments).env("PYTHONPATH", packages);
    Driver::start(python)
}
