//! Other implementations, for comparison only. Each module uses only those before it.

mod peer;

mod driver;

mod pip;

mod isal;

pub mod bchlib;
pub mod erasure;
pub mod libfec;
pub mod mad;
pub mod ntl;
pub mod p3;
pub mod par2;
pub mod reedsolo;
pub mod simd;

pub use self::peer::{Missing, Peer, locked_version};
