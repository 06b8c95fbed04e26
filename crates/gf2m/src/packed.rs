//! Packed elements whose type says what they stand for.

use core::{marker::PhantomData, ops};

use crate::lines::{self, Line};

/// Whole blocks of elements in a `Role`, such as coefficients or values. Like a slice, it is only
/// ever behind a reference.
///
/// One role cannot be passed for another. Arithmetic does not care about roles, so this
/// dereferences to its lines, and `len` counts those.
#[derive(Debug)]
#[repr(transparent)]
pub struct Packed<Role>(PhantomData<Role>, [Line]);

impl<Role> Packed<Role> {
    /// Declares that `lines` have this role.
    #[inline(always)]
    pub fn of(lines: &[Line]) -> &Self {
        // SAFETY: `Self` is transparent over `[Line]`, and the lifetime is kept.
        unsafe { &*(core::ptr::from_ref(lines) as *const Self) }
    }

    /// Declares that `lines` have this role.
    #[inline(always)]
    pub fn of_mut(lines: &mut [Line]) -> &mut Self {
        // SAFETY: `Self` is transparent over `[Line]`, and the lifetime is kept.
        unsafe { &mut *(core::ptr::from_mut(lines) as *mut Self) }
    }

    /// Splits `line_count` lines off a scratch buffer. They hold whatever was there.
    #[inline]
    pub fn take<'a>(scratch: &mut &'a mut [Line], line_count: usize) -> &'a mut Self {
        Self::of_mut(lines::take(scratch, line_count))
    }

    /// A copy, in lines that are split off a scratch buffer.
    #[inline]
    pub fn copy_in<'a>(&self, scratch: &mut &'a mut [Line]) -> &'a mut Self {
        Self::take(scratch, self.len()).copy_from(self)
    }

    /// Overwrites it with `source`, which is as long.
    #[inline]
    pub fn copy_from(&mut self, source: &Self) -> &mut Self {
        self.1.copy_from_slice(source);
        self
    }

    /// The first `line_count` lines.
    #[inline]
    pub fn front(&self, line_count: usize) -> &Self {
        Self::of(&self.1[..line_count])
    }

    /// The first `line_count` lines.
    #[inline]
    pub fn front_mut(&mut self, line_count: usize) -> &mut Self {
        Self::of_mut(&mut self.1[..line_count])
    }

    /// The first `line_count` lines, and the rest.
    #[inline]
    pub fn split_lines(&self, line_count: usize) -> (&Self, &Self) {
        let (front, rest) = self.1.split_at(line_count);
        (Self::of(front), Self::of(rest))
    }

    /// The first `line_count` lines, and the rest.
    #[inline]
    pub fn split_lines_mut(&mut self, line_count: usize) -> (&mut Self, &mut Self) {
        let (front, rest) = self.1.split_at_mut(line_count);
        (Self::of_mut(front), Self::of_mut(rest))
    }

    /// The lower half and the upper half.
    #[inline]
    pub fn halves(&self) -> (&Self, &Self) {
        self.split_lines(self.len() / 2)
    }

    /// The lower half and the upper half.
    #[inline]
    pub fn halves_mut(&mut self) -> (&mut Self, &mut Self) {
        self.split_lines_mut(self.len() / 2)
    }
}

impl<Role> ops::Deref for Packed<Role> {
    type Target = [Line];

    #[inline(always)]
    fn deref(&self) -> &[Line] {
        &self.1
    }
}

impl<Role> ops::DerefMut for Packed<Role> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Line] {
        &mut self.1
    }
}
