//! The work of `shards.rs`, with `reed-solomon-simd`.

use std::hint::black_box;

fn main() -> Result<(), reed_solomon_simd::Error> {
    let (k, r) = (black_box(10), black_box(4));
    let data: Vec<Vec<u8>> = (0..10).map(|i| vec![i; 1024]).collect();
    let parity = reed_solomon_simd::encode(k, r, &data)?;
    let kept = data.iter().enumerate().skip(2);
    let recovered = reed_solomon_simd::decode(k, r, kept, parity.iter().enumerate())?;
    assert_eq!(recovered[&1], [1; 1024]);
    println!("ok");
    Ok(())
}
