//! A basis's tables, and unchecked operations on packed coefficients and values.
//!
//! v_j is basis vector j, V_j is the first 2^j points, and s_j has those roots. s̄_j is s_j /
//! s_j(v_j). Coefficients are always in X̄, where X̄_i is the product of s̄_j over the set bits j
//! of i. Points and shifts are given by index. Nothing here allocates once the tables are built.
//!
//! In a field of fewer than 64 elements, the basis vectors past the last count as zero. The points
//! then repeat along a block, and a transform of a whole block is right for degrees below 2^m.

mod butterfly;
mod carries;
mod derivative;
mod digits;
mod in_register;
mod lane_twiddles;
mod leading_term;
mod products;
mod transform;
mod weights;

use alloc::{vec, vec::Vec};

pub(crate) use butterfly::Direction;
pub use digits::MANY_DIGITS;
use gf2m::{
    Field,
    raw::{FieldOps, LANES, LOG_LANES, LaneMap, Line, LinearMap, Working, zeroed},
};
use lane_twiddles::LaneTwiddles;
pub use leading_term::LeadingTerm;
pub use products::Jet;
use weights::Weights;

use crate::units::{Coefficients, PointIndex, Subspace};

/// [`Domain::ramp`] covers this many points, as a logarithm.
pub const RAMP_LOG: u32 = 9;

/// The tables of a basis.
#[derive(Debug)]
pub struct Domain {
    field: Field,
    vectors: Vec<u32>,
    /// From a point's index to the point.
    pub points: LaneMap,
    /// The inverse of `points`.
    pub indices: LaneMap,
    /// For each j: from i to s̄_j(ω_i). Zero from j = m on.
    twiddles: Vec<LinearMap>,
    /// The factors are s_j(v_j), so that X_i is X̄_i times its weight.
    pub(crate) norms: Weights,
    pub(crate) inverse_norms: Weights,
    /// The factors are the derivatives of the s̄_j, which are constants.
    slopes: Weights,
    inverse_slopes: Weights,
    cantor: bool,
    lane_twiddles: LaneTwiddles,
    /// The factors of [`Domain::times_x`]: a block for each count of trailing zeros in its number.
    carries: Vec<Line>,
    /// A block for each of the first 64 powers of X̄_1.
    powers: Vec<Line>,
    ramp: Vec<Line>,
}

impl Domain {
    pub(crate) fn new(field: &Field, vectors: Vec<u32>) -> Domain {
        let (ops, bits) = (field.ops(), field.bits() as usize);
        let layers = (bits + 1).max(lane_twiddles::MAX_LAYERS);
        let (mut norms, mut slopes) = (vec![1; layers], vec![1; layers]);
        let mut twiddles = Vec::with_capacity(layers);
        // s_j at each vector, and its derivative, by s_(j+1) = s_j·(s_j + s_j(v_j)).
        let (mut values, mut slope) = (vectors.clone(), 1);
        for j in 0..layers {
            let norm = values.get(j).copied().unwrap_or(1);
            let inverse = ops.inv(norm);
            twiddles.push(LinearMap::new(values.iter().map(|&value| ops.mul(value, inverse))));
            (norms[j], slopes[j]) = (norm, ops.mul(slope, inverse));
            values.iter_mut().for_each(|value| *value = ops.mul(*value, *value ^ norm));
            slope = ops.mul(slope, norm);
        }
        let mut ramp = zeroed(ops.lines_for(1 << RAMP_LOG));
        for index in 0..1 << RAMP_LOG {
            ops.set(&mut ramp, index, twiddles[0].apply(index as u32));
        }
        let [norms, inverse_norms] = Weights::and_inverse(ops, &norms);
        let [slopes, inverse_slopes] = Weights::and_inverse(ops, &slopes);
        let prepare = |map| LaneMap::new(&map, ops.cpu(), ops.planes());
        let mut domain = Domain {
            field: field.clone(),
            points: prepare(LinearMap::new(vectors.iter().copied())),
            indices: prepare(LinearMap::inverse(vectors.iter().copied())),
            cantor: vectors[0] == 1 && vectors.windows(2).all(|v| ops.mul(v[1], v[1] ^ 1) == v[0]),
            lane_twiddles: LaneTwiddles::new(ops, field.bits(), &twiddles),
            carries: Vec::new(),
            powers: Vec::new(),
            vectors,
            twiddles,
            norms,
            inverse_norms,
            slopes,
            inverse_slopes,
            ramp,
        };
        if !domain.cantor {
            domain.carries = domain.carry_blocks();
        }
        let mut powers = zeroed(LANES * ops.planes());
        ops.set(&mut powers, 0, 1);
        domain.fill_multiples(&mut powers, ops.planes());
        Domain { powers, ..domain }
    }

