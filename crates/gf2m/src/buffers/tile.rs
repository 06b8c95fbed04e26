//! A matrix, in *tiles*: a few outputs, summed in registers.
//!
//! Each input is loaded once for all the outputs, and each output is stored once. Where a product
//! is two table look-ups, the outputs also share the split of an input into nibbles. Two registers
//! share each map: two planes, or just the next bytes.

use core::ops::Range;

use super::{
    factors::{Factor, Products},
    packing::Packing,
    program::{NewStep, Program},
    work::{Group, Operands, Row, Rows, StepKernel, Store, Work},
};
use crate::simd::{Lanes, Simd, SimdKernel};

/// The most rows that are read side by side. More would defeat the hardware's prefetching.
const MOST_INPUTS: usize = 20;
/// The most outputs of a tile.
const MOST_OUTPUTS: usize = 6;

/// What a tile's constants are. It is a number so that it can be a parameter.
type Form = u8;
const NARROW: Form = 0;
const WIDE: Form = 1;
const ONES: Form = 2;

/// The operands of [`Program::matrix`].
#[derive(Clone, Copy, Debug)]
pub struct Matrix<'a> {
    /// A row for each column of the matrix. There may be none.
    pub inputs: &'a [Row],
    /// A row for each row of the matrix. None is among the inputs.
    pub outputs: &'a [Row],
    /// How many consecutive rows each stands for.
    pub span: u32,
    /// What becomes of the outputs.
    pub store: Store,
}

impl Program {
    /// Adds steps that store in each output the sum of `entry(output, input)` times each input.
    pub fn matrix(&mut self, matrix: Matrix<'_>, entry: &dyn Fn(usize, usize) -> Factor) {
        // As many outputs as leave registers for the operands.
        let most_outputs = match (self.packing.symbol_bytes(), self.lanes) {
            (2, 8) => 1,
            (1, _) if !self.maps.cpu.has_slow_product() => MOST_OUTPUTS,
            _ => 4,
        };
        let mut entries = [Factor::ZERO; MOST_INPUTS * MOST_OUTPUTS];
        for inputs in pieces(matrix.inputs.len(), MOST_INPUTS) {
            let store = if inputs.start > 0 { Store::Add } else { matrix.store };
            for outputs in pieces(matrix.outputs.len(), most_outputs).filter(|it| !it.is_empty()) {
                let entries = &mut entries[..inputs.len() * outputs.len()];
                for (column, input) in entries.chunks_mut(outputs.len()).zip(inputs.clone()) {
                    column.iter_mut().zip(outputs.clone()).for_each(|(e, j)| *e = entry(j, input));
                }
                let (inputs, outputs) = (&matrix.inputs[inputs.clone()], &matrix.outputs[outputs]);
                self.tile(Matrix { inputs, outputs, store, ..matrix }, entries);
            }
        }
    }

    /// Adds one tile, with its `entries` column by column. Every back end takes one output.
    /// For more, use [`Program::matrix`].
    pub fn tile(&mut self, matrix: Matrix<'_>, entries: &[Factor]) {
        let Matrix { inputs, outputs, span, store } = matrix;
        debug_assert_eq!(entries.len(), inputs.len() * outputs.len());
        let kernel: StepKernel = match (outputs.len(), Factor::are_narrow(entries)) {
            _ if self.lanes == 8 && self.packing.symbol_bytes() == 1 => by_tables,
            (1, _) if entries.iter().all(|&entry| entry == Factor::ONE) => run::<ONES, 1>,
            (1, true) => run::<NARROW, 1>,
            (2, true) => run::<NARROW, 2>,
            (3, true) => run::<NARROW, 3>,
            (4, true) => run::<NARROW, 4>,
            (5, true) => run::<NARROW, 5>,
            (6, true) => run::<NARROW, 6>,
            (1, false) => run::<WIDE, 1>,
            (2, false) => run::<WIDE, 2>,
            (3, false) => run::<WIDE, 3>,
            (4, false) => run::<WIDE, 4>,
            _ => unreachable!("`Program::matrix` bounds a tile"),
        };
        let (options, is_repeatable) = (store as u8, store == Store::Replace);
        self.push(
            kernel,
            &NewStep { inputs, outputs, span, factors: entries, options, is_repeatable },
        );
    }
}

