//! Integers and lines seen as bytes.

use core::slice;

use crate::lines::Line;

/// An unsigned integer of at most 32 bits.
pub trait Unsigned: Copy + Into<u32> {
    /// The low bits of `value`.
    fn truncate(value: u32) -> Self;
    /// The memory of `integers`.
    fn bytes(integers: &[Self]) -> &[u8];
    /// The memory of `integers`.
    fn bytes_mut(integers: &mut [Self]) -> &mut [u8];
}

/// An integer type that holds the [value](crate::Element::value) of an element: `u8`, `u16` or
/// `u32`. No other type may implement it.
pub trait Value: Unsigned {}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Value for $integer {}

        impl Unsigned for $integer {
            #[inline(always)]
            fn truncate(value: u32) -> Self {
                value as $integer
            }

            #[inline(always)]
            fn bytes(integers: &[Self]) -> &[u8] {
                // SAFETY: the same memory and lifetime, and an integer has no padding.
                unsafe { slice::from_raw_parts(integers.as_ptr().cast(), size_of_val(integers)) }
            }

            #[inline(always)]
            fn bytes_mut(integers: &mut [Self]) -> &mut [u8] {
                // SAFETY: as in `bytes`, and any bytes make a valid integer.
                unsafe { slice::from_raw_parts_mut(integers.as_mut_ptr().cast(), size_of_val(integers)) }
            }
        }
    )*};
}
integers!(u8, u16, u32);

impl Line {
    /// The memory of `lines`.
    #[inline(always)]
    pub fn bytes(lines: &[Line]) -> &[u8] {
        // SAFETY: the same memory and lifetime. A line is 64 bytes with no padding.
        unsafe { slice::from_raw_parts(lines.as_ptr().cast(), size_of_val(lines)) }
    }

    /// The memory of `lines`.
    #[inline(always)]
    pub fn bytes_mut(lines: &mut [Line]) -> &mut [u8] {
        // SAFETY: as in `bytes`, and any bytes make a valid line.
        unsafe { slice::from_raw_parts_mut(lines.as_mut_ptr().cast(), size_of_val(lines)) }
    }
}
