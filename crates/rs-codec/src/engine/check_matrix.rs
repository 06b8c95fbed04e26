//! A code's points and multipliers, in the form that the transforms need.

use alloc::vec::Vec;
use core::ops::Range;

use gf2m::raw::{FieldOps, LANES, Line};
use lch_basis::{
    Basis,
    raw::{Domain, PointIndex, Subspace},
};
use poly_div::raw::PointSet;

use super::{
    shape::{Layout, Shape},
    slots::{Placement, Slot},
};
use crate::{Error, interpolation::Interpolator, lanes::CheckColumn, memory};

/// The r × n matrix with the entries u_i·a_i^j, whose null space is the code.
pub(crate) struct CheckMatrix {
    pub shape: Shape,
    /// V_t.
    pub syndrome_space: Subspace,
    /// One more than the last slot that may have a position.
    pub slot_count: usize,
    /// The lines of a laid-out word: its slots, padded as the transforms need.
    pub(super) word_lines: usize,
    pub(super) placement: Placement,
    /// `None` if slot p has the point ω_p.
    pub(super) scattered: Option<ScatteredPoints>,
    /// u by slot, in `word_lines`. `None` if it is 1 throughout.
    pub multipliers: Option<Vec<Line>>,
    /// The table for step 2 by rational interpolation, if V_t is large enough.
    pub(super) interpolator: Option<Interpolator>,
    basis: Basis,
}

/// The points of a code whose slots are its positions.
pub(super) struct ScatteredPoints {
    pub set: PointSet,
    indices: Vec<PointIndex>,
}

impl CheckMatrix {
    /// The code on the first points of the basis, as `layout` places it.
    ///
    /// Such a code is a power-of-two one with some of its parity dropped. A dropped point is a
    /// permanent erasure, so the multipliers are the values of those points' locator.
    pub(super) fn on_subspace(
        shape: Shape,
        layout: Layout,
        basis: Basis,
    ) -> Result<CheckMatrix, Error> {
        let (first_data, first_parity, dropped) = match layout {
            Layout::HighRate { parity_space } => {
                (parity_space.points(), 0, shape.parity_len..parity_space.points())
            }
            Layout::LowRate { data_space } => {
                let end = data_space.points() + shape.parity_len;
                (0, data_space.points(), end..end.next_power_of_two())
            }
            Layout::Packed => (shape.parity_len, 0, 0..0),
        };
        let (domain, syndrome_space) = (basis.domain(), shape.syndrome_space());
        let slot_count = (first_data + shape.data_len).max(first_parity + shape.parity_len);
        let word_lines =
            domain.ops().lines_for(slot_count.next_multiple_of(syndrome_space.points()));
        let mut multipliers = None;
        if !dropped.is_empty() {
            multipliers = Some(range_locator(domain, dropped, word_lines)?);
        }
        let (first_data, first_parity) = (Slot::new(first_data), Slot::new(first_parity));
        Ok(CheckMatrix {
            shape,
            syndrome_space,
            slot_count,
            word_lines,
            placement: Placement::Runs { first_data, first_parity },
            scattered: None,
            multipliers,
            interpolator: interpolator(domain, syndrome_space),
            basis,
        })
    }

    /// The code with these columns, whose points are distinct. It gives every point of the field a
    /// slot if that takes at most `dense_points` for each position.
    pub(super) fn on_points(
        shape: Shape,
        basis: Basis,
        columns: &[CheckColumn],
        dense_points: u16,
    ) -> Result<CheckMatrix, Error> {
        let (domain, ops) = (basis.domain(), basis.domain().ops());
        let syndrome_space = shape.syndrome_space();
        let indices = columns.iter().map(|column| domain.index(column.point));
        let (slot_count, word_lines, placement, scattered);
        if shape.field_size() <= u64::from(dense_points) * columns.len().max(LANES) as u64 {
            let slots = memory::collect(indices.map(|index| Slot::new(index as usize)))?;
            slot_count = shape.field_size() as usize;
            word_lines = ops.lines_for(slot_count);
            placement = Placement::table(slots, slot_count)?;
            scattered = None;
        } else {
            slot_count = columns.len();
            let mut points = memory::filled(ops.lines_for(slot_count), Line::ZERO)?;
            for (position, column) in columns.iter().enumerate() {
                ops.set(&mut points, position, column.point);
            }
            memory::probe(point_set_bytes(ops, slot_count, syndrome_space))?;
            let set = PointSet::new(domain, &points, syndrome_space.lines(ops));
            word_lines = set.lines();
            let (first_data, first_parity) = (Slot::new(0), Slot::new(shape.data_len));
            placement = Placement::Runs { first_data, first_parity };
            scattered = Some(ScatteredPoints { set, indices: memory::collect(indices)? });
        }
        let mut multipliers = None;
        if columns.iter().any(|column| column.multiplier != 1) {
            let lines = multipliers.insert(memory::filled(word_lines, Line::ZERO)?);
            for (position, column) in columns.iter().enumerate() {
                ops.set(lines, placement.slot(shape, position).index(), column.multiplier);
            }
        }
        Ok(CheckMatrix {
            shape,
            syndrome_space,
            slot_count,
            word_lines,
            placement,
            scattered,
            multipliers,
            interpolator: interpolator(domain, syndrome_space),
            basis,
        })
    }

    pub fn basis(&self) -> &Basis {
        &self.basis
    }

    #[inline]
    pub fn domain(&self) -> &Domain {
        self.basis.domain()
    }

    #[inline]
    pub fn ops(&self) -> &FieldOps {
        self.domain().ops()
    }

    /// The lines that hold T elements.
    #[inline]
    pub fn syndrome_lines(&self) -> usize {
        self.syndrome_space.lines(self.ops())
    }

    #[inline]
    pub fn slot(&self, position: usize) -> Slot {
        self.placement.slot(self.shape, position)
    }

    #[inline]
    pub fn position(&self, slot: Slot) -> Option<usize> {
        self.placement.position(self.shape, slot)
    }

    #[inline]
    pub fn point_index(&self, slot: Slot) -> PointIndex {
        match &self.scattered {
            Some(scattered) => scattered.indices[slot.index()],
            None => slot.index() as PointIndex,
        }
    }

    pub fn column(&self, position: usize) -> CheckColumn {
        let slot = self.slot(position);
        CheckColumn {
            point: self.domain().point(self.point_index(slot)),
            multiplier: self.multipliers.as_ref().map_or(1, |u| self.ops().get(u, slot.index())),
        }
    }

    /// The scratch lines of a sum or an evaluation over scattered points.
    #[inline]
    pub(super) fn point_set_scratch(&self) -> usize {
        self.scattered.as_ref().map_or(0, |scattered| scattered.set.scratch(self.domain()))
    }
}

fn interpolator(domain: &Domain, syndrome_space: Subspace) -> Option<Interpolator> {
    (syndrome_space >= Interpolator::LEAST_SPACE).then(|| Interpolator::new(domain))
}

/// A bound on the memory of a [`PointSet`]: two elements a point at each level of its trees, and a
/// few more for the points themselves and for building.
fn point_set_bytes(ops: &FieldOps, points: usize, group: Subspace) -> u64 {
    let per_point = 2 * u64::from(group.dimension) * ops.planes() as u64;
    points.next_multiple_of(group.points()) as u64 * per_point
}

/// The first `line_count` lines of the values of a polynomial whose roots are a range of points
/// that ends at a power of two. The range is a union of cosets, each the roots of s̄_j plus a
/// constant.
fn range_locator(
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
