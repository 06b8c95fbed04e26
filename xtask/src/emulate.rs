//! Runs the libraries' tests on CPUs that this machine is not.

use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};
use xtask::toolchain::{cargo_for, has_target, wasi_runner, wasm_cargo};
use xtask::{cargo, require, root, run, target_dir};

const AARCH64: &str = "aarch64-unknown-linux-gnu";
const AARCH64_LINKER: &str = "aarch64-linux-gnu-gcc";
const S390X: &str = "s390x-unknown-linux-gnu";
const S390X_LINKER: &str = "s390x-linux-gnu-gcc";
const INSTALL_QEMU: &str = "apt-get install qemu-user";

/// The tests that start a thread or a process.
const NOT_ON_WASI: [&str; 5] = [
    "threads::",
    "allocation::memory_follows",
    "allocation::scratch_does_not_grow",
    "backends::the_fastest",
    "backends::the_variable",
];

/// Shows that the NEON back end is correct. Emulation says nothing about its speed.
pub fn neon(arguments: &[OsString]) -> Result<()> {
    require("qemu-aarch64", INSTALL_QEMU)?;
    require(AARCH64_LINKER, "apt-get install gcc-aarch64-linux-gnu libc6-dev-arm64-cross")?;
    let mut command = cross_tests(cargo("test"))?;
    if !has_target(AARCH64)? {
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
    run(library_tests(cargo("test"))?
        .arg("--all-features")
        .env("GF2M_WITHOUT_MODEL", "1")
        .env("CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_RUNNER", "qemu-x86_64 -cpu Nehalem")
        .args(arguments))
}

/// Shows that no result depends on the order of bytes.
pub fn big_endian(arguments: &[OsString]) -> Result<()> {
    require("qemu-s390x", INSTALL_QEMU)?;
    require(S390X_LINKER, "apt-get install gcc-s390x-linux-gnu libc6-dev-s390x-cross")?;
    run(cross_tests(cargo_for(S390X, "test")?)?
        .env("CARGO_TARGET_S390X_UNKNOWN_LINUX_GNU_LINKER", S390X_LINKER)
        .env("CARGO_TARGET_S390X_UNKNOWN_LINUX_GNU_RUNNER", "qemu-s390x -L /usr/s390x-linux-gnu")
        .args(arguments))
}

/// Shows that the `simd128` back end is correct, and that `usize` may have 32 bits.
pub fn wasm(arguments: &[OsString]) -> Result<()> {
    let runner = format!("target.wasm32-wasip1.runner = ['node', {:?}]", wasi_runner());
    // A panic ends the program there, and its message would be lost with the captured output.
    run(cross_tests(wasm_cargo("test")?)?
        .env("RUST_TEST_NOCAPTURE", "1")
        .args(["--config", &runner])
        .args(arguments)
        .args((!arguments.contains(&"--".into())).then_some("--"))
        .args(NOT_ON_WASI.map(|test| format!("--skip={test}"))))
}

/// [`library_tests`] for another target. That needs a build of its own, which holds no more than
/// those tests use.
fn cross_tests(test: Command) -> Result<Command> {
    let mut command = library_tests(test)?;
    command.args(["--exclude", "rs-cli", "--exclude", "xtask", "--features", "hgcd/rand"]);
    Ok(command)
}

/// Has a `cargo test` run the libraries' own tests and those in `tests/`. The two programs' tests
/// start other processes, which would leave the emulator.
fn library_tests(mut command: Command) -> Result<Command> {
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
