//! A matrix of constants times a column of buffers: the direct way to make a few shards.

use alloc::vec::Vec;
use core::{marker::PhantomData, ops::Range};

use super::{
    packing::{Packing, UNIT},
    tile::{Form, Narrow, TILE, Tile, TileProduct, Wide},
};
use crate::{arith::ProductTable, simd::Cpu};

/// The most inputs that are read side by side. More would defeat the hardware's prefetching.
const GROUP: usize = 20;
/// Where the buffers are passed more than once, this many units of each go through all the passes
/// while they are in the cache.
const CACHED_UNITS: usize = 32;

/// What becomes of an output's old contents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Store {
    /// They are overwritten.
    Replace,
    /// The result is added to them.
    Add,
}

/// A linear map from some buffers to others, the same in every column. Each byte of input costs a
/// product for each output.
#[derive(Debug)]
pub struct BufferMatrix {
    cpu: Cpu,
    packing: Packing,
    input_count: usize,
    /// The limbs of one constant.
    entry_limbs: usize,
    /// For each tile of outputs, for each input, for each output of the tile: a constant's maps.
    limbs: Vec<u64>,
    /// Whether no constant carries a symbol's low byte into its high one.
    triangular: bool,
}

impl BufferMatrix {
    /// The matrix with a row for each of `outputs`, a column for each of one or more `inputs`, and
    /// the entries `constant(output, input)`. `table` multiplies symbols of this packing by those.
    pub fn new<O, I>(
        table: &ProductTable,
        packing: Packing,
        outputs: &[O],
        inputs: &[I],
        constant: impl Fn(&O, &I) -> u32,
    ) -> BufferMatrix {
        let entry_limbs = table.entry_limbs();
        let mut limbs = Vec::with_capacity(outputs.len() * inputs.len() * entry_limbs);
        for tile in outputs.chunks(TILE) {
            for input in inputs {
                for output in tile {
                    table.push_factor(constant(output, input), &mut limbs);
                }
            }
        }
        // That map is the third of an entry's four.
        let low_to_high = entry_limbs / 2..entry_limbs / 4 * 3;
        let triangular = packing != Packing::Bytes
            && (limbs.chunks(entry_limbs))
                .all(|entry| entry[low_to_high.clone()].iter().all(|&limb| limb == 0));
        let (cpu, input_count) = (table.cpu(), inputs.len());
        BufferMatrix { cpu, packing, input_count, entry_limbs, limbs, triangular }
    }

    /// Stores the image of `inputs` in `outputs`. All have one length, in whole symbols.
    pub fn apply(&self, inputs: &[&[u8]], outputs: &mut [&mut [u8]], store: Store) {
        assert_eq!(inputs.len(), self.input_count);
        assert_eq!(outputs.len() * inputs.len() * self.entry_limbs, self.limbs.len());
        let len = inputs[0].len();
        let one_pass = inputs.len() <= GROUP && outputs.len() <= TILE;
        let (unit_count, mut done) = (len / UNIT, 0);
        while done < unit_count {
            let end = if one_pass { unit_count } else { unit_count.min(done + CACHED_UNITS) };
            for (group, inputs) in inputs.chunks(GROUP).enumerate() {
                for (tile, outputs) in outputs.chunks_mut(TILE).enumerate() {
                    self.apply_tile(Corner { tile, group }, inputs, outputs, done..end, store);
                }
            }
            done = end;
        }
        if !len.is_multiple_of(UNIT) {
            self.apply_to_tails(inputs, outputs, unit_count * UNIT, store);
        }
    }

    /// The same for the bytes from `start` on, which are less than a unit, through padded copies.
    fn apply_to_tails(
        &self,
        inputs: &[&[u8]],
        outputs: &mut [&mut [u8]],
        start: usize,
        store: Store,
    ) {
        let (mut padded_inputs, mut padded_outputs) = ([[0; UNIT]; GROUP], [[0; UNIT]; TILE]);
        for (group, inputs) in inputs.chunks(GROUP).enumerate() {
            for (padded, input) in padded_inputs.iter_mut().zip(inputs) {
                *padded = self.packing.pad(&input[start..]);
            }
            let inputs = &padded_inputs.each_ref().map(|unit| &unit[..])[..inputs.len()];
            for (tile, outputs) in outputs.chunks_mut(TILE).enumerate() {
                for (padded, output) in padded_outputs.iter_mut().zip(&*outputs) {
                    *padded = self.packing.pad(&output[start..]);
                }
                let views = &mut padded_outputs.each_mut().map(|unit| &mut unit[..]);
                let views = &mut views[..outputs.len()];
                self.apply_tile(Corner { tile, group }, inputs, views, 0..1, store);
                for (padded, output) in padded_outputs.iter().zip(outputs) {
                    self.packing.unpad(padded, &mut output[start..]);
                }
            }
        }
    }

    fn apply_tile(
        &self,
        corner: Corner,
        inputs: &[&[u8]],
        outputs: &mut [&mut [u8]],
        units: Range<usize>,
        store: Store,
    ) {
        let first = corner.tile * TILE * self.input_count + corner.group * GROUP * outputs.len();
        let maps = &self.limbs[first * self.entry_limbs..];
        let accumulate = store == Store::Add || corner.group > 0;
        let tile = &mut Tile { maps, inputs, outputs, units, accumulate };
        match (self.packing, self.triangular) {
            (Packing::Bytes, _) => self.run::<Narrow>(tile),
            (Packing::Runs, true) => self.run::<Wide<false, true>>(tile),
            (Packing::Runs, false) => self.run::<Wide<false, false>>(tile),
            (Packing::LittleEndian, true) => self.run::<Wide<true, true>>(tile),
            (Packing::LittleEndian, false) => self.run::<Wide<true, false>>(tile),
        }
    }

    fn run<F: Form>(&self, tile: &mut Tile<'_, '_>) {
        match tile.outputs.len() {
            1 => self.cpu.run(TileProduct::<F, 1>(tile, PhantomData)),
            2 => self.cpu.run(TileProduct::<F, 2>(tile, PhantomData)),
            3 => self.cpu.run(TileProduct::<F, 3>(tile, PhantomData)),
            _ => self.cpu.run(TileProduct::<F, TILE>(tile, PhantomData)),
        }
    }
}

/// A part of the matrix: which tile of outputs, and which group of inputs.
#[derive(Clone, Copy)]
struct Corner {
    tile: usize,
    group: usize,
}
