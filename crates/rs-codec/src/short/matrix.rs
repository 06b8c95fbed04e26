//! A matrix of constants, and its product with one vector.

use alloc::vec::Vec;
use core::ops::Range;

use gf2m::raw::{FieldOps, LANES, Line, Working};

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
    #[inline]
    pub fn multiply(
        &self,
        ops: &FieldOps,
        inputs: Range<usize>,
        weights: &[Line],
        product: &mut [Line],
    ) -> bool {
        let images = &self.images[inputs.start * self.image_lines..inputs.end * self.image_lines];
        ops.combine(images, weights, product, self.output_count)
    }
}
