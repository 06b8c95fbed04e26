//! Tests of the `rsfec` binary. The ignored ones are the full-size checks:
//! `cargo test --release -p rs-cli -- --ignored`.

mod damage;
mod format;
mod interruption;
mod safety;
mod support;
mod usage;
