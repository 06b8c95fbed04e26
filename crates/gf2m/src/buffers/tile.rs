//! The kernel of a matrix: a few outputs, summed in registers.
//!
//! Each input is loaded once for all the outputs, and each output is stored once. Where a product
//! is two table look-ups, the outputs also share the split of an input into nibbles. Two registers
//! share each map: two planes, two rows of a pair, or just the next bytes.

use super::{
    factors::{Factor, Products},
    packing::Packing,
    step::{BYTES, Form, NARROW, ONES, PAIRS, WIDE, unrolled, with_packing},
    strip::Bytes,
    work::Work,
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
    tiles! { BYTES: 1 2 3 4 5 6; PAIRS: 1 2 3 4 5 6; NARROW: 1 2 3 4; WIDE: 1 2 3 4; ONES: 1; }
}

/// Steps with `T` outputs. Their rows are the inputs and then the outputs. Their factors are `T`
/// for each input, and then any twiddles of the inputs and of the outputs.
struct Tile<'a, const FORM: Form, const T: usize>(&'a Work<'a>);

impl<const FORM: Form, const T: usize> SimdKernel for Tile<'_, FORM, T> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        // Several places share the loads of the maps, as far as the sums leave room: CPUs whose
        // registers hold a line have 32. In WebAssembly a turn of the loop costs more than spills.
        if const { T > most_outputs::<S>()[FORM as usize] as usize } {
            unreachable!("`most_outputs` bounds a tile");
        } else if const { S::LANES == 8 && FORM == BYTES } {
            by_tables(simd, self.0, T);
        } else if const { S::LANES > 8 && T * S::PARTS <= 2 && FORM == BYTES } {
            Sums::<S, FORM, T, 4>::run(simd, self.0);
        } else if const { (S::PARTS == 1 && T < 6) || S::LANES == 16 || (S::LANES > 8 && T <= 2) } {
            Sums::<S, FORM, T, 2>::run(simd, self.0);
        } else {
            Sums::<S, FORM, T, 1>::run(simd, self.0);
        }
    }
}

/// The `T` outputs at `U` places in the rows.
struct Sums<'a, S: Simd, const FORM: Form, const T: usize, const U: usize> {
    products: Products<'a, S, FORM>,
    /// Where the two registers of each place are.
    places: [[usize; 2]; U],
    sums: [[Lanes<S, 2>; U]; T],
}

/// The rows of an input or an output: the same one twice, unless they are a pair.
type Two<'a, const WRITE: bool> = [Bytes<'a, WRITE>; 2];

