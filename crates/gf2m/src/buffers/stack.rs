//! Room on the stack that need not be cleared first.

use core::{mem::MaybeUninit, slice};

/// A list of values in lent room. Unlike those of other crates it is always inlined, so a kernel can
/// keep registers in it.
#[derive(Debug)]
pub struct Stack<'a, T> {
    room: &'a mut [MaybeUninit<T>],
    len: usize,
}

impl<'a, T: Copy> Stack<'a, T> {
    /// An empty one.
    #[inline(always)]
    pub fn new(room: &'a mut [MaybeUninit<T>]) -> Self {
        Stack { room, len: 0 }
    }

    /// Appends any value that `next` gives for the list so far and each number below `count`. It must
    /// have room for them.
    #[inline(always)]
    pub fn extend(&mut self, count: usize, mut next: impl FnMut(&[T], usize) -> Option<T>) {
        let (room, mut len) = (&mut *self.room, self.len);
        for number in 0..count {
            // SAFETY: that many have been written.
            let list = unsafe { slice::from_raw_parts(room.as_ptr().cast(), len) };
            if let Some(value) = next(list, number) {
                room[len].write(value);
                len += 1;
            }
        }
        self.len = len;
    }
}
