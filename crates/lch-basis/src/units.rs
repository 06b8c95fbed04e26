//! What a run of packed elements means, and where its points lie.

use gf2m::raw::{FieldOps, Line, Packed};

/// The i of the point ω_i: its coordinates in the basis. Adding points is the xor of indices.
pub type PointIndex = u32;

/// A polynomial's coefficients in X̄, from the constant term up.
pub type Coefficients = Packed<CoefficientRole>;
/// A polynomial's values at consecutive points.
pub type Values = Packed<ValueRole>;

/// Marks [`Coefficients`].
#[derive(Debug)]
pub enum CoefficientRole {}

/// Marks [`Values`].
#[derive(Debug)]
pub enum ValueRole {}

/// V_k, the first 2^k points. It is also the size of a transform.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Subspace {
    /// k.
    pub dimension: u32,
}

impl Subspace {
    /// The smallest one with at least this many points.
    #[inline]
    pub fn holding(points: usize) -> Subspace {
        Subspace { dimension: points.next_power_of_two().ilog2() }
    }

    /// 2^k.
    #[inline]
    pub fn points(self) -> usize {
        1 << self.dimension
    }

    /// The lines that hold an element for each point.
    #[inline]
    pub fn lines(self, ops: &FieldOps) -> usize {
        ops.lines_for(self.points())
    }

    /// V_(k−1).
    #[inline]
    pub fn half(self) -> Subspace {
        Subspace { dimension: self.dimension - 1 }
    }

    /// The coset ω_`shift` + V_k.
    #[inline]
    pub fn shifted(self, shift: PointIndex) -> Coset {
        Coset { dimension: self.dimension, shift }
    }

    /// Whether ω_`index` is one of its points.
    #[inline]
    pub fn contains(self, index: PointIndex) -> bool {
        u64::from(index) >> self.dimension == 0
    }
}

/// The points of a transform: those with the indices `shift ^ i`, for i < 2^`dimension`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Coset {
    /// The dimension of the subspace.
    pub dimension: u32,
    /// The index of the first point.
    pub shift: PointIndex,
}

impl Coset {
    /// The transforms that remain under the top `layers` of this one: each one's share of `data`,
    /// and its coset.
    #[inline]
    pub(crate) fn parts(
        self,
        data: &mut [Line],
        layers: u32,
    ) -> impl Iterator<Item = (&mut [Line], Coset)> {
        let dimension = self.dimension - layers;
        let part =
            move |number: PointIndex| Coset { dimension, shift: self.shift ^ number << dimension };
        data.chunks_mut(data.len() >> layers).zip((0..).map(part))
    }
}
