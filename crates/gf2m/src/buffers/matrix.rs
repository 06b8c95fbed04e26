//! A matrix of constants times a column of buffers, in any field of one or two bytes.

use alloc::vec::Vec;
use core::ops::Range;

use super::{
    factors::{ByteMaps, Factor},
    job::Job,
    packing::Packing,
    program::Program,
    tile::Matrix,
    work::{Row, Store},
};
use crate::arith::ProductTable;

/// A linear map from some buffers to others, the same in every column. Each byte of input costs a
/// product for each output.
#[derive(Debug)]
pub(crate) struct BufferMatrix {
    /// Each block of the matrix, with its outputs and its inputs.
    blocks: Vec<(Program, Range<usize>, Range<usize>)>,
}

impl BufferMatrix {
    /// The matrix of these `sizes`, outputs and then inputs, with the constants
    /// `entry(output, input)`. `table` multiplies symbols of this packing by those.
    #[inline]
    pub fn new(
        table: &ProductTable,
        packing: Packing,
        sizes: [usize; 2],
        entry: &dyn Fn(usize, usize) -> u32,
    ) -> BufferMatrix {
        // A program has 256 maps: the whole of a field of bytes, or four for each of 60 entries.
        let is_narrow = packing == Packing::Bytes;
        let most = if is_narrow { sizes.map(|size| size.max(1)) } else { [4, 15] };
        let pieces = |side: usize| {
            (0..sizes[side]).step_by(most[side]).map(move |at| at..sizes[side].min(at + most[side]))
        };
        let mut blocks = Vec::new();
        for outputs in pieces(0) {
            for inputs in pieces(1) {
                let constants = match is_narrow {
                    true => Vec::from_iter(2..256),
                    false => Vec::from_iter((0..outputs.len() * inputs.len()).map(|at| {
                        entry(outputs.start + at / inputs.len(), inputs.start + at % inputs.len())
                    })),
                };
                let maps = ByteMaps::listed(table, &constants);
                let rows = Vec::from_iter(0..(inputs.len() + outputs.len()) as Row);
                let mut program = Program::new(&maps, packing, rows.len());
                let (from, to) = rows.split_at(inputs.len());
                let matrix = Matrix { inputs: from, outputs: to, span: 1, store: Store::Replace };
                program.matrix(matrix, &|j, i| match is_narrow {
                    true => Factor::narrow(entry(j, i) as u8),
                    false => Factor([2, 3, 4, 5].map(|map| 4 * (j * from.len() + i) as u8 + map)),
                });
                let program = program.finish().expect("there is memory for the steps");
                blocks.push((program, outputs.clone(), inputs));
            }
        }
        BufferMatrix { blocks }
    }

    /// Stores the image of `inputs` in `outputs`. All have one length, in whole symbols.
    #[inline]
    pub fn apply(&self, inputs: &[&[u8]], outputs: &mut [&mut [u8]]) {
        let mut scratch = Vec::new();
        for (program, to, from) in &self.blocks {
            let job = &mut Job::new(program, inputs[0].len());
            job.read(inputs[from.clone()].iter().copied());
            job.write(outputs[to.clone()].iter_mut().map(|output| &mut **output));
            let store = if from.start > 0 { Store::Add } else { Store::Replace };
            job.run(store, || &mut scratch).expect("there is memory for a few padded rows");
        }
    }
}
