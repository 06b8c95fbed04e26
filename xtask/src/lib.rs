//! What the tasks share with the benchmarks and `verify`: the workspace's layout, running other
//! programs, and building as a user would.

pub mod footprint;
pub mod toolchain;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io};

use anyhow::{Context, Result, bail, ensure};

/// The root of the checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is a directory of the workspace")
}

/// Where the workspace is built, and where the tasks keep what they make.
pub fn target_dir() -> PathBuf {
    root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()))
}

/// The names of the libraries that users depend on, which are the crates that do without `std`.
pub fn libraries() -> Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(root().join("crates"))? {
        let entry = entry?;
        if fs::read_to_string(entry.path().join("src/lib.rs"))
            .is_ok_and(|lib| lib.contains("no_std]"))
        {
            names.push(entry.file_name().display().to_string());
        }
    }
    names.sort();
    Ok(names)
}

/// A Cargo command that runs in the root of the checkout.
pub fn cargo(subcommand: &str) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(root()).arg(subcommand);
    command
}

/// Runs a command to its end, showing its output.
pub fn run(command: &mut Command) -> Result<()> {
    let status = (command.status()).with_context(|| format!("cannot start {command:?}"))?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}

/// Runs a command to its end and returns its standard output. What it printed is shown only if
/// it fails.
pub fn output(command: &mut Command) -> Result<String> {
    let output = (command.output()).with_context(|| format!("cannot start {command:?}"))?;
    ensure!(
        output.status.success(),
        "{command:?} ended with {}\n{}{}",
        output.status,
        String::from_utf8_lossy(&output.stdout),
        String::from_utf8_lossy(&output.stderr).trim_end()
    );
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// Fails, naming the command `install`, unless `program` is on the path.
pub fn require(program: &str, install: &str) -> Result<()> {
    let mut command = Command::new(program);
    command.arg("--version");
    match command.stdout(Stdio::null()).stderr(Stdio::null()).status() {
        Ok(_) => Ok(()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            bail!("{program} is missing; install it with `{install}`")
        }
        Err(error) => Err(error).with_context(|| format!("cannot start {program}")),
    }
}
