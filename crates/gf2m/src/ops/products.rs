//! Element-wise sums, products and quotients.

use super::FieldOps;
use crate::{
    arith::{Arith, Kernel, Working},
    lines::{self, LANES, Line, take},
    simd::{Lanes, Simd, SimdKernel},
    with_planes,
};

impl FieldOps {
    /// Adds `source` to the front of `target`.
    pub fn add(&self, target: &mut [Line], source: &[Line]) {
        self.cpu().run(Add { target, source });
    }

    /// Sets each element of `target` to that of `source` plus `constant`.
    pub fn copy_adding(&self, target: &mut [Line], source: &[Line], constant: Working) {
        self.cpu().run(CopyAdding { target, source, constant, planes: self.planes() });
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

    /// Inverts the first `len` elements, and clears the rest of their last block. A zero stays zero,
    /// and may spoil the others in its lane. `scratch` must be as long as they are.
    pub fn invert(&self, target: &mut [Line], len: usize, scratch: &mut [Line]) {
        let target = &mut target[..self.lines_for(len)];
        debug_assert!(scratch.len() >= target.len());
        if !self.run(Invert(target)) {
            if len > LANES {
                (len..self.elements_in(target)).for_each(|index| self.set(target, index, 1));
            }
            self.invert_in_pairs(target, len.min(LANES), scratch);
        }
        self.truncate(target, len);
    }

    /// Montgomery's trick: 1/a and 1/b are b and a over a·b. That halves the blocks for three
    /// products a pair, until the first `lanes` of one block are left to invert singly.
    fn invert_in_pairs(&self, target: &mut [Line], lanes: usize, mut scratch: &mut [Line]) {
        let paired = target.len() / self.planes() / 2 * self.planes();
        if paired == 0 {
            return with_planes!(self.planes(), W => {
                let block = target.as_chunks_mut::<W>().0;
                (0..lanes).for_each(|i| lines::set(block, i, self.inv(lines::get(block, i))));
            });
        }
        let (products, b) = target.split_at_mut(target.len() - paired);
        let a = take(&mut scratch, paired);
        a.copy_from_slice(&products[..paired]);
        self.multiply(&mut products[..paired], b);
        self.invert_in_pairs(products, lanes, scratch);
        self.multiply(a, products);
        self.multiply(&mut products[..paired], b);
        b.copy_from_slice(a);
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
    planes: usize,
}

impl SimdKernel for CopyAdding<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        for (index, (target, source)) in self.target.iter_mut().zip(self.source).enumerate() {
            let byte = simd.splat((self.constant >> (8 * (index & (self.planes - 1)))) as u8);
            for part in 0..S::PARTS {
                let lane = part * S::LANES;
                simd.store(&mut target.0[lane..], simd.xor(simd.load(&source.0[lane..]), byte));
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

/// Inverts whole blocks if the CPU has an instruction for it, and says whether it has.
struct Invert<'a>(&'a mut [Line]);

impl Kernel for Invert<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) -> bool {
        if const { !(S::NATIVE_PRODUCT && A::TOWER) } {
            return false;
        }
        for block in self.0.as_chunks_mut::<W>().0 {
            for part in 0..S::PARTS {
                if let Some(inverse) = arith.invert(Lanes::load(arith.simd(), block, part)) {
                    inverse.store(block, part);
                }
            }
        }
        true
    }
}
