//! A matrix of constants times a vector.

use core::slice;

use super::FieldOps;
use crate::{
    arith::{Arith, Kernel},
    lines::{LANES, Line, get},
    simd::{Lanes, Simd},
};

impl FieldOps {
    /// Sets `product` to the sum of the `images`, each times the next of the `weights`, and says
    /// whether that is zero. An image is as long as the product, and zero past `output_count` elements.
    #[inline(never)]
    pub fn combine(
        &self,
        images: &[Line],
        weights: &[Line],
        product: &mut [Line],
        output_count: usize,
    ) -> bool {
        debug_assert!(images.len().is_multiple_of(product.len()));
        debug_assert!(images.len() / product.len() <= self.elements_in(weights));
        self.run(Combine { images, weights, last_output: output_count.max(1) - 1, product })
    }
}

struct Combine<'a> {
    images: &'a [Line],
    weights: &'a [Line],
    /// A count here would be copied from the arguments by one wide load, which stalls the CPU.
    last_output: usize,
    product: &'a mut [Line],
}

impl Kernel for Combine<'_> {
    type Output = bool;

    /// It sums two registers of outputs at a time, which share the work of preparing each weight.
    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) -> bool {
        let (simd, product) = (arith.simd(), self.product.as_chunks_mut::<W>().0);
        let (blocks, mut zeros, mut first) = (product.len(), u64::MAX, 0);
        while first < blocks * S::PARTS {
            let (mut sums, is_pair) =
                ([Lanes::zero(simd); 2], (first + 1) * S::LANES <= self.last_output);
            let mut images = self.images.as_chunks::<W>().0;
            if first * S::LANES > self.last_output {
                images = &[];
            }
            'weights: for weights in self.weights.as_chunks::<W>().0 {
                for lane in 0..LANES {
                    let Some(image) = images.split_off(..blocks) else { break 'weights };
                    let factor = arith.factor(get(slice::from_ref(weights), lane));
                    sums[0] = sums[0] ^ arith.scale(Lanes::load_at(simd, image, first), &factor);
                    if is_pair {
                        sums[1] =
                            sums[1] ^ arith.scale(Lanes::load_at(simd, image, first + 1), &factor);
                    }
                }
            }
            sums[0].store_at(product, first);
            if first + 1 < blocks * S::PARTS {
                sums[1].store_at(product, first + 1);
            }
            (zeros, first) = (zeros & sums[0].zeros() & sums[1].zeros(), first + 2);
        }
        zeros == u64::MAX >> (LANES - S::LANES)
    }
}
