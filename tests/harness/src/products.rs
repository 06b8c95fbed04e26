//! Builds what the project ships besides its Rust libraries, as a user would.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;

use anyhow::{Context, Result};

/// Builds a program of the package at `manifest` for release, and returns its path.
pub fn program(manifest: &str, name: &str) -> Result<PathBuf> {
    let mut cargo = xtask::cargo("build");
    cargo.args(["--release", "--manifest-path", manifest, "--bin", name]);
    executable(cargo)
}

/// Runs a `cargo build` of one program, and returns that program's path.
pub fn executable(mut cargo: Command) -> Result<PathBuf> {
    let messages = xtask::output(cargo.arg("--message-format=json-render-diagnostics"))?;
    let executable = |line| {
        let message: serde_json::Value = serde_json::from_str(line).ok()?;
        message["executable"].as_str().map(PathBuf::from)
    };
    (messages.lines().find_map(executable)).with_context(|| format!("{cargo:?} built no program"))
}

/// The `rsfec` command.
pub fn rsfec() -> Result<PathBuf> {
    program("crates/rs-cli/Cargo.toml", "rsfec")
}

/// Installs our C library, and returns the prefix that holds its `lib` and `include`.
pub fn c_library() -> Result<PathBuf> {
    install_c("products/c", &[])
}

/// The same with the conventions of Karn's libfec.
pub fn c_library_like_karn() -> Result<PathBuf> {
    install_c("products/c-karn", &["--like", "karn"])
}

fn install_c(folder: &str, options: &[&str]) -> Result<PathBuf> {
    make_once(xtask::target_dir().join(folder), |prefix| {
        xtask::output(xtask::cargo("xtask").arg("install-c").arg(prefix).args(options)).map(drop)
    })
}

/// Has `make` write `path`, unless this run has done so before, and returns the path.
pub(crate) fn make_once(path: PathBuf, make: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
    static MADE: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    let made = || MADE.lock().expect("nothing panics under the lock");
    if !made().contains(&path) {
        make(&path)?;
        made().push(path.clone());
    }
    Ok(path)
}