/// The fewest ranges of at most `most` that make up `0..len`, evenly. There is at least one.
fn pieces(len: usize, most: usize) -> impl Iterator<Item = Range<usize>> {
    let count = if len <= most { 1 } else { len.div_ceil(most) };
    let (size, larger) = if count == 1 { (len, 0) } else { (len / count, len % count) };
    let start = move |piece: usize| piece * size + piece.min(larger);
    (0..count).map(move |piece| start(piece)..start(piece + 1))
}

fn run<const FORM: Form, const T: usize>(work: &Work<'_>) {
    work.cpu().run(Tile::<FORM, T>(work));
}

/// Steps with `T` outputs. They have `T` factors for each input, and their option is a [`Store`].
struct Tile<'a, const FORM: Form, const T: usize>(&'a Work<'a>);

impl<const FORM: Form, const T: usize> SimdKernel for Tile<'_, FORM, T> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        // Two places share the loads of the maps, as far as the sums leave room: AVX-512 and NEON
        // have 32 registers. In WebAssembly a turn of the loop costs more than spills.
        if const { (S::LANES == 8 && T > 1) || (S::SLOW_PRODUCT && T > 4) } {
            unreachable!("`Program::matrix` bounds a tile");
        } else if const { (S::PARTS == 1 && T < 6) || S::LANES == 16 || (S::LANES > 8 && T <= 2) } {
            self.at_places::<S, 2>(simd);
        } else {
            self.at_places::<S, 1>(simd);
        }
    }
}

impl<const FORM: Form, const T: usize> Tile<'_, FORM, T> {
    /// Works on `U` pairs of registers at a time.
    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "iterators would slow the build")]
    fn at_places<S: Simd, const U: usize>(self, simd: S) {
        let (work, products) = (self.0, self.0.products(simd));
        for number in 0..work.step_count() {
            let Operands { inputs, mut outputs, factors, len, options, .. } =
                work.step(simd, number);
            let (from, to) = (inputs.packing, outputs.packing);
            let outputs = outputs.take::<T>().expect("a tile has its outputs");
            let entries = &factors.as_chunks::<T>().0[..inputs.numbers().len()];
            let (adds, mut at) = (work.store == Store::Add || options == Store::Add as u8, 0);
            while at < len {
                let mut sums = [[Lanes::zero(simd); U]; T];
                // Only symbols of one byte have more than four outputs.
                if const { T > 4 } || from == Packing::Bytes {
                    Self::sum(products, &mut sums, inputs, Packing::Bytes, entries, at);
                } else {
                    Self::sum(products, &mut sums, inputs, from, entries, at);
                }
                if const { T <= 4 } {
                    products.pack(sums.as_flattened_mut(), to);
                }
                // Places may overlap, so all are read before any is written.
                for j in 0..if adds { T } else { 0 } {
                    let old = load::<S, true, T, U>(&outputs, j, at);
                    for place in 0..U {
                        sums[j][place] = sums[j][place] ^ old[place];
                    }
                }
                for j in 0..T {
                    for place in 0..U {
                        outputs.store(j, at + 2 * place * S::LANES, sums[j][place]);
                    }
                }
                at += 2 * U * S::LANES;
            }
        }
    }

    /// Adds the shares of all the inputs.
    #[inline(always)]
    fn sum<S: Simd, const U: usize>(
        products: Products<'_, S>,
        sums: &mut [[Lanes<S, 2>; U]; T],
        mut inputs: Rows<'_, S, false>,
        packing: Packing,
        mut entries: &[[Factor; T]],
        at: usize,
    ) {
        // Two inputs a turn become three-way sums where the CPU has those.
        while const { S::PARTS == 1 && FORM != WIDE }
            && let (Some(two), Some([of_a, of_b])) = (inputs.take::<2>(), entries.split_off(..2))
        {
            let mut x = [load(&two, 0, at), load(&two, 1, at)];
            products.unpack(x.as_flattened_mut(), packing);
            Self::add(products, sums, x[0], of_a);
            Self::add(products, sums, x[1], of_b);
        }
        while let (Some(one), Some(of_a)) = (inputs.take::<1>(), entries.split_off_first()) {
            let mut x = load(&one, 0, at);
            products.unpack(&mut x, packing);
            Self::add(products, sums, x, of_a);
        }
    }

    /// Adds an input's share to each output.
    #[inline(always)]
    fn add<S: Simd, const U: usize>(
        products: Products<'_, S>,
        sums: &mut [[Lanes<S, 2>; U]; T],
        x: [Lanes<S, 2>; U],
        entries: &[Factor; T],
    ) {
        for j in 0..T {
            for place in 0..U {
                sums[j][place] = sums[j][place]
                    ^ match FORM {
                        NARROW => products.scaler::<false>(&entries[j]).times(x[place]),
                        WIDE => products.scaler::<true>(&entries[j]).times(x[place]),
                        _ => x[place],
                    };
            }
        }
    }
}

