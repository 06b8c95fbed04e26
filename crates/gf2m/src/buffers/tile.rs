//! The kernel of a matrix: a few outputs, summed in registers.
//!
//! Each input is loaded once for all the outputs, and each output is stored once. Where a product
//! is two table look-ups, the outputs also share the split of an input into nibbles. Two registers
//! share each map: two planes, two rows of a pair, or just the next bytes.

use super::{
    factors::{Factor, Products},
    packing::Packing,
    step::{BYTES, Form, Kernel, NARROW, ONES, PAIRS, WIDE, Work, with_packing},
    strip::{Bytes, Rows},
};
use crate::simd::{Lanes, Simd, SimdKernel};

/// The most rows that are read side by side. More would defeat the hardware's prefetching.
pub(super) const MOST_INPUTS: usize = 20;

/// The most outputs of a tile, in each form: as many as leave registers for the operands. The
/// portable back end, whose registers are integers, has [`by_tables`] for bytes.
const fn most_outputs<S: Simd>() -> [u8; 5] {
    match (S::LANES, S::NATIVE_PRODUCT) {
        (8, _) => [6, 1, 1, 1, 0],
        (_, true) => [6, 4, 4, 1, 6],
        (_, false) => [4, 4, 4, 1, 5],
    }
}

/// Gives the bytes in a kernel's register, and [`most_outputs`].
pub(super) struct Limits;

impl SimdKernel for Limits {
    type Output = (usize, [u8; 5]);

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> Self::Output {
        (S::LANES, most_outputs::<S>())
    }
}

pub(super) fn run(form: Form, outputs: u8, work: &Work<'_>) {
    macro_rules! tiles {
        ($($form:ident: $($outputs:literal)*;)*) => {
            match (form, outputs) {
                $($(($form, $outputs) => work.maps.cpu.run(Tile::<$form, $outputs>(work)),)*)*
                _ => unreachable!("`most_outputs` bounds a tile"),
            }
        };
    }
    tiles! {
        BYTES: 1 2 3 4 5 6;
        NARROW: 1 2 3 4;
        WIDE: 1 2 3 4;
        ONES: 1;
        PAIRS: 1 2 3 4 5 6;
    }
}

/// Steps with `T` outputs. Their rows are the inputs and then the outputs. Their factors are `T`
/// for each input, and then any twiddles of the inputs and of the outputs.
struct Tile<'a, const FORM: Form, const T: usize>(&'a Work<'a>);

impl<const FORM: Form, const T: usize> SimdKernel for Tile<'_, FORM, T> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        // Several places share the loads of the maps, as far as the sums leave room. The CPUs whose
        // registers hold a whole line have 32 of them, and the others may have 16. A place in
        // the shortest registers is too little for a turn of the loop, even so.
        if const { T > most_outputs::<S>()[FORM as usize] as usize } {
            unreachable!("`most_outputs` bounds a tile");
        } else if const { S::LANES == 8 && FORM == BYTES } {
            by_tables(self.0);
        } else if const { S::LANES > 8 && T * S::PARTS <= 2 && FORM == BYTES } {
            self.apply::<S, 4>(simd);
        } else if const { S::PARTS == 1 || S::LANES == 16 || (S::LANES > 8 && T <= 2) } {
            self.apply::<S, 2>(simd);
        } else {
            self.apply::<S, 1>(simd);
        }
    }
}

/// A loop of at most six turns that is unrolled however long it is, so that sums stay in registers.
macro_rules! unrolled {
    ($index:ident < $count:expr, $body:expr) => {
        unrolled!($index < $count, $body, 0 1 2 3 4 5)
    };
    ($index:ident < $count:expr, $body:expr, $($turn:literal)*) => {$(
        if const { $turn < $count } {
            let $index = $turn % $count;
            $body
        }
    )*};
}

/// Where the two registers are, at each of `U` places.
type Places<const U: usize> = [[usize; 2]; U];

