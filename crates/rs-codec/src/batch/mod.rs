//! Calls on many words of one [`Code`](crate::Code), and on shorter ones.
//!
//! Words go 64 at a time to [`lanes`](crate::lanes) where the code's [`Plan`](crate::plan::Plan)
//! says so, and otherwise one at a time. The outcome is the same.

// Each module uses only those before it.
mod transpose;
mod frames;
mod report;
mod run;
mod words;
mod shortened;
mod message;
#[cfg(feature = "rayon")]
mod parallel;

pub use report::{BatchReport, MessageReport};
