//! Between arrays of integers and packed elements.

use alloc::vec::Vec;

use crate::{
    arith::Raw,
    linear::LinearMap,
    lines::{self, LANES, Line},
    simd::{Cpu, Lanes, Simd, SimdKernel},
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

/// An unsigned integer of at most 32 bits.
pub trait Word: Copy + Into<u32> {
    /// The low bits of `value`.
    fn truncate(value: u32) -> Self;
}

macro_rules! words {
    ($($word:ty),*) => {$(
        impl Word for $word {
            #[inline(always)]
            fn truncate(value: u32) -> Self {
                value as $word
            }
        }
    )*};
}
words!(u8, u16, u32);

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

// These two leave the vector code to the compiler, which has the back end's features here.

struct Pack<'a, T, const W: usize>(&'a mut [Line], usize, &'a [T]);

impl<T: Word, const W: usize> SimdKernel for Pack<'_, T, W> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let Pack(lines, first, words) = self;
        let blocks = lines.as_chunks_mut::<W>().0;
        let (head, words) = words.split_at(words.len().min(first.wrapping_neg() % LANES));
        let (whole, tail) = words.as_chunks::<LANES>();
        let start = first.div_ceil(LANES);
        for (block, words) in blocks[start..start + whole.len()].iter_mut().zip(whole) {
            let mut packed = [Line::ZERO; W];
            for (plane, line) in packed.iter_mut().enumerate() {
                for (byte, &word) in line.0.iter_mut().zip(words) {
                    *byte = (word.into() >> (8 * plane)) as u8;
                }
            }
            *block = packed;
        }
        for (first, words) in [(first, head), ((start + whole.len()) * LANES, tail)] {
            for (index, &word) in words.iter().enumerate() {
                lines::set(blocks, first + index, word.into());
            }
        }
    }
}

struct Unpack<'a, T, const W: usize>(&'a [Line], usize, &'a mut [T]);

impl<T: Word, const W: usize> SimdKernel for Unpack<'_, T, W> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let Unpack(lines, first, words) = self;
        let blocks = lines.as_chunks::<W>().0;
        let (head, words) = words.split_at_mut(words.len().min(first.wrapping_neg() % LANES));
        let (whole, tail) = words.as_chunks_mut::<LANES>();
        let start = first.div_ceil(LANES);
        for (block, words) in blocks[start..start + whole.len()].iter().zip(&mut *whole) {
            let block = [*block];
            for (lane, word) in words.iter_mut().enumerate() {
                *word = T::truncate(lines::get(&block, lane));
            }
        }
        for (first, words) in [(first, head), ((start + whole.len()) * LANES, tail)] {
            for (index, word) in words.iter_mut().enumerate() {
                *word = T::truncate(lines::get(blocks, first + index));
            }
        }
    }
}
