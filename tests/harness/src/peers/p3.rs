//! The additive FFT of `p3-binary-dft`.

use std::process::Command;
use std::time::Duration;

use anyhow::Result;

use super::driver::{Driver, frame, source};
use super::peer::{Peer, home, locked_version};
use crate::products;

/// The additive FFT of Plonky3.
pub const PEER: Peer = Peer { name: "p3-binary-dft", version: || locked_version(PEER.name) };

/// A running `p3-binary-dft`.
pub struct P3(Driver);

impl P3 {
    /// Builds the driver for this very CPU, which the crate needs for its vector code, and
    /// starts it.
    pub fn start() -> Result<Self> {
        let mut cargo = xtask::cargo("build");
        cargo.args(["--release", "--manifest-path"]).arg(source("p3/Cargo.toml"));
        cargo.arg("--target-dir").arg(home().join("p3")).env("RUSTFLAGS", "-C target-cpu=native");
        Driver::start(Command::new(products::executable(cargo)?)).map(Self)
    }

    /// The time of one transform over GF(2^16). The driver checks the result.
    pub fn fft(&mut self, coefficients: &[u32]) -> Result<Duration> {
        self.0.request(&[&frame(coefficients)])
    }
}
