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
                self.two_layers(arith, layer);
            } else {
                self.one_layer(arith, layer);
            }
        }
    }
}

impl Layers<'_> {
    /// The twiddle of a layer's butterflies in run `number` of 2^(`layer` + 1) points.
    #[inline(always)]
    fn twiddle(&self, layer: u32, number: usize) -> u32 {
        self.domain.twiddle(layer, self.shift ^ (2 * number as PointIndex) << layer)
    }

    #[inline(always)]
    fn one_layer<S: Simd, const W: usize, A: Arith<S, W>>(&mut self, arith: A, layer: u32) {
        let (simd, distance) = (arith.simd(), (self.width << layer) / S::LANES);
        let (mut first, mut number) = (0, 0);
        while first < self.data.len() / W * S::PARTS {
            let twiddle = arith.factor(self.twiddle(layer, number));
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
            (first, number) = (first + 2 * distance, number + 1);
        }
    }

    /// `layer` and the one above in one trip through memory. Their operands are whole blocks.
    #[inline(always)]
    fn two_layers<S: Simd, const W: usize, A: Arith<S, W>>(&mut self, arith: A, layer: u32) {
        let (simd, distance) = (arith.simd(), (self.width << layer) / LANES);
        let (direction, mut number) = (self.direction, 0);
        let left_to_right = self.domain.twiddle(layer, 2 << layer);
        while 4 * distance * number < self.data.len() / W {
            let upper = arith.factor(self.twiddle(layer + 1, number));
            let left = self.twiddle(layer, 2 * number);
            let (left, right) = (arith.factor(left), arith.factor(left ^ left_to_right));
            let run = &mut self.data.as_chunks_mut::<W>().0[4 * distance * number..];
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
            number += 1;
        }
    }
}

/// One or two [`Layers`] of a transform of rows.
pub(crate) struct Pass<'a, T, const INVERSE: bool> {
    pub twiddles: T,
    pub data: &'a mut [Line],
    /// The lower layer.
    pub layer: u32,
    /// The number of layers.
    pub layers: u32,
    /// The lines between the operands of a butterfly of the lower layer.
    pub distance: usize,
    /// The index of the first row's point.
    pub shift: PointIndex,
}
