//! The kernel of a [`BufferMatrix`](super::BufferMatrix): a few outputs, summed in registers.
//!
//! Each input is loaded once for all the outputs, and each output is stored once. Where a product
//! is two table look-ups, the outputs also share the split of an input into nibbles.

use core::{marker::PhantomData, ops::Range};

use super::packing::{Packing, Unit};
use crate::simd::{Lanes, Simd, SimdKernel};

/// The most outputs whose sums fit in 16 registers beside the operands.
pub(super) const TILE: usize = 4;

/// The kind of symbols and constants that a kernel is compiled for.
pub(super) trait Form {
    const PACKING: Packing;
    /// The byte maps that are stored for a constant.
    const MAPS: usize;
    /// `x` times the constant with these maps.
    fn product<S: Simd>(x: Lanes<S, 2>, maps: &[u64]) -> Lanes<S, 2>;
}

/// Symbols of one byte.
pub(super) struct Narrow;

impl Form for Narrow {
    const PACKING: Packing = Packing::Bytes;
    const MAPS: usize = 1;

    #[inline(always)]
    fn product<S: Simd>(x: Lanes<S, 2>, maps: &[u64]) -> Lanes<S, 2> {
        let (simd, map) = (x.simd, x.simd.load_map(maps));
        Lanes { simd, planes: [simd.apply(x.planes[0], map), simd.apply(x.planes[1], map)] }
    }
}

/// Symbols of two bytes. With `TRIANGULAR`, no constant carries a low byte into a high one, which
/// saves one map in four.
pub(super) struct Wide<const LITTLE_ENDIAN: bool, const TRIANGULAR: bool>;

impl<const LITTLE_ENDIAN: bool, const TRIANGULAR: bool> Form for Wide<LITTLE_ENDIAN, TRIANGULAR> {
    const PACKING: Packing = if LITTLE_ENDIAN { Packing::LittleEndian } else { Packing::Runs };
    const MAPS: usize = 4;

    #[inline(always)]
    fn product<S: Simd>(x: Lanes<S, 2>, maps: &[u64]) -> Lanes<S, 2> {
        let (simd, [to_low, to_high]) = (x.simd, Lanes::<S, 2>::load_matrix(x.simd, maps));
        let high =
            if TRIANGULAR { simd.apply(x.planes[1], to_high[1]) } else { x.project(&to_high) };
        Lanes { simd, planes: [x.project(&to_low), high] }
    }
}

/// The operands of a kernel.
pub(super) struct Tile<'a, 'b> {
    /// For each input, for each output: the maps of a constant.
    pub maps: &'a [u64],
    pub inputs: &'a [&'a [u8]],
    /// From 1 to [`TILE`].
    pub outputs: &'a mut [&'b mut [u8]],
    /// The units to work on.
    pub units: Range<usize>,
    /// Whether the sums start from the outputs, and not from zero.
    pub accumulate: bool,
}

/// The product for a tile of `OUTPUTS` outputs.
pub(super) struct TileProduct<'a, 'b, 'c, F, const OUTPUTS: usize>(
    pub &'c mut Tile<'a, 'b>,
    pub PhantomData<F>,
);

impl<F: Form, const OUTPUTS: usize> SimdKernel for TileProduct<'_, '_, '_, F, OUTPUTS> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) {
        // Several pairs of registers share the loads of the maps, as far as the sums leave room.
        // The CPUs whose registers hold a whole line have 32 of them, and the others may have 16.
        let mut rest = self.0.units.clone();
        if const { S::PARTS == 1 && OUTPUTS <= 2 && F::MAPS == 1 } {
            rest = self.apply::<S, 4>(simd, rest);
        } else if const { S::PARTS == 1 } {
            rest = self.apply::<S, 2>(simd, rest);
        }
        if const { S::PARTS > 1 && OUTPUTS <= 2 } {
            self.apply::<S, 2>(simd, rest);
        } else {
            self.apply::<S, 1>(simd, rest);
        }
    }
}

