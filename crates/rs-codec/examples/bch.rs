//! A binary BCH code of the kind used in NAND flash: 13 bytes of parity correct 8 bits in 512
//! bytes.
//!
//! Its words are the binary words of a Reed-Solomon code over GF(2^13) with the roots α to α^16.
//! So that code's decoder serves, with a bit in each symbol.

use std::{collections::BTreeSet, error::Error};

use hgcd::{Field, Poly};
use rand::{RngExt, SeedableRng, rngs::StdRng, seq::index::sample};
use rs_codec::{Code, Cyclic};

const ERRORS: usize = 8;
const DATA_BITS: usize = 512 * 8;

/// The binary polynomial of least degree with the roots α to α^(2t).
fn generator(field: &Field) -> Result<Poly, Box<dyn Error>> {
    let alpha = field.element(2)?;
    let factors: BTreeSet<u64> =
        (1..=2 * ERRORS as u64).map(|power| alpha.pow(power).minimal_polynomial()).collect();
    let mut product = Poly::from_values(field, &[1])?;
    for factor in factors {
        let bits = (0..=field.bits()).map(|bit| (factor >> bit & 1) as u32);
        product *= Poly::from_values(field, &Vec::from_iter(bits))?;
    }
    Ok(product)
}

/// The data and then the remainder that makes it a multiple of the generator, highest term first.
fn encode(generator: &Poly, parity_bits: usize, data: &[u16]) -> Result<Vec<u16>, Box<dyn Error>> {
    let mut terms = vec![0; parity_bits];
    terms.extend(data.iter().rev().map(|&bit| u32::from(bit)));
    let shifted = Poly::from_values(generator.field(), &terms)?;
    let remainder = (shifted % generator).to_values();
    terms[..remainder.len()].copy_from_slice(&remainder);
    Ok(terms.iter().rev().map(|&bit| bit as u16).collect())
}

fn main() -> Result<(), Box<dyn Error>> {
    let (field, rng) = (Field::with_bits(13)?, &mut StdRng::seed_from_u64(1));
    let generator = generator(&field)?;
    let parity_bits = generator.degree().unwrap_or(0);
    let cyclic = Cyclic::new(field.polynomial(), 1, 1);
    let decoder = Code::<u16>::cyclic(cyclic, DATA_BITS + parity_bits - 2 * ERRORS, 2 * ERRORS)?;

    let data: Vec<u16> = (0..DATA_BITS).map(|_| rng.random_range(0..2)).collect();
    let written = encode(&generator, parity_bits, &data)?;
    let mut read = written.clone();
    sample(rng, read.len(), ERRORS).iter().for_each(|position| read[position] ^= 1);

    let corrections = decoder.decode(&mut read, &[])?;
    assert_eq!((parity_bits, &read), (104, &written));
    println!("{parity_bits} parity bits corrected the bits {:?}", corrections.positions());
    Ok(())
}
