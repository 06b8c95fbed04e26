//! Shamir's sharing of a 32-byte key, with a recovery that names the parties whose shares are false.
//!
//! Each byte of the key is the value at 0 of its own random polynomial over GF(2^8), of degree below
//! `THRESHOLD`. Party i gets the values at i. So the key and the shares are one frame of 32
//! interleaved codewords, and recovery is decoding with the key erased. Each two shares past the
//! threshold find one false one.
//!
//! The arithmetic is not constant-time, and the generator here is seeded: this shows the method.

use rand::{Rng, SeedableRng, rngs::StdRng};
use rs_codec::{Code, Error};

const KEY_BYTES: usize = 32;
const PARTIES: usize = 7;
const THRESHOLD: usize = 3;

/// A key, or a share of one.
type Share = [u8; KEY_BYTES];

/// Position 0 is the key, and position i is party i.
fn code() -> Result<Code<u8>, Error> {
    Code::evaluation(0x11B, &Vec::from_iter(0..=PARTIES as u8), PARTIES + 1 - THRESHOLD)
}

/// The shares of parties 1, 2, and so on.
fn deal(key: Share, rng: &mut impl Rng) -> Result<Vec<Share>, Error> {
    let mut frame = [key; PARTIES + 1];
    rng.fill_bytes(frame[1..THRESHOLD].as_flattened_mut());
    code()?.encode_interleaved(frame.as_flattened_mut(), KEY_BYTES)?;
    Ok(frame[1..].to_vec())
}

/// The key and the parties that lied, or `None` if too many did.
fn recover(shares: &[Share]) -> Result<Option<(Share, Vec<usize>)>, Error> {
    let mut frame = [&[[0; KEY_BYTES]], shares].concat();
    let report = code()?.correct_interleaved(frame.as_flattened_mut(), KEY_BYTES, &[0])?;
    // Position p is that of party p % 8, in byte p / 8.
    let corrected = report.corrections().positions();
    let lied = |&party: &usize| corrected.iter().any(|position| position % (PARTIES + 1) == party);
    let liars = Vec::from_iter((1..=PARTIES).filter(lied));
    let is_certain = report.failures().is_empty() && 2 * liars.len() <= PARTIES - THRESHOLD;
    Ok(is_certain.then_some((frame[0], liars)))
}

fn main() -> Result<(), Error> {
    let rng = &mut StdRng::seed_from_u64(1);
    let key = *b"thirty-two bytes of secret key..";
    let mut shares = deal(key, rng)?;
    assert_eq!(recover(&shares)?, Some((key, vec![])));

    // Party 5 changes a single bit.
    shares[4][17] ^= 1;
    let (recovered, liars) = recover(&shares)?.expect("seven shares outvote two false ones");
    assert_eq!((recovered, &liars[..]), (key, &[5][..]));
    println!("the key is {:?}; party {} cheated", String::from_utf8_lossy(&recovered), liars[0]);

    rng.fill_bytes(shares[..2].as_flattened_mut());
    assert_eq!(recover(&shares)?, None);
    println!("with three false shares, recovery is refused");
    Ok(())
}