impl<F: Form, const OUTPUTS: usize> TileProduct<'_, '_, '_, F, OUTPUTS> {
    /// Works on `PAIRS` pairs of registers at a time. Returns any `units` that are too few for that.
    #[inline(always)]
    fn apply<S: Simd, const PAIRS: usize>(&mut self, simd: S, units: Range<usize>) -> Range<usize> {
        let Tile { maps, inputs, accumulate, .. } = *self.0;
        let outputs: &mut [&mut [u8]; OUTPUTS] =
            self.0.outputs.try_into().expect("the tile has this many outputs");
        let mut outputs = outputs.each_mut().map(|output| output.as_chunks_mut().0);
        let limbs = OUTPUTS * F::MAPS * S::MAP_LIMBS;
        let (width, mut unit) = (PAIRS.div_ceil(S::PARTS), units.start);
        while let Some(end) = unit.checked_add(width).filter(|&end| end <= units.end) {
            for step in 0..S::PARTS.div_ceil(PAIRS) {
                let first = step * PAIRS;
                let mut sums = [[Lanes::zero(simd); PAIRS]; OUTPUTS];
                if accumulate {
                    for (sums, output) in sums.iter_mut().zip(&outputs) {
                        *sums = load::<S, F, PAIRS>(simd, &output[unit..end], first);
                    }
                }
                // Two inputs a step become three-way sums where the CPU has those.
                let paired = if S::NATIVE_PRODUCT { inputs.len() / 2 * 2 } else { 0 };
                let pairs = inputs[..paired].as_chunks::<2>().0;
                for ([a, b], maps) in pairs.iter().zip(maps.chunks_exact(2 * limbs)) {
                    let a = load::<S, F, PAIRS>(simd, &a.as_chunks().0[unit..end], first);
                    let b = load::<S, F, PAIRS>(simd, &b.as_chunks().0[unit..end], first);
                    add_products::<S, F, PAIRS, OUTPUTS>(&mut sums, a, &maps[..limbs]);
                    add_products::<S, F, PAIRS, OUTPUTS>(&mut sums, b, &maps[limbs..]);
                }
                let single_maps = maps[paired * limbs..].chunks_exact(limbs);
                for (input, maps) in inputs[paired..].iter().zip(single_maps) {
                    let x = load::<S, F, PAIRS>(simd, &input.as_chunks().0[unit..end], first);
                    add_products::<S, F, PAIRS, OUTPUTS>(&mut sums, x, maps);
                }
                for (sums, output) in sums.iter().zip(&mut outputs) {
                    let output = &mut output[unit..end];
                    for (pair, &sum) in sums.iter().enumerate() {
                        let part = first + pair % S::PARTS;
                        F::PACKING.store(sum, &mut output[pair / S::PARTS], part);
                    }
                }
            }
            unit = end;
        }
        unit..units.end
    }
}

#[inline(always)]
fn load<S: Simd, F: Form, const PAIRS: usize>(
    simd: S,
    units: &[Unit],
    first_part: usize,
) -> [Lanes<S, 2>; PAIRS] {
    let mut pairs = [Lanes::zero(simd); PAIRS];
    for (pair, x) in pairs.iter_mut().enumerate() {
        *x = F::PACKING.load(simd, &units[pair / S::PARTS], first_part + pair % S::PARTS);
    }
    pairs
}

/// Adds to each output's sums the product of `x` with that output's constant.
#[inline(always)]
fn add_products<S: Simd, F: Form, const PAIRS: usize, const OUTPUTS: usize>(
    sums: &mut [[Lanes<S, 2>; PAIRS]; OUTPUTS],
    x: [Lanes<S, 2>; PAIRS],
    maps: &[u64],
) {
    for (output, sums) in sums.iter_mut().enumerate() {
        let maps = &maps[output * F::MAPS * S::MAP_LIMBS..];
        for (sum, &x) in sums.iter_mut().zip(&x) {
            *sum = *sum ^ F::product(x, maps);
        }
    }
}
