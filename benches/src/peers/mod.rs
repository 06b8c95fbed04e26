//! Other implementations, for comparison only.

mod driver;
pub mod isal;
pub mod libfec;
pub mod ntl;
pub mod p3;
pub mod par2;
pub mod simd;

use std::fmt;
use std::process::Command;

/// A peer, or a tool that it needs, is not installed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Missing {
    name: &'static str,
    install: &'static str,
}

impl fmt::Display for Missing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, install } = self;
        write!(f, "{name} is missing; install it with `{install}`")
    }
}

impl std::error::Error for Missing {}

/// An implementation that we are measured against.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Peer {
    /// Phil Karn's classical codec.
    Libfec,
    /// The `fec` crate.
    Fec,
    /// The additive FFT of Plonky3.
    P3,
    /// Victor Shoup's number theory library.
    Ntl,
    /// The `reed-solomon-simd` crate.
    Simd,
    /// Intel's storage acceleration library.
    Isal,
    /// The PAR2 tool.
    Par2,
}

impl Peer {
    /// What its users call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Libfec => "libfec",
            Self::Fec => "fec",
            Self::P3 => "p3-binary-dft",
            Self::Ntl => "NTL",
            Self::Simd => "reed-solomon-simd",
            Self::Isal => "ISA-L",
            Self::Par2 => "par2cmdline-turbo",
        }
    }

    /// The version in use, if it can be told.
    pub fn version(self) -> Option<String> {
        match self {
            Self::Libfec => debian_version("libfec-dev"),
            Self::Ntl => debian_version("libntl-dev"),
            Self::Isal => debian_version("libisal-dev").map(isal::describe),
            Self::Fec | Self::P3 | Self::Simd => locked_version(self.name()),
            Self::Par2 => par2::Par2::find().ok().map(|par2| par2.version),
        }
    }
}

fn debian_version(package: &str) -> Option<String> {
    let mut query = Command::new("dpkg-query");
    let version = xtask::output(query.args(["-W", "-f", "${Version}", package])).ok()?;
    (!version.is_empty()).then_some(version)
}

fn locked_version(package: &str) -> Option<String> {
    let heading = format!("name = \"{package}\"");
    let mut lines = include_str!("../../Cargo.lock").lines();
    lines.find(|&line| line == heading)?;
    lines.next()?.split('"').nth(1).map(str::to_owned)
}
