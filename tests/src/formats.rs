//! The storage formats, straight from their definitions in `docs/format.md`.

use rs_codec::ShardFormat;

use crate::{
    field::{Field, combine, coordinates},
    reference::Spec,
    stripes::column,
};

const BYTES: Field = Field(0x11D);

/// The largest number of data shards that a format takes beside `r` parity shards, if any.
pub fn most_data(format: ShardFormat, r: usize) -> Option<usize> {
    let most = match format {
        ShardFormat::Native | ShardFormat::Jam => 65_536 - r,
        ShardFormat::Leopard16 if r > 0 => 65_536 - r.next_power_of_two(),
        ShardFormat::Leopard16 => 65_536,
        ShardFormat::Raid6 if r > 2 => 0,
        ShardFormat::Leopard8 if r > 0 => 256 - r.next_power_of_two(),
        _ => 256 - r,
    };
    (most > 0).then_some(most)
}

/// The bytes in a symbol.
pub fn symbol_bytes(format: ShardFormat) -> usize {
    1 + usize::from(matches!(
        format,
        ShardFormat::Native | ShardFormat::Jam | ShardFormat::Leopard16
    ))
}

/// The symbols in one column of some shards.
pub fn symbols(format: ShardFormat, shards: &[Vec<u8>], index: usize) -> Vec<u32> {
    let little_endian =
        |shard: &Vec<u8>| u32::from(shard[2 * index]) | u32::from(shard[2 * index + 1]) << 8;
    match format {
        ShardFormat::Native | ShardFormat::Leopard16 => column(shards, index),
        ShardFormat::Jam => shards.iter().map(little_endian).collect(),
        _ => shards.iter().map(|shard| shard[index].into()).collect(),
    }
}

/// The `r` parity symbols of a column.
pub fn parity(format: ShardFormat, data: &[u32], r: usize) -> Vec<u32> {
    let k = data.len();
    if r == 0 {
        return Vec::new();
    }
    if format == ShardFormat::Leopard16 {
        // Zero data shards make the rate high.
        let padded = [data, &vec![0; r.next_power_of_two().saturating_sub(k)]].concat();
        return Spec::subspace(16, padded.len(), r).parity(&padded);
    }
    if symbol_bytes(format) == 2 {
        return Spec::subspace(16, k, r).parity(data);
    }
    // A symbol is the index of its element in the Cantor basis for Leopard8, and in 1, α, …
    // elsewhere.
    let basis = match format {
        ShardFormat::Leopard8 => BYTES.basis(),
        _ => (0..8).map(|bit| 1 << bit).collect(),
    };
    let row = |j: usize| {
        let term =
            |i: usize| BYTES.mul(entry(format, &basis, [k, r, j, i]), combine(&basis, data[i]));
        coordinates(&basis, (0..k).map(term).fold(0, |sum, term| sum ^ term))
    };
    (0..r).map(row).collect()
}

/// P(j, i).
fn entry(format: ShardFormat, basis: &[u32], [k, r, j, i]: [usize; 4]) -> u32 {
    let over = |a: usize, b: usize| BYTES.mul(a as u32, BYTES.inv(b as u32));
    let point = |index: usize| combine(basis, index as u32);
    let power_point = |index: usize| if index == 0 { 0 } else { BYTES.pow(2, index as u64 - 1) };
    match format {
        ShardFormat::Backblaze => lagrange(point, k, i, k + j),
        ShardFormat::Zfec => lagrange(power_point, k, i, k + j),
        ShardFormat::Cauchy => over(1, (k + j) ^ i),
        ShardFormat::Jerasure if j > 0 && j == r - 1 => over(k ^ i, k),
        ShardFormat::Jerasure => BYTES.mul(over(k ^ i, k), over(k + j, (k + j) ^ i)),
        ShardFormat::Raid6 => BYTES.pow(2, (i * j) as u64),
        ShardFormat::Leopard8 => {
            lagrange(point, r.next_power_of_two(), j, r.next_power_of_two() + i)
        }
        _ => panic!("{format} has no matrix over GF(2^8)"),
    }
}

/// The value at point `at` of the polynomial that is 1 at point `one`, and 0 at the rest of the
/// first `count`.
fn lagrange(point: impl Fn(usize) -> u32, count: usize, one: usize, at: usize) -> u32 {
    let vanishing =
        |x| BYTES.product((0..count).filter(|&p| p != one).map(|p| point(x) ^ point(p)));
    BYTES.mul(vanishing(at), BYTES.inv(vanishing(one)))
}
