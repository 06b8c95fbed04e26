//! Decoding past half the distance, from what a receiver believes of each symbol.
//!
//! A *trial* decodes the word with some doubtful symbols erased, or replaced by their second
//! choices. [`trials`] draws them 64 at a time, and [`search`] sifts those in the lanes. The few
//! that pass are decoded singly, each to a *candidate*, which [`decode`] judges by its [`odds`].
//!
//! Floats are only added, multiplied, divided and compared, so every platform gets the same bits.

// Each module uses only those before it.
mod odds;
mod belief;
mod trials;
mod search;
mod decode;

pub use belief::Belief;
pub use decode::SoftReport;
