//! How many random cases the long sweeps take.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

static DIVISOR: AtomicUsize = AtomicUsize::new(1);

/// From now on, the sweeps take a fifth of their cases.
pub fn be_quick() {
    DIVISOR.store(5, Relaxed);
}

/// The cases to take of a sweep that has `all` of them.
pub fn cases(all: usize) -> usize {
    all / DIVISOR.load(Relaxed)
}
