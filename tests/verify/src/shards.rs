//! `ShardCode` on every back end, against the contract and against `reed-solomon-simd`.

use anyhow::{Context, Result, bail, ensure};
use rand::RngExt;
use rs_codec::{Backend, Code, Error, ShardCode};
use rs_harness::peers::simd;
use rs_harness::random::{Random, nonzero_value, positions, size};
use rs_harness::stripes::{Shape, Stripe, overwrite};
use rs_harness::words::encoded;

const SWEEP_STRIPES: usize = 2000;
const SIMD_STRIPES: usize = 1500;

/// Random shapes and kinds of damage. `repair` must do what `Code` does to each column alone.
pub fn sweep(rng: &mut Random) -> Result<String> {
    let refused_by_simd = [Shape::new(40000, 20000, 6), Shape::new(20001, 45535, 4)];
    let mut shapes = refused_by_simd.to_vec();
    shapes.resize_with(SWEEP_STRIPES, || random_shape(rng, 600));
    let mut refused = 0;
    for shape in shapes {
        let original = shape.stripe(rng)?;
        let (damaged, missing) = damage(rng, shape, &original);
        let expected = decode_columns(shape, &damaged, &missing)?;
        refused += usize::from(expected.is_none());
        for backend in Backend::available() {
            let code = shape.code()?.with_backend(backend)?;
            (encodes_and_recovers(rng, &code, &original))
                .and_then(|()| repairs(&code, &damaged, &missing, expected.as_ref()))
                .with_context(|| format!("{shape} on {backend}"))?;
        }
    }
    Ok(format!("{SWEEP_STRIPES} stripes, {refused} beyond repair"))
}

/// Random shapes of every size.
pub fn against_simd(rng: &mut Random) -> Result<String> {
    let mut stripes = 0;
    while stripes < SIMD_STRIPES {
        let shape = random_shape(rng, if stripes % 20 == 0 { 65535 } else { 2000 });
        if simd::supports(shape) {
            interoperates(rng, shape).with_context(|| shape.to_string())?;
            stripes += 1;
        }
    }
    Ok(format!("{stripes} stripes, both ways"))
}

/// The benchmark's shapes, and the extremes.
pub fn against_simd_full_size(rng: &mut Random) -> Result<String> {
    let extremes = [(65535, 1), (1, 65535), (61440, 4096), (4096, 61440)];
    let mut shapes = extremes.map(|(k, r)| Shape::new(k, r, 66)).to_vec();
    shapes.extend(Shape::MEASURED);
    for &shape in &shapes {
        interoperates(rng, shape).with_context(|| shape.to_string())?;
    }
    Ok(format!("{} stripes, both ways", shapes.len()))
}

fn random_shape(rng: &mut Random, most: usize) -> Shape {
    let (data, parity) = (size(rng, most), size(rng, most));
    let columns = size(rng, ((1 << 16) / (data + parity)).max(40));
    Shape::new(data, parity, 2 * columns)
}

fn interoperates(rng: &mut Random, shape: Shape) -> Result<()> {
    let stripe = shape.stripe(rng)?;
    simd::Encoder::new(shape)?.reproduce(&stripe)?;
    let lost = positions(rng, shape.shards(), shape.parity);
    simd::Decoder::new(shape)?.reproduce(&stripe, &lost)?;

    let word = column(&stripe, rng.random_range(0..shape.bytes / 2));
    let ours = encoded(&Code::new(shape.data, shape.parity)?, &word[..shape.data])?;
    ensure!(ours == word, "the parity of `Code` differs");

    let mut damaged = stripe.clone();
    overwrite(rng, &mut damaged, &lost[..shape.parity / 2]);
    for backend in Backend::available() {
        let code = shape.code()?.with_backend(backend)?;
        (encodes_and_recovers(rng, &code, &stripe))
            .and_then(|()| repairs(&code, &damaged, &[], Some(&stripe)))
            .with_context(|| format!("on {backend}"))?;
    }
    Ok(())
}

fn encodes_and_recovers(rng: &mut Random, code: &ShardCode, original: &Stripe) -> Result<()> {
    let (k, r) = (code.data_shards(), code.parity_shards());
    let mut stripe = original.clone();
    overwrite(rng, &mut stripe, &Vec::from_iter(k..k + r));
    let (data, parity) = stripe.split_at_mut(k);
    code.encode(data, parity)?;
    ensure!(stripe == *original, "the parity differs");
    ensure!(code.check(&stripe)?, "`check` refuses a sound stripe");

    let losses = if rng.random() { r } else { size(rng, r) };
    let lost = positions(rng, k + r, losses);
    overwrite(rng, &mut stripe, &lost);
    let sound = stripe == *original;
    ensure!(code.check(&stripe)? == sound, "`check` misses damage");
    code.recover(&mut stripe, &lost)?;
    ensure!(stripe == *original, "`recover` of {losses} shards is wrong");
    Ok(())
}

