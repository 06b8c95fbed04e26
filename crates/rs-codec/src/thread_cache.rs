//! Scratch memory that a thread keeps from one call to the next.
//!
//! Allocating and clearing it afresh would cost as much as a short decode.

/// More than this many bytes are freed instead.
#[cfg(feature = "std")]
const KEPT_BYTES: usize = 64 << 20;

#[cfg(feature = "std")]
pub(crate) type Cache<T> = std::thread::LocalKey<core::cell::Cell<Option<alloc::boxed::Box<T>>>>;

/// Buffers whose contents do not matter between calls.
pub(crate) trait ThreadCached: Default + 'static {
    #[cfg(feature = "std")]
    fn cache() -> &'static Cache<Self>;

    /// Roughly the memory held.
    #[cfg(feature = "std")]
    fn bytes(&self) -> usize;

    /// Lends this thread's buffers, or new ones if those are in use.
    #[cfg(feature = "std")]
    fn with<R>(job: impl FnOnce(&mut Self) -> R) -> R {
        let mut buffers =
            Self::cache().try_with(|cache| cache.take()).ok().flatten().unwrap_or_default();
        let result = job(&mut buffers);
        if buffers.bytes() <= KEPT_BYTES {
            // This fails only while the thread ends, when there is nothing to keep them for.
            let _ = Self::cache().try_with(|cache| cache.set(Some(buffers)));
        }
        result
    }

    /// Lends new buffers.
    #[cfg(not(feature = "std"))]
    fn with<R>(job: impl FnOnce(&mut Self) -> R) -> R {
        job(&mut Self::default())
    }
}

/// Implements [`ThreadCached`], given the size.
macro_rules! thread_cached {
    ($type:ty, |$this:ident| $bytes:expr) => {
        impl $crate::thread_cache::ThreadCached for $type {
            #[cfg(feature = "std")]
            fn cache() -> &'static $crate::thread_cache::Cache<Self> {
                std::thread_local! {
                    static CACHE: core::cell::Cell<Option<alloc::boxed::Box<$type>>> =
                        const { core::cell::Cell::new(None) };
                }
                &CACHE
            }

            #[cfg(feature = "std")]
            fn bytes(&self) -> usize {
                let $this = self;
                $bytes
            }
        }
    };
}
pub(crate) use thread_cached;
