//! Cargo for a target or a version of Rust that may not be installed.
//!
//! The stand-in is conda-forge's build of the oldest Rust that we support, kept under `target/`. It
//! builds a target's standard library from source.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{cargo, output, require, root, target_dir};

/// The oldest Rust that we support.
pub const OLDEST: &str = env!("CARGO_PKG_RUST_VERSION");

/// WebAssembly with the system interface that Node has.
pub const WASI: &str = "wasm32-wasip1";

/// Where Debian's `wasi-libc` is, which a standard library from source must be linked with.
const WASI_LIBC: &str = "/usr/lib/wasm32-wasi";

/// Whether the toolchain in use can build for `target`.
pub fn has_target(target: &str) -> Result<bool> {
    let directory =
        output(Command::new("rustc").args(["--print", "target-libdir", "--target", target]))?;
    Ok(Path::new(directory.trim_end()).is_dir())
}

/// A command of the oldest Cargo, for this machine.
pub fn oldest_cargo(subcommand: &str) -> Result<Command> {
    if output(Command::new("rustc").arg("--version"))?.starts_with(&format!("rustc {OLDEST}.")) {
        return Ok(cargo(subcommand));
    }
    stand_in(subcommand, &format!("cargo +{OLDEST} xtask"))
}

/// A command of a Cargo that can build for `target`.
pub fn cargo_for(target: &str, subcommand: &str) -> Result<Command> {
    let mut command = cargo(subcommand);
    if !has_target(target)? {
        command = stand_in(subcommand, &format!("rustup target add {target}"))?;
        let crates = match target {
            _ if target.contains("-none") => "core,alloc",
            _ if target.starts_with("wasm") => "std,panic_abort",
            _ => "std",
        };
        command.env("RUSTC_BOOTSTRAP", "1").arg(format!("-Zbuild-std={crates}"));
    }
    command.args(["--target", target]);
    Ok(command)
}

/// A command of a Cargo that builds for [`WASI`], with the `simd128` back end.
pub fn wasm_cargo(subcommand: &str) -> Result<Command> {
    require("node", "apt-get install nodejs")?;
    let mut flags = "-Ctarget-feature=+simd128".to_owned();
    if !has_target(WASI)? {
        let install = "install it with `apt-get install wasi-libc`";
        ensure!(Path::new(WASI_LIBC).is_dir(), "the C library of WASI is missing; {install}");
        flags += &format!(" -Clink-self-contained=no -Lnative={WASI_LIBC}");
        flags += &format!(" -Clink-arg={WASI_LIBC}/crt1-command.o");
    }
    let mut command = cargo_for(WASI, subcommand)?;
    command.env("RUSTFLAGS", flags);
    Ok(command)
}

/// The script by which Node runs a program for [`WASI`].
pub fn wasi_runner() -> PathBuf {
    root().join("xtask/run-wasi.cjs")
}

/// `alternative` is the command that would make the stand-in needless.
fn stand_in(subcommand: &str, alternative: &str) -> Result<Command> {
    let prefix = target_dir().join(format!("rust-{OLDEST}.0"));
    // An install that is cut short must not pass for a whole one.
    let finished = prefix.join("finished");
    if !finished.exists() {
        install(&prefix).with_context(|| {
            format!("cannot get Rust {OLDEST} from conda-forge; `{alternative}` does without it")
        })?;
        std::fs::write(finished, "")?;
    }
    let mut command = Command::new(prefix.join("bin/cargo"));
    command.current_dir(root()).arg(subcommand).env_remove("LD_LIBRARY_PATH");
    command.env("RUSTC", prefix.join("bin/rustc")).env("RUSTDOC", prefix.join("bin/rustdoc"));
    // Another compiler would make Cargo rebuild the macros and build scripts of the usual one.
    command.env("CARGO_TARGET_DIR", target_dir().join("oldest"));
    Ok(command)
}

fn install(prefix: &Path) -> Result<()> {
    let mut create = Command::new("micromamba");
    output(Command::new("micromamba").arg("--version")).context("micromamba is missing")?;
    eprintln!("Installing Rust {OLDEST} in {}.", prefix.display());
    // Its dependencies are a C toolchain, which the system has.
    create.args(["create", "--yes", "--no-deps", "--override-channels", "--channel=conda-forge"]);
    let host_std = format!("rust-std-{}-unknown-linux-gnu", env::consts::ARCH);
    create.args(["rust", "rust-src", &host_std].map(|package| format!("{package}={OLDEST}.0")));
    output(create.arg("--prefix").arg(prefix)).map(drop)
}
