//! Allocation that fails with [`Error::OutOfMemory`] rather than end the process.
//!
//! A code's sizes often come from a file's header, so a word code's tables and workspace are
//! allocated here. Shards number at most 2^16, and the lists that go by them are allocated plainly.

use alloc::vec::Vec;

use crate::Error;

impl Error {
    /// From the bytes that a crate below could not allocate.
    pub(crate) fn lacking(bytes: u64) -> Error {
        Error::OutOfMemory { bytes }
    }
}

/// An empty vector with room for `capacity` elements. Its memory is not touched, so this is quick.
#[inline(never)]
pub(crate) fn with_capacity<T>(capacity: usize) -> Result<Vec<T>, Error> {
    let mut vector = Vec::new();
    let bytes = (capacity as u64).saturating_mul(size_of::<T>() as u64);
    vector.try_reserve_exact(capacity).map_err(|_| Error::OutOfMemory { bytes })?;
    Ok(vector)
}

/// `len` copies of `value`.
#[inline(never)]
pub(crate) fn filled<T: Clone>(len: usize, value: T) -> Result<Vec<T>, Error> {
    let mut vector = with_capacity(len)?;
    vector.resize(len, value);
    Ok(vector)
}

pub(crate) fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>, Error> {
    let mut vector = with_capacity(items.len())?;
    vector.extend(items);
    Ok(vector)
}

/// Checks that this much more memory can be had, before work that is long or that allocates in
/// another crate.
pub(crate) fn probe(bytes: u64) -> Result<(), Error> {
    let capacity = usize::try_from(bytes).map_err(|_| Error::OutOfMemory { bytes })?;
    // Otherwise the compiler may drop the allocation, and assume that it succeeded.
    core::hint::black_box(with_capacity::<u8>(capacity)?);
    Ok(())
}

/// The first `len` elements of a buffer. If it is too short, one filled with `value` replaces it.
#[inline]
pub(crate) fn grow<T: Clone>(buffer: &mut Vec<T>, len: usize, value: T) -> Result<&mut [T], Error> {
    if buffer.len() < len {
        refill(buffer, len, value)?;
    }
    Ok(&mut buffer[..len])
}

/// Empties a list, and makes room in it for `capacity` elements.
#[inline]
pub(crate) fn clear_for<T>(list: &mut Vec<T>, capacity: usize) -> Result<(), Error> {
    list.clear();
    if list.capacity() < capacity { replace(list, capacity) } else { Ok(()) }
}

/// Makes room in a list for `more` elements, keeping those that it has.
#[inline]
pub(crate) fn make_room<T>(list: &mut Vec<T>, more: usize) -> Result<(), Error> {
    let bytes = (list.len() as u64 + more as u64).saturating_mul(size_of::<T>() as u64);
    list.try_reserve(more).map_err(|_| Error::OutOfMemory { bytes })
}

/// Frees the old memory first, so that the two are never held together.
#[cold]
fn replace<T>(vector: &mut Vec<T>, capacity: usize) -> Result<(), Error> {
    *vector = Vec::new();
    *vector = with_capacity(capacity)?;
    Ok(())
}

#[cold]
fn refill<T: Clone>(vector: &mut Vec<T>, len: usize, value: T) -> Result<(), Error> {
    *vector = Vec::new();
    *vector = filled(len, value)?;
    Ok(())
}

/// The memory that a vector holds.
#[cfg(feature = "std")]
#[inline]
pub(crate) fn bytes<T>(vector: &Vec<T>) -> usize {
    vector.capacity() * size_of::<T>()
}
