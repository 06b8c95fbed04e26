//! Tests of the `rsfec` binary. The ignored ones are the full-size checks:
//! `cargo test --release -p rs-cli -- --ignored`.

#[cfg(target_os = "linux")]
mod calls;
mod damage;
mod definition;
#[cfg(target_os = "linux")]
mod faults;
mod exclusion;
mod folders;
mod format;
mod interruption;
#[cfg(target_os = "linux")]
mod limits;
mod losses;
mod patterns;
#[cfg(target_os = "linux")]
mod races;
mod safety;
mod support;
mod terminal;
mod usage;
