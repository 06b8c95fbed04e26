//! Tests of the `rsfec` binary. The ignored ones are the full-size checks:
//! `cargo test --release -p rs-cli -- --ignored`.

#[cfg(target_os = "linux")]
mod calls;
mod damage;
mod definition;
#[cfg(target_os = "linux")]
mod faults;
mod folders;
mod format;
mod interruption;
mod patterns;
mod safety;
mod support;
mod terminal;
mod usage;
