//! Up to three layers of a transform, on a register or two of each row.

use gf2m::raw::{Factor, Lanes, Products, Scaler, Simd};

/// The twiddles of a transform of `N` points, as a heap. Entry 1 is that of its top layer, entries 2
/// and 3 are those of its halves, and so on.
pub(super) struct Twiddles<S: Simd, const WIDE: bool, const N: usize> {
    pub scalers: [Scaler<S, WIDE>; N],
    /// Whether to skip the first product of each layer, which is zero on the first points.
    pub skips: bool,
}

impl<S: Simd, const WIDE: bool, const N: usize> Twiddles<S, WIDE, N> {
    /// Those of some `factors`, or else zeros.
    #[inline(always)]
    pub fn new(products: Products<'_, S>, factors: Option<&[Factor; N]>, may_skip: bool) -> Self {
        let factors = factors.unwrap_or(&[Factor::ZERO; N]);
        let mut scalers = [products.scaler(&factors[1]); N];
        for node in 2..N {
            scalers[node] = products.scaler(&factors[node]);
        }
        Twiddles { scalers, skips: may_skip && factors[1] == Factor::ZERO }
    }

    #[inline(always)]
    pub fn is_skipped(&self, node: usize) -> bool {
        self.skips && node.is_power_of_two()
    }

    /// Adds to the first `D` rows the products of the next `D` with a twiddle.
    #[inline(always)]
    pub fn add_products<const W: usize, const D: usize>(&self, x: &mut [Lanes<S, W>], node: usize) {
        if !self.is_skipped(node) {
            for low in 0..D {
                x[low] = x[low] ^ self.scalers[node].times(x[low + D]);
            }
        }
    }

    /// Algorithm 1 on `M` rows, with the twiddles from entry `root` down.
    #[inline(always)]
    pub fn forward<const W: usize, const M: usize>(&self, x: &mut [Lanes<S, W>; M], root: usize) {
        self.layer::<W, M, false, 4>(x, root);
        self.layer::<W, M, false, 2>(x, root);
        self.layer::<W, M, false, 1>(x, root);
    }

    /// Algorithm 2, likewise.
    #[inline(always)]
    pub fn inverse<const W: usize, const M: usize>(&self, x: &mut [Lanes<S, W>; M], root: usize) {
        self.layer::<W, M, true, 1>(x, root);
        self.layer::<W, M, true, 2>(x, root);
        self.layer::<W, M, true, 4>(x, root);
    }

    /// The butterflies between rows that are `D` apart, if there are any. Unless it `UNDOES` them,
    /// one with the twiddle t takes (a, b) to (a + t·b, a + t·b + b).
    #[inline(always)]
    fn layer<const W: usize, const M: usize, const UNDOES: bool, const D: usize>(
        &self,
        x: &mut [Lanes<S, W>; M],
        root: usize,
    ) {
        if const { D < M } {
            for group in 0..M / (2 * D) {
                let x = &mut x[2 * D * group..];
                if const { !UNDOES } {
                    self.add_products::<W, D>(x, root * M / (2 * D) + group);
                }
                for low in 0..D {
                    x[low + D] = x[low + D] ^ x[low];
                }
                if const { UNDOES } {
                    self.add_products::<W, D>(x, root * M / (2 * D) + group);
                }
            }
        }
    }
}

/// Adds the first `N` terms to as many sums.
#[inline(always)]
pub(super) fn add<S: Simd, const W: usize, const N: usize>(
    sums: &mut [Lanes<S, W>],
    terms: &[Lanes<S, W>],
) {
    for row in 0..N {
        sums[row] = sums[row] ^ terms[row];
    }
}
