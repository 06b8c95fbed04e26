//! Between arrays of integers and packed elements.

use alloc::vec::Vec;

use crate::{
    arith::Raw,
    linear::LinearMap,
    lines::{self, LANES, Line},
    simd::{Cpu, Lanes, Simd, SimdKernel, Word},
    with_planes,
};

/// A GF(2)-linear map on elements, for one or for a packed vector of them.
#[derive(Debug)]
pub struct LaneMap {
    single: LinearMap,
    cpu: Cpu,
    planes: usize,
    words: Vec<u64>,
}

impl LaneMap {
    /// Prepares `map` for vectors of `planes` bytes.
    pub fn new(map: LinearMap, cpu: Cpu, planes: usize) -> Self {
        let images: [u32; 32] = core::array::from_fn(|bit| map.apply(1 << bit));
        let mut words = Vec::new();
        cpu.store_maps(&images[..8 * planes], planes, &mut words);
        LaneMap { single: map, cpu, planes, words }
    }

    /// The image of one element.
    #[inline]
    pub fn apply(&self, x: u32) -> u32 {
        self.single.apply(x)
    }

    /// Replaces each element with its image.
    pub fn apply_all(&self, lines: &mut [Line]) {
        with_planes!(self.planes, W => self.cpu.run(Map::<W>(lines, &self.words)));
    }
}

struct Map<'a, const W: usize>(&'a mut [Line], &'a [u64]);

impl<const W: usize> SimdKernel for Map<'_, W> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let matrix = Lanes::<S, W>::load_matrix(simd, self.1);
        for block in self.0.as_chunks_mut().0 {
            for part in 0..S::PARTS {
                Lanes::load(simd, block, part).map(&matrix).store(block, part);
            }
        }
    }
}

impl Raw {
    /// Copies `words`, unconverted, to the elements from `first` on.
    pub fn pack<T: Word>(&self, lines: &mut [Line], first: usize, words: &[T]) {
        with_planes!(self.planes(), W => self.cpu().run(Pack::<T, W>(lines, first, words)));
    }

    /// Copies the elements from `first` on, unconverted, to `words`.
    pub fn unpack<T: Word>(&self, lines: &[Line], first: usize, words: &mut [T]) {
        with_planes!(self.planes(), W => self.cpu().run(Unpack::<T, W>(lines, first, words)));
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

struct Pack<'a, T, const W: usize>(&'a mut [Line], usize, &'a [T]);

impl<T: Word, const W: usize> SimdKernel for Pack<'_, T, W> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (Pack(lines, first, words), size) = (self, size_of::<T>());
        let (blocks, (head, whole)) =
            (lines.as_chunks_mut::<W>().0, whole_blocks(first, words.len()));
        let bytes = T::bytes(&words[head..]).chunks_exact(size * LANES);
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
        for range in [0..head, head + whole * LANES..words.len()] {
            for index in range {
                lines::set(blocks, first + index, words[index].into());
            }
        }
    }
}

struct Unpack<'a, T, const W: usize>(&'a [Line], usize, &'a mut [T]);

impl<T: Word, const W: usize> SimdKernel for Unpack<'_, T, W> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (Unpack(lines, first, words), size) = (self, size_of::<T>());
        let (blocks, (head, whole)) = (lines.as_chunks::<W>().0, whole_blocks(first, words.len()));
        let bytes = T::bytes_mut(&mut words[head..]).chunks_exact_mut(size * LANES);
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
        for range in [0..head, head + whole * LANES..words.len()] {
            for index in range {
                words[index] = T::truncate(lines::get(blocks, first + index));
            }
        }
    }
}