    /// The field.
    #[inline]
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The field's arithmetic.
    #[inline]
    pub fn ops(&self) -> &FieldOps {
        self.field.ops()
    }

    pub(crate) fn vectors(&self) -> &[u32] {
        &self.vectors
    }

    /// Whether it is a Cantor basis, where every norm, slope and carry is 1.
    #[inline]
    pub fn is_cantor(&self) -> bool {
        self.cantor
    }

    /// Whether the field has the points for a transform at this degree.
    #[inline]
    pub fn has_points_for(&self, degree: usize) -> bool {
        (degree as u64) < self.field.size()
    }

    /// ω_`index`.
    #[inline]
    pub fn point(&self, index: PointIndex) -> Working {
        self.points.apply(index)
    }

    /// The inverse of [`Domain::point`].
    #[inline]
    pub fn index(&self, point: Working) -> PointIndex {
        self.indices.apply(point)
    }

    /// s̄_`layer`(ω_`index`).
    #[inline(always)]
    pub fn twiddle(&self, layer: u32, index: PointIndex) -> Working {
        self.twiddles[layer as usize].apply(index)
    }

    /// s_j(v_j), so that s_j is this times s̄_j. From j = m on it is 1.
    #[inline]
    pub fn norm(&self, j: u32) -> Working {
        self.norms.factor(j)
    }

    /// The derivative of s̄_j, for j up to m.
    #[inline]
    pub fn slope(&self, j: u32) -> u32 {
        self.slopes.factor(j)
    }

    /// The derivative of s_j.
    pub fn subspace_slope(&self, j: u32) -> u32 {
        self.ops().mul(self.slope(j), self.norm(j))
    }

    /// The c for which s̄_j² = s̄_j + c·s̄_(j+1), for j below m.
    pub fn carry(&self, j: u32) -> u32 {
        if self.cantor {
            return 1;
        }
        let (ops, inverse) = (self.ops(), self.inverse_norms.factor(j));
        ops.mul(self.norm(j + 1), ops.mul(inverse, inverse))
    }

    /// The paper's p_i: X_i is this times X̄_i.
    pub fn scale_of(&self, i: usize) -> u32 {
        self.norms.of(self.ops(), i)
    }

    /// Adds a constant to a polynomial.
    #[inline]
    pub fn add_constant(&self, polynomial: &mut Coefficients, constant: Working) {
        let sum = self.ops().get(polynomial, 0) ^ constant;
        self.ops().set(polynomial, 0, sum);
    }

    /// The values of X̄_1, which is x / v_0, at the first 2^[`RAMP_LOG`] points.
    #[inline]
    pub fn ramp(&self) -> &[Line] {
        &self.ramp
    }

    /// The logarithm of the number of elements in `lines`, which is a power of two.
    #[inline]
    pub fn log_len(&self, lines: &[Line]) -> u32 {
        debug_assert!(lines.len().is_power_of_two() && lines.len() >= self.ops().planes());
        lines.len().trailing_zeros() - self.ops().planes().trailing_zeros() + LOG_LANES
    }

    /// The subspace with a point for each element of `lines`, which are a power of two long.
    #[inline]
    pub fn subspace_of(&self, lines: &[Line]) -> Subspace {
        Subspace { dimension: self.log_len(lines) }
    }

    /// The lines in the shortest transform that holds `len` elements and fills its blocks.
    #[inline]
    pub fn transform_lines(&self, len: usize) -> usize {
        len.div_ceil(LANES).next_power_of_two() * self.ops().planes()
    }
}
