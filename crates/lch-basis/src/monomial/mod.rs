//! Conversion between the powers of x and the monic basis X.
//!
//! Dividing by s_k splits 2^(k+1) coefficients into two halves, which are then divided by s_(k−1),
//! and so on. s_k has only the terms x^(2^i), so a division is a few shifted additions. The way
//! back is the same additions in reverse order. [`steps`] lists them, and [`planes`] does them a
//! register at a time.

// Each module uses only those before it.
mod steps;
mod planes;

use alloc::vec;

use gf2m::Vector;

pub(crate) use self::steps::Goal;
use self::steps::{Addition, additions};
use crate::{domain::Domain, units::Subspace};

/// Up to this many coefficients go one at a time, since [`planes`] works on at least 8,192.
const FEW_COEFFICIENTS: usize = 128;

/// Replaces coefficients with those of the same polynomial in the other basis.
pub(crate) fn rewrite(domain: &Domain, coefficients: &mut Vector, goal: Goal) {
    let (ops, len) = (domain.ops(), coefficients.len());
    let additions = additions(domain, Subspace::holding(len).dimension, goal);
    if len > FEW_COEFFICIENTS {
        return planes::apply(ops, &additions, coefficients.lines_mut());
    }
    let mut data = vec![0_u32; len.next_power_of_two()];
    ops.unpack(coefficients.lines(), 0, &mut data[..len]);
    for &Addition { period, from, to, count, factor } in &additions {
        for run in data.chunks_exact_mut(period) {
            let (targets, sources) = run.split_at_mut(from);
            for (target, &source) in targets[to..to + count].iter_mut().zip(&*sources) {
                *target ^= if factor == 1 { source } else { ops.mul(source, factor) };
            }
        }
    }
    ops.pack(coefficients.lines_mut(), 0, &data[..len]);
}
