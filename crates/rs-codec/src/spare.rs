//! Scratch memory that a thread keeps from one call to the next.
//!
//! Allocating and clearing it afresh would cost as much as a short decode.

/// More than this many bytes are freed instead.
#[cfg(feature = "std")]
const KEPT_BYTES: usize = 64 << 20;

#[cfg(feature = "std")]
pub(crate) type Slot<T> = std::thread::LocalKey<core::cell::Cell<Option<alloc::boxed::Box<T>>>>;

/// Buffers whose contents do not matter between calls.
pub(crate) trait Spare: Default + 'static {
    #[cfg(feature = "std")]
    fn slot() -> &'static Slot<Self>;

    /// Roughly the memory held.
    #[cfg(feature = "std")]
    fn bytes(&self) -> usize;

    /// Lends this thread's buffers, or new ones if those are in use.
    #[cfg(feature = "std")]
    fn with<R>(job: impl FnOnce(&mut Self) -> R) -> R {
        let mut spare =
            Self::slot().try_with(|slot| slot.take()).ok().flatten().unwrap_or_default();
        let result = job(&mut spare);
        if spare.bytes() <= KEPT_BYTES {
            // This fails only while the thread ends, when there is nothing to keep them for.
            let _ = Self::slot().try_with(|slot| slot.set(Some(spare)));
        }
        result
    }

    /// Lends new buffers.
    #[cfg(not(feature = "std"))]
    fn with<R>(job: impl FnOnce(&mut Self) -> R) -> R {
        job(&mut Self::default())
    }
}

/// Implements [`Spare`], given the size.
macro_rules! spare {
    ($type:ty, |$this:ident| $bytes:expr) => {
        impl $crate::spare::Spare for $type {
            #[cfg(feature = "std")]
            fn slot() -> &'static $crate::spare::Slot<Self> {
                std::thread_local! {
                    static SLOT: core::cell::Cell<Option<alloc::boxed::Box<$type>>> =
                        const { core::cell::Cell::new(None) };
                }
                &SLOT
            }

            #[cfg(feature = "std")]
            fn bytes(&self) -> usize {
                let $this = self;
                $bytes
            }
        }
    };
}
pub(crate) use spare;

/// The first `len` elements of a buffer, which is replaced if it is too short.
pub(crate) fn at_least<T: Clone>(buffer: &mut alloc::vec::Vec<T>, len: usize, zero: T) -> &mut [T] {
    if buffer.len() < len {
        *buffer = alloc::vec::Vec::new();
        *buffer = alloc::vec![zero; len];
    }
    &mut buffer[..len]
}
