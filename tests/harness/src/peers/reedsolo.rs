//! Python's `RSCodec`: that of `reedsolo`, of its compiled twin `creedsolo`, and ours.

use std::env;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;

use super::driver::{Driver, frame};
use super::peer::Peer;
use super::pip::{self, Package};
use crate::products::make_once;

const PACKAGE: Package = Package { name: "reedsolo", version: "1.7.0" };

/// What it takes to build `creedsolo`, of which there is no wheel.
const BUILD_TOOLS: [Package; 3] = [
    Package { name: "cython", version: "3.0.12" },
    Package { name: "setuptools", version: "75.8.0" },
    Package { name: "wheel", version: "0.45.1" },
];

/// The codec in pure Python.
pub const PURE: Peer = Peer { name: "reedsolo", version: || Some(PACKAGE.version.into()) };
/// The same package's codec in Cython.
pub const COMPILED: Peer = Peer { name: "creedsolo", ..PURE };

/// A module that has an `RSCodec`.
#[derive(Clone, Copy, Debug)]
pub enum Module {
    /// `reedsolo`.
    Pure,
    /// `creedsolo`.
    Compiled,
    /// `rs_codec`.
    Ours,
}

/// A method of `RSCodec`.
#[derive(Clone, Copy, Debug)]
pub enum Method {
    /// Gives the words, back to back.
    Encode,
    /// Gives the message.
    Decode,
}

/// A running Python with one such module.
pub struct RsCodec(Driver);

impl RsCodec {
    /// Installs the module, and starts the driver.
    pub fn start(module: Module) -> Result<Self> {
        let (name, packages) = match module {
            Module::Pure => (PURE.name, PACKAGE.install()?),
            Module::Compiled => (COMPILED.name, install_compiled()?),
            Module::Ours => ("rs_codec", install_ours()?),
        };
        pip::start("rscodec.py", &[name], &packages).map(Self)
    }

    /// Calls a method of `RSCodec(parity_len)` repeatedly. Returns its result and the time for all.
    pub fn call(
        &mut self,
        method: Method,
        parity_len: usize,
        input: &[u8],
        calls: usize,
    ) -> Result<(Vec<u8>, Duration)> {
        let request = frame(&[method as u32, parity_len as u32, calls as u32]);
        let time = self.0.request(&[&request[..], input])?;
        Ok((self.0.bytes()?, time))
    }
}

fn install_compiled() -> Result<PathBuf> {
    PACKAGE.install_as("-compiled", |pip| {
        let tools: Vec<PathBuf> =
            BUILD_TOOLS.into_iter().map(Package::install).collect::<Result<_>>()?;
        pip.env("PYTHONPATH", env::join_paths(tools)?);
        pip.args(["--no-binary", PACKAGE.name, "--no-cache-dir", "--no-build-isolation"]);
        pip.args(["--use-pep517", "--config-settings=--build-option=--cythonize"]);
        Ok(())
    })
}

fn install_ours() -> Result<PathBuf> {
    make_once(xtask::target_dir().join("products/python"), |directory| {
        let mut pip = pip::install_into(directory)?;
        xtask::output(pip.arg(xtask::root().join("crates/rs-python"))).map(drop)
    })
}
