//! Between arrays of integers and packed elements.

use super::FieldOps;
use crate::{
    lines::{self, LANES, Line},
    simd::{Lanes, Simd, SimdKernel},
    unsigned::Unsigned,
    with_planes,
};

impl FieldOps {
    /// Copies `integers`, unconverted, to the elements from `first` on.
    pub fn pack<T: Unsigned>(&self, lines: &mut [Line], first: usize, integers: &[T]) {
        with_planes!(self.planes(), W => self.cpu().run(Pack::<T, W> { lines, first, integers }));
    }

    /// Copies the elements from `first` on, unconverted, to `integers`.
    pub fn unpack<T: Unsigned>(&self, lines: &[Line], first: usize, integers: &mut [T]) {
        with_planes!(self.planes(), W => self.cpu().run(Unpack::<T, W> { lines, first, integers }));
    }
}

/// Splits `len` elements from `first` on into those before the first whole block, and the number
/// of whole blocks.
#[inline(always)]
fn whole_blocks(first: usize, len: usize) -> (usize, usize) {
    let head = len.min(first.wrapping_neg() % LANES);
    (head, (len - head) / LANES)
}

/// Which byte of a `T` in memory holds a plane.
#[inline(always)]
fn byte_of<T>(plane: usize) -> usize {
    if cfg!(target_endian = "big") { size_of::<T>() - 1 - plane } else { plane }
}

struct Pack<'a, T, const W: usize> {
    lines: &'a mut [Line],
    first: usize,
    integers: &'a [T],
}

impl<T: Unsigned, const W: usize> SimdKernel for Pack<'_, T, W> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (Pack { lines, first, integers }, size) = (self, size_of::<T>());
        let (blocks, (head, whole)) =
            (lines.as_chunks_mut::<W>().0, whole_blocks(first, integers.len()));
        let bytes = T::bytes(&integers[head..]).chunks_exact(size * LANES);
        for (block, bytes) in blocks[first.div_ceil(LANES)..][..whole].iter_mut().zip(bytes) {
            for part in 0..S::PARTS {
                let mut x = [simd.splat(0); 4];
                for (i, x) in x[..size].iter_mut().enumerate() {
                    *x = simd.load(&bytes[(size * part + i) * S::LANES..]);
                }
                if size == 4 {
                    ((x[0], x[2]), (x[1], x[3])) = (simd.unzip(x[0], x[1]), simd.unzip(x[2], x[3]));
                    ((x[0], x[2]), (x[1], x[3])) = (simd.unzip(x[0], x[1]), simd.unzip(x[2], x[3]));
                } else if size == 2 {
                    (x[0], x[1]) = simd.unzip(x[0], x[1]);
                }
                let mut lanes = Lanes::<S, W>::zero(simd);
                for plane in 0..W.min(size) {
                    lanes.planes[plane] = x[byte_of::<T>(plane)];
                }
                lanes.store(block, part);
            }
        }
        for range in [0..head, head + whole * LANES..integers.len()] {
            for index in range {
                lines::set(blocks, first + index, integers[index].into());
            }
        }
    }
}

struct Unpack<'a, T, const W: usize> {
    lines: &'a [Line],
    first: usize,
    integers: &'a mut [T],
}

impl<T: Unsigned, const W: usize> SimdKernel for Unpack<'_, T, W> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (Unpack { lines, first, integers }, size) = (self, size_of::<T>());
        let (blocks, (head, whole)) =
            (lines.as_chunks::<W>().0, whole_blocks(first, integers.len()));
        let bytes = T::bytes_mut(&mut integers[head..]).chunks_exact_mut(size * LANES);
        for (block, bytes) in blocks[first.div_ceil(LANES)..][..whole].iter().zip(bytes) {
            for part in 0..S::PARTS {
                let (lanes, mut x) = (Lanes::load(simd, block, part), [simd.splat(0); 4]);
                for plane in 0..W.min(size) {
                    x[byte_of::<T>(plane)] = lanes.planes[plane];
                }
                if size == 4 {
                    ((x[0], x[1]), (x[2], x[3])) = (simd.zip(x[0], x[2]), simd.zip(x[1], x[3]));
                    ((x[0], x[1]), (x[2], x[3])) = (simd.zip(x[0], x[2]), simd.zip(x[1], x[3]));
                } else if size == 2 {
                    (x[0], x[1]) = simd.zip(x[0], x[1]);
                }
                for (i, x) in x[..size].iter().enumerate() {
                    simd.store(&mut bytes[(size * part + i) * S::LANES..], *x);
                }
            }
        }
        for range in [0..head, head + whole * LANES..integers.len()] {
            for index in range {
                integers[index] = T::truncate(lines::get(blocks, first + index));
            }
        }
    }
}
