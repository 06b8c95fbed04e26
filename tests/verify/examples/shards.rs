//! Encodes a stripe and recovers two of its shards. `cargo xtask footprint` measures its build and
//! its size.

use std::hint::black_box;

use rs_codec::ShardCode;

fn main() -> Result<(), rs_codec::Error> {
    let code = ShardCode::new(black_box(10), black_box(4))?;
    let mut shards: Vec<Vec<u8>> = (0..14).map(|i| vec![i; 1024]).collect();
    let (data, parity) = shards.split_at_mut(10);
    code.encode(data, parity)?;
    shards[..2].iter_mut().for_each(|shard| shard.fill(0xFF));
    code.recover(&mut shards, &[0, 1])?;
    assert_eq!(shards[1], [1; 1024]);
    println!("ok");
    Ok(())
}
