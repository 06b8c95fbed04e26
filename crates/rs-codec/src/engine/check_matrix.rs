//! A code's points and multipliers, in the form that the transforms need.

use alloc::vec::Vec;

use gf2m::raw::{FieldOps, Line};
use lch_basis::{
    Basis,
    raw::{Domain, PointIndex, Subspace},
};
use poly_div::raw::PointSet;

use super::slots::{Placement, Slot};
use crate::{
    Error,
    definition::{CheckColumn, Definition, Layout, Shape, range_locator},
    interpolation::Interpolator,
    memory,
};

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
    /// A code on cyclic or chosen points gives every point of the field a slot if `on_whole_field`.
    pub(super) fn new(definition: &Definition, on_whole_field: bool) -> Result<CheckMatrix, Error> {
        let (shape, basis) = (definition.shape, definition.basis.clone());
        let syndrome_space = shape.syndrome_space();
        let has_room = syndrome_space >= Interpolator::LEAST_SPACE;
        let (first_data, first_parity) = (Slot::new(0), Slot::new(shape.data_len));
        let mut checks = CheckMatrix {
            shape,
            syndrome_space,
            slot_count: shape.word_len(),
            word_lines: 0,
            placement: Placement::Runs { first_data, first_parity },
            scattered: None,
            multipliers: None,
            interpolator: has_room.then(|| Interpolator::new(basis.domain())),
            basis,
        };
        match definition.family.layout(shape) {
            Some(layout) => checks.place_on_subspace(layout)?,
            None => checks.place_on_points(&definition.columns()?, on_whole_field)?,
        }
        Ok(checks)
    }

    fn place_on_subspace(&mut self, layout: Layout) -> Result<(), Error> {
        let runs = layout.runs(self.shape);
        let (first_data, first_parity) = (Slot::new(runs.first_data), Slot::new(runs.first_parity));
        (self.placement, self.slot_count) =
            (Placement::Runs { first_data, first_parity }, runs.end);
        self.word_lines =
            self.ops().lines_for(runs.end.next_multiple_of(self.syndrome_space.points()));
        if !runs.dropped.is_empty() {
            self.multipliers = Some(range_locator(self.domain(), runs.dropped, self.word_lines)?);
        }
        Ok(())
    }

    fn place_on_points(
        &mut self,
        columns: &[CheckColumn],
        on_whole_field: bool,
    ) -> Result<(), Error> {
        let (domain, ops) = (self.basis.domain(), self.basis.domain().ops());
        let indices = columns.iter().map(|column| domain.index(column.point));
        if on_whole_field {
            self.slot_count = self.shape.field_size() as usize;
            self.word_lines = ops.lines_for(self.slot_count);
            self.placement =
                Placement::table(memory::collect(indices.map(Slot::from))?, self.slot_count)?;
        } else {
            memory::probe(point_set_bytes(ops, columns.len(), self.syndrome_space))?;
            let points = ops.collect(columns.iter().map(|column| column.point));
            let set = PointSet::new(domain, &points, self.syndrome_space.lines(ops));
            self.word_lines = set.lines();
            self.scattered = Some(ScatteredPoints { set, indices: memory::collect(indices)? });
        }
        if columns.iter().any(|column| column.multiplier != 1) {
            let mut multipliers = memory::filled(self.word_lines, Line::ZERO)?;
            for (position, column) in columns.iter().enumerate() {
                ops.set(&mut multipliers, self.slot(position).index(), column.multiplier);
            }
            self.multipliers = Some(multipliers);
        }
        Ok(())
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

/// A bound on the memory of a [`PointSet`]: two elements a point at each level of its trees, and a
/// few more for the points themselves and for building.
fn point_set_bytes(ops: &FieldOps, points: usize, group: Subspace) -> u64 {
    let per_point = 2 * u64::from(group.dimension) * ops.planes() as u64;
    points.next_multiple_of(group.points()) as u64 * per_point
}
