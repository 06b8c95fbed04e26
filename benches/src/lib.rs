//! What `cargo xtask bench`, `cargo xtask verify` and the Criterion benchmarks share: inputs,
//! and the peers.

pub mod filter;
pub mod peers;
pub mod polynomials;
pub mod stripes;
pub mod words;

use std::panic::{self, AssertUnwindSafe};

use anyhow::{Result, anyhow};

/// The source of every input. A seed gives the same stream on every machine.
pub type Random = rand::rngs::Xoshiro256PlusPlus;

/// The generator of the benchmarks, which gives each side of a comparison the same input.
pub fn fixed_random() -> Random {
    rand::SeedableRng::seed_from_u64(0)
}

/// `count` distinct random indices below `len`, in random order.
pub fn positions(rng: &mut Random, len: usize, count: usize) -> Vec<usize> {
    rand::seq::index::sample(rng, len, count).into_vec()
}

/// Turns a panic into an error, so that one bad row or check does not hide the others.
pub fn survive<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(anyhow!("it panicked")))
}
