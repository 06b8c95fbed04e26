//! The parity, data · x^(deg g) mod g: by tables if it is short, and otherwise by two products.

use alloc::{vec, vec::Vec};

use lch_basis::Poly;

use crate::{
    BitOrder,
    series::{Ring, product, shift_down},
};

/// The most limbs of parity that go by tables, which take 16 KiB for each. They win the rows of
/// `bch/encode/` up to `16-128`.
const MAX_WIDTH: usize = 32;

/// Computes the parity of `data_bits` bits.
pub(crate) struct Encoder {
    pub data_bits: usize,
    pub parity_bits: usize,
    method: Method,
}

enum Method {
    /// For each byte of a limb, and each value of it: the parity of a limb with that byte alone.
    Tables { rows: Vec<u64>, divide: Divide },
    /// The generator, and as many terms of its reciprocal as there are data bits.
    Products { ring: Ring, generator: Poly, reciprocal: Poly },
}

type Divide = fn(&[u64], &[u8], usize, BitOrder, &mut [u64; MAX_WIDTH]);

impl Encoder {
    /// `generator` is a series of degree `parity_bits`.
    pub fn new(ring: Ring, generator: &[u64], data_bits: usize, parity_bits: usize) -> Encoder {
        let method = match parity_bits.div_ceil(64) {
            ..=2 => tables::<2>(generator),
            3..=4 => tables::<4>(generator),
            5..=6 => tables::<6>(generator),
            7..=10 => tables::<10>(generator),
            11..=16 => tables::<16>(generator),
            17..=MAX_WIDTH => tables::<MAX_WIDTH>(generator),
            _ => Method::Products {
                generator: ring.factor(generator),
                reciprocal: ring.factor(&ring.reciprocal(generator, data_bits)),
                ring,
            },
        };
        Encoder { data_bits, parity_bits, method }
    }

    /// Lends the limbs of the parity of `data` to `job`.
    pub fn with_parity<R>(
        &self,
        data: &[u8],
        order: BitOrder,
        job: impl FnOnce(&mut [u64]) -> R,
    ) -> R {
        let Encoder { data_bits, parity_bits, .. } = *self;
        match &self.method {
            Method::Tables { rows, divide } => {
                let mut parity = [0; MAX_WIDTH];
                divide(rows, data, data_bits, order, &mut parity);
                job(&mut parity[..parity_bits.div_ceil(64)])
            }
            // The codeword is the multiple of the generator that starts with the data.
            Method::Products { ring, generator, reciprocal } => {
                let limbs = (0..data_bits.div_ceil(64)).map(|i| order.read(data, data_bits, i));
                let data = ring.factor(&Vec::from_iter(limbs));
                let quotient = ring.factor(&product(&data, reciprocal, 0, data_bits));
                job(&mut product(&quotient, generator, data_bits, parity_bits))
            }
        }
    }
}

/// The tables for a parity of at most `WIDTH` limbs. A constant width keeps it in registers.
fn tables<const WIDTH: usize>(generator: &[u64]) -> Method {
    Method::Tables { rows: table_rows(generator, WIDTH), divide: divide::<WIDTH> }
}

fn table_rows(generator: &[u64], width: usize) -> Vec<u64> {
    let mut feedback = generator.to_vec();
    shift_down(&mut feedback, 1);
    feedback.resize(width, 0);
    // The parity of a limb's last bit is the feedback, and each earlier bit is one more step.
    let (mut rows, mut of_bit) = (vec![0; 8 * 256 * width], feedback.clone());
    for table in rows.chunks_exact_mut(256 * width).rev() {
        for bit in (0..8).rev() {
            for without in (0..256).step_by(2 << bit) {
                let (before, with) = table.split_at_mut((without + (1 << bit)) * width);
                for ((sum, a), b) in with.iter_mut().zip(&before[without * width..]).zip(&of_bit) {
                    *sum = a ^ b;
                }
            }
            let carry = of_bit[0] & 1;
            shift_down(&mut of_bit, 1);
            of_bit.iter_mut().zip(&feedback).for_each(|(limb, term)| *limb ^= carry * term);
        }
    }
    rows
}

/// Long division, a limb at a time, as for a CRC.
fn divide<const WIDTH: usize>(
    rows: &[u64],
    data: &[u8],
    data_bits: usize,
    order: BitOrder,
    parity: &mut [u64; MAX_WIDTH],
) {
    let tables = &rows.as_chunks::<WIDTH>().0.as_chunks::<256>().0[..8];
    let add_parity_of = |limb: u64, sum: &mut [u64; WIDTH]| {
        for (table, byte) in tables.iter().zip(limb.to_le_bytes()) {
            sum.iter_mut().zip(&table[usize::from(byte)]).for_each(|(sum, term)| *sum ^= term);
        }
    };
    let (whole_limbs, last_bits) = (data_bits / 64, data_bits % 64);
    let mut remainder = [0; WIDTH];
    for &bytes in &data.as_chunks().0[..whole_limbs] {
        let leading = remainder[0] ^ order.arrange(u64::from_le_bytes(bytes));
        remainder = core::array::from_fn(|i| if i + 1 < WIDTH { remainder[i + 1] } else { 0 });
        add_parity_of(leading, &mut remainder);
    }
    if last_bits > 0 {
        let leading = remainder[0] ^ order.read(data, data_bits, whole_limbs);
        shift_down(&mut remainder, last_bits);
        add_parity_of(leading << (64 - last_bits), &mut remainder);
    }
    parity[..WIDTH].copy_from_slice(&remainder);
}
