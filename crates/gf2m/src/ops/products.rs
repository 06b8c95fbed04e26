//! Element-wise sums, products and quotients.

use super::FieldOps;
use crate::{
    arith::{Arith, Kernel, Working},
    lines::{self, LANES, Line, take},
    simd::{Lanes, Simd, SimdKernel},
};

impl FieldOps {
    /// Adds `source` to the front of `target`.
    pub fn add(&self, target: &mut [Line], source: &[Line]) {
        self.cpu().run(Add { target, source });
    }

    /// Sets each element of `target` to that of `source` plus `constant`.
    pub fn copy_adding(&self, target: &mut [Line], source: &[Line], constant: Working) {
        self.run(CopyAdding { target, source, constant });
    }

    /// Exchanges two equally long runs of lines, in whole registers.
    pub fn swap(&self, a: &mut [Line], b: &mut [Line]) {
        self.cpu().run(Swap { a, b });
    }

    /// Multiplies each element by `constant`.
    pub fn scale(&self, target: &mut [Line], constant: Working) {
        if constant != 1 {
            self.run(Scaled { target, source: None, constant });
        }
    }

    /// Adds `constant` times `source` to the front of `target`.
    pub fn add_scaled(&self, target: &mut [Line], source: &[Line], constant: Working) {
        match constant {
            0 => {}
            1 => self.add(target, source),
            _ => self.run(Scaled {
                target: &mut target[..source.len()],
                source: Some(source),
                constant,
            }),
        }
    }

    /// Multiplies `target` element-wise by `factors`, which repeat if they are fewer.
    pub fn multiply(&self, target: &mut [Line], factors: &[Line]) {
        self.run(Product { target, source: None, factors });
    }

    /// Adds the element-wise product of `source` and `factors`, which repeat if they are fewer,
    /// to the front of `target`.
    pub fn add_product(&self, target: &mut [Line], source: &[Line], factors: &[Line]) {
        self.run(Product { target: &mut target[..source.len()], source: Some(source), factors });
    }

    /// Sets the block `target` to the sum of the blocks of `rows`, each times its weight: the
    /// elements of `weights` from `first` on.
    pub fn combine(&self, target: &mut [Line], rows: &[Line], weights: &[Line], first: usize) {
        self.run(Combine { target, rows, weights, first });
    }

    /// Inverts the first `len` elements, none of which may be zero, and clears the rest of their
    /// last block. `scratch` must be as long as they are.
    ///
    /// Without an instruction for it, this is Montgomery's trick down each lane: three products a
    /// block, and 64 inversions.
    pub fn invert(&self, target: &mut [Line], len: usize, mut scratch: &mut [Line]) {
        let target = &mut target[..self.lines_for(len)];
        if len > LANES {
            for index in len..self.elements_in(target) {
                self.set(target, index, 1);
            }
        }
        let products = take(&mut scratch, target.len());
        self.run(Invert { target, len, products });
        self.truncate(target, len);
    }
}

struct Add<'a> {
    target: &'a mut [Line],
    source: &'a [Line],
}

impl SimdKernel for Add<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        lines::add(self.target, self.source);
    }
}

struct CopyAdding<'a> {
    target: &'a mut [Line],
    source: &'a [Line],
    constant: Working,
}

impl Kernel for CopyAdding<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        let (simd, targets) = (arith.simd(), self.target.as_chunks_mut::<W>().0);
        let constant = Lanes::splat(simd, self.constant);
        for (target, source) in targets.iter_mut().zip(self.source.as_chunks().0) {
            for part in 0..S::PARTS {
                (Lanes::load(simd, source, part) ^ constant).store(target, part);
            }
        }
    }
}

struct Swap<'a> {
    a: &'a mut [Line],
    b: &'a mut [Line],
}

impl SimdKernel for Swap<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        for (a, b) in self.a.iter_mut().zip(self.b) {
            (*a, *b) = (*b, *a);
        }
    }
}

/// With a source, adds its multiple. Without, scales in place.
struct Scaled<'a> {
    target: &'a mut [Line],
    source: Option<&'a [Line]>,
    constant: Working,
}

