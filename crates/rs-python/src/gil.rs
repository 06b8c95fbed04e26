//! Letting other Python threads run during long work.

use pyo3::prelude::*;
use rs_codec::Error;

use crate::error::exception;

/// Taking the GIL back from a busy thread can cost milliseconds, so work of less than a few tens of
/// microseconds keeps it. Shards cost far less for each byte than words do for each symbol.
const LONG_SYMBOLS: usize = 2 << 10;
const LONG_SHARD_BYTES: usize = 128 << 10;
const LONG_BCH: usize = 512 << 10;

/// The size of a call's work.
#[derive(Clone, Copy)]
pub enum Work {
    Symbols(usize),
    ShardBytes(usize),
    Bch { bits: usize, errors: usize },
}

impl Work {
    /// Runs `job`, without the GIL if it is long, and turns its error into an exception.
    pub fn run<T: Send>(
        self,
        py: Python<'_>,
        job: impl FnOnce() -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        self.call(py, job).map_err(exception)
    }

    /// The same for a job with any result.
    pub fn call<T: Send>(self, py: Python<'_>, job: impl FnOnce() -> T + Send) -> T {
        let is_long = match self {
            Work::Symbols(count) => count >= LONG_SYMBOLS,
            Work::ShardBytes(count) => count >= LONG_SHARD_BYTES,
            Work::Bch { bits, errors } => bits.saturating_mul(errors) >= LONG_BCH,
        };
        if is_long { py.detach(job) } else { job() }
    }
}
