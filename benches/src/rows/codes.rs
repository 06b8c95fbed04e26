//! Single codewords, against libfec and the `fec` crate.

use rs_harness::peers::libfec::{Family, Spec};
use rs_harness::words::Symbol;

use super::word_work::{
    Build, CCSDS, Codec, ETHERNET, encoder, fec_crate, full_load, libfec, plain,
};
use crate::row::{Row, Target};

/// The rows that are plotted are named by this and their length.
pub const LENGTH_PREFIX: &str = "length/";

/// An encoder need not gain more on its peer than this.
const ENCODE_TARGET_CAP: f64 = 20.0;

pub fn against_peers() -> Vec<Row> {
    let long = |r, target| {
        let (name, peer) = (format!("65536-{}", 65536 - r), libfec(Spec::full_length(16, r)));
        pair(&name, plain::<u16>(65536, 65536 - r), peer, target)
    };
    let cyclic = |spec: Spec, target| {
        let name = format!("cyclic/{}-{}", spec.word_len, spec.data_len);
        pair(&name, move || spec.code::<u16>(), libfec(spec), target)
    };
    // libfec's specialised codec takes bytes only, so wider symbols meet its general one.
    let general = Family::General { polynomial: 0x187, first_root: 112, root_step: 11 };
    let (narrow, wide) = (|| CCSDS.code::<u8>(), || CCSDS.code::<u16>());
    let pairs = [
        long(32768, 10_000.0),
        long(4096, 2000.0),
        long(256, 300.0),
        cyclic(Spec::full_length(12, 512), 40.0),
        cyclic(ETHERNET, 8.0),
        pair("cyclic/255-223/u8/libfec", narrow, libfec(CCSDS), 12.0),
        pair("cyclic/255-223/u8/fec", narrow, fec_crate(), 3.0),
        pair("cyclic/255-223/u16/libfec", wide, libfec(Spec::new(general, 255, 223)), 12.0),
        pair("cyclic/255-223/u16/fec", wide, fec_crate(), 3.0),
    ];
    let (mut rows, encoding): (Vec<Row>, Vec<Row>) = pairs.into_iter().map(Into::into).unzip();
    rows.extend(encoding);
    #[cfg(feature = "generalized")]
    rows.extend(
        [
            generalized::<u8>(CCSDS),
            generalized::<u16>(ETHERNET),
            generalized::<u16>(Spec::full_length(12, 512)),
            generalized::<u16>(Spec::full_length(16, 32768)),
        ]
        .into_iter()
        .flatten(),
    );
    rows
}

/// Rate 1/2 at each length. We stay in GF(2^16); libfec gets the smallest field that will do.
pub fn by_length() -> Vec<Row> {
    let row = |bits: u32| {
        let len = 1 << bits;
        let (ours, peer) =
            (full_load(plain::<u16>(len, len / 2)), libfec(Spec::full_length(bits, len / 2)));
        Row::new(format!("{LENGTH_PREFIX}{len}"), ours, peer.decode, Target::None)
    };
    (6..=16).map(row).collect()
}

/// The rows for decoding and for encoding.
fn pair<S: Symbol>(name: &str, code: impl Build<S>, peer: Codec, target: f64) -> [Row; 2] {
    let row = |verb, ours, peer, target| {
        Row::new(format!("{verb}/{name}"), ours, peer, Target::faster_with_gfni(target))
    };
    [
        row("decode", full_load(code), peer.decode, target),
        row("encode", encoder(code), peer.encode, target.min(ENCODE_TARGET_CAP)),
    ]
}

/// A code on random points and multipliers, against the cyclic code of the same field and shape.
#[cfg(feature = "generalized")]
fn generalized<S: Symbol>(spec: Spec) -> [Row; 2] {
    use rs_harness::random::{distinct_values, fixed_random, nonzero_value};

    let code = move || {
        let (mut rng, polynomial) = (fixed_random(), spec.family.polynomial());
        let points = distinct_values(&mut rng, polynomial.ilog2(), spec.word_len);
        let points: Vec<S> = points.into_iter().map(S::of).collect();
        let multiplier = |_| S::of(nonzero_value(&mut rng, polynomial.ilog2()));
        let multipliers: Vec<S> = (0..spec.word_len).map(multiplier).collect();
        Ok(rs_codec::Code::generalized(
            polynomial.into(),
            &points,
            &multipliers,
            spec.parity_len(),
        )?)
    };
    let cyclic = move || spec.code::<S>();
    let row = |verb, ours, cyclic: crate::side::Side| {
        let name = format!("generalized/{verb}/{}-{}", spec.word_len, spec.data_len);
        Row::new(name, ours, cyclic.called("our cyclic code"), Target::Within(1.1))
    };
    [
        row("decode", full_load(code), full_load(cyclic)),
        row("encode", encoder(code), encoder(cyclic)),
    ]
}