/// A row's `U` pairs of registers from byte `at` on, which are one or two.
#[inline(always)]
fn load<S: Simd, const WRITE: bool, const N: usize, const U: usize>(
    rows: &Group<'_, S, WRITE, N>,
    row: usize,
    at: usize,
) -> [Lanes<S, 2>; U] {
    let mut x = [rows.load(row, at); U];
    if const { U == 2 } {
        x[U - 1] = rows.load(row, at + 2 * S::LANES);
    }
    x
}

/// Tiles of bytes on the portable back end. One look-up gives an input byte's share in all the
/// outputs. It wins `storage/backblaze/encode/10+4x64K/scalar`.
fn by_tables(work: &Work<'_>) {
    const COLUMNS: usize = 2048;
    for number in 0..work.step_count() {
        let step = work.step(crate::simd::Scalar, number);
        for start in (0..step.len).step_by(COLUMNS) {
            let Operands { mut inputs, mut outputs, .. } = step;
            let sums = &mut [[0_u64; 8]; COLUMNS / 8][..COLUMNS.min(step.len - start) / 8];
            for entries in step.factors.chunks(outputs.numbers().len()) {
                let (mut table, Some(input)) = ([0; 256], inputs.take::<1>()) else { break };
                for bit in 0..8 {
                    // The portable form of a map has the image of each bit in a byte.
                    let image = |map: u8| work.maps.limbs[usize::from(map)] >> (8 * bit) & 0xFF;
                    let images = entries.iter().rfold(0, |all, entry| all << 8 | image(entry.0[0]));
                    (0..1 << bit).for_each(|low| table[(1 << bit) + low] = table[low] ^ images);
                }
                for (index, sums) in sums.iter_mut().enumerate() {
                    let bytes = input.load::<1>(0, start + 8 * index).planes[0].to_le_bytes();
                    (0..8).for_each(|i| sums[i] ^= table[usize::from(bytes[i])]);
                }
            }
            let (adds, mut shift) =
                (work.store == Store::Add || step.options == Store::Add as u8, 0);
            while let Some(output) = outputs.take::<1>() {
                for (index, sums) in sums.iter().enumerate() {
                    let mut x = output.load::<1>(0, start + 8 * index);
                    let sum = sums.iter().rfold(0, |all, sum| all << 8 | sum >> shift & 0xFF);
                    x.planes[0] = if adds { x.planes[0] ^ sum } else { sum };
                    output.store(0, start + 8 * index, x);
                }
                shift += 8;
            }
        }
    }
}
