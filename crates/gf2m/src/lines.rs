//! The packed layout.
//!
//! Elements are kept in *blocks* of 64. A block of a field with W byte *planes* is W lines: first
//! the low byte of each element, then the next byte, and so on. Every kernel works on whole blocks,
//! so there are no tails, and lanes past the end of a vector hold zero.

use alloc::{vec, vec::Vec};

/// The number of elements in a block.
pub const LANES: usize = 64;
/// The binary logarithm of [`LANES`].
pub const LOG_LANES: u32 = LANES.ilog2();

/// One byte plane of a block: a cache line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C, align(64))]
pub struct Line(pub [u8; LANES]);

impl Line {
    /// All zeros.
    pub const ZERO: Line = Line([0; LANES]);
}

/// A buffer of `line_count` zero lines.
#[inline(never)]
pub fn zeroed(line_count: usize) -> Vec<Line> {
    vec![Line::ZERO; line_count]
}

/// The first `line_count` lines of a buffer, which hold whatever was there. One that is too short is
/// freed and replaced. It fails with the bytes that it could not allocate.
#[inline]
pub(crate) fn grow(buffer: &mut Vec<Line>, line_count: usize) -> Result<&mut [Line], u64> {
    #[cold]
    fn replace(buffer: &mut Vec<Line>, line_count: usize) -> Result<(), u64> {
        *buffer = Vec::new();
        let bytes = (line_count as u64).saturating_mul(size_of::<Line>() as u64);
        buffer.try_reserve_exact(line_count).map_err(|_| bytes)?;
        buffer.resize(line_count, Line::ZERO);
        Ok(())
    }

    if buffer.len() < line_count {
        replace(buffer, line_count)?;
    }
    Ok(&mut buffer[..line_count])
}

/// Splits `line_count` lines off the front of a scratch buffer. They hold whatever was there.
#[inline]
pub fn take<'a>(scratch: &mut &'a mut [Line], line_count: usize) -> &'a mut [Line] {
    let (front, rest) = core::mem::take(scratch).split_at_mut(line_count);
    *scratch = rest;
    front
}

/// `for $index in 0..$count`, for a constant count of at most four.
///
/// In a kernel, the compiler would take longer to unroll such a loop than to compile all its turns.
#[doc(hidden)]
#[macro_export]
macro_rules! unrolled {
    ($index:ident < $count:expr, $body:expr) => {
        $crate::unrolled!($index < $count, $body, 0 1 2 3)
    };
    ($index:ident < $count:expr, $body:expr, $($turn:literal)*) => {{
        const { assert!($count <= 4) };
        $(if const { $turn < $count } {
            let $index: usize = const { if $turn < $count { $turn } else { 0 } };
            $body;
        })*
    }};
}

/// Element `index`.
#[inline(always)]
pub fn get<const W: usize>(blocks: &[[Line; W]], index: usize) -> u32 {
    let (block, lane, mut value) = (&blocks[index / LANES], index % LANES, 0);
    unrolled!(plane < W, value |= (block[plane].0[lane] as u32) << (8 * plane));
    value
}

/// Sets element `index`.
#[inline(always)]
pub fn set<const W: usize>(blocks: &mut [[Line; W]], index: usize, value: u32) {
    let (block, lane) = (&mut blocks[index / LANES], index % LANES);
    unrolled!(plane < W, block[plane].0[lane] = (value >> (8 * plane)) as u8);
}

/// Adds `source` to the front of `target`, in any field.
#[inline(always)]
pub fn add(target: &mut [Line], source: &[Line]) {
    for (target, source) in target[..source.len()].iter_mut().zip(source) {
        let mut sum = *target;
        for lane in 0..LANES {
            sum.0[lane] ^= source.0[lane];
        }
        *target = sum;
    }
}

/// Evaluates `$body` with `$w` as the constant number of planes.
#[doc(hidden)]
#[macro_export]
macro_rules! with_planes {
    ($planes:expr, $w:ident => $body:expr) => {
        match $planes {
            1 => {
                const $w: usize = 1;
                $body
            }
            2 => {
                const $w: usize = 2;
                $body
            }
            _ => {
                const $w: usize = 4;
                $body
            }
        }
    };
}
