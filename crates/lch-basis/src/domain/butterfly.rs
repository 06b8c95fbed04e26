//! The butterfly, and the layers of a transform whose operands are whole registers.

use core::ops::Range;

use gf2m::raw::{Arith, Kernel, LANES, Lanes, Line, Scale, Simd};

use super::Domain;
use crate::units::PointIndex;

/// Which way a transform goes. Kernels test it as they run, which halves their number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    /// Algorithm 1, down the layers.
    Forward,
    /// Algorithm 2, up them.
    Inverse,
}

/// The operands of a butterfly.
pub(super) type Pair<S, const W: usize> = (Lanes<S, W>, Lanes<S, W>);

/// One step of Algorithm 1 or 2, in place. `$product` is `$high` times the twiddle.
///
/// It is a macro because a closure would be compiled without the CPU's features.
macro_rules! butterfly {
    ($direction:expr, $low:expr, $high:expr, $product:expr) => {
        if $direction == Direction::Inverse {
            $high = $high ^ $low;
        }
        $low = $low ^ $product;
        if $direction == Direction::Forward {
            $high = $high ^ $low;
        }
    };
}
pub(super) use butterfly;

/// A butterfly with one twiddle for all lanes.
#[inline(always)]
pub(super) fn step<S: Simd, const W: usize, A: Scale<S, W>>(
    arith: A,
    direction: Direction,
    (mut low, mut high): Pair<S, W>,
    twiddle: &A::Factor,
) -> Pair<S, W> {
    butterfly!(direction, low, high, arith.scale(high, twiddle));
    (low, high)
}

/// Some layers of a transform. Each point has `width` elements, so layer j joins those that are
/// `width`·2^j apart, which must be a whole number of registers.
pub(super) struct Layers<'a> {
    pub domain: &'a Domain,
    pub data: &'a mut [Line],
    pub direction: Direction,
    pub layers: Range<u32>,
    pub width: usize,
    /// The index of the first point.
    pub shift: PointIndex,
}

/// Whether two layers share a trip through memory. Only GFNI's products outrun their stores.
const fn in_twos<S: Simd, const W: usize>() -> bool {
    S::NATIVE_PRODUCT && W <= 2
}

impl Kernel for Layers<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(mut self, arith: A) {
        let Range { mut start, mut end } = self.layers;
        while start < end {
            // A layer that is left over is the highest, which has the fewest twiddles.
            let alone = match self.direction {
                Direction::Forward => (end - start) % 2 == 1,
                Direction::Inverse => end - start == 1,
            };
            let count = if const { in_twos::<S, W>() } && !alone { 2 } else { 1 };
            let layer = if self.direction == Direction::Forward { end - count } else { start };
            match self.direction {
                Direction::Forward => end -= count,
                Direction::Inverse => start += count,
            }
            if const { in_twos::<S, W>() } && count == 2 {
                match self.direction {
                    Direction::Forward => self.two_layers(arith, Direction::Forward, layer),
                    Direction::Inverse => self.two_layers(arith, Direction::Inverse, layer),
                }
            } else {
                self.one_layer(arith, layer);
            }
        }
    }
}

impl Layers<'_> {
    #[inline(always)]
    fn one_layer<S: Simd, const W: usize, A: Arith<S, W>>(&mut self, arith: A, layer: u32) {
        let (simd, distance) = (arith.simd(), (self.width << layer) / S::LANES);
        let (twiddles, mut first, mut offset) = (&self.domain.twiddles[layer as usize], 0, 0_u64);
        while first < self.data.len() / W * S::PARTS {
            let twiddle = arith.factor(twiddles.apply(self.shift ^ offset as PointIndex));
            let blocks = &mut self.data.as_chunks_mut::<W>().0[first / S::PARTS..];
            // Narrow registers have some operands within one block.
            let within = S::PARTS > 2 && distance < S::PARTS;
            let (parts, apart) = match within {
                true => (first % S::PARTS..first % S::PARTS + distance, distance),
                false => (0..S::PARTS, 0),
            };
            for low in 0..distance.div_ceil(S::PARTS) {
                let high = low + distance / S::PARTS;
                for part in parts.clone() {
                    let x = Lanes::load(simd, &blocks[low], part);
                    let y = Lanes::load(simd, &blocks[high], part + apart);
                    let (x, y) = step(arith, self.direction, (x, y), &twiddle);
                    x.store(&mut blocks[low], part);
                    y.store(&mut blocks[high], part + apart);
                }
            }
            (first, offset) = (first + 2 * distance, offset + (2 << layer));
        }
    }

    /// `layer` and the one above in one trip through memory. Their operands are whole blocks.
    #[inline(always)]
    fn two_layers<S: Simd, const W: usize, A: Arith<S, W>>(
        &mut self,
        arith: A,
        direction: Direction,
        layer: u32,
    ) {
        let (simd, distance) = (arith.simd(), (self.width << layer) / LANES);
        let twiddles = &self.domain.twiddles[layer as usize..][..2];
        let left_to_right = twiddles[0].apply(2 << layer);
        let (mut rest, mut offset) = (self.data.as_chunks_mut::<W>().0, 0_u64);
        while let Some((run, later)) = rest.split_at_mut_checked(4 * distance) {
            let index = self.shift ^ offset as PointIndex;
            (rest, offset) = (later, offset + (4 << layer));
            let (upper, left) = (arith.factor(twiddles[1].apply(index)), twiddles[0].apply(index));
            let (left, right) = (arith.factor(left), arith.factor(left ^ left_to_right));
            let (first, run) = run.split_at_mut(distance);
            let (second, run) = run.split_at_mut(distance);
            let (third, run) = run.split_at_mut(distance);
            let fourth = &mut run[..distance];
            for i in 0..distance {
                for part in 0..S::PARTS {
                    let mut a = Lanes::load(simd, &first[i], part);
                    let mut b = Lanes::load(simd, &second[i], part);
                    let mut c = Lanes::load(simd, &third[i], part);
                    let mut d = Lanes::load(simd, &fourth[i], part);
                    if direction == Direction::Forward {
                        (a, c) = step(arith, Direction::Forward, (a, c), &upper);
                        (b, d) = step(arith, Direction::Forward, (b, d), &upper);
                        (a, b) = step(arith, Direction::Forward, (a, b), &left);
                        (c, d) = step(arith, Direction::Forward, (c, d), &right);
                    } else {
                        (a, b) = step(arith, Direction::Inverse, (a, b), &left);
                        (c, d) = step(arith, Direction::Inverse, (c, d), &right);
                        (a, c) = step(arith, Direction::Inverse, (a, c), &upper);
                        (b, d) = step(arith, Direction::Inverse, (b, d), &upper);
                    }
                    a.store(&mut first[i], part);
                    b.store(&mut second[i], part);
                    c.store(&mut third[i], part);
                    d.store(&mut fourth[i], part);
                }
            }
        }
    }
}