impl<const FORM: Form, const T: usize> Tile<'_, FORM, T> {
    const PLANES: bool = FORM == NARROW || FORM == WIDE;
    /// With one output, a map for the shear and the factor together saves splitting the sheared plane
    /// into nibbles. That wins `storage/default/planned-one/10+4x64K`.
    const FOLDS_SHEAR: bool = FORM == NARROW && T == 1;
    /// The rows of an input or an output.
    const ROWS: usize = if FORM == PAIRS { 2 } else { 1 };

    #[inline(always)]
    fn apply<S: Simd, const U: usize>(self, simd: S) {
        let Work { steps, rows, factors, strip, adds, .. } = *self.0;
        let products = self.0.maps.on(simd);
        for step in steps {
            let (count, [from, to]) = (usize::from(step.inputs) / Self::ROWS, step.packings);
            let (inputs, outputs) = rows[step.rows as usize..].split_at(Self::ROWS * count);
            let inputs = strip.open::<false>(inputs, step.span);
            let outputs = strip.open::<true>(&outputs[..Self::ROWS * T], step.span);
            let outputs: [[_; T]; 2] =
                [outputs.array(0, Self::ROWS), outputs.array(Self::ROWS - 1, Self::ROWS)];
            let (entries, twiddles) = factors[step.factors as usize..].split_at(count * T);
            let entries = &entries.as_chunks::<T>().0[..count];
            let twiddles =
                twiddles[..(Self::ROWS - 1) * (count + T)].split_at((Self::ROWS - 1) * count);
            let (len, adds) = (strip.width.wrapping_mul(step.span as usize), adds || step.adds);
            let Some(last) = len.checked_sub(if Self::PLANES { 2 * S::LANES } else { S::LANES })
            else {
                continue;
            };
            let mut at = 0;
            while at < len {
                // Registers that would pass the end of the row overlap those before them.
                let mut places = [[0; 2]; U];
                for place in &mut places {
                    *place = [at.min(last), (at + (2 - Self::ROWS) * S::LANES).min(last)];
                    at += 2 / Self::ROWS * S::LANES;
                }
                let mut sums = [[Lanes::<S, 2>::zero(simd); U]; T];
                with_packing!(from, Self::PLANES, {
                    let mut input = 0;
                    // Two inputs a turn become three-way sums where the CPU has those.
                    while const { S::PARTS == 1 && FORM != WIDE && T * U <= 8 } && input + 1 < count
                    {
                        let x = Self::load(products, inputs, input, &places, from, twiddles.0);
                        let y = Self::load(products, inputs, input + 1, &places, from, twiddles.0);
                        Self::add_products(products, &mut sums, x, &entries[input], from);
                        Self::add_products(products, &mut sums, y, &entries[input + 1], from);
                        input += 2;
                    }
                    while input < count {
                        let x = Self::load(products, inputs, input, &places, from, twiddles.0);
                        Self::add_products(products, &mut sums, x, &entries[input], from);
                        input += 1;
                    }
                });
                with_packing!(to, Self::PLANES, {
                    unrolled!(
                        output < T,
                        for sum in &mut sums[output] {
                            if const { FORM == PAIRS } {
                                let product = simd
                                    .apply(sum.planes[1], products.map(twiddles.1[output].0[0]));
                                sum.planes[0] = simd.xor(sum.planes[0], product);
                                sum.planes[1] = simd.xor(sum.planes[1], sum.planes[0]);
                            } else if to != Packing::Bytes {
                                *sum = products.shear(*sum);
                            }
                        }
                    );
                    if adds {
                        unrolled!(
                            output < T,
                            for (sum, place) in sums[output].iter_mut().zip(places) {
                                *sum = *sum
                                    ^ Self::read(
                                        simd,
                                        [outputs[0][output], outputs[1][output]],
                                        place,
                                        to,
                                    );
                            }
                        );
                    }
                    unrolled!(
                        output < T,
                        for (&sum, place) in sums[output].iter().zip(places) {
                            if const { Self::PLANES } {
                                outputs[0][output].store_planes(place[0], to, sum);
                            } else {
                                outputs[0][output].store(simd, place[0], sum.planes[0]);
                                outputs[1][output].store(simd, place[1], sum.planes[1]);
                            }
                        }
                    );
                });
            }
        }
    }

    #[inline(always)]
    fn read<S: Simd, const WRITE: bool>(
        simd: S,
        rows: [Bytes<'_, WRITE>; 2],
        place: [usize; 2],
        packing: Packing,
    ) -> Lanes<S, 2> {
        if const { Self::PLANES } {
            rows[0].load_planes(simd, place[0], packing)
        } else {
            Lanes { simd, planes: [rows[0].load(simd, place[0]), rows[1].load(simd, place[1])] }
        }
    }

    /// An input, as the matrix takes it.
    #[inline(always)]
    fn load<S: Simd, const U: usize>(
        products: Products<'_, S>,
        inputs: Rows<'_, false>,
        input: usize,
        places: &Places<U>,
        packing: Packing,
        twiddles: &[Factor],
    ) -> [Lanes<S, 2>; U] {
        let (simd, first) = (products.simd, Self::ROWS * input);
        let (rows, mut all) =
            ([inputs.get(first), inputs.get(first + Self::ROWS - 1)], [Lanes::zero(simd); U]);
        for (x, &place) in all.iter_mut().zip(places) {
            *x = Self::read(simd, rows, place, packing);
            if const { FORM == PAIRS } {
                x.planes[1] = simd.xor(x.planes[1], x.planes[0]);
                let product = simd.apply(x.planes[1], products.map(twiddles[input].0[0]));
                x.planes[0] = simd.xor(x.planes[0], product);
            } else if !Self::FOLDS_SHEAR && packing != Packing::Bytes {
                *x = products.shear(*x);
            }
        }
        all
    }

    #[inline(always)]
    fn add_products<S: Simd, const U: usize>(
        products: Products<'_, S>,
        sums: &mut [[Lanes<S, 2>; U]; T],
        x: [Lanes<S, 2>; U],
        entries: &[Factor; T],
        packing: Packing,
    ) {
        for (sums, entry) in sums.iter_mut().zip(entries) {
            for (sum, &x) in sums.iter_mut().zip(&x) {
                *sum = *sum
                    ^ if const { FORM == ONES } {
                        x
                    } else if const { FORM == WIDE } {
                        products.scale::<2, true>(x, entry)
                    } else {
                        products.scale::<2, false>(x, entry)
                    };
                if Self::FOLDS_SHEAR && packing != Packing::Bytes {
                    sum.planes[0] =
                        x.simd.xor(sum.planes[0], products.of_shear(x.planes[1], entry.0[0]));
                }
            }
        }
    }
}

