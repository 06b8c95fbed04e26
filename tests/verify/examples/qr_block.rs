//! Decodes a block of a QR code. `cargo xtask footprint` measures its size.

use std::hint::black_box;

use rs_codec::{Code, Cyclic};

fn main() -> Result<(), rs_codec::Error> {
    // A reader learns the shape from the symbol.
    let code = Code::<u8>::cyclic(Cyclic::QR, black_box(16), black_box(10))?;
    let mut block = [0; 26];
    block[3] = black_box(7);
    code.decode(&mut block, &[])?;
    assert_eq!(block, [0; 26]);
    println!("ok");
    Ok(())
}
