//! A conversion's additions, on whole registers.
//!
//! Each byte plane of the coefficients is copied into one run of bytes, so that a shift is just
//! another address. That serves every addition of at least a line. The shorter ones stay within
//! *chunks* of 128 coefficients. For those, a *tile* of 64 chunks is transposed, so that each
//! coefficient of a chunk becomes a line, with a chunk in each lane.

use alloc::vec;
use core::ops::Range;

use gf2m::raw::{Arith, FieldOps, Kernel, LANES, LOG_LANES, Lanes, Line, Simd, SimdKernel};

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

    let is_short = |addition: &Addition| addition.period <= CHUNK;
    for additions in additions.chunk_by(|a, b| is_short(a) == is_short(b)) {
        if !is_short(&additions[0]) {
            ops.run(Add { bytes, stride, additions, range: 0..len, width: 1 });
            continue;
        }
        for tile in (0..len).step_by(TILE).map(|start| start..start + TILE) {
            for plane in bytes.chunks_exact_mut(stride) {
                ops.cpu().run(Transpose::<false> { tile: &mut plane[tile.clone()], spare_tile });
            }
            ops.run(Add { bytes, stride, additions, range: tile.clone(), width: LANES });
            for plane in bytes.chunks_exact_mut(stride) {
                ops.cpu().run(Transpose::<true> { tile: &mut plane[tile.clone()], spare_tile });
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

impl Kernel for Add<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        let (simd, Add { bytes, stride, additions, range, width }) = (arith.simd(), self);
        for addition in additions {
            let factor = arith.factor(addition.factor);
            for run in range.clone().step_by(addition.period * width) {
                let (from, to) = (run + addition.from * width, run + addition.to * width);
                let count = (addition.count * width).min(range.end.saturating_sub(from));
                if addition.factor == 1 {
                    for plane in bytes.chunks_exact_mut(stride) {
                        let (targets, sources) = plane.split_at_mut(from);
                        let targets = targets[to..][..count].chunks_exact_mut(S::LANES);
                        for (target, source) in targets.zip(sources.chunks_exact(S::LANES)) {
                            simd.store(target, simd.xor(simd.load(target), simd.load(source)));
                        }
                    }
                    continue;
                }
                for offset in (0..count).step_by(S::LANES) {
                    let mut sources = Lanes::zero(simd);
                    for plane in 0..W {
                        sources.planes[plane] = simd.load(&bytes[plane * stride + from + offset..]);
                    }
                    let products = arith.scale(sources, &factor);
                    for plane in 0..W {
                        let target = &mut bytes[plane * stride + to + offset..];
                        simd.store(target, simd.xor(simd.load(target), products.planes[plane]));
                    }
                }
            }
        }
    }
}

/// Takes one plane of a tile from chunks to lanes, or `BACK`.
///
/// A perfect shuffle turns the bits of a byte's index by one place, and six of them bring the
/// number of its chunk down to the lane's bits.
struct Transpose<'a, const BACK: bool> {
    tile: &'a mut [u8],
    spare_tile: &'a mut [u8],
}

impl<const BACK: bool> SimdKernel for Transpose<'_, BACK> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (mut source, mut target) = (&mut self.tile[..TILE], &mut self.spare_tile[..TILE]);
        for _ in 0..LOG_LANES {
            for low in (0..TILE / 2).step_by(S::LANES) {
                let (apart, together) = ([low, TILE / 2 + low], [2 * low, 2 * low + S::LANES]);
                let (from, to) = if BACK { (together, apart) } else { (apart, together) };
                let (x, y) = (simd.load(&source[from[0]..]), simd.load(&source[from[1]..]));
                let (x, y) = if BACK { simd.unzip(x, y) } else { simd.zip(x, y) };
                simd.store(&mut target[to[0]..], x);
                simd.store(&mut target[to[1]..], y);
            }
            (source, target) = (target, source);
        }
    }
}
