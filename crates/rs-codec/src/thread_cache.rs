//! All the memory that a thread keeps from one call to the next.
//!
//! Allocating and clearing its scratch afresh would cost as much as a short decode.

use alloc::boxed::Box;
use core::{any::Any, ops};

/// The kinds of scratch. A call on shards may use both at once.
pub(crate) enum Kind {
    Words,
    Shards,
}

#[cfg(feature = "std")]
std::thread_local! {
    static KEPT: [core::cell::Cell<Option<Box<dyn Any>>>; 2] =
        const { [const { core::cell::Cell::new(None) }; 2] };
}

/// Scratch of more than this many bytes is freed instead.
#[cfg(feature = "std")]
const KEPT_BYTES: usize = 64 << 20;

/// Frees the scratch memory that this thread keeps between calls: at most 64 MiB for words and
/// batches, and as much for shards. Later calls allocate it again.
///
/// A thread that ends frees it too. Without the `std` feature nothing is kept. For the threads of a
/// rayon pool, call this through its `broadcast`.
pub fn release_thread_memory() {
    #[cfg(feature = "std")]
    let _ = KEPT.try_with(|kept| kept.iter().for_each(|slot| slot.set(None)));
}

/// Buffers whose contents do not matter between calls.
pub(crate) trait ThreadCached: Default + Any {
    /// No two types have the same.
    #[cfg_attr(not(feature = "std"), expect(dead_code))]
    const KIND: Kind;

    /// The memory held.
    #[cfg(feature = "std")]
    fn bytes(&self) -> usize;

    /// Borrows this thread's buffers, or new ones if those are in use.
    #[inline]
    fn of_thread() -> Borrowed<Self> {
        #[cfg(feature = "std")]
        let kept = KEPT.try_with(|kept| kept[Self::KIND as usize].take()).ok().flatten();
        #[cfg(not(feature = "std"))]
        let kept: Option<Box<dyn Any>> = None;
        Borrowed(kept.and_then(|kept| kept.downcast().ok()).or_else(new))
    }
}

#[cold]
fn new<T: Default>() -> Option<Box<T>> {
    Some(Box::default())
}

/// Buffers that go back to the thread when this is dropped, and are `None` only then.
pub(crate) struct Borrowed<T: ThreadCached>(Option<Box<T>>);

impl<T: ThreadCached> ops::Deref for Borrowed<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().expect("it has not been dropped")
    }
}

impl<T: ThreadCached> ops::DerefMut for Borrowed<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.0.as_mut().expect("it has not been dropped")
    }
}

#[cfg(feature = "std")]
impl<T: ThreadCached> Drop for Borrowed<T> {
    fn drop(&mut self) {
        if let Some(buffers) = self.0.take().filter(|buffers| buffers.bytes() <= KEPT_BYTES) {
            // This fails only while the thread ends, when there is nothing to keep them for.
            let _ = KEPT.try_with(|kept| kept[T::KIND as usize].set(Some(buffers)));
        }
    }
}
