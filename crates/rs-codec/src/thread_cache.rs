//! All the memory that a thread keeps from one call to the next.
//!
//! Allocating and clearing its scratch afresh would cost as much as a short decode.

use core::any::Any;

/// The kinds of scratch. A call on shards may use both at once.
pub(crate) enum Kind {
    Words,
    Shards,
}

#[cfg(feature = "std")]
std::thread_local! {
    static KEPT: [core::cell::Cell<Option<alloc::boxed::Box<dyn Any>>>; 2] =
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

    /// Lends this thread's buffers, or new ones if those are in use.
    #[cfg(feature = "std")]
    #[inline]
    fn with<R>(job: impl FnOnce(&mut Self) -> R) -> R {
        let kept = KEPT.try_with(|kept| kept[Self::KIND as usize].take()).ok().flatten();
        let mut buffers = kept.and_then(|kept| kept.downcast::<Self>().ok()).unwrap_or_default();
        let result = job(&mut buffers);
        if buffers.bytes() <= KEPT_BYTES {
            // This fails only while the thread ends, when there is nothing to keep them for.
            let _ = KEPT.try_with(|kept| kept[Self::KIND as usize].set(Some(buffers)));
        }
        result
    }

    /// Lends new buffers.
    #[cfg(not(feature = "std"))]
    fn with<R>(job: impl FnOnce(&mut Self) -> R) -> R {
        job(&mut Self::default())
    }
}
