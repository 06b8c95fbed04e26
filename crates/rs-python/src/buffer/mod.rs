//! Python's buffers as slices. All of the crate's `unsafe` code is here, but for two calls in
//! `lists`.
//!
//! A buffer that is contiguous and aligned is used where it lies. Any other is copied in C order,
//! and copied back after a call that changed it.
//!
//! An exporter keeps its memory in place while a view is held, but nothing stops another thread
//! from writing to it. As with `hashlib` or `socket.recv_into`, that is the caller's to prevent.

// Each module uses only those before it.
mod view;
mod overlap;
mod loan;

pub use loan::{Input, Item, Output, change};
pub use view::{Name, View};
