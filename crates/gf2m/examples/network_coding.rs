//! Random linear network coding: a message crosses two lossy links, and nothing is acknowledged.
//!
//! Each packet is a random combination of the message's pieces, and starts with its coefficients.
//! The relay combines whatever it has heard, without decoding. Any packets of full rank will do.

use gf2m::{Error, Field, Matrix, Multiplier, Vector};
use rand::{RngExt, SeedableRng, rngs::StdRng};

const PIECES: usize = 16;
const PIECE_BYTES: usize = 1400;
const LOSS: f64 = 0.3;

/// A random combination of packets, which is again a packet.
fn mix(field: &Field, packets: &[Vec<u8>], rng: &mut StdRng) -> Result<Vec<u8>, Error> {
    let mut mixed = vec![0; PIECES + PIECE_BYTES];
    for packet in packets {
        Multiplier::new(field, rng.random_range(0..256))?.add_to(&mut mixed, packet)?;
    }
    Ok(mixed)
}

/// The matrix that takes the pieces to the payloads of `packets`.
fn coefficients(field: &Field, packets: &[Vec<u8>]) -> Result<Matrix, Error> {
    let rows = packets.iter().map(|packet| Vector::from_slice(field, &packet[..PIECES]));
    Matrix::from_rows(rows.collect::<Result<_, _>>()?)
}

fn main() -> Result<(), Error> {
    let (field, rng) = (Field::with_bits(8)?, &mut StdRng::seed_from_u64(1));
    let message = Vec::from_iter((0..PIECES * PIECE_BYTES).map(|_| rng.random::<u8>()));
    let mut source = Vec::new();
    for (index, piece) in message.chunks(PIECE_BYTES).enumerate() {
        let unit = (0..PIECES).map(|column| u8::from(column == index));
        source.push(unit.chain(piece.iter().copied()).collect());
    }

    let (mut relay, mut sink, mut rounds) = (Vec::new(), Vec::new(), 0);
    while sink.len() < PIECES {
        rounds += 1;
        if !rng.random_bool(LOSS) {
            relay.push(mix(&field, &source, rng)?);
        }
        if !rng.random_bool(LOSS) {
            sink.push(mix(&field, &relay, rng)?);
            // A packet that depends on the earlier ones says nothing new.
            if coefficients(&field, &sink)?.rank() < sink.len() {
                sink.pop();
            }
        }
    }

    let payloads = Vec::from_iter(sink.iter().map(|packet| &packet[PIECES..]));
    let mut pieces = vec![[0; PIECE_BYTES]; PIECES];
    coefficients(&field, &sink)?.inverse()?.apply(&payloads, &mut pieces)?;
    assert_eq!(pieces.concat(), message);
    println!("{PIECES} pieces crossed two links that lose {}% in {rounds} rounds", LOSS * 100.0);
    Ok(())
}
