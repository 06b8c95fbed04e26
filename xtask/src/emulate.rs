//! Runs the libraries' tests on CPUs that this machine is not.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use xtask::{cargo, output, require, root, run, target_dir};

const AARCH64: &str = "aarch64-unknown-linux-gnu";
const AARCH64_LINKER: &str = "aarch64-linux-gnu-gcc";
const INSTALL_QEMU: &str = "apt-get install qemu-user";

/// Shows that the NEON back end is correct. Emulation says nothing about its speed.
pub fn neon(arguments: &[OsString]) -> Result<()> {
    require("qemu-aarch64", INSTALL_QEMU)?;
    require(AARCH64_LINKER, "apt-get install gcc-aarch64-linux-gnu libc6-dev-arm64-cross")?;
    let mut command = library_tests()?;
    // A build of its own is needed anyway, so it holds no more than those tests use.
    command.args(["--exclude", "rs-cli", "--exclude", "xtask", "--features", "hgcd/rand"]);
    if !has_aarch64_std()? {
        // Another compiler would make Cargo rebuild the macros and build scripts of the usual one.
        command.env("RUSTC", debian_rustc()?);
        command.arg("--target-dir").arg(target_dir().join("neon"));
    }
    run(command
        .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", AARCH64_LINKER)
        .env(
            "CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER",
            "qemu-aarch64 -L /usr/aarch64-linux-gnu",
        )
        .args(["--target", AARCH64])
        .args(arguments))
}

/// Shows that dispatch never reaches an instruction that an old CPU lacks.
pub fn nehalem(arguments: &[OsString]) -> Result<()> {
    require("qemu-x86_64", INSTALL_QEMU)?;
    // With the same packages and features as the README's test command, nothing is built again.
    run(library_tests()?
        .arg("--all-features")
        .env("GF2M_WITHOUT_MODEL", "1")
        .env("CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_RUNNER", "qemu-x86_64 -cpu Nehalem")
        .args(arguments))
}

/// The libraries' own tests and those in `tests/`. The two programs' tests start other
/// processes, which would leave the emulator.
fn library_tests() -> Result<Command> {
    let mut command = cargo("test");
    command.args(["--workspace", "--lib", "--test", "suite"]);
    // The tests of `rsfec` are a folder, so they are not among these files.
    for package in fs::read_dir(root().join("crates"))? {
        for file in fs::read_dir(package?.path().join("tests")).into_iter().flatten() {
            let path = file?.path();
            if path.extension() == Some("rs".as_ref()) {
                command.arg("--test").args(path.file_stem());
            }
        }
    }
    Ok(command)
}

fn has_aarch64_std() -> Result<bool> {
    let directory =
        output(Command::new("rustc").args(["--print", "target-libdir", "--target", AARCH64]))?;
    Ok(Path::new(directory.trim_end()).is_dir())
}

/// Debian's compiler and its aarch64 standard library, unpacked on first use.
fn debian_rustc() -> Result<PathBuf> {
    let directory = target_dir().join("debian-rustc");
    if !directory.exists() {
        eprintln!("This toolchain cannot build for {AARCH64}; unpacking Debian's.");
        let script = root().join("xtask/unpack-debian-rustc.sh");
        run(Command::new("bash").arg(script).arg(&directory)).with_context(|| {
            format!("no compiler for aarch64; install one with `rustup target add {AARCH64}`")
        })?;
    }
    Ok(directory.join("rustc"))
}
