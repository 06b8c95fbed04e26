//! A matrix for fields of 9 to 12 bits, whose second plane is mostly empty.
//!
//! A product with a constant takes four maps between bytes, however few bits the high bytes use.
//! But the whole matrix is linear over GF(2), so bits may be grouped into bytes in any way. Here
//! the rows of a *bundle* pool their high bits in one line. In GF(2^10) four rows become five lines
//! and not eight, on both sides, which leaves two fifths of the maps. That wins
//! the rows of (544,514) under `batch/`.

use alloc::vec::Vec;
use core::ops::Range;

use gf2m::raw::{Cpu, FieldOps, Line, Simd, SimdKernel, Working};

use super::matrix::{Entry, Matrix};
use crate::{Error, memory};

/// The output lines that are summed together in registers.
const TILE: usize = 8;
/// The most maps to store. Each takes 8 or 32 bytes, and all are read for each 64 words.
const MOST_MAPS: usize = 1 << 16;

/// How rows are squeezed: a bundle becomes each row's low line, and then the pooled line.
#[derive(Clone, Copy)]
struct Bundles {
    high_bits: usize,
    /// The rows in each.
    rows: usize,
}

impl Bundles {
    /// The lines that `rows` become. An incomplete last bundle is padded.
    fn lines_for(self, rows: usize) -> usize {
        rows.div_ceil(self.rows) * (self.rows + 1)
    }

    /// The row, and the bit of its element, that a bit of a squeezed line holds.
    fn source(self, line: usize, bit: usize) -> Option<(usize, usize)> {
        let (first_row, place) = (line / (self.rows + 1) * self.rows, line % (self.rows + 1));
        if place < self.rows {
            return Some((first_row + place, bit));
        }
        let place = bit / self.high_bits;
        (place < self.rows).then_some((first_row + place, 8 + bit % self.high_bits))
    }

    /// The byte of squeezed `line`, where `element` gives that of each row.
    fn byte(self, line: usize, element: impl Fn(usize) -> Working) -> u8 {
        let (first_row, place) = (line / (self.rows + 1) * self.rows, line % (self.rows + 1));
        if place < self.rows {
            return element(first_row + place) as u8;
        }
        let high = |place| element(first_row + place) >> 8 << (place * self.high_bits);
        (0..self.rows).fold(0, |byte, place| byte | high(place) as u8)
    }
}

/// The same map as a [`Matrix`], for rows.
pub(super) struct SqueezedMatrix {
    cpu: Cpu,
    bundles: Bundles,
    input_lines: usize,
    /// For each tile of output lines, for each input line, for each line of the tile: a map.
    maps: Vec<u64>,
    /// For each row of a bundle, the map from its high line into the pooled one.
    pooling: Vec<u64>,
    /// The maps back.
    spreading: Vec<u64>,
}

impl SqueezedMatrix {
    /// The entries of `matrix` before `end`, if this form suits the field and the size.
    pub fn new(
        ops: &FieldOps,
        matrix: &Matrix,
        end: Entry,
    ) -> Result<Option<SqueezedMatrix>, Error> {
        let (cpu, high_bits @ 1..=4) = (ops.cpu(), (ops.bits() as usize).saturating_sub(8)) else {
            return Ok(None);
        };
        let bundles = Bundles { high_bits, rows: 8 / high_bits };
        let input_lines = bundles.lines_for(end.input);
        let output_lines = bundles.lines_for(end.output).next_multiple_of(TILE);
        if input_lines * output_lines > MOST_MAPS {
            return Ok(None);
        }

        let (mut pooling, mut spreading) = (Vec::new(), Vec::new());
        for shift in (0..bundles.rows).map(|place| place * high_bits) {
            let high_part = |byte: u8| byte % (1 << high_bits);
            cpu.store_map(core::array::from_fn(|bit| high_part(1 << bit) << shift), &mut pooling);
            cpu.store_map(core::array::from_fn(|bit| high_part(1 << bit >> shift)), &mut spreading);
        }

        // For each input line, for each output line: the image of each bit.
        let mut images = memory::filled(input_lines * output_lines, [0; 8])?;
        for (line, images) in images.chunks_mut(output_lines).enumerate() {
            for bit in 0..8 {
                let source = bundles.source(line, bit).filter(|&(input, _)| input < end.input);
                let Some((input, power)) = source else { continue };
                let product = |output| match output < end.output {
                    true => ops.mul(matrix.get(ops, Entry { output, input }), 1 << power),
                    false => 0,
                };
                for (line, image) in images.iter_mut().enumerate() {
                    image[bit] = bundles.byte(line, product);
                }
            }
        }
        let mut maps = memory::with_capacity(images.len() * pooling.len() / bundles.rows)?;
        for first in (0..output_lines).step_by(TILE) {
            for images in images.chunks(output_lines) {
                images[first..][..TILE].iter().for_each(|&image| cpu.store_map(image, &mut maps));
            }
        }
        Ok(Some(SqueezedMatrix { cpu, bundles, input_lines, maps, pooling, spreading }))
    }

