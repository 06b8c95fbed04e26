//! Seeded random numbers.

use rand::{RngExt, SeedableRng};

/// The source of every input. A seed gives the same stream on every machine.
pub type Random = rand::rngs::Xoshiro256PlusPlus;

/// The generator of the benchmarks, which gives each side of a comparison the same input.
pub fn fixed_random() -> Random {
    Random::seed_from_u64(0)
}

/// `count` distinct random indices below `len`, in random order.
pub fn positions(rng: &mut Random, len: usize, count: usize) -> Vec<usize> {
    rand::seq::index::sample(rng, len, count).into_vec()
}

/// A random element of GF(2^`bits`).
pub fn value(rng: &mut Random, bits: u32) -> u32 {
    rng.random::<u32>() >> (32 - bits)
}

/// A random element of GF(2^`bits`) other than zero.
pub fn nonzero_value(rng: &mut Random, bits: u32) -> u32 {
    rng.random_range(1..=u32::MAX >> (32 - bits))
}

/// `count` distinct random elements of GF(2^`bits`), in random order.
pub fn distinct_values(rng: &mut Random, bits: u32, count: usize) -> Vec<u32> {
    positions(rng, 1 << bits, count).into_iter().map(|value| value as u32).collect()
}

/// A size from 1 to `most`. Every magnitude is as likely as any other, and sizes on and beside a
/// power of two are favoured.
pub fn size(rng: &mut Random, most: usize) -> usize {
    let power = 1 << rng.random_range(0..=most.next_power_of_two().ilog2());
    let size = match rng.random_range(0..3) {
        0 => rng.random_range(power - 1..=power + 1),
        _ => rng.random_range(power / 2..=power),
    };
    size.clamp(1, most)
}
