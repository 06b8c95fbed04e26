//! `bchlib`: Linux's BCH codec, from Python. It is under the GPL, so it is run and never read.

use std::time::Duration;

use anyhow::Result;

use super::driver::{Driver, frame};
use super::peer::Peer;
use super::pip::{self, Package};

const PACKAGE: Package = Package { name: "bchlib", version: "2.1.3" };

/// The package.
pub const PEER: Peer = Peer { name: PACKAGE.name, version: || Some(PACKAGE.version.into()) };

/// A code on whole bytes.
#[derive(Clone, Copy, Debug)]
pub struct Spec {
    /// Primitive, of a degree m from 5 to 15 for the peer.
    pub polynomial: u64,
    /// t.
    pub errors: usize,
    /// The length of the data.
    pub data_bytes: usize,
    /// Whether the bottom bit of a byte comes first.
    pub lsb_first: bool,
}

impl Spec {
    /// The length of the data and the parity.
    pub fn word_bytes(self) -> usize {
        self.data_bytes + (self.polynomial.ilog2() as usize * self.errors).div_ceil(8)
    }
}

/// What is done to each word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Its parity is overwritten.
    Encode,
    /// It is corrected. The peer's time leaves out inverting the bits that it found.
    Decode,
}

/// A running Python with the package.
pub struct Bchlib(Driver);

impl Bchlib {
    /// Installs the package, and starts the driver.
    pub fn start() -> Result<Self> {
        pip::start("bch_words.py", &[], &PACKAGE.install()?).map(Self)
    }

    /// Works on `words`, which lie back to back. Returns whether each failed, and the time for all.
    pub fn run(
        &mut self,
        step: Step,
        spec: Spec,
        words: &mut Vec<u8>,
    ) -> Result<(Vec<bool>, Duration)> {
        let Spec { polynomial, errors, data_bytes, lsb_first } = spec;
        let lengths = [data_bytes, spec.word_bytes() - data_bytes].map(|len| len as u32);
        let code = [step as u32, polynomial as u32, errors as u32, lsb_first.into()];
        let time = self.0.request(&[&frame(&[&code[..], &lengths].concat()), words])?;
        *words = self.0.bytes()?;
        Ok((self.0.bytes()?.iter().map(|&failed| failed != 0).collect(), time))
    }
}
