//! Conversion between the powers of x and the monic basis X.
//!
//! Dividing by s_k splits 2^(k+1) coefficients into two halves, which are then divided by s_(k−1),
//! and so on. s_k has only the terms x^(2^i), so a division is a few shifted additions. The way
//! back is the same additions in reverse order. [`steps`] lists them, and [`planes`] does them a
//! register at a time.

// Each module uses only those before it.
mod steps;
mod planes;

use alloc::{boxed::Box, vec::Vec};

use gf2m::{
    Vector,
    raw::{LANES, Line, Working, zeroed},
};
use once_cell::race::OnceBox;

pub(crate) use self::steps::Goal;
use self::steps::additions;
use crate::{domain::Domain, units::Subspace};

/// The conversions of one basis.
#[derive(Default)]
pub(crate) struct Converter {
    /// For each goal, from its first use on: the image of each basis polynomial of one block, and the
    /// same for two.
    images: [[OnceBox<Vec<Line>>; 2]; 2],
}

impl Converter {
    /// Replaces coefficients with those of the same polynomial in the other basis.
    pub fn rewrite(&self, domain: &Domain, coefficients: &mut Vector, goal: Goal) {
        let (ops, len, lines) = (domain.ops(), coefficients.len(), coefficients.lines_mut());
        if len > 2 * LANES {
            let additions = additions(domain, Subspace::holding(len).dimension, goal);
            planes::apply(ops, &additions, lines);
        } else if len > 0 {
            // `planes` works on at least 8,192 coefficients, and loses `poly/convert/32` to this.
            let blocks = len.div_ceil(LANES);
            let images = &self.images[goal as usize][blocks - 1];
            let images = images.get_or_init(|| Box::new(matrix(domain, blocks, goal)));
            let weights = &mut [Line::ZERO; 2 * size_of::<Working>()][..lines.len()];
            weights.copy_from_slice(lines);
            ops.combine(&images[..len * lines.len()], weights, lines, len);
        }
    }
}

/// The matrix of a conversion of one block or two. To act on its rows, the additions are transposed.
fn matrix(domain: &Domain, blocks: usize, goal: Goal) -> Vec<Line> {
    let (ops, len) = (domain.ops(), blocks * LANES);
    let mut rows = zeroed(ops.lines_for(len * len));
    (0..len).for_each(|i| ops.set(&mut rows, i * len + i, 1));
    for addition in additions(domain, len.ilog2(), goal).iter().rev() {
        for (from, to, count) in addition.runs(0..rows.len(), ops.lines_for(len)) {
            let (earlier, later) = rows.split_at_mut(from);
            ops.add_scaled(later, &earlier[to..to + count], addition.factor);
        }
    }
    rows
}
