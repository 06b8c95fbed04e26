//! A binary Goppa code with the sizes of Classic McEliece: 3488 bits, m = 12 and 64 errors.
//!
//! Its words are the bits c_i with Σ c_i·a_i^j / g(a_i) = 0 for j < 64, where g is irreducible.
//! They pass the 128 checks of g² as well, which are those of a generalized Reed-Solomon code.
//! Nothing here is constant-time, and the generator is seeded: this shows the method.

use std::error::Error;

use hgcd::{Field, Poly, Vector, is_irreducible, poly_div::evaluate};
use rand::{RngExt, SeedableRng, rngs::StdRng, seq::index::sample};
use rs_codec::Code;

const LEN: usize = 3488;
const BITS: usize = 12;
const ERRORS: usize = 64;
const CHECKS: usize = BITS * ERRORS;

/// A word's checks as bits, followed by the word.
type Row = Vec<u8>;

fn add(row: &mut Row, other: &Row) {
    row.iter_mut().zip(other).for_each(|(bit, other)| *bit ^= other);
}

/// The codewords that each carry one data bit, by Gaussian elimination over GF(2).
fn generator_rows(points: &Vector, weights: &Vector) -> Vec<Row> {
    let (mut pivots, mut codewords) = (Vec::<(usize, Row)>::new(), Vec::new());
    for (position, (point, weight)) in points.iter().zip(weights.iter()).enumerate() {
        let terms: Vec<u32> = (0..ERRORS as u64).map(|j| (weight * point.pow(j)).value()).collect();
        let mut row: Row = (0..CHECKS).map(|i| (terms[i / BITS] >> (i % BITS) & 1) as u8).collect();
        row.extend((0..LEN).map(|i| u8::from(i == position)));
        for (check, pivot) in &pivots {
            if row[*check] == 1 {
                add(&mut row, pivot);
            }
        }
        match row[..CHECKS].iter().position(|&bit| bit == 1) {
            Some(check) => pivots.push((check, row)),
            None => codewords.push(row.split_off(CHECKS)),
        }
    }
    codewords
}

fn main() -> Result<(), Box<dyn Error>> {
    let (field, rng) = (Field::with_bits(BITS as u32)?, &mut StdRng::seed_from_u64(1));
    let goppa = loop {
        let values: Vec<u32> =
            (0..ERRORS).map(|_| rng.random_range(0..1 << BITS)).chain([1]).collect();
        let candidate = Poly::from_values(&field, &values)?;
        if is_irreducible(&candidate)? {
            break candidate;
        }
    };
    let support: Vec<u32> = sample(rng, 1 << BITS, LEN).iter().map(|point| point as u32).collect();
    let points = Vector::from_values(&field, &support)?;
    let mut weights = evaluate(&goppa, &points)?;
    weights.invert()?;
    let squares: Vec<u32> = weights.iter().map(|weight| (weight * weight).value()).collect();
    let decoder = Code::generalized(field.polynomial(), &support, &squares, 2 * ERRORS)?;

    let (rows, mut sent) = (generator_rows(&points, &weights), vec![0; LEN]);
    rows.iter().filter(|_| rng.random()).for_each(|row| add(&mut sent, row));
    let sent: Vec<u32> = sent.into_iter().map(u32::from).collect();
    let mut received = sent.clone();
    sample(rng, LEN, ERRORS).iter().for_each(|position| received[position] ^= 1);

    let corrections = decoder.decode(&mut received, &[])?;
    assert_eq!((rows.len(), &received), (LEN - CHECKS, &sent));
    println!("a word of {} data bits came back from {} errors", rows.len(), corrections.len());
    Ok(())
}
