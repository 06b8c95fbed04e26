//! `bch-codec` against Linux's codec, and at its longest.

use anyhow::{Result, ensure};
use bch_codec::{Bch, BitOrder};
use gf2m::Field;
use rand::RngExt;
use rs_harness::peers::bchlib::{Bchlib, Spec, Step};
use rs_harness::random::{Random, positions, size};

use crate::effort::cases;

/// The peer takes no more errors than this.
const MAX_ERRORS: usize = 64;

/// Random codes give the same parity, and both sides correct the same damage.
pub fn against_bchlib(rng: &mut Random) -> Result<String> {
    let (mut peer, count) = (Bchlib::start()?, cases(2000));
    for _ in 0..count {
        let spec = random_code(rng);
        let order = if spec.lsb_first { BitOrder::LsbFirst } else { BitOrder::MsbFirst };
        let bch =
            Bch::new(spec.polynomial, spec.errors, 8 * spec.data_bytes)?.with_bit_order(order);

        let mut sent = Vec::from_iter((0..spec.word_bytes()).map(|_| rng.random::<u8>()));
        let mut theirs = sent.clone();
        let (data, parity) = sent.split_at_mut(spec.data_bytes);
        bch.encode(data, parity)?;
        peer.run(Step::Encode, spec, &mut theirs)?;
        ensure!(sent == theirs, "the parity differs for {spec:?}");

        let load = if rng.random() { spec.errors } else { rng.random_range(0..spec.errors) };
        for bit in positions(rng, bch.data_bits() + bch.parity_bits(), load) {
            theirs[bit / 8] ^= if spec.lsb_first { 1 << (bit % 8) } else { 0x80 >> (bit % 8) };
        }
        let mut ours = theirs.clone();
        let (data, parity) = ours.split_at_mut(spec.data_bytes);
        let corrected = bch.decode(data, parity)?.len();
        ensure!(corrected == load && ours == sent, "we miscorrect {load} errors of {spec:?}");
        let (failures, _) = peer.run(Step::Decode, spec, &mut theirs)?;
        ensure!(
            failures == [false] && theirs == sent,
            "bchlib differs on {load} errors of {spec:?}"
        );
    }
    Ok(format!("{count} codes with m from 5 to 15, in both bit orders"))
}

/// A word of 2^24 − 1 bits comes back from a full load of errors.
pub fn longest(rng: &mut Random) -> Result<String> {
    let (word_bits, errors) = ((1 << 24) - 1, 100);
    let bch = Bch::new(0x100_001B, errors, word_bits - 24 * errors)?;
    let sent = Vec::from_iter((0..bch.data_bytes()).map(|_| rng.random::<u8>()));
    let (mut data, mut parity) = (sent.clone(), vec![0; bch.parity_bytes()]);
    bch.encode(&sent, &mut parity)?;
    for bit in positions(rng, bch.data_bits(), errors) {
        data[bit / 8] ^= 0x80 >> (bit % 8);
    }
    ensure!(bch.decode(&mut data, &mut parity)?.len() == errors && data == sent, "wrong bits");
    Ok(format!("{errors} errors in {word_bits} bits"))
}

/// A code that the peer takes: its data and m·t more bits fit in a word.
fn random_code(rng: &mut Random) -> Spec {
    let bits = rng.random_range(5..=15);
    let mut polynomial = 0;
    while !Field::new(polynomial).is_ok_and(|field| field.is_primitive()) {
        polynomial = rng.random_range(1 << bits..2 << bits);
    }
    let word_bits: usize = (1 << bits) - 1;
    let errors = size(rng, MAX_ERRORS.min((word_bits - 8) / bits));
    let data_bytes = size(rng, (word_bits - bits * errors) / 8);
    Spec { polynomial, errors, data_bytes, lsb_first: rng.random() }
}
