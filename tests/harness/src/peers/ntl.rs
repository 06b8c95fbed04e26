//! NTL's polynomials over GF(2^m).

use std::time::Duration;

use anyhow::Result;
use gf2m::Field;

use super::driver::{Driver, Source, frame};
use super::peer::{Missing, Peer, debian_version};
use crate::polynomials::{List, Operation};

/// Victor Shoup's number theory library.
pub const PEER: Peer = Peer { name: "NTL", version: || debian_version("libntl-dev") };

const SOURCE: Source = Source {
    file: "ntl.cpp",
    header: "NTL/version.h",
    missing: Missing { name: PEER.name, install: "apt-get install g++ libntl-dev" },
};

/// A running NTL.
pub struct Ntl(Driver);

impl Ntl {
    /// Starts the driver.
    pub fn start() -> Result<Self> {
        Driver::start(SOURCE.build("ntl", &["-std=c++17", "-lntl", "-pthread"])?).map(Self)
    }

    /// NTL's results on these operands.
    pub fn apply(
        &mut self,
        operation: Operation,
        field: &Field,
        operands: &[List],
    ) -> Result<Vec<List>> {
        Ok(self.apply_to_each(operation, field, &[operands.to_vec()])?.0.remove(0))
    }

    /// NTL's results on each case's operands, and its time for all.
    pub fn apply_to_each(
        &mut self,
        operation: Operation,
        field: &Field,
        cases: &[Vec<List>],
    ) -> Result<(Vec<Vec<List>>, Duration)> {
        let low_terms = (field.polynomial() ^ (1 << field.bits())) as u32;
        let (count, operands) = (cases.len() as u32, cases[0].len() as u32);
        let mut request =
            vec![frame(&[operation as u32, field.bits(), low_terms, count, operands])];
        request.extend(cases.iter().flatten().map(|list| frame(list)));
        let time = self.0.request(&request)?;
        let mut results = || (0..self.0.values()?[0]).map(|_| self.0.values()).collect();
        Ok((cases.iter().map(|_| results()).collect::<Result<_>>()?, time))
    }
}
