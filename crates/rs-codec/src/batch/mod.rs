//! Calls on many words of one [`Code`](crate::Code), and on shorter ones.
//!
//! Short words go 64 at a time to [`lanes`](crate::lanes), and all others one at a time to the
//! engine. The outcome is the same.

// Each module uses only those before it.
mod report;
mod frames;
mod crossover;
mod run;
mod words;
mod shortened;
mod message;
#[cfg(feature = "rayon")]
mod parallel;

pub use report::{BatchReport, MessageReport};
