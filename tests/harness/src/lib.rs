//! What `cargo xtask verify` and the benchmarks share: inputs, and the peers.
//!
//! `cargo xtask bench --against` builds this crate on the libraries of other commits. So a call
//! that older ones lack goes under a feature, or into a file of its own in `peers/`.
//!
//! Each module uses only those before it.

pub mod command_line;

pub mod products;

pub mod random;

pub mod words;

pub mod stripes;

pub mod polynomials;

pub mod peers;
