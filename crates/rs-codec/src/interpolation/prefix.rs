//! Skipping the first points, when there are fewer checks than points.
//!
//! With d fewer, z may have a degree that is d higher, and the second row is the pivot d times
//! running. After that the rows are (1, s mod P) and (0, P), with P the product of x + a over the
//! first d points. They are balanced, but for that allowance, and their residuals are the multiples
//! of P that agree from degree d up with s and with X̄_d.

use gf2m::raw::{LANES, Line, Working};
use lch_basis::raw::{Coefficients, Domain, PointIndex};

/// Changes the lowest `count` coefficients so that the first `count` points are roots, in linear
/// time.
pub(super) fn make_roots(domain: &Domain, polynomial: &mut Coefficients, count: usize) {
    let dimension = domain.subspace_of(polynomial).dimension;
    make_roots_on(domain, polynomial, 0, dimension, count);
}

/// The same for the 2^`dimension` coefficients from `first` on, and the points from ω_`first` on.
///
/// Write f = low + s̄_j·high. On the left half of the points s̄_j is a constant c, so f agrees
/// there with low + c·high. That is the first half of Algorithm 1's butterfly.
fn make_roots_on(
    domain: &Domain,
    f: &mut Coefficients,
    first: usize,
    dimension: u32,
    count: usize,
) {
    if count == 0 {
        return;
    }
    let j = dimension - 1;
    let (half, c) = (1 << j, domain.twiddle(j, first as PointIndex));
    if count < half {
        add_high_to_low(domain, f, first, half, c);
        make_roots_on(domain, f, first, j, count);
    } else {
        // low + c·high must be zero, and f then agrees with high on the right half.
        make_roots_on(domain, f, first + half, j, count - half);
        clear(domain, f, first, half);
    }
    add_high_to_low(domain, f, first, half, c);
}

/// Adds `c` times the `half` elements from `first + half` on to those from `first` on.
fn add_high_to_low(domain: &Domain, f: &mut [Line], first: usize, half: usize, c: Working) {
    let ops = domain.ops();
    if half >= LANES {
        let (low, rest) = f[ops.lines_for(first)..].split_at_mut(ops.lines_for(half));
        ops.add_scaled(low, &rest[..low.len()], c);
    } else {
        // Both lie in one block. A copy brings the one run under the other.
        let (block, lane) = (block_of(domain, f, first), first % LANES);
        let mut high = [Line::ZERO; size_of::<Working>()];
        for (high, line) in high.iter_mut().zip(&*block) {
            high.0[lane..][..half].copy_from_slice(&line.0[lane + half..][..half]);
        }
        ops.add_scaled(block, &high[..ops.planes()], c);
    }
}

/// The block with element `index`.
fn block_of<'f>(domain: &Domain, f: &'f mut [Line], index: usize) -> &'f mut [Line] {
    let planes = domain.ops().planes();
    &mut f[index / LANES * planes..][..planes]
}

fn clear(domain: &Domain, f: &mut [Line], first: usize, count: usize) {
    let ops = domain.ops();
    if count >= LANES {
        f[ops.lines_for(first)..][..ops.lines_for(count)].fill(Line::ZERO);
    } else {
        for line in block_of(domain, f, first) {
            line.0[first % LANES..][..count].fill(0);
        }
    }
}
