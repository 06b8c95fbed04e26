//! Between arrays of integers and packed elements.
//!
//! Whole blocks go through a kernel on the integers' bytes, which is compiled once for all callers.

use core::ops::Range;

use super::FieldOps;
use crate::{
    lines::{self, LANES, Line},
    simd::{Simd, SimdKernel},
    unsigned::Unsigned,
    with_planes,
};

impl FieldOps {
    /// Copies `integers`, unconverted, to the elements from `first` on, which `lines` must hold.
    pub fn pack<T: Unsigned>(&self, lines: &mut [Line], first: usize, integers: &[T]) {
        let whole = whole_blocks(first, integers.len());
        if !whole.is_empty() {
            let blocks = &mut lines[self.lines_for(first)..self.lines_for(first + whole.end)];
            self.pack_blocks(blocks, T::bytes(&integers[whole.clone()]), size_of::<T>());
        }
        with_planes!(self.planes(), W => {
            for (start, part) in [(0, &integers[..whole.start]), (whole.end, &integers[whole.end..])] {
                let (block, lane) = ((first + start) / LANES, (first + start) % LANES);
                let Some(block) = lines.as_chunks_mut::<W>().0.get_mut(block) else { break };
                for (plane, line) in block.iter_mut().enumerate() {
                    for (byte, &integer) in line.0[lane..].iter_mut().zip(part) {
                        *byte = (integer.into() >> (8 * plane)) as u8;
                    }
                }
            }
        });
    }

    /// Copies the elements from `first` on, which `lines` must hold, unconverted to `integers`.
    pub fn unpack<T: Unsigned>(&self, lines: &[Line], first: usize, integers: &mut [T]) {
        let whole = whole_blocks(first, integers.len());
        if !whole.is_empty() {
            let blocks = &lines[self.lines_for(first)..self.lines_for(first + whole.end)];
            self.unpack_blocks(blocks, T::bytes_mut(&mut integers[whole.clone()]), size_of::<T>());
        }
        with_planes!(self.planes(), W => {
            for index in (0..whole.start).chain(whole.end..integers.len()) {
                integers[index] = T::truncate(lines::get::<W>(lines.as_chunks().0, first + index));
            }
        });
    }

    #[inline(never)]
    fn pack_blocks(&self, lines: &mut [Line], bytes: &[u8], size: usize) {
        let planes = self.planes();
        with_planes!(size, SIZE => self.cpu().run(Pack::<SIZE> { lines, planes, bytes }));
    }

    #[inline(never)]
    fn unpack_blocks(&self, lines: &[Line], bytes: &mut [u8], size: usize) {
        let planes = self.planes();
        with_planes!(size, SIZE => self.cpu().run(Unpack::<SIZE> { lines, planes, bytes }));
    }
}

/// Those of `len` integers that fill whole blocks, if the first is element `first`.
#[inline]
fn whole_blocks(first: usize, len: usize) -> Range<usize> {
    let head = len.min(first.wrapping_neg() % LANES);
    head..len - (len - head) % LANES
}

/// Which byte of an integer of `size` bytes holds a plane, in memory.
#[inline(always)]
const fn byte_of(plane: usize, size: usize) -> usize {
    if cfg!(target_endian = "big") { size - 1 - plane } else { plane }
}

/// From integers of `SIZE` bytes to whole blocks.
struct Pack<'a, const SIZE: usize> {
    lines: &'a mut [Line],
    planes: usize,
    bytes: &'a [u8],
}

impl<const SIZE: usize> SimdKernel for Pack<'_, SIZE> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Pack { lines, planes, bytes } = self;
        for (block, bytes) in lines.chunks_exact_mut(planes).zip(bytes.chunks_exact(SIZE * LANES)) {
            for part in 0..S::PARTS {
                let lane = part * S::LANES;
                let mut x = [simd.splat(0); 4];
                for (i, x) in x[..SIZE].iter_mut().enumerate() {
                    *x = simd.load(&bytes[SIZE * lane + i * S::LANES..]);
                }
                if SIZE == 4 {
                    ((x[0], x[2]), (x[1], x[3])) = (simd.unzip(x[0], x[1]), simd.unzip(x[2], x[3]));
                    ((x[0], x[2]), (x[1], x[3])) = (simd.unzip(x[0], x[1]), simd.unzip(x[2], x[3]));
                } else if SIZE == 2 {
                    (x[0], x[1]) = simd.unzip(x[0], x[1]);
                }
                for plane in 0..4 {
                    if let Some(line) = block.get_mut(plane) {
                        let byte = if plane < SIZE { byte_of(plane, SIZE) } else { plane };
                        simd.store(&mut line.0[lane..], x[byte]);
                    }
                }
            }
        }
    }
}

/// From whole blocks to integers of `SIZE` bytes.
struct Unpack<'a, const SIZE: usize> {
    lines: &'a [Line],
    planes: usize,
    bytes: &'a mut [u8],
}

impl<const SIZE: usize> SimdKernel for Unpack<'_, SIZE> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Unpack { lines, planes, bytes } = self;
        for (block, bytes) in lines.chunks_exact(planes).zip(bytes.chunks_exact_mut(SIZE * LANES)) {
            for part in 0..S::PARTS {
                let lane = part * S::LANES;
                let mut x = [simd.splat(0); 4];
                for plane in 0..SIZE {
                    if let Some(line) = block.get(plane) {
                        x[byte_of(plane, SIZE)] = simd.load(&line.0[lane..]);
                    }
                }
                if SIZE == 4 {
                    ((x[0], x[1]), (x[2], x[3])) = (simd.zip(x[0], x[2]), simd.zip(x[1], x[3]));
                    ((x[0], x[1]), (x[2], x[3])) = (simd.zip(x[0], x[2]), simd.zip(x[1], x[3]));
                } else if SIZE == 2 {
                    (x[0], x[1]) = simd.zip(x[0], x[1]);
                }
                for (i, x) in x[..SIZE].iter().enumerate() {
                    simd.store(&mut bytes[SIZE * lane + i * S::LANES..], *x);
                }
            }
        }
    }
}
