//! A matrix of constants times a column of rows. Most of the time goes here.

use alloc::vec::Vec;

use gf2m::raw::{Arith, FieldOps, Kernel, Lanes, Line, Simd, Working};

use super::rows::Row;
use crate::{Error, memory};

/// The outputs that are summed together in registers. Each input is loaded once for them all.
pub(super) const TILE: usize = 4;

/// The most registers of a row that are worked on together. Each constant is prepared once for them
/// all.
const WIDTH: usize = 2;

/// A linear map from some input rows to some output rows, the same in every lane.
pub(super) struct Matrix {
    input_count: usize,
    /// For each tile of outputs, for each input, for each output of the tile: a constant's bytes,
    /// low byte first. The last tile is padded with zeros.
    entries: Vec<u8>,
}

/// The place of a constant in a [`Matrix`].
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub output: usize,
    pub input: usize,
}

impl Matrix {
    /// The matrix with the given constant at each entry before `end`.
    pub fn new(
        ops: &FieldOps,
        end: Entry,
        constant: impl Fn(Entry) -> Working,
    ) -> Result<Matrix, Error> {
        let (planes, input_count) = (ops.planes(), end.input);
        let mut entries =
            memory::filled(end.output.next_multiple_of(TILE) * input_count * planes, 0)?;
        for output in 0..end.output {
            for input in 0..input_count {
                let index = (output / TILE * input_count + input) * TILE + output % TILE;
                let bytes = constant(Entry { output, input }).to_le_bytes();
                for plane in 0..planes {
                    entries[index * planes + plane] = bytes[plane];
                }
            }
        }
        Ok(Matrix { input_count, entries })
    }

    /// Adds the image of `inputs` to `outputs`. They count from the entry `first`, whose output is
    /// the first of a tile.
    pub fn add_image(&self, ops: &FieldOps, first: Entry, inputs: &[Line], outputs: &mut [Line]) {
        ops.run(AddImage { matrix: self, first, inputs, outputs });
    }
}

struct AddImage<'a> {
    matrix: &'a Matrix,
    first: Entry,
    inputs: &'a [Line],
    outputs: &'a mut [Line],
}

impl Kernel for AddImage<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        let AddImage { matrix, first, inputs, outputs } = self;
        let entries = matrix.entries.as_chunks::<W>().0.as_chunks::<TILE>().0;
        let (inputs, mut outputs) = (inputs.as_chunks::<W>().0, outputs.as_chunks_mut::<W>().0);
        let constants = |tile| &entries[tile * matrix.input_count + first.input..][..inputs.len()];
        let mut tile = first.output / TILE;
        // Where a row is one register, loads are the limit, and two tiles can share them.
        if const { W * S::PARTS == 1 } {
            while let Some(outputs) = outputs.split_off_mut(..2 * TILE) {
                add_tiles(arith, [constants(tile), constants(tile + 1)], inputs, outputs);
                tile += 2;
            }
        }
        for (tile, outputs) in (tile..).zip(outputs.chunks_mut(TILE)) {
            add_tiles(arith, [constants(tile)], inputs, outputs);
        }
    }
}

/// Adds to the outputs of `N` tiles. Each tile has its constants for each input.
#[inline(always)]
fn add_tiles<S: Simd, const W: usize, A: Arith<S, W>, const N: usize>(
    arith: A,
    tiles: [&[[[u8; W]; TILE]]; N],
    inputs: &[Row<W>],
    outputs: &mut [Row<W>],
) {
    let (simd, width) = (arith.simd(), WIDTH.min(S::PARTS));
    for group in 0..S::PARTS / width {
        let mut sums = [[[Lanes::zero(simd); WIDTH]; TILE]; N];
        for (number, input) in inputs.iter().enumerate() {
            let mut x = [Lanes::zero(simd); WIDTH];
            for (i, x) in x[..width].iter_mut().enumerate() {
                *x = Lanes::load(simd, input, group * width + i);
            }
            for ([a, b, c, d], tile) in sums.iter_mut().zip(tiles) {
                // Written out, as the compiler would not unroll a loop with so long a body.
                let constants = &tile[number];
                add_multiple(arith, &mut a[..width], &x, constants[0]);
                add_multiple(arith, &mut b[..width], &x, constants[1]);
                add_multiple(arith, &mut c[..width], &x, constants[2]);
                add_multiple(arith, &mut d[..width], &x, constants[3]);
            }
        }
        for (index, sums) in sums.as_flattened().iter().enumerate() {
            let Some(output) = outputs.get_mut(index) else { break };
            for (part, &sum) in (group * width..).zip(&sums[..width]) {
                (Lanes::load(simd, output, part) ^ sum).store(output, part);
            }
        }
    }
}

#[inline(always)]
fn add_multiple<S: Simd, const W: usize, A: Arith<S, W>>(
    arith: A,
    sums: &mut [Lanes<S, W>],
    x: &[Lanes<S, W>; WIDTH],
    constant: [u8; W],
) {
    let mut bytes = [0; size_of::<Working>()];
    bytes[..W].copy_from_slice(&constant);
    let factor = arith.factor(Working::from_le_bytes(bytes));
    for (sum, &x) in sums.iter_mut().zip(x) {
        *sum = *sum ^ arith.scale(x, &factor);
    }
}
