//! Algorithms 1 and 2.
//!
//! Algorithm 1 splits the coefficients in two, applies one butterfly to each pair, and recurs on
//! the halves. Here two layers go in each trip through memory, the recursion stops at pieces that
//! fit the first-level cache, and the lowest layers run in registers.

use gf2m::raw::{Arith, Kernel, LOG_LANES, Line, Simd};

use super::{
    Domain, Pass, Twiddles,
    in_register::{InRegister, LAYERS},
};

/// A piece of this many lines (16 KiB) is transformed layer by layer.
const CACHED_LINES: usize = 256;
/// Up to this many blocks of values do not repay a look at a short polynomial's degree.
const FEW_BLOCKS: usize = 4;

impl Twiddles for &Domain {
    #[inline(always)]
    fn at(self, layer: u32, index: u32) -> u32 {
        self.twiddle(layer, index)
    }
}

impl<const INVERSE: bool> Kernel for Pass<'_, &Domain, INVERSE> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        self.apply(arith);
    }
}

impl Domain {
    /// Algorithm 1 on each run of 2^`log` elements, so that element i becomes the value of its
    /// run's polynomial at the point with index `shift ^ i`.
    pub fn fft(&self, data: &mut [Line], log: u32, shift: u32) {
        self.transform::<false>(data, log, shift);
    }

    /// Algorithm 2: the inverse of [`Domain::fft`].
    pub fn ifft(&self, data: &mut [Line], log: u32, shift: u32) {
        self.transform::<true>(data, log, shift);
    }

    fn transform<const INVERSE: bool>(&self, data: &mut [Line], log: u32, shift: u32) {
        let raw = self.raw();
        if log <= LAYERS {
            return raw.run(InRegister::<INVERSE> { domain: self, data, log, shift });
        }
        let run = raw.planes() << (log + 1 - LAYERS);
        let piece = run.max(CACHED_LINES);
        if data.len() > piece {
            let points = raw.capacity(&data[..piece]);
            for (number, data) in data.chunks_mut(piece).enumerate() {
                self.transform::<INVERSE>(data, log, shift ^ (number * points) as u32);
            }
            return;
        }
        let layers = (log - LAYERS).min(2);
        let (layer, distance) = (log - layers, run >> layers);
        if INVERSE {
            self.transform::<INVERSE>(data, layer, shift);
        }
        raw.run(Pass::<_, INVERSE> { twiddles: self, data, layer, layers, distance, shift });
        if !INVERSE {
            self.transform::<INVERSE>(data, layer, shift);
        }
    }

    /// From coefficients to the values at as many points, from the first on.
    #[inline]
    pub fn evaluate(&self, data: &mut [Line]) {
        self.fft(data, self.log_len(data), 0);
    }

    /// The inverse of [`Domain::evaluate`].
    #[inline]
    pub fn interpolate(&self, data: &mut [Line]) {
        self.ifft(data, self.log_len(data), 0);
    }

    /// Sets element i of `values` to the value at the point with index `shift ^ i`.
    /// `coefficients` is a power of two long, and `values` a multiple of that.
    pub fn evaluate_span(&self, coefficients: &[Line], values: &mut [Line], shift: u32) {
        let (mut filled, mut log) = (coefficients.len(), self.log_len(coefficients));
        values[..filled].copy_from_slice(coefficients);
        // A layer whose upper coefficients are zero only copies the lower ones.
        if log == LOG_LANES && values.len() > FEW_BLOCKS * filled {
            log = self.raw().significant(coefficients).next_power_of_two().ilog2();
            for line in &mut values[..filled] {
                for width in [1, 2, 4, 8, 16, 32] {
                    if width >> log > 0 {
                        line.0.copy_within(..width, width);
                    }
                }
            }
        }
        while filled < values.len() {
            let more = filled.min(values.len() - filled);
            values.copy_within(..more, filled);
            filled += more;
        }
        self.fft(values, log, shift);
    }

    /// From the values at the first n points of a polynomial of degree below n, to those at the
    /// first 2n. `known` may also be as long as `values`.
    pub fn extend(&self, known: &[Line], values: &mut [Line]) {
        let (low, high) = values.split_at_mut(known.len());
        low.copy_from_slice(known);
        if !high.is_empty() {
            let log = self.log_len(known);
            high.copy_from_slice(known);
            self.ifft(high, log, 0);
            self.fft(high, log, 1 << log);
        }
    }
}
