//! The erasure libraries over GF(2^8) that have drivers: ISA-L, Jerasure and zfec.

use std::time::Duration;

use anyhow::{Result, ensure};

use super::driver::{Driver, Source, frame};
use super::isal;
pub use super::isal::ISAL;
use super::peer::Missing;
use super::pip::{self, Package};
use crate::stripes::{Shape, Stripe, stride};

const ZFEC: Package = Package { name: "zfec", version: "1.6.0.0" };

const ISAL_SOURCE: Source = Source {
    file: "isal.c",
    header: "stdio.h",
    missing: Missing { name: "A C compiler", install: "apt-get install gcc" },
};
const JERASURE_SOURCE: Source = Source {
    file: "jerasure.c",
    header: "jerasure.h",
    missing: Missing { name: "Jerasure", install: "apt-get install gcc libjerasure-dev" },
};

/// A library, and which of its codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Library {
    /// ISA-L with `gf_gen_cauchy1_matrix`.
    IsalCauchy,
    /// ISA-L with `gf_gen_rs_matrix`.
    IsalPowers,
    /// Jerasure's `reed_sol_van`. Its shards must be a multiple of 8 bytes long.
    Jerasure,
    /// zfec.
    Zfec,
}

/// How shards are rebuilt. The order is that of `drivers/stripes.h`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The parity, by tables that are made beforehand.
    Encode,
    /// Any shards. The time includes inverting a matrix and making tables.
    Recover,
    /// Any shards, with those made beforehand.
    RecoverAsPlanned,
}

/// How often a step is done under one reading of the clock.
#[derive(Clone, Copy, Debug)]
pub struct Repeats {
    /// Copies of the stripe, which are taken in turn.
    pub copies: usize,
    /// Passes over them.
    pub passes: usize,
}

impl Repeats {
    /// No repeats.
    pub const ONCE: Self = Self { copies: 1, passes: 1 };

    /// The number of times in all.
    pub fn count(self) -> usize {
        self.copies * self.passes
    }
}

/// A running library, and the stripe that it holds.
pub struct Coder {
    driver: Driver,
    shape: Shape,
    repeats: Repeats,
    /// A stripe that goes to the driver with the next request.
    unsent: Vec<u8>,
}

impl Coder {
    /// Gets the library unless it comes from Debian, and starts its driver.
    pub fn start(library: Library) -> Result<Self> {
        let driver = match library {
            Library::IsalCauchy => isal("gf_gen_cauchy1_matrix")?,
            Library::IsalPowers => isal("gf_gen_rs_matrix")?,
            Library::Jerasure => {
                let flags = ["-I/usr/include/jerasure", "-lJerasure"];
                Driver::start(JERASURE_SOURCE.build("jerasure", &flags)?)?
            }
            Library::Zfec => pip::start("zfec_stripes.py", &[], &ZFEC.install()?)?,
        };
        Ok(Self { driver, shape: Shape::new(0, 0, 0), repeats: Repeats::ONCE, unsent: Vec::new() })
    }

    /// Gives the library another stripe.
    pub fn load(&mut self, shape: Shape, stripe: &Stripe, repeats: Repeats) {
        (self.shape, self.repeats, self.unsent) = (shape, repeats, stripe.concat());
    }

    /// Has it overwrite and rebuild the `lost` shards. Returns them, and the time for all repeats.
    pub fn rebuild(&mut self, step: Step, lost: &[usize]) -> Result<(Vec<Vec<u8>>, Duration)> {
        ensure!(lost.is_sorted(), "the lost shards must be in ascending order");
        let (Shape { data, parity, bytes }, Repeats { copies, passes }) =
            (self.shape, self.repeats);
        let request = [step as usize, data, parity, bytes, stride(bytes), copies, passes];
        let numbers = |numbers: &[usize]| frame(&Vec::from_iter(numbers.iter().map(|&n| n as u32)));
        let stripe = std::mem::take(&mut self.unsent);
        let time = self.driver.request(&[numbers(&request), stripe, numbers(lost)])?;
        Ok((lost.iter().map(|_| self.driver.bytes()).collect::<Result<_>>()?, time))
    }
}

fn isal(generator: &str) -> Result<Driver> {
    let library = isal::library()?;
    let directory = library.parent().expect("the library is in a directory").display().to_string();
    let (define, library) = (format!("-DGENERATOR={generator}"), library.display().to_string());
    let mut flags = vec![&define, &library, "-Xlinker", "-rpath", "-Xlinker", &directory];
    // ISA-L is held to the instructions that we are held to.
    let backend = std::env::var("GF2M_BACKEND").unwrap_or_default();
    let (name, calls): (_, &[_]) = match &backend[..] {
        "avx2" => (
            "avx2",
            &["-Dec_encode_data=ec_encode_data_avx2", "-Dec_init_tables=ec_init_tables_base"],
        ),
        "avx2-gfni" => (
            "avx2-gfni",
            &["-Dec_encode_data=ec_encode_data_avx2_gfni", "-Dec_init_tables=ec_init_tables_gfni"],
        ),
        _ => ("best", &[]),
    };
    flags.extend(calls);
    Driver::start(ISAL_SOURCE.build(&format!("isal-{generator}-{name}"), &flags)?)
}