impl Kernel for Scaled<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        let (simd, factor) = (arith.simd(), arith.factor(self.constant));
        for (index, block) in self.target.as_chunks_mut().0.iter_mut().enumerate() {
            for part in 0..S::PARTS {
                let (sum, x) = operands(simd, block, self.source, index, part);
                (sum ^ arith.scale(x, &factor)).store(block, part);
            }
        }
    }
}

/// What a product is added to, and what is multiplied.
#[inline(always)]
fn operands<S: Simd, const W: usize>(
    simd: S,
    target: &[Line; W],
    source: Option<&[Line]>,
    index: usize,
    part: usize,
) -> (Lanes<S, W>, Lanes<S, W>) {
    let old = Lanes::load(simd, target, part);
    match source {
        Some(source) => (old, Lanes::load(simd, &source.as_chunks().0[index], part)),
        None => (Lanes::zero(simd), old),
    }
}

/// With a source, adds its product with the factors. Without, multiplies in place.
struct Product<'a> {
    target: &'a mut [Line],
    source: Option<&'a [Line]>,
    factors: &'a [Line],
}

impl Kernel for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        let (simd, factors) = (arith.simd(), self.factors.as_chunks().0);
        let mut next = 0;
        for (index, block) in self.target.as_chunks_mut().0.iter_mut().enumerate() {
            for part in 0..S::PARTS {
                let (sum, x) = operands(simd, block, self.source, index, part);
                (sum ^ arith.mul(x, Lanes::load(simd, &factors[next], part))).store(block, part);
            }
            next = if next + 1 < factors.len() { next + 1 } else { 0 };
        }
    }
}

struct Combine<'a> {
    target: &'a mut [Line],
    rows: &'a [Line],
    weights: &'a [Line],
    first: usize,
}

impl Kernel for Combine<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        let (simd, weights) = (arith.simd(), self.weights.as_chunks::<W>().0);
        for part in 0..S::PARTS {
            let mut sum = Lanes::zero(simd);
            for (index, row) in self.rows.as_chunks().0.iter().enumerate() {
                let weight = arith.factor(lines::get(weights, self.first + index));
                sum = sum ^ arith.scale(Lanes::load(simd, row, part), &weight);
            }
            sum.store_at(self.target.as_chunks_mut().0, part);
        }
    }
}

struct Invert<'a> {
    target: &'a mut [Line],
    /// The elements to invert.
    len: usize,
    /// Scratch, as long as `target`.
    products: &'a mut [Line],
}

impl Kernel for Invert<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        let simd = arith.simd();
        if const { S::NATIVE_PRODUCT && A::TOWER } {
            for block in self.target.as_chunks_mut::<W>().0 {
                for part in 0..S::PARTS {
                    if let Some(inverse) = arith.invert(Lanes::load(simd, block, part)) {
                        inverse.store(block, part);
                    }
                }
            }
            return;
        }
        let Some((first, rest)) = self.target.as_chunks_mut::<W>().0.split_first_mut() else {
            return;
        };
        // `first` runs through the products of the blocks so far, and then back through their
        // inverses.
        let earlier = &mut self.products.as_chunks_mut::<W>().0[..rest.len()];
        for (block, earlier) in rest.iter().zip(&mut *earlier) {
            *earlier = *first;
            for part in 0..S::PARTS {
                let (x, y) = (Lanes::load(simd, first, part), Lanes::load(simd, block, part));
                arith.mul(x, y).store(first, part);
            }
        }
        let mut inverses = [[Line::ZERO; W]];
        for lane in 0..self.len.min(LANES) {
            let value = lines::get(core::slice::from_ref(first), lane);
            lines::set(&mut inverses, lane, arith.inverse(value));
        }
        *first = inverses[0];
        for (block, earlier) in rest.iter_mut().zip(&*earlier).rev() {
            for part in 0..S::PARTS {
                let (all, x) = (Lanes::load(simd, first, part), Lanes::load(simd, block, part));
                arith.mul(Lanes::load(simd, earlier, part), all).store(block, part);
                arith.mul(x, all).store(first, part);
            }
        }
    }
}