    /// Adds to all the `outputs` the image of some `inputs`, whose first begins a bundle. It uses up
    /// their `rows`, which must go on to the end of a bundle. The padding may hold anything.
    #[inline(never)]
    pub fn add_to_rows(&self, inputs: Range<usize>, rows: &mut [Line], outputs: &mut [Line]) {
        let (first, outputs) = (inputs.start, outputs.as_chunks_mut().0);
        let inputs = &mut rows[..2 * inputs.len().next_multiple_of(self.bundles.rows)];
        self.cpu.run(AddImage { matrix: self, first, inputs, outputs });
    }
}

struct AddImage<'a> {
    matrix: &'a SqueezedMatrix,
    first: usize,
    inputs: &'a mut [Line],
    outputs: &'a mut [[Line; 2]],
}

impl SimdKernel for AddImage<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let AddImage { matrix, first, inputs, outputs } = self;
        let inputs = matrix.squeeze(simd, inputs);
        let (first, limbs) = (matrix.bundles.lines_for(first), TILE * S::MAP_LIMBS);
        for (tile, maps) in matrix.maps.chunks(matrix.input_lines * limbs).enumerate() {
            for part in 0..S::PARTS {
                let lane = part * S::LANES;
                let mut sums = [simd.splat(0); TILE];
                for (input, maps) in inputs.iter().zip(maps[first * limbs..].chunks_exact(limbs)) {
                    let x = simd.load(&input.0[lane..]);
                    for (sum, map) in sums.iter_mut().zip(maps.chunks_exact(S::MAP_LIMBS)) {
                        *sum = simd.xor(*sum, simd.apply(x, simd.load_map(map)));
                    }
                }
                for (line, sum) in (tile * TILE..).zip(sums) {
                    matrix.spread(simd, sum, line, lane, outputs);
                }
            }
        }
    }
}

impl SqueezedMatrix {
    /// Turns whole bundles of rows into their lines, in place.
    #[inline(always)]
    fn squeeze<'a, S: Simd>(&self, simd: S, lines: &'a mut [Line]) -> &'a [Line] {
        let rows = self.bundles.rows;
        let count = lines.len() / (2 * rows);
        for bundle in 0..count {
            let (from, to) = (bundle * 2 * rows, bundle * (rows + 1));
            for part in 0..S::PARTS {
                let lane = part * S::LANES;
                let mut pooled = simd.splat(0);
                for (place, map) in self.pooling.chunks_exact(S::MAP_LIMBS).enumerate() {
                    let low = simd.load(&lines[from + 2 * place].0[lane..]);
                    let high = simd.load(&lines[from + 2 * place + 1].0[lane..]);
                    simd.store(&mut lines[to + place].0[lane..], low);
                    pooled = simd.xor(pooled, simd.apply(high, simd.load_map(map)));
                }
                simd.store(&mut lines[to + rows].0[lane..], pooled);
            }
        }
        &lines[..count * (rows + 1)]
    }

    /// Adds the register of a squeezed `line` that begins at `lane` to the rows that it stands for.
    #[inline(always)]
    fn spread<S: Simd>(
        &self,
        simd: S,
        x: S::Reg,
        line: usize,
        lane: usize,
        rows: &mut [[Line; 2]],
    ) {
        let size = self.bundles.rows;
        let (bundle, place) = (line / (size + 1), line % (size + 1));
        let rows = rows.get_mut(bundle * size..).unwrap_or_default();
        if place == size {
            for ([_, high], map) in rows.iter_mut().zip(self.spreading.chunks_exact(S::MAP_LIMBS)) {
                add(simd, &mut high.0[lane..], simd.apply(x, simd.load_map(map)));
            }
        } else if let Some([low, _]) = rows.get_mut(place) {
            add(simd, &mut low.0[lane..], x);
        }
    }
}

#[inline(always)]
fn add<S: Simd>(simd: S, target: &mut [u8], x: S::Reg) {
    simd.store(target, simd.xor(simd.load(target), x));
}
