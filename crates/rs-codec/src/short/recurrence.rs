//! Berlekamp and Massey's algorithm for one word, a vector at a time.
//!
//! With S the polynomial of the r power sums, it finds the λ of least length L for which λ·S has no
//! terms of degree L to r − 1. It takes those terms in turn. Where one is not zero, a *discrepancy*,
//! a shifted multiple of an earlier λ that failed too cancels it. λ starts as the product of
//! 1 + a·x over the points a of the erasures.
//!
//! What is kept is λ·(S + x^g), with g so large that the two parts do not meet. So each discrepancy
//! is there to be read, and one pass updates both λ and λ·S.

use gf2m::{
    raw::{Arith, FieldOps, Kernel, LANES, Lanes, Line, Simd, Single, take},
    unrolled,
};

/// The sizes of a problem.
#[derive(Clone, Copy)]
pub(super) struct Recurrence {
    /// r.
    pub sum_count: usize,
    /// f.
    pub erased_count: usize,
    /// The greatest L that is of use, from f to r.
    pub max_len: usize,
}

impl Recurrence {
    /// g: the index in the product of λ's constant term.
    pub fn taps_start(self) -> usize {
        self.sum_count + self.max_len
    }

    /// The lines of the product.
    pub fn product_lines(self, ops: &FieldOps) -> usize {
        ops.lines_for(self.taps_start() + self.max_len + 1)
    }

    /// The earlier product, and before it the zeros that a shift by up to r brings in.
    pub fn scratch_lines(self, ops: &FieldOps) -> usize {
        ops.lines_for(self.sum_count) + self.product_lines(ops)
    }

    /// Replaces S, the first blocks of `product`, with λ·(S + x^g). Returns L, or `None` if
    /// that would pass the greatest.
    #[inline(never)]
    pub fn solve(
        self,
        ops: &FieldOps,
        product: &mut [Line],
        erased_points: &[Line],
        mut scratch: &mut [Line],
    ) -> Option<usize> {
        debug_assert_eq!(product.len(), self.product_lines(ops));
        let earlier = take(&mut scratch, self.scratch_lines(ops));
        ops.run(Solve { sizes: self, product, erased_points, earlier })
    }
}

struct Solve<'a> {
    sizes: Recurrence,
    product: &'a mut [Line],
    erased_points: &'a [Line],
    /// Each plane is one run of bytes, so that a shift is a load from an earlier address.
    earlier: &'a mut [Line],
}

impl Kernel for Solve<'_> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) -> Option<usize> {
        let (simd, Solve { sizes, product, erased_points, earlier }) = (arith.simd(), self);
        let (product, erased_points) =
            (product.as_chunks_mut::<W>().0, erased_points.as_chunks().0);
        let (taps_start, stride) = (sizes.taps_start(), earlier.len() / W * LANES);
        let margin = stride - product.len() * LANES;
        product[margin / LANES..].fill([Line::ZERO; W]);
        product[taps_start / LANES][0].0[taps_start % LANES] = 1;
        earlier.fill(Line::ZERO);
        for (index, block) in product.iter().enumerate() {
            unrolled!(plane < W, {
                earlier[(plane * stride + margin) / LANES + index] = block[plane];
            });
        }

        // The inverse of the earlier product's discrepancy, and the steps since it had that.
        let (mut earlier_inverse, mut shift, mut len) =
            (Single::load(arith, product, taps_start), 0, 0);
        for step in 0..sizes.sum_count {
            shift += 1;
            let is_erasure = step < sizes.erased_count;
            let discrepancy =
                Single::load(arith, if is_erasure { erased_points } else { product }, step);
            if !is_erasure && gf2m::raw::get(product, step) == 0 {
                continue;
            }
            let multiple = discrepancy.times(earlier_inverse);
            let grows = is_erasure || 2 * len <= step + sizes.erased_count;
            if is_erasure {
                len += 1;
            } else if grows {
                (len, earlier_inverse) =
                    (step + sizes.erased_count + 1 - len, discrepancy.inverse());
                if len > sizes.max_len {
                    return None;
                }
            }
            // Downward, so that the earlier product is read before it is replaced.
            let factor = multiple.factor();
            for register in (0..=(taps_start + len) / S::LANES).rev() {
                let (old, start) =
                    (Lanes::load_at(simd, product, register), margin + register * S::LANES);
                let mut shifted = old;
                unrolled!(plane < W, {
                    let bytes = &Line::bytes(earlier)[plane * stride + start - shift..];
                    shifted.planes[plane] = simd.load(bytes);
                });
                let new = old ^ multiple.scale(shifted, &factor);
                new.store_at(product, register);
                if grows {
                    let kept = if is_erasure { new } else { old };
                    unrolled!(plane < W, {
                        let line = &mut earlier[(plane * stride + start) / LANES];
                        simd.store(
                            &mut line.0[register % S::PARTS * S::LANES..],
                            kept.planes[plane],
                        );
                    });
                }
            }
            if grows {
                shift = 0;
            }
        }
        Some(len)
    }
}
