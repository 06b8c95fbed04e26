//! A matrix of constants, and its product with one vector.

use alloc::vec::Vec;
use core::{ops::Range, slice};

use gf2m::raw::{Arith, FieldOps, Kernel, LANES, Lanes, Line, Simd, Working, get};

use crate::{Error, memory};

/// A linear map from some inputs to some outputs.
pub(crate) struct Matrix {
    /// For each input, its *image*: the packed constants that it is multiplied by, one for each
    /// output, and then zeros to the end of a block.
    pub(super) images: Vec<Line>,
    pub(super) image_lines: usize,
    output_count: usize,
}

/// The place of a constant in a [`Matrix`].
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub output: usize,
    pub input: usize,
}

impl Matrix {
    /// The matrix of zeros that ends before `end`.
    pub fn zeros(ops: &FieldOps, end: Entry) -> Result<Matrix, Error> {
        let image_lines = ops.lines_for(end.output.max(1));
        let images = memory::filled(end.input * image_lines, Line::ZERO)?;
        Ok(Matrix { images, image_lines, output_count: end.output })
    }

    /// The lines of an image, and so of a product.
    #[inline]
    pub fn image_lines(&self) -> usize {
        self.image_lines
    }

    /// The image of each input in turn.
    pub fn images_mut(&mut self) -> impl Iterator<Item = &mut [Line]> {
        self.images.chunks_exact_mut(self.image_lines)
    }

    #[inline]
    pub fn get(&self, ops: &FieldOps, entry: Entry) -> Working {
        ops.get(&self.images[entry.input * self.image_lines..], entry.output)
    }

    /// The first `input_count` inputs as outputs, and the outputs as inputs.
    pub fn transposed(&self, ops: &FieldOps, input_count: usize) -> Result<Matrix, Error> {
        let mut other =
            Matrix::zeros(ops, Entry { output: input_count, input: self.output_count })?;
        let (planes, own_lines, other_lines) = (ops.planes(), self.image_lines, other.image_lines);
        for (input, image) in self.images.chunks_exact(own_lines).take(input_count).enumerate() {
            for (number, line) in image.iter().enumerate() {
                let (first_output, plane) = (number / planes * LANES, number % planes);
                let mut index = first_output * other_lines + input / LANES * planes + plane;
                for &byte in &line.0[..LANES.min(self.output_count.saturating_sub(first_output))] {
                    other.images[index].0[input % LANES] = byte;
                    index += other_lines;
                }
            }
        }
        Ok(other)
    }

    /// Sets `product` to the sum of the images of some `inputs`, each times the next element of
    /// `weights`. Says whether that is zero.
    #[inline(never)]
    pub fn multiply(
        &self,
        ops: &FieldOps,
        inputs: Range<usize>,
        weights: &[Line],
        product: &mut [Line],
    ) -> bool {
        debug_assert!(
            product.len() == self.image_lines && inputs.len() <= ops.elements_in(weights)
        );
        let images = &self.images[inputs.start * self.image_lines..inputs.end * self.image_lines];
        ops.run(Multiply { images, weights, output_count: self.output_count, product })
    }
}

struct Multiply<'a> {
    images: &'a [Line],
    weights: &'a [Line],
    output_count: usize,
    product: &'a mut [Line],
}

impl Kernel for Multiply<'_> {
    type Output = bool;

    /// It sums two registers of outputs at a time, which share the work of preparing each weight.
    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) -> bool {
        let (simd, product) = (arith.simd(), self.product.as_chunks_mut::<W>().0);
        let (blocks, mut zeros, mut first) = (product.len(), u64::MAX, 0);
        while first < blocks * S::PARTS {
            let (mut sums, is_pair) =
                ([Lanes::zero(simd); 2], (first + 1) * S::LANES < self.output_count);
            let mut images = self.images.as_chunks::<W>().0;
            if first * S::LANES >= self.output_count {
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
