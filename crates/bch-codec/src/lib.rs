#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

// Each module uses only those before it.
mod poly_maker;
mod error;
mod bit_order;
mod series;
mod generator;
mod parity;
mod logarithms;
mod roots;
mod few_errors;
mod locator;
mod code;

pub use bit_order::BitOrder;
pub use code::{Bch, Corrections};
pub use error::Error;
