//! The formal derivative.
//!
//! Each s̄_j has a constant derivative, its *slope*. So coefficient i of the result sums, over the
//! bits j that are clear in i, that slope times coefficient i + 2^j. With the basis rescaled to make
//! each slope 1, as in a Cantor basis, that takes only additions.

use gf2m::{
    raw::{Lanes, Line, Simd, SimdKernel},
    with_planes,
};

use super::Domain;
use crate::units::Coefficients;

impl Domain {
    /// Replaces any number of coefficients with those of the derivative.
    pub fn differentiate(&self, data: &mut Coefficients) {
        // Past s_m each subspace polynomial is a square, which has no derivative.
        self.differentiate_each(data, self.field.bits() + 1);
    }

    /// The same for polynomials of 2^`layers` coefficients, back to back.
    #[inline(never)]
    pub(super) fn differentiate_each(&self, lines: &mut [Line], layers: u32) {
        let ops = self.ops();
        self.slopes.apply(ops, lines);
        with_planes!(ops.planes(), W => ops.cpu().run(Derivative::<W>(lines.as_chunks_mut().0, layers)));
        self.inverse_slopes.apply(ops, lines);
    }
}

struct Derivative<'a, const W: usize>(&'a mut [[Line; W]], u32);

impl<const W: usize> SimdKernel for Derivative<'_, W> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (Derivative(blocks, layers), top, zero) = (self, S::LANES.ilog2(), Lanes::zero(simd));
        let registers = blocks.len() * S::PARTS;
        // Only later coefficients are read, so going upward works in place.
        for first in (0..registers.div_ceil(2)).map(|pair| 2 * pair) {
            let (mut pair, mut sums) = (load_pair(simd, blocks, first), (zero, zero));
            for layer in (0..top + 1).rev() {
                sums = (sums.0 ^ if layer < layers { pair.1 } else { zero }).zip(sums.1);
                pair = pair.0.zip(pair.1);
            }
            let mut clear = !(first | 1) & ((1 << layers.saturating_sub(top)) - 1);
            while clear != 0 && first + (1 << clear.trailing_zeros()) < registers {
                let terms = load_pair(simd, blocks, first + (1 << clear.trailing_zeros()));
                sums = (sums.0 ^ terms.0, sums.1 ^ terms.1);
                clear &= clear - 1;
            }
            sums.0.store_at(blocks, first);
            if first + 1 < registers {
                sums.1.store_at(blocks, first + 1);
            }
        }
    }
}

/// Registers `first` and `first` + 1. Past the end the second is zero.
#[inline(always)]
fn load_pair<S: Simd, const W: usize>(
    simd: S,
    blocks: &[[Line; W]],
    first: usize,
) -> (Lanes<S, W>, Lanes<S, W>) {
    let is_whole = S::PARTS > 1 || first + 1 < blocks.len();
    let second = if is_whole { Lanes::load_at(simd, blocks, first + 1) } else { Lanes::zero(simd) };
    (Lanes::load_at(simd, blocks, first), second)
}
