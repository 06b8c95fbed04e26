//! ISA-L's `gf_vect_mad`, which adds a multiple of one slice to another modulo 0x11D.

use std::time::Duration;

use anyhow::Result;
use gf2m::Backend;

use super::driver::{Driver, Source, frame};
use super::isal;
use super::peer::Missing;

const SOURCE: Source = Source {
    file: "isal_mad.c",
    header: "stdio.h",
    missing: Missing { name: "A C compiler", install: "apt-get install gcc" },
};

/// A running driver.
pub struct Mad(Driver);

impl Mad {
    /// Starts ISA-L's kernel for the instructions of our back end.
    pub fn start() -> Result<Self> {
        let (kernel, tables) = match Backend::active() {
            Backend::Avx2 => ("_avx2", "base"),
            Backend::Avx2Gfni => ("_avx2_gfni", "gfni"),
            Backend::Avx512Gfni => ("_avx512_gfni", "gfni"),
            _ => ("", "base"),
        };
        let library = isal::library()?;
        let directory = library.parent().expect("the library is in a directory");
        let flags = [
            format!("-DMAD=gf_vect_mad{kernel}"),
            format!("-DTABLES=ec_init_tables_{tables}"),
            library.display().to_string(),
            format!("-Wl,-rpath,{}", directory.display()),
        ];
        Driver::start(SOURCE.build(&format!("isal-mad{kernel}"), &flags)?).map(Self)
    }

    /// Adds `constant` times `source` to `target` repeatedly, with both `offset` bytes past the start
    /// of a cache line. Returns the sum and the time for all.
    pub fn add(
        &mut self,
        constant: u32,
        [target, source]: [&[u8]; 2],
        offset: usize,
        calls: usize,
    ) -> Result<(Vec<u8>, Duration)> {
        let [target, source] = [target, source].map(|bytes| [&vec![0; offset], bytes].concat());
        let request = frame(&[constant, offset as u32, calls as u32]);
        let time = self.0.request(&[request, target, source])?;
        Ok((self.0.bytes()?, time))
    }
}
