//! ISA-L: matrix erasure codes over GF(2^8).

use std::time::Duration;

use anyhow::{Result, ensure};

use super::Missing;
use super::driver::{Driver, Source, frame};

const SOURCE: Source = Source {
    file: "isal.c",
    compiler: "cc",
    header: "isa-l/erasure_code.h",
    link: &["-lisal"],
    missing: Missing { name: "ISA-L", install: "apt-get install gcc libisal-dev" },
};

/// Adds to the version of Debian 12 the reason that it is slower than later ones.
pub(super) fn describe(version: String) -> String {
    if version.starts_with("2.30.") {
        format!("{version} (this version has no GFNI)")
    } else {
        version
    }
}

/// The step of a round trip that is timed. The order is that of `drivers/isal.c`.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// Computing the parity.
    Encode,
    /// Rebuilding the lost shards.
    Recover,
}

/// A running ISA-L.
pub struct Isal(Driver);

impl Isal {
    /// Starts the driver.
    pub fn start() -> Result<Self> {
        SOURCE.start().map(Self)
    }

    /// Has ISA-L encode `data` and rebuild the `lost` shards, which are in ascending order.
    /// Checks them, and returns the time of one step.
    pub fn round_trip(
        &mut self,
        step: Step,
        data: &[Vec<u8>],
        parity_shards: usize,
        lost: &[usize],
    ) -> Result<Duration> {
        let request = frame(&[step as u32, data.len() as u32, parity_shards as u32]);
        let indices: Vec<u32> = lost.iter().map(|&i| i as u32).collect();
        let time = (self.0).request(&[&request, &data.concat(), &frame(&indices)])?;
        let expected = lost.iter().flat_map(|&i| &data[i]);
        ensure!(expected.eq(&self.0.bytes()?), "ISA-L rebuilt other data");
        Ok(time)
    }
}
