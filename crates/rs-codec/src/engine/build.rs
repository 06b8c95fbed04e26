//! Building a code's points and multipliers.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use gf2m::{
    Backend, Field,
    raw::{LANES, LOG_LANES, LaneMap, Line, LinearMap, zeroed},
};
use lch_basis::{Basis, raw::Domain};
use poly_div::raw::PointSet;

use super::{Encoder, Engine, Family, Placement, Scattered, Shape};
use crate::{Cyclic, Error};

impl Engine {
    /// The shape's symbols must have from 2 to 32 bits.
    pub fn new(shape: Shape, backend: Backend) -> Result<Engine, Error> {
        shape.check()?;
        let mut field = match shape.family {
            Family::Subspace { bits } => Field::with_bits(bits).map_err(Error::Backend)?,
            Family::Cyclic(cyclic) => cyclic.field(shape.word_len())?,
        };
        if field.backend() != backend {
            field = field.with_backend(backend).map_err(Error::Backend)?;
        }
        let (basis, ops) = (Basis::standard(&field), field.ops());
        let symbols: Vec<u32> = match shape.family {
            Family::Subspace { bits } => {
                (0..bits).map(|bit| basis.domain().point(1 << bit)).collect()
            }
            Family::Cyclic(cyclic) => cyclic.symbol_basis(&field),
        };
        let log = shape.parity_len.next_power_of_two().ilog2().max(LOG_LANES).min(field.bits());
        let mut engine = Engine {
            shape,
            basis,
            placement: Placement::Runs { data: 0, parity: shape.data_len },
            scattered: None,
            multipliers: None,
            to_working: LaneMap::new(LinearMap::new(symbols.clone()), ops.cpu(), ops.planes()),
            to_value: LaneMap::new(LinearMap::inverse(symbols), ops.cpu(), ops.planes()),
            slots: shape.word_len(),
            word_lines: 0,
            log,
            len: ops.lines_for(1 << log),
            encoder: Encoder::Sum,
        };
        match shape.family {
            Family::Subspace { .. } => engine.place_on_subspace(),
            Family::Cyclic(cyclic) => engine.place_on_powers(cyclic),
        }
        engine.encoder = engine.plan_encoder();
        Ok(engine)
    }

    /// A dropped point is a permanent erasure, so the multipliers are their locator's values.
    fn place_on_subspace(&mut self) {
        let (placement, dropped) = self.shape.runs();
        self.placement = placement;
        self.slots =
            1 + self.slot(self.shape.data_len - 1).max(self.slot(self.shape.word_len() - 1));
        self.word_lines = self.ops().lines_for(self.slots).next_multiple_of(self.len);
        if !dropped.is_empty() {
            self.multipliers = Some(range_locator(self.domain(), dropped, self.word_lines));
        }
    }

    /// a_i = α^(step·(n − 1 − i)) and u_i = a_i^first.
    fn place_on_powers(&mut self, cyclic: Cyclic) {
        let (domain, n) = (self.basis.domain(), self.shape.word_len());
        let (ops, size) = (domain.ops(), domain.field().size());
        let powers = |base: u32| {
            let mut powers = vec![1; n];
            for i in (1..n).rev() {
                powers[i - 1] = ops.mul(powers[i], base);
            }
            powers
        };
        let step = ops.pow(ops.to_working.apply(2), cyclic.root_step.into());
        let (points, factors) = (powers(step), powers(ops.pow(step, cyclic.first_root.into())));
        let indices: Vec<u32> = points.iter().map(|&point| domain.index(point)).collect();
        if size <= u64::from(cyclic.dense_points) * n.max(LANES) as u64 {
            let mut positions = vec![u32::MAX; size as usize];
            for (position, &slot) in (0..).zip(&indices) {
                positions[slot as usize] = position;
            }
            (self.slots, self.word_lines) = (positions.len(), ops.lines_for(positions.len()));
            self.placement = Placement::Table { slots: indices, positions };
        } else {
            let mut packed = zeroed(ops.lines_for(n));
            ops.pack(&mut packed, 0, &points);
            let set = PointSet::new(domain, &packed, self.len);
            self.word_lines = set.lines();
            self.scattered = Some(Scattered { set, indices });
        }
        if factors.iter().any(|&factor| factor != 1) {
            let mut multipliers = zeroed(self.word_lines);
            for (position, &factor) in factors.iter().enumerate() {
                ops.set(&mut multipliers, self.slot(position), factor);
            }
            self.multipliers = Some(multipliers);
        }
    }
}

/// The first `lines` of the values of a polynomial whose roots are a range of points that ends at
/// a power of two. The range is a union of cosets, each the roots of s̄_j plus a constant.
fn range_locator(domain: &Domain, mut range: Range<usize>, lines: usize) -> Vec<Line> {
    let ops = domain.ops();
    let (mut product, mut factor) = (zeroed(lines), zeroed(lines));
    let mut lanes = zeroed(ops.planes());
    ops.fill(&mut product, 1);
    while !range.is_empty() {
        let layer = range.start.trailing_zeros();
        for lane in 0..LANES {
            ops.set(&mut lanes, lane, domain.twiddle(layer, (range.start ^ lane) as u32));
        }
        for (number, block) in factor.chunks_mut(ops.planes()).enumerate() {
            ops.fill(block, domain.twiddle(layer, (number * LANES) as u32));
            ops.add(block, &lanes);
        }
        ops.multiply(&mut product, &factor);
        range.start += 1 << layer;
    }
    product
}
