//! The additive FFT of `p3-binary-dft`.

use std::time::Duration;

use anyhow::Result;

use super::driver::{Driver, build_dir, frame};

/// A running `p3-binary-dft`.
pub struct P3(Driver);

impl P3 {
    /// Builds the driver for this very CPU, which the crate needs for its vector code, and
    /// starts it.
    pub fn start() -> Result<Self> {
        let target = build_dir().join("p3");
        xtask::run(
            xtask::cargo("build")
                .args(["--release", "--quiet", "--manifest-path"])
                .args(["benches/drivers/p3/Cargo.toml", "--target-dir"])
                .arg(&target)
                .env("RUSTFLAGS", "-C target-cpu=native"),
        )?;
        Driver::start(&target.join("release/p3-driver")).map(Self)
    }

    /// The time of one transform over GF(2^16). The driver checks the result.
    pub fn fft(&mut self, coefficients: &[u32]) -> Result<Duration> {
        self.0.request(&[&frame(coefficients)])
    }
}
