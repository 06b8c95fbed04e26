//! Criterion benchmarks for each layer of the stack.
//!
//! `cargo bench --manifest-path benches/Cargo.toml -- FILTER` runs those whose names match. Each
//! name starts with its crate, and `GF2M_BACKEND` chooses the back end.

mod codec;
mod field;
mod polynomials;

use std::time::Duration;

use criterion::Criterion;

fn main() -> anyhow::Result<()> {
    gf2m::Backend::from_env()?;
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
        .sample_size(20)
        .configure_from_args();
    field::benchmarks(&mut criterion)?;
    polynomials::transforms(&mut criterion)?;
    polynomials::arithmetic(&mut criterion)?;
    codec::codewords(&mut criterion)?;
    codec::shards(&mut criterion)?;
    criterion.final_summary();
    Ok(())
}

/// The fields with kernels of their own, and one with the general kernels.
const FIELD_BITS: [u32; 4] = [8, 12, 16, 32];
