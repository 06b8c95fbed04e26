//! A user of all five libraries. `cargo xtask verify` builds it outside the checkout.

use gf2m::{Field, Vector};
use lch_basis::{Basis, Poly};
use rs_codec::{Code, ShardCode};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let field = Field::with_bits(16)?;
    let basis = Basis::standard(&field);
    let linear = |root| -> Result<Poly, Box<dyn std::error::Error>> {
        let coefficients = Vector::from_values(&field, &[root, 1])?;
        Ok(Poly::from_monomial(&basis, &coefficients)?)
    };
    let (common, left, right) = (linear(2)?, linear(3)?, linear(5)?);
    let (a, b) = (&common * &left, &common * &right);
    assert_eq!(poly_div::div_rem(&a, &common)?.0, left);
    assert_eq!(hgcd::extended_gcd(&a, &b)?.gcd, common);

    let code = Code::<u16>::new(1000, 200)?;
    let mut sent: Vec<u16> = (0..1200).collect();
    let (data, parity) = sent.split_at_mut(1000);
    code.encode(data, parity)?;
    let mut word = sent.clone();
    word.iter_mut().step_by(12).for_each(|symbol| *symbol ^= 7);
    let errors = code.decode(&mut word, &[])?.positions().len();
    assert_eq!(word, sent);

    let code = ShardCode::new(10, 4)?;
    let mut stored: Vec<Vec<u8>> = (0..14).map(|i| vec![i; 130]).collect();
    let (data, parity) = stored.split_at_mut(10);
    code.encode(data, parity)?;
    let mut shards = stored.clone();
    shards[3].fill(0xFF);
    shards[11][129] ^= 1;
    let corrupt = code.repair(&mut shards, &[])?.positions().len();
    assert_eq!(shards, stored);

    println!("a program outside the checkout mends {errors} symbols and {corrupt} shards");
    Ok(())
}