impl<S: Simd, const FORM: Form, const T: usize, const U: usize> Sums<'_, S, FORM, T, U> {
    const PLANES: bool = FORM == NARROW || FORM == WIDE;
    /// 1 for pairs, and otherwise 0.
    const PAIRED: usize = (FORM == PAIRS) as usize;

    #[inline(always)]
    fn run(simd: S, work: &Work<'_>) {
        let (products, each) = (Products::new(simd, work.maps), 1 + Self::PAIRED);
        for step in work.steps {
            let (count, [from, to]) = (usize::from(step.inputs) / each, step.packings);
            let (inputs, outputs, factors) = work.open(step, each * count, each * T);
            let ends: [[_; T]; 2] = [outputs.get(0, each), outputs.get(Self::PAIRED, each)];
            let (entries, twiddles) = factors.split_at(count * T);
            let entries = &entries.as_chunks::<T>().0[..count];
            let twiddles = twiddles[..Self::PAIRED * (count + T)].split_at(Self::PAIRED * count);
            let (adds, least) = (work.adds || step.adds, S::LANES << u8::from(Self::PLANES));
            let (mut at, Some(last)) = (0, inputs.len().checked_sub(least)) else { continue };
            while at < inputs.len() {
                let sums = [[Lanes::zero(simd); U]; T];
                let mut sums = Sums::<S, FORM, T, U> { products, places: [[0; 2]; U], sums };
                for place in &mut sums.places {
                    // Registers that would pass the end of the row overlap those before them.
                    *place = [at.min(last), (at + (2 - each) * S::LANES).min(last)];
                    at += 2 / each * S::LANES;
                }
                macro_rules! add {
                    ($i:expr, $from:expr) => {
                        sums.add(
                            inputs.get(each * $i, Self::PAIRED),
                            $from,
                            twiddles.0.get($i),
                            &entries[$i],
                        )
                    };
                }
                with_packing! { from if Self::PLANES, {
                    let mut i = 0;
                    // Two inputs a turn become three-way sums where the CPU has those.
                    while const { S::PARTS == 1 && FORM != WIDE && T * U <= 10 } && i + 1 < count {
                        add!(i, from);
                        add!(i + 1, from);
                        i += 2;
                    }
                    while i < count {
                        add!(i, from);
                        i += 1;
                    }
                }}
                with_packing! { to if Self::PLANES, { unrolled! { j < T, {
                    sums.store(j, [ends[0][j], ends[1][j]], to, twiddles.1.get(j), adds);
                }}}}
            }
        }
    }

    #[inline(always)]
    fn read<const W: bool>(&self, rows: Two<'_, W>, place: usize, packing: Packing) -> Lanes<S, 2> {
        let (simd, [first, second]) = (self.products.simd, self.places[place]);
        if const { Self::PLANES } {
            return rows[0].load(simd, first, packing);
        }
        let [x, y] =
            [rows[0].load::<S, 1>(simd, first, packing), rows[1].load(simd, second, packing)];
        Lanes { simd, planes: [x.planes[0], y.planes[0]] }
    }

    /// Adds an input's share to each output.
    #[inline(always)]
    fn add(&mut self, rows: Two<'_, false>, from: Packing, twiddle: Twiddle<'_>, of: &[Factor; T]) {
        let (products, simd) = (self.products, self.products.simd);
        unrolled! { place < U, {
            let mut x = self.read(rows, place, from);
            if let (PAIRS, Some(Factor([twiddle, ..]))) = (FORM, twiddle) {
                let high = simd.xor(x.planes[0], x.planes[1]);
                x.planes = [simd.xor(x.planes[0], products.map::<false>(high, *twiddle)), high];
            }
            if const { FORM == NARROW && T == 1 } && from != Packing::Bytes {
                // One map for the shear and the factor saves splitting the sheared plane into
                // nibbles. That wins `storage/default/planned-one/10+4x64K`.
                let low = &mut self.sums[0][place].planes[0];
                *low = simd.xor(*low, products.map::<true>(x.planes[1], of[0].0[0]));
            } else {
                x = products.shear(x, from);
            }
            for (sums, entry) in self.sums.iter_mut().zip(of) {
                sums[place] = sums[place] ^ products.scale(x, entry);
            }
        }}
    }

    #[inline(always)]
    fn store(&self, j: usize, rows: Two<'_, true>, to: Packing, twiddle: Twiddle<'_>, adds: bool) {
        let (products, simd, mut sums) = (self.products, self.products.simd, self.sums[j]);
        for sum in &mut sums {
            if let (PAIRS, Some(Factor([twiddle, ..]))) = (FORM, twiddle) {
                let low = simd.xor(sum.planes[0], products.map::<false>(sum.planes[1], *twiddle));
                sum.planes = [low, simd.xor(low, sum.planes[1])];
            }
            *sum = products.shear(*sum, to);
        }
        // Places may overlap, so all are read before any is written.
        if adds {
            for (place, sum) in sums.iter_mut().enumerate() {
                *sum = *sum ^ self.read(rows, place, to);
            }
        }
        for (sum, [first, second]) in sums.into_iter().zip(self.places) {
            if const { Self::PLANES } {
                rows[0].store(first, to, sum);
            } else {
                rows[0].store(first, to, Lanes { simd, planes: [sum.planes[0]] });
                rows[1].store(second, to, Lanes { simd, planes: [sum.planes[1]] });
            }
        }
    }
}

/// That of a pair.
type Twiddle<'a> = Option<&'a Factor>;

/// A tile of bytes for registers of eight. One look-up gives an input byte's share in all `count`
/// outputs. It wins `storage/backblaze/encode/10+4x64K/scalar`.
#[inline(never)]
fn by_tables<S: Simd>(simd: S, work: &Work<'_>, count: usize) {
    const COLUMNS: usize = 2048;
    for step in work.steps {
        let (inputs, outputs, factors) = work.open(step, step.inputs.into(), count);
        for start in (0..inputs.len()).step_by(COLUMNS) {
            let sums = &mut [[0_u64; 8]; COLUMNS / 8][..COLUMNS.min(inputs.len() - start) / 8];
            for (input, entries) in factors.chunks(count).take(step.inputs.into()).enumerate() {
                let (mut table, [input], mut bytes) = ([0; 256], inputs.get(input, 0), [0; 8]);
                for bit in 0..8 {
                    // The portable form of a map has the image of each bit in a byte.
                    let image = |map: u8| work.maps.limbs[usize::from(map)] >> (8 * bit) & 0xFF;
                    let images = entries.iter().rfold(0, |all, entry| all << 8 | image(entry.0[0]));
                    (0..1 << bit).for_each(|low| table[(1 << bit) + low] = table[low] ^ images);
                }
                for (at, sums) in (start..).step_by(8).zip(&mut *sums) {
                    simd.store(&mut bytes, input.load::<S, 1>(simd, at, Packing::Bytes).planes[0]);
                    (0..8).for_each(|i| sums[i] ^= table[usize::from(bytes[i])]);
                }
            }
            for (shift, [output]) in (0..count).map(|j| (8 * j, outputs.get(j, 0))) {
                for (at, sums) in (start..).step_by(8).zip(&*sums) {
                    let mut x =
                        Lanes { simd, planes: [simd.load(&sums.map(|x| (x >> shift) as u8))] };
                    if work.adds || step.adds {
                        x = x ^ output.load(simd, at, Packing::Bytes);
                    }
                    output.store(at, Packing::Bytes, x);
                }
            }
        }
    }
}
