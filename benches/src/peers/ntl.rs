//! NTL's polynomials over GF(2^m).

use std::time::Duration;

use anyhow::Result;
use gf2m::Field;

use super::Missing;
use super::driver::{Driver, Source, frame};
use crate::polynomials::{Coefficients, Operation};

const SOURCE: Source = Source {
    file: "ntl.cpp",
    compiler: "c++",
    header: "NTL/version.h",
    link: &["-lntl", "-pthread"],
    missing: Missing { name: "NTL", install: "apt-get install g++ libntl-dev" },
};

/// A running NTL.
pub struct Ntl(Driver);

impl Ntl {
    /// Starts the driver.
    pub fn start() -> Result<Self> {
        SOURCE.start().map(Self)
    }

    /// Returns NTL's results and its time.
    pub fn apply(
        &mut self,
        operation: Operation,
        field: &Field,
        a: &[u32],
        b: &[u32],
    ) -> Result<(Vec<Coefficients>, Duration)> {
        let low_terms = (field.polynomial() ^ (1 << field.bits())) as u32;
        let request = frame(&[operation as u32, field.bits(), low_terms]);
        let time = self.0.request(&[&request, &frame(a), &frame(b)])?;
        let count = match operation {
            Operation::Multiply => 1,
            Operation::Divide => 2,
            Operation::ExtendedGcd => 3,
        };
        let results = (0..count).map(|_| self.0.values());
        Ok((results.collect::<Result<_>>()?, time))
    }
}
