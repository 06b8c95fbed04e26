//! Builds the libraries for the platforms on which nothing here can run them, and for the oldest
//! Rust.

use std::ffi::OsString;

use anyhow::Result;
use xtask::toolchain::{cargo_for, oldest_cargo};
use xtask::{libraries, run};

const DESKTOPS: [&str; 2] = ["x86_64-pc-windows-msvc", "aarch64-apple-darwin"];
const CORTEX_M4: &str = "thumbv7em-none-eabihf";

/// Type-checks the libraries and the C one for Windows and macOS.
pub fn check_desktops(arguments: &[OsString]) -> Result<()> {
    DESKTOPS.iter().try_for_each(|target| {
        let mut check = cargo_for(target, "check")?;
        run(check.args(packages()?).args(["--package=rs-fec", "--features=rayon"]).args(arguments))
    })
}

/// Builds the libraries for a microcontroller, which has no `std` and no 64-bit atomics.
pub fn build_cortex_m4(arguments: &[OsString]) -> Result<()> {
    let mut build = cargo_for(CORTEX_M4, "build")?;
    run(build.args(packages()?).args(["--release", "--no-default-features"]).args(arguments))
}

/// Checks the whole workspace with the oldest Rust, and tests the libraries with it and without
/// their default features.
pub fn test_oldest(arguments: &[OsString]) -> Result<()> {
    run(oldest_cargo("check")?.args(["--workspace", "--all-targets", "--all-features"]))?;
    run(oldest_cargo("test")?.args(packages()?).arg("--no-default-features").args(arguments))
}

fn packages() -> Result<impl Iterator<Item = String>> {
    Ok(libraries()?.into_iter().map(|name| format!("--package={name}")))
}
