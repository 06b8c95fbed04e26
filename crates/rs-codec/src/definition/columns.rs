//! The points and the multipliers of each family.

use alloc::vec::Vec;
use core::ops::Range;

use gf2m::raw::{LANES, Line, Working};
use lch_basis::raw::{Domain, PointIndex};

use super::{Definition, Family};
use crate::{Error, memory};

/// The point and the multiplier of one position, which fix its column of the check matrix.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CheckColumn {
    pub point: Working,
    pub multiplier: Working,
}

impl Definition {
    /// One for each position. The points are distinct, and no multiplier is zero.
    pub fn columns(&self) -> Result<Vec<CheckColumn>, Error> {
        let (domain, ops, shape) = (self.basis.domain(), self.ops(), self.shape);
        let mut columns = memory::with_capacity(shape.word_len())?;
        let mut push_falling_powers = |point, multiplier, count| {
            let mut power = CheckColumn { point: 1, multiplier: 1 };
            for _ in 0..count {
                columns.push(power);
                power.point = ops.mul(power.point, point);
                power.multiplier = ops.mul(power.multiplier, multiplier);
            }
            columns.reverse();
        };
        match &self.family {
            // With g the generator of the roots, a_i = g^(n − 1 − i) and u_i = a_i^first_root.
            Family::Cyclic(cyclic) => {
                let generator = cyclic.root_generator(ops);
                let first_root = ops.pow(generator, cyclic.first_root.into());
                push_falling_powers(generator, first_root, shape.word_len());
            }
            // The last symbol appears in the last check alone, as if its point were at infinity.
            // Taking the checks in reverse, by a → 1/a and u → u·a^(r−1), moves it to 0.
            Family::Extended(cyclic) => {
                let generator = cyclic.root_generator(ops);
                let last = u64::from(cyclic.first_root) + shape.parity_len.saturating_sub(1) as u64;
                let last_root = ops.pow(generator, last);
                push_falling_powers(ops.inv(generator), last_root, shape.word_len() - 1);
                columns.push(CheckColumn { point: 0, multiplier: 1 });
            }
            Family::Generalized(code) => {
                for (&point, &multiplier) in code.points.iter().zip(&code.multipliers) {
                    let (point, multiplier) =
                        (ops.to_working.apply(point), ops.to_working.apply(multiplier));
                    columns.push(CheckColumn { point, multiplier });
                }
            }
            Family::Subspace | Family::HighRate => {
                let runs = self.family.layout(shape).expect("these have a layout").runs(shape);
                let multipliers = range_locator(domain, runs.dropped, ops.lines_for(runs.end))?;
                let data = runs.first_data..runs.first_data + shape.data_len;
                for index in data.chain(runs.first_parity..runs.first_parity + shape.parity_len) {
                    let point = domain.point(index as PointIndex);
                    columns.push(CheckColumn { point, multiplier: ops.get(&multipliers, index) });
                }
            }
        }
        Ok(columns)
    }
}

/// The first `line_count` lines of the values of a polynomial whose roots are a range of points
/// that ends at a power of two. The range is a union of cosets, each the roots of s̄_j plus a
/// constant.
pub(crate) fn range_locator(
    domain: &Domain,
    mut roots: Range<usize>,
    line_count: usize,
) -> Result<Vec<Line>, Error> {
    let ops = domain.ops();
    let mut product = memory::with_capacity(line_count)?;
    let mut factor = memory::filled(line_count, Line::ZERO)?;
    let mut first_block = memory::filled(ops.planes(), Line::ZERO)?;
    product.resize(line_count, Line::ZERO);
    ops.fill(&mut product, 1);
    while !roots.is_empty() {
        // s̄_j is linear, so each block of values is the first block plus a constant.
        let j = roots.start.trailing_zeros();
        for lane in 0..LANES {
            ops.set(&mut first_block, lane, domain.twiddle(j, (roots.start ^ lane) as PointIndex));
        }
        for (number, block) in factor.chunks_mut(ops.planes()).enumerate() {
            ops.fill(block, domain.twiddle(j, (number * LANES) as PointIndex));
            ops.add(block, &first_block);
        }
        ops.multiply(&mut product, &factor);
        roots.start += 1 << j;
    }
    Ok(product)
}
