//! The butterfly, and the layers of a transform whose operands are whole blocks.

use gf2m::{
    operation,
    raw::{Lanes, Line, Scale, Simd},
};

/// One step of Algorithm 1, or with `INVERSE` of Algorithm 2.
#[inline(always)]
pub fn butterfly<const INVERSE: bool, S: Simd, const W: usize, A: Scale<S, W>>(
    arith: A,
    (low, high): (Lanes<S, W>, Lanes<S, W>),
    twiddle: &A::Factor,
) -> (Lanes<S, W>, Lanes<S, W>) {
    operation!(
        arith.simd(),
        if INVERSE {
            let high = low ^ high;
            (low ^ arith.scale(high, twiddle), high)
        } else {
            let low = low ^ arith.scale(high, twiddle);
            (low, low ^ high)
        }
    )
}

/// Two layers on four registers. The twiddles are the upper layer's, then the lower layer's two.
#[inline(always)]
pub fn butterflies<const INVERSE: bool, S: Simd, const W: usize, A: Scale<S, W>>(
    arith: A,
    [mut a, mut b, mut c, mut d]: [Lanes<S, W>; 4],
    [upper, left, right]: &[A::Factor; 3],
) -> [Lanes<S, W>; 4] {
    if !INVERSE {
        (a, c) = butterfly::<INVERSE, S, W, A>(arith, (a, c), upper);
        (b, d) = butterfly::<INVERSE, S, W, A>(arith, (b, d), upper);
    }
    (a, b) = butterfly::<INVERSE, S, W, A>(arith, (a, b), left);
    (c, d) = butterfly::<INVERSE, S, W, A>(arith, (c, d), right);
    if INVERSE {
        (a, c) = butterfly::<INVERSE, S, W, A>(arith, (a, c), upper);
        (b, d) = butterfly::<INVERSE, S, W, A>(arith, (b, d), upper);
    }
    [a, b, c, d]
}

/// A source of twiddles.
pub trait Twiddles: Copy {
    /// s̄_`layer`(ω_`index`).
    fn at(self, layer: u32, index: u32) -> u32;

    /// The argument of [`butterflies`] for `layer` and the one above, at the points from `index`.
    #[inline(always)]
    fn three<S: Simd, const W: usize, A: Scale<S, W>>(
        self,
        arith: A,
        layer: u32,
        index: u32,
    ) -> [A::Factor; 3] {
        [
            arith.factor(self.at(layer + 1, index)),
            arith.factor(self.at(layer, index)),
            arith.factor(self.at(layer, index ^ 2 << layer)),
        ]
    }
}

/// One or two layers of a transform, in one trip through memory.
#[derive(Debug)]
pub struct Pass<'a, T, const INVERSE: bool> {
    /// The source of twiddles.
    pub twiddles: T,
    /// The operands.
    pub data: &'a mut [Line],
    /// The lower layer.
    pub layer: u32,
    /// The number of layers: 1 or 2.
    pub layers: u32,
    /// The lines between the operands of a butterfly of the lower layer.
    pub distance: usize,
    /// The index of the first operand's point.
    pub shift: u32,
}

impl<T: Twiddles, const INVERSE: bool> Pass<'_, T, INVERSE> {
    /// Runs the pass, within a kernel.
    #[inline(always)]
    pub fn apply<S: Simd, const W: usize, A: Scale<S, W>>(self, arith: A) {
        let Pass { twiddles, data, layer, layers, distance, shift } = self;
        let (simd, distance) = (arith.simd(), distance / W);
        let mut rest = data.as_chunks_mut::<W>().0;
        let mut offset = 0_u64;
        while let Some((group, later)) = rest.split_at_mut_checked(distance << layers) {
            let index = shift ^ offset as u32;
            (rest, offset) = (later, offset + (1 << (layer + layers)));
            let (a, group) = group.split_at_mut(distance);
            let (b, group) = group.split_at_mut(distance);
            if layers == 1 {
                let twiddle = arith.factor(twiddles.at(layer, index));
                for (a, b) in a.iter_mut().zip(b) {
                    for part in 0..S::PARTS {
                        let pair = (Lanes::load(simd, a, part), Lanes::load(simd, b, part));
                        let pair = butterfly::<INVERSE, S, W, A>(arith, pair, &twiddle);
                        pair.0.store(a, part);
                        pair.1.store(b, part);
                    }
                }
                continue;
            }
            let (c, d) = group.split_at_mut(distance);
            let three = twiddles.three(arith, layer, index);
            for ((a, b), (c, d)) in a.iter_mut().zip(b).zip(c.iter_mut().zip(d)) {
                for part in 0..S::PARTS {
                    let four = [
                        Lanes::load(simd, a, part),
                        Lanes::load(simd, b, part),
                        Lanes::load(simd, c, part),
                        Lanes::load(simd, d, part),
                    ];
                    let four = butterflies::<INVERSE, S, W, A>(arith, four, &three);
                    four[0].store(a, part);
                    four[1].store(b, part);
                    four[2].store(c, part);
                    four[3].store(d, part);
                }
            }
        }
    }
}