/// A tile of bytes without vector registers. One look-up gives an input byte's share in all the
/// outputs. It wins `storage/backblaze/encode/10+4x64K/scalar`.
#[inline(never)]
fn by_tables(&Work { kernel, steps, rows, factors, maps, strip, adds, .. }: &Work<'_>) {
    const COLUMNS: usize = 2048;
    let Kernel::Tile { outputs: count, .. } = kernel else { return };
    for step in steps {
        let (len, count) = (strip.width * step.span as usize, usize::from(count));
        let (inputs, outputs) = rows[step.rows as usize..].split_at(step.inputs.into());
        let entries = factors[step.factors as usize..][..inputs.len() * count].chunks(count);
        let inputs = strip.open::<false>(inputs, step.span);
        let outputs = strip.open::<true>(&outputs[..count], step.span);
        for start in (0..len).step_by(COLUMNS) {
            let sums = &mut [[0_u64; 8]; COLUMNS / 8][..COLUMNS.min(len - start) / 8];
            for (input, entries) in entries.clone().enumerate() {
                let (mut table, input) = ([0; 256], inputs.get(input));
                for bit in 0..8 {
                    // The portable form of a map has the image of each bit in a byte.
                    let image =
                        |entry: &Factor| maps.limbs[usize::from(entry.0[0])] >> (8 * bit) & 0xFF;
                    let images = entries.iter().rev().fold(0, |all, entry| all << 8 | image(entry));
                    let (without, with) = table.split_at_mut(1 << bit);
                    with.iter_mut()
                        .zip(without)
                        .for_each(|(with, without)| *with = *without ^ images);
                }
                for (at, sums) in (start..).step_by(8).zip(&mut *sums) {
                    for (sum, byte) in sums.iter_mut().zip(input.read(at)) {
                        *sum ^= table[usize::from(byte)];
                    }
                }
            }
            for output in 0..count {
                for (at, sums) in (start..).step_by(8).zip(&*sums) {
                    let old = if adds || step.adds { outputs.get(output).read(at) } else { [0; 8] };
                    let new = |i: usize| old[i] ^ (sums[i] >> (8 * output)) as u8;
                    outputs.get(output).write(at, core::array::from_fn(new));
                }
            }
        }
    }
}
