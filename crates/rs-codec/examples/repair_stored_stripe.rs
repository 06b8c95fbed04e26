//! Finds and repairs silent corruption in a stripe that `reed-solomon-simd` encoded.
//!
//! That crate rebuilds shards that are known to be lost. The same parity also says which shards
//! are wrong, with no checksums and no change to what is stored.

use std::error::Error;

use rs_codec::ShardCode;

const DATA_SHARDS: usize = 20;
const PARITY_SHARDS: usize = 8;
const SHARD_BYTES: usize = 4096;

fn main() -> Result<(), Box<dyn Error>> {
    // The stripe as it was written.
    let text = (0..).flat_map(|line| format!("record {line}\n").into_bytes());
    let bytes: Vec<u8> = text.take(DATA_SHARDS * SHARD_BYTES).collect();
    let mut stored: Vec<Vec<u8>> = bytes.chunks(SHARD_BYTES).map(Vec::from).collect();
    stored.extend(reed_solomon_simd::encode(DATA_SHARDS, PARITY_SHARDS, &stored)?);

    // The stripe as it is read back. A corrupt shard uses up two parity shards, a missing one one.
    let mut shards = stored.clone();
    shards[2][1000] ^= 0x10;
    shards[11] = shards[12].clone();
    shards[25].fill(0xFF);
    let missing = [7, 20];
    for shard in missing {
        shards[shard] = vec![0; SHARD_BYTES];
    }

    let code = ShardCode::new(DATA_SHARDS, PARITY_SHARDS)?;
    println!("consistent as read: {}", code.check(&shards)?);
    for shard in code.repair(&mut shards, &missing)?.positions() {
        let cause = if missing.contains(shard) { "missing" } else { "corrupt" };
        println!("rebuilt shard {shard}, which was {cause}");
    }
    assert!(shards == stored, "the repaired stripe differs from the stored one");
    println!("all {} shards are as they were written", shards.len());
    Ok(())
}
