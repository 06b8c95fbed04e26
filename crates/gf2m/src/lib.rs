//! Arithmetic in the binary fields GF(2^m), for any m from 2 to 32 and any irreducible polynomial.
//!
//! ```
//! use gf2m::{Field, Vector};
//!
//! let field = Field::new(0x11B)?; // the field of AES
//! let (a, b) = (field.element(0x57)?, field.element(0x83)?);
//! assert_eq!((a * b).value(), 0xC1);
//! assert_eq!(a * b / b, a);
//!
//! // Here x generates only a fifth of the nonzero elements, and x + 1 all of them.
//! let (x, generator) = (field.element(2)?, field.primitive_element());
//! assert_eq!((x.order(), generator.value(), generator.order()), (Some(51), 3, Some(255)));
//! assert_eq!((x.minimal_polynomial(), generator.minimal_polynomial()), (0x11B, 0x11D));
//! assert_eq!(field.element(0x20)?.trace(), field.one());
//!
//! // Vectors use the CPU's widest instructions.
//! let mut vector = Vector::from_values(&field, &[1, 0x53, 0xCA])?;
//! vector.invert()?;
//! assert_eq!(vector.to_values(), [1, 0xCA, 0x53]);
//! # Ok::<(), gf2m::Error>(())
//! ```
//!
//! - [`Field`] is a field, chosen at run time.
//! - [`Element`] is one of its elements, with the usual operators.
//! - [`Vector`] is a packed sequence of elements.
//! - [`Multiplier`] scales and accumulates the caller's own slices, at the speed of a vector.
//! - [`Matrix`] inverts, solves, and combines rows of bytes.
//! - [`Backend`] lists and chooses the instruction sets.
//!
//! # Features
//!
//! - `std` (default) reads `GF2M_BACKEND`. Without it the crate is `no_std` and needs `alloc`.
//! - `rand` adds random elements and vectors.

#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

// Each module uses only those before it.
mod backend;
mod lines;
#[allow(unsafe_code)]
mod unsigned;
mod error;
mod byte_field;
mod linear;
mod modulus;
#[allow(unsafe_code)]
mod packed;
#[allow(unsafe_code)]
mod simd;
mod selection;
mod arith;
mod buffers;
mod ops;
mod field;
mod kept;
mod element;
mod structure;
mod vector;
mod multiplier;
mod matrix;

pub use backend::Backend;
pub use element::Element;
pub use error::Error;
pub use field::Field;
pub use matrix::Matrix;
pub use multiplier::Multiplier;
pub use unsigned::Value;
pub use vector::Vector;

/// Plumbing for the crates of this workspace. It may change in any release.
#[doc(hidden)]
pub mod raw {
    pub use crate::arith::{
        Arith, Kernel, LOG_TABLE_BITS, ProductTable, Scale, Single, Tabled, Working,
    };
    pub use crate::buffers::*;
    pub use crate::linear::{LinearMap, Span};
    pub use crate::lines::{LANES, LOG_LANES, Line, add, get, set, take, zeroed};
    pub use crate::modulus::standard_polynomial;
    pub use crate::ops::{FieldOps, LaneMap};
    pub use crate::packed::Packed;
    pub use crate::simd::{Cpu, Lanes, Simd, SimdKernel};
    pub use crate::unsigned::Unsigned;
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