fn repairs(
    code: &ShardCode,
    damaged: &Stripe,
    missing: &[usize],
    expected: Option<&Stripe>,
) -> Result<()> {
    let mut stripe = damaged.clone();
    let result = code.repair(&mut stripe, missing);
    let changed = (0..stripe.len()).filter(|&i| stripe[i] != damaged[i]);
    let changed: Vec<usize> = changed.collect();
    match (result, expected) {
        (Ok(corrections), Some(expected)) => {
            ensure!(stripe == *expected, "`repair` gives the wrong stripe");
            ensure!(corrections.positions() == changed, "`repair` misreports");
        }
        (Err(Error::TooManyErrors { .. }), None) => {
            let untouched = changed.iter().all(|i| missing.contains(i));
            ensure!(untouched, "a failed `repair` changed a shard");
        }
        (Ok(_), None) => bail!("`repair` accepts a column that is beyond repair"),
        (Err(error), _) => return Err(error).context("`repair` refuses"),
    }
    Ok(())
}

/// Loses some shards, spoils others throughout, and scatters rot over what capacity is left. One
/// stripe in four also gets a column that is past capacity.
fn damage(rng: &mut Random, shape: Shape, original: &Stripe) -> (Stripe, Vec<usize>) {
    let some_or_none = |rng: &mut Random, most: usize| match rng.random_range(0..4) {
        0 | 1 => 0,
        2 => most,
        _ => rng.random_range(0..=most),
    };
    let (n, columns) = (shape.shards(), shape.bytes / 2);
    let lost = some_or_none(rng, shape.parity);
    let capacity = (shape.parity - lost) / 2;
    let corrupt = some_or_none(rng, capacity);
    let order = positions(rng, n, n);
    let (missing, others) = order.split_at(lost);
    let (spoiled, others) = others.split_at(corrupt);

    let mut stripe = original.clone();
    overwrite(rng, &mut stripe, missing);
    // The same error in every column cancels in a plain sum of the columns.
    let repeated = rng.random::<bool>().then(|| nonzero_value(rng, 16));
    let overloaded = (rng.random_range(0..4) == 0).then(|| rng.random_range(0..columns));
    let rot_chance = [0.0, 0.02, 1.0][rng.random_range(0..3)];
    for column in 0..columns {
        let rotten = match rng.random_bool(rot_chance) {
            _ if overloaded == Some(column) => capacity - corrupt + 1,
            true => rng.random_range(0..=capacity - corrupt),
            false => 0,
        };
        let rot = positions(rng, others.len(), rotten).into_iter();
        for shard in rot.map(|i| others[i]).chain(spoiled.iter().copied()) {
            let error = repeated.unwrap_or_else(|| nonzero_value(rng, 16));
            flip(&mut stripe[shard], column, error as u16);
        }
    }
    (stripe, missing.to_vec())
}

/// The stripe with each column decoded by `Code`, unless one of them is refused.
fn decode_columns(shape: Shape, damaged: &Stripe, missing: &[usize]) -> Result<Option<Stripe>> {
    let code = Code::<u16>::new(shape.data, shape.parity)?;
    let (mut stripe, mut workspace) = (damaged.clone(), code.workspace());
    for index in 0..shape.bytes / 2 {
        match code.decode_with(&mut column(damaged, index), missing, &mut workspace) {
            Ok(corrections) => {
                for (&shard, &error) in corrections.positions().iter().zip(corrections.values()) {
                    flip(&mut stripe[shard], index, error as u16);
                }
            }
            Err(Error::TooManyErrors { .. }) => return Ok(None),
            Err(error) => bail!(error),
        }
    }
    Ok(Some(stripe))
}

/// Where a shard of `len` bytes keeps the low and the high byte of a column's symbol.
fn offsets(len: usize, column: usize) -> [usize; 2] {
    let block = column / 32 * 64;
    let low = block + column % 32;
    [low, low + (len - block).min(64) / 2]
}

fn column(stripe: &Stripe, column: usize) -> Vec<u16> {
    let symbol = |shard: &Vec<u8>| offsets(shard.len(), column).map(|i| shard[i]);
    stripe.iter().map(symbol).map(u16::from_le_bytes).collect()
}

fn flip(shard: &mut [u8], column: usize, error: u16) {
    let offsets = offsets(shard.len(), column);
    for (i, bits) in offsets.into_iter().zip(error.to_le_bytes()) {
        shard[i] ^= bits;
    }
}
