//! Integers seen as bytes.

use core::slice;

/// An unsigned integer of at most 32 bits.
pub trait Word: Copy + Into<u32> {
    /// The low bits of `value`.
    fn truncate(value: u32) -> Self;
    /// The memory of `words`.
    fn bytes(words: &[Self]) -> &[u8];
    /// The memory of `words`.
    fn bytes_mut(words: &mut [Self]) -> &mut [u8];
}

macro_rules! words {
    ($($word:ty),*) => {$(
        impl Word for $word {
            #[inline(always)]
            fn truncate(value: u32) -> Self {
                value as $word
            }

            #[inline(always)]
            fn bytes(words: &[Self]) -> &[u8] {
                // SAFETY: the same memory and lifetime, and an integer has no padding.
                unsafe { slice::from_raw_parts(words.as_ptr().cast(), size_of_val(words)) }
            }

            #[inline(always)]
            fn bytes_mut(words: &mut [Self]) -> &mut [u8] {
                // SAFETY: as in `bytes`, and any bytes make a valid integer.
                unsafe { slice::from_raw_parts_mut(words.as_mut_ptr().cast(), size_of_val(words)) }
            }
        }
    )*};
}
words!(u8, u16, u32);
