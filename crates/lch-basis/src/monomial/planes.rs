//! A conversion's additions, on whole registers.
//!
//! Each byte plane of the coefficients is copied into one run of bytes, so that a shift is just
//! another address. That serves every addition of at least a line. The shorter ones stay within
//! *chunks* of 128 coefficients. For those, a *tile* of 64 chunks is transposed, so that each
//! coefficient of a chunk becomes a line, with a chunk in each lane.

use alloc::vec;
use core::ops::Range;

use gf2m::{
    raw::{Arith, FieldOps, Kernel, LANES, Lanes, Line, Simd, SimdKernel},
    unrolled,
};

use super::steps::Addition;

/// The coefficients in a chunk.
const CHUNK: usize = 2 * LANES;
/// The coefficients in a tile.
const TILE: usize = CHUNK * LANES;

/// Does the additions to packed coefficients.
pub(super) fn apply(ops: &FieldOps, additions: &[Addition], lines: &mut [Line]) {
    let len = ops.elements_in(lines);
    // The odd line keeps the planes out of each other's cache sets.
    let stride = len.next_power_of_two().max(TILE) + LANES;
    let mut bytes = vec![0; ops.planes() * stride + TILE + LANES];
    let aligned = bytes.as_ptr().align_offset(LANES) % LANES;
    let (spare_tile, bytes) = bytes[aligned..].split_at_mut(TILE);
    let start_of = |line: usize| line % ops.planes() * stride + line / ops.planes() * LANES;
    for (index, line) in lines.iter().enumerate() {
        bytes[start_of(index)..][..LANES].copy_from_slice(&line.0);
    }

    for additions in additions.chunk_by(|a, b| (a.period <= CHUNK) == (b.period <= CHUNK)) {
        if additions[0].period > CHUNK {
            Add { bytes, stride, additions, range: 0..len, width: 1 }.apply(ops);
            continue;
        }
        for tile in (0..len).step_by(TILE) {
            for plane in bytes.chunks_exact_mut(stride) {
                ops.cpu().run(Transpose::<false> { tile: &mut plane[tile..], spare_tile });
            }
            Add { bytes, stride, additions, range: tile..tile + TILE, width: LANES }.apply(ops);
            for plane in bytes.chunks_exact_mut(stride) {
                ops.cpu().run(Transpose::<true> { tile: &mut plane[tile..], spare_tile });
            }
        }
    }

    for (index, line) in lines.iter_mut().enumerate() {
        line.0.copy_from_slice(&bytes[start_of(index)..][..LANES]);
    }
}

/// Does additions whose coefficients are `width` bytes of each plane, and whole lines in all.
struct Add<'a> {
    bytes: &'a mut [u8],
    /// From the start of one plane to the next.
    stride: usize,
    additions: &'a [Addition],
    /// The bytes of each plane to work on. Any later ones that a period reaches are zero.
    range: Range<usize>,
    width: usize,
}

impl Add<'_> {
    /// In a Cantor basis every factor is 1, and additions alone win `poly/multiply/32767/with-conversion`.
    fn apply(self, ops: &FieldOps) {
        if self.additions.iter().all(|addition| addition.factor == 1) {
            ops.cpu().run(self)
        } else {
            ops.run(self)
        }
    }
}

impl SimdKernel for Add<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Add { bytes, stride, additions, range, width } = self;
        for plane in bytes.chunks_exact_mut(stride) {
            for addition in additions {
                for (from, to, count) in addition.runs(range.clone(), width) {
                    let (targets, sources) = plane[..from + count].split_at_mut(from);
                    let targets = targets[to..].as_chunks_mut::<LANES>().0;
                    for (target, source) in targets.iter_mut().zip(sources.as_chunks::<LANES>().0) {
                        for part in 0..S::PARTS {
                            let lane = part * S::LANES;
                            let sum =
                                simd.xor(simd.load(&target[lane..]), simd.load(&source[lane..]));
                            simd.store(&mut target[lane..], sum);
                        }
                    }
                }
            }
        }
    }
}

impl Kernel for Add<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        let (simd, Add { bytes, stride, additions, range, width }) = (arith.simd(), self);
        for addition in additions {
            let factor = arith.factor(addition.factor);
            for (from, to, count) in addition.runs(range.clone(), width) {
                for offset in (0..count / S::LANES).map(|register| register * S::LANES) {
                    let mut sources = Lanes::zero(simd);
                    unrolled!(plane < W, {
                        sources.planes[plane] = simd.load(&bytes[plane * stride + from + offset..]);
                    });
                    let products = arith.scale(sources, &factor);
                    unrolled!(plane < W, {
                        let target = &mut bytes[plane * stride + to + offset..];
                        simd.store(target, simd.xor(simd.load(target), products.planes[plane]));
                    });
                }
            }
        }
    }
}

/// Takes one plane of a tile from chunks to lanes, or `BACK`.
///
/// A perfect shuffle turns the bits of a byte's index by one place, and six of them bring the
/// number of its chunk down to the lane's bits. Three go in each trip through the tile.
struct Transpose<'a, const BACK: bool> {
    tile: &'a mut [u8],
    spare_tile: &'a mut [u8],
}

impl<const BACK: bool> SimdKernel for Transpose<'_, BACK> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (mut source, mut target) = (&mut self.tile[..TILE], &mut self.spare_tile[..TILE]);
        for _ in 0..2 {
            for low in (0..TILE / 8).step_by(S::LANES) {
                let apart = |i: usize| i * (TILE / 8) + low;
                let together = |i: usize| 8 * low + i * S::LANES;
                let mut eight = [simd.splat(0); 8];
                for (i, x) in eight.iter_mut().enumerate() {
                    *x = simd.load(&source[if BACK { together(i) } else { apart(i) }..]);
                }
                for _ in 0..3 {
                    let old = eight;
                    for i in 0..4 {
                        if BACK {
                            (eight[i], eight[4 + i]) = simd.unzip(old[2 * i], old[2 * i + 1]);
                        } else {
                            (eight[2 * i], eight[2 * i + 1]) = simd.zip(old[i], old[4 + i]);
                        }
                    }
                }
                for (i, &x) in eight.iter().enumerate() {
                    simd.store(&mut target[if BACK { apart(i) } else { together(i) }..], x);
                }
            }
            (source, target) = (target, source);
        }
    }
}
