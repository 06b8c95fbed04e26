//! Eight bytes of the outputs of a [`Matrix`], as tables to look its products up in.

use alloc::vec::Vec;

use gf2m::raw::{LaneMap, Line, Unsigned};

use super::matrix::Matrix;
use crate::{Error, definition::Definition, memory};

/// The bytes of the outputs that a lookup has.
pub(super) const OUTPUT_BYTES: usize = size_of::<u64>();

/// A product is linear over GF(2), so it is a sum of one entry for each nibble of each input.
pub(crate) struct Lookup {
    /// For each input, for each of its bytes: the outputs for each low nibble and each high one.
    /// Their low bytes come first, and any high ones from the fifth byte on.
    tables: Vec<[[u64; 16]; 2]>,
    /// The bytes of an input and of an output: 1 or 2.
    width: usize,
}

impl Lookup {
    /// `matrix` on inputs that are symbols of at most 16 bits, for the outputs from `first` on. It has
    /// at most 64 outputs in all. They go through `map`, if any.
    pub fn new(
        definition: &Definition,
        matrix: &Matrix,
        first: usize,
        map: Option<&LaneMap>,
    ) -> Result<Lookup, Error> {
        let (ops, bits) = (definition.ops(), definition.shape.bits as usize);
        let (width, input_count) = (bits.div_ceil(8), matrix.images.len() / ops.planes());
        let mut tables = memory::filled(input_count * width, [[0; 16]; 2])?;
        let mut images = memory::filled(matrix.images.len(), Line::ZERO)?;
        // First the entry of each single bit. An erased symbol may have bits above m, and theirs stay
        // zero.
        for bit in 0..bits {
            images.copy_from_slice(&matrix.images);
            ops.scale(&mut images, definition.symbols.to_working.apply(1 << bit));
            map.inspect(|map| map.apply_all(&mut images));
            for input in 0..input_count {
                let plane = |plane: usize| {
                    let line = &images[input * ops.planes() + plane].0[first..];
                    line.iter()
                        .take(OUTPUT_BYTES / width)
                        .rfold(0, |all, &byte| all << 8 | u64::from(byte))
                };
                let outputs = if width == 1 { plane(0) } else { plane(0) | plane(1) << 32 };
                tables[input * width + bit / 8][bit / 4 % 2][1 << (bit % 4)] = outputs;
            }
        }
        for table in tables.as_flattened_mut() {
            let [a, b, c, d] = [table[1], table[2], table[4], table[8]];
            let (low, high) = ([0, a, b, a ^ b], [0, c, d, c ^ d]);
            *table = core::array::from_fn(|nibble| low[nibble % 4] ^ high[nibble / 4]);
        }
        Ok(Lookup { tables, width })
    }

    /// The outputs, where `symbols` are the last inputs and the others are zero.
    #[inline]
    pub fn multiply<S: Unsigned>(&self, symbols: &[S]) -> u64 {
        let look_up = |[low, high]: &[[u64; 16]; 2], byte: u32| {
            low[byte as usize % 16] ^ high[byte as usize / 16 % 16]
        };
        let tables = &self.tables[self.tables.len() - symbols.len() * self.width..];
        if size_of::<S>() == 1 || self.width == 1 {
            return tables
                .iter()
                .zip(symbols)
                .fold(0, |sum, (table, &x)| sum ^ look_up(table, x.into()));
        }
        (tables.as_chunks().0.iter().zip(symbols)).fold(0, |sum, ([low, high], &x)| {
            sum ^ look_up(low, x.into()) ^ look_up(high, x.into() >> 8)
        })
    }

    /// The number of outputs.
    #[inline]
    pub fn output_count(&self) -> usize {
        OUTPUT_BYTES >> (self.width - 1)
    }

    /// One of the `outputs` of a product.
    #[inline]
    pub fn output(&self, outputs: u64, index: usize) -> u32 {
        let (low, high) = (outputs >> (8 * index), outputs >> 32 >> (8 * index));
        u32::from_le_bytes([low as u8, if self.width == 1 { 0 } else { high as u8 }, 0, 0])
    }
}
