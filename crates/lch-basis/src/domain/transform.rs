//! Algorithms 1 and 2.
//!
//! Algorithm 1 splits the coefficients in two, applies one butterfly to each pair, and recurs on
//! the halves. Here the recursion takes two layers at a time and stops at pieces that fit the
//! first-level cache, and the lowest layers run in registers.

use core::ops::Range;

use gf2m::raw::{LOG_LANES, Line};

use super::{
    Domain,
    butterfly::{Direction, Layers},
    in_register::InRegister,
};
use crate::units::{Coefficients, Coset, PointIndex, Values};

/// A piece of this many lines (16 KiB) is transformed layer by layer.
const CACHED_LINES: usize = 256;
/// Up to this many blocks of values do not repay a look at a short polynomial's degree.
const FEW_BLOCKS: usize = 4;

impl Domain {
    /// Algorithm 1, in place: from a polynomial's coefficients to its values on `coset`.
    ///
    /// The data must be whole blocks and whole cosets. Several polynomials back to back go to the
    /// following cosets: element i becomes a value at the point with index `coset.shift ^ i`.
    #[inline(never)]
    pub fn fft<'a>(&self, coefficients: &'a mut Coefficients, coset: Coset) -> &'a mut Values {
        self.transform(coefficients, coset, Direction::Forward);
        Values::of_mut(coefficients)
    }

    /// Algorithm 2: the inverse of [`Domain::fft`].
    #[inline(never)]
    pub fn ifft<'a>(&self, values: &'a mut Values, coset: Coset) -> &'a mut Coefficients {
        self.transform(values, coset, Direction::Inverse);
        Coefficients::of_mut(values)
    }

    /// The butterflies of all layers below the coset's dimension. Those of layer j join elements
    /// 2^j apart.
    fn transform(&self, data: &mut [Line], coset: Coset, direction: Direction) {
        let (ops, Coset { dimension, shift }) = (self.ops(), coset);
        let coset_lines = ops.planes() << dimension.saturating_sub(LOG_LANES);
        debug_assert!(data.len().is_multiple_of(coset_lines), "the data is whole cosets");
        let piece_lines = coset_lines.max(CACHED_LINES);
        if data.len() > piece_lines {
            let piece_points = ops.elements_in(&data[..piece_lines]);
            for (number, piece) in data.chunks_mut(piece_lines).enumerate() {
                let shift = shift ^ (number * piece_points) as PointIndex;
                self.transform(piece, Coset { dimension, shift }, direction);
            }
            return;
        }
        let in_pairs = self.lane_twiddles.layers();
        if dimension <= in_pairs {
            return ops.run(InRegister { domain: self, data, coset, direction });
        }
        let lowest = if coset_lines > CACHED_LINES { dimension - 2 } else { in_pairs };
        let below = Coset { dimension: lowest, shift };
        if direction == Direction::Inverse {
            self.transform(data, below, direction);
        }
        self.layers(data, direction, lowest..dimension, 1, shift);
        if direction == Direction::Forward {
            self.transform(data, below, direction);
        }
    }

    /// Runs [`Layers`].
    #[inline(never)]
    pub(crate) fn layers(
        &self,
        data: &mut [Line],
        direction: Direction,
        layers: Range<u32>,
        width: usize,
        shift: PointIndex,
    ) {
        self.ops().run(Layers { domain: self, data, direction, layers, width, shift });
    }

    /// From coefficients to the values at as many points, from the first on.
    #[inline]
    pub fn evaluate<'a>(&self, coefficients: &'a mut Coefficients) -> &'a mut Values {
        self.fft(coefficients, self.subspace_of(coefficients).shifted(0))
    }

    /// The inverse of [`Domain::evaluate`].
    #[inline]
    pub fn interpolate<'a>(&self, values: &'a mut Values) -> &'a mut Coefficients {
        self.ifft(values, self.subspace_of(values).shifted(0))
    }

    /// Sets element i of `values` to the value at the point with index `shift ^ i`.
    /// `coefficients` is a power of two long, and `values` a multiple of that.
    pub fn evaluate_span(
        &self,
        coefficients: &Coefficients,
        values: &mut Values,
        shift: PointIndex,
    ) {
        debug_assert!(coefficients.len().is_power_of_two());
        debug_assert!(values.len().is_multiple_of(coefficients.len()));
        // A layer whose upper coefficients are zero only copies the lower ones. So the polynomial
        // is repeated, and only the layers below its length are run.
        let mut filled_lines = coefficients.len();
        let mut dimension = self.subspace_of(coefficients).dimension;
        values[..filled_lines].copy_from_slice(coefficients);
        if dimension == LOG_LANES && values.len() > FEW_BLOCKS * filled_lines {
            dimension = self.ops().trimmed_len(coefficients).next_power_of_two().ilog2();
            for line in &mut values[..filled_lines] {
                for width in [1, 2, 4, 8, 16, 32] {
                    if width >> dimension > 0 {
                        line.0.copy_within(..width, width);
                    }
                }
            }
        }
        while filled_lines < values.len() {
            let more = filled_lines.min(values.len() - filled_lines);
            values.copy_within(..more, filled_lines);
            filled_lines += more;
        }
        self.transform(values, Coset { dimension, shift }, Direction::Forward);
    }

    /// From the values at the first n points of a polynomial of degree below n, to those at the
    /// first 2n. `known` may also be as long as `values`.
    pub fn extend(&self, known: &Values, values: &mut Values) {
        debug_assert!(known.len().is_power_of_two());
        debug_assert!(values.len() == known.len() || values.len() == 2 * known.len());
        let (low, high) = values.split_lines_mut(known.len());
        low.copy_from(known);
        if !high.is_empty() {
            let subspace = self.subspace_of(known);
            let coefficients = self.interpolate(high.copy_from(known));
            self.fft(coefficients, subspace.shifted(1 << subspace.dimension));
        }
    }
}
