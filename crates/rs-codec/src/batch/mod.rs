//! Calls on many words of one [`Code`](crate::Code), and on shorter ones.

// Each module uses only those before it.
mod report;
mod words;
mod shortened;
mod message;
#[cfg(feature = "rayon")]
mod parallel;

pub use report::{BatchReport, MessageReport};
