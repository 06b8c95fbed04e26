//! A peer's name and version, and what to say if it is not there.

use std::fmt;
use std::path::PathBuf;
use std::process::Command;

/// An implementation that we are compared with.
#[derive(Clone, Copy, Debug)]
pub struct Peer {
    /// What its users call it.
    pub name: &'static str,
    /// The version in use, if it can be told.
    pub version: fn() -> Option<String>,
}

/// A peer, or a tool that it needs, is not installed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Missing {
    /// What is missing.
    pub name: &'static str,
    /// The command that gets it.
    pub install: &'static str,
}

impl fmt::Display for Missing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, install } = self;
        write!(f, "{name} is missing; install it with `{install}`")
    }
}

impl std::error::Error for Missing {}

/// Where peers are installed and their drivers built.
pub(super) fn home() -> PathBuf {
    xtask::target_dir().join("peers")
}

pub(super) fn debian_version(package: &str) -> Option<String> {
    let mut query = Command::new("dpkg-query");
    let version = xtask::output(query.args(["-W", "-f", "${Version}", package])).ok()?;
    (!version.is_empty()).then_some(version)
}

/// The version of a crate in this workspace's lock file.
pub fn locked_version(package: &str) -> Option<String> {
    let lock = std::fs::read_to_string(xtask::root().join("benches/Cargo.lock")).ok()?;
    let heading = format!("name = \"{package}\"");
    let version = lock.lines().skip_while(|&line| line != heading).nth(1)?;
    version.split('"').nth(1).map(str::to_owned)
}
