//! Stripes of shards, and their columns.

use rand::{Rng, RngExt, rngs::StdRng};
use rs_codec::{Backend, Error, ShardCode, raw::ShardMethod};

use crate::differences;

/// Data shards and then parity shards.
pub type Stripe = Vec<Vec<u8>>;

/// [`in_every_way`] for `ShardCode::new`.
pub fn on_every_backend(k: usize, r: usize) -> Vec<ShardCode> {
    in_every_way(&ShardCode::new(k, r).unwrap())
}

/// The code on each back end that the CPU has, by each method but the matrices of a large one.
pub fn in_every_way(code: &ShardCode) -> Vec<ShardCode> {
    let mut methods = vec![ShardMethod::Transform, ShardMethod::Syndrome];
    if code.data_shards() * code.parity_shards() <= 1 << 14 {
        methods.extend([ShardMethod::Matrix, ShardMethod::Extrapolation]);
    }
    let on = |backend| {
        let code = code.clone().with_backend(backend).unwrap();
        assert_eq!(code.backend(), backend);
        methods.iter().map(move |&method| code.clone().with_method(method).unwrap())
    };
    Backend::available().flat_map(on).collect()
}

/// `count` shards of `len` random bytes.
pub fn random_shards(rng: &mut StdRng, count: usize, len: usize) -> Stripe {
    let mut shards = vec![vec![0; len]; count];
    shards.iter_mut().for_each(|shard| rng.fill_bytes(shard));
    shards
}

/// Random data and its parity, which is written over random bytes.
pub fn encoded(rng: &mut StdRng, code: &ShardCode, len: usize) -> Stripe {
    let mut shards = random_shards(rng, code.data_shards() + code.parity_shards(), len);
    let (data, parity) = shards.split_at_mut(code.data_shards());
    code.encode(data, parity).unwrap();
    shards
}

/// A copy with random bytes in the shards at `positions`.
pub fn overwritten(rng: &mut StdRng, shards: &Stripe, positions: &[usize]) -> Stripe {
    let mut shards = shards.clone();
    positions.iter().for_each(|&position| rng.fill_bytes(&mut shards[position]));
    shards
}

/// Where a column's low and high bytes lie in a shard of `len` bytes.
fn offsets(column: usize, len: usize) -> (usize, usize) {
    let block = column / 32 * 64;
    let low = block + column % 32;
    (low, low + (len - block).min(64) / 2)
}

/// The word that a column of the shards holds.
pub fn column(shards: &[Vec<u8>], column: usize) -> Vec<u32> {
    let (low, high) = offsets(column, shards[0].len());
    shards.iter().map(|shard| u16::from_le_bytes([shard[low], shard[high]]).into()).collect()
}

/// Adds `value` to a shard's symbol.
pub fn add(shard: &mut [u8], column: usize, value: u16) {
    let (low, high) = offsets(column, shard.len());
    shard[low] ^= value as u8;
    shard[high] ^= (value >> 8) as u8;
}

/// Changes a column's symbol in the shards at `positions`.
pub fn spoil(rng: &mut StdRng, shards: &mut Stripe, column: usize, positions: &[usize]) {
    for &position in positions {
        add(&mut shards[position], column, rng.random_range(1..=u16::MAX));
    }
}

/// Repairs a copy. It asserts that a refusal changed only missing shards, and that a success
/// named exactly the shards that it changed. `diagnose` must give the same answer.
#[track_caller]
pub fn repair(code: &ShardCode, damaged: &Stripe, missing: &[usize]) -> Option<Stripe> {
    let mut shards = damaged.clone();
    let result = code.repair(&mut shards, missing);
    assert_eq!(code.diagnose(damaged, missing), result);
    let changed = differences(damaged, &shards);
    let case = describe(code, damaged);
    match result {
        Ok(corrections) => {
            assert_eq!(corrections.positions(), changed, "{case}");
            assert!(corrections.values().is_empty());
            Some(shards)
        }
        Err(error) => {
            assert!(matches!(error, Error::TooManyErrors { .. }), "{case}: {error}");
            assert!(changed.iter().all(|i| missing.contains(i)), "{case}: changed {changed:?}");
            None
        }
    }
}

/// Asserts that [`repair`] gives back `original`.
#[track_caller]
pub fn assert_repairs(code: &ShardCode, original: &Stripe, damaged: &Stripe, missing: &[usize]) {
    let repaired = repair(code, damaged, missing);
    assert!(repaired.as_ref() == Some(original), "not restored: {}", describe(code, original));
}

/// The shape, length and back end, for a failed assertion.
pub fn describe(code: &ShardCode, shards: &Stripe) -> String {
    format!("{code:?} of {} bytes on {}", shards[0].len(), code.backend())
}
