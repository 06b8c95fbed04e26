//! A [`Matrix`] times 64 vectors at once. Each input and each output is a row of 64 elements.

use gf2m::{
    operation,
    raw::{Arith, FieldOps, Kernel, LANES, Lanes, Line, Simd},
};

use super::matrix::{Entry, Matrix};

/// The outputs that are summed together in registers. Each input is loaded once for them all.
const TILE: usize = 4;

/// The most registers of a row that are worked on together. Each constant is prepared once for them
/// all.
const WIDTH: usize = 2;

impl Matrix {
    /// Adds the image of the rows `inputs` to the rows `outputs`. They count from the entry `first`,
    /// whose output is a multiple of eight.
    #[inline(never)]
    pub fn add_to_rows(&self, ops: &FieldOps, first: Entry, inputs: &[Line], outputs: &mut [Line]) {
        debug_assert!(first.output.is_multiple_of(2 * TILE));
        ops.run(AddToRows { matrix: self, first, inputs, outputs });
    }
}

struct AddToRows<'a> {
    matrix: &'a Matrix,
    first: Entry,
    inputs: &'a [Line],
    outputs: &'a mut [Line],
}

impl Kernel for AddToRows<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        // Where a row is one register, loads are the limit, and two tiles can share them.
        if const { W * S::PARTS == 1 } {
            self.by_tiles::<S, W, A, 2>(arith);
        } else {
            self.by_tiles::<S, W, A, 1>(arith);
        }
    }
}

impl AddToRows<'_> {
    #[inline(always)]
    fn by_tiles<S: Simd, const W: usize, A: Arith<S, W>, const TILES: usize>(self, arith: A) {
        let AddToRows { matrix, first, inputs, outputs } = self;
        let (simd, width, stride) = (arith.simd(), WIDTH.min(S::PARTS), matrix.image_lines / W);
        let images = matrix.images[first.input * matrix.image_lines..].as_chunks::<W>().0;
        let mut output = first.output;
        for outputs in outputs.as_chunks_mut::<W>().0.chunks_mut(TILES * TILE) {
            let lane = output % LANES / (TILES * TILE) * (TILES * TILE);
            for group in 0..S::PARTS / width {
                let mut sums = [[[Lanes::zero(simd); WIDTH]; TILE]; TILES];
                let mut block = output / LANES;
                for input in inputs.as_chunks::<W>().0 {
                    let last = group * width + width - 1;
                    let x =
                        [Lanes::load(simd, input, group * width), Lanes::load(simd, input, last)];
                    for (tile, [a, b, c, d]) in sums.iter_mut().enumerate() {
                        // Written out, as the compiler would not unroll a loop with so long a body.
                        let (constants, lane) = (&images[block], lane + tile * TILE);
                        add_multiple(arith, a, &x, constants, lane);
                        add_multiple(arith, b, &x, constants, lane + 1);
                        add_multiple(arith, c, &x, constants, lane + 2);
                        add_multiple(arith, d, &x, constants, lane + 3);
                    }
                    block += stride;
                }
                for (output, sums) in outputs.iter_mut().zip(sums.as_flattened()) {
                    for (part, &sum) in (group * width..).zip(&sums[..width]) {
                        (Lanes::load(simd, output, part) ^ sum).store(output, part);
                    }
                }
            }
            output += TILES * TILE;
        }
    }
}

/// Adds to `sums` the product of `x` with one of a block of `constants`.
#[inline(always)]
fn add_multiple<S: Simd, const W: usize, A: Arith<S, W>>(
    arith: A,
    sums: &mut [Lanes<S, W>; WIDTH],
    x: &[Lanes<S, W>; WIDTH],
    constants: &[Line; W],
    lane: usize,
) {
    let factor = arith.factor(gf2m::raw::get(core::slice::from_ref(constants), lane));
    operation!(arith.simd(), sums[0] = sums[0] ^ arith.scale(x[0], &factor));
    if const { S::PARTS > 1 } {
        operation!(arith.simd(), sums[1] = sums[1] ^ arith.scale(x[1], &factor));
    }
}
