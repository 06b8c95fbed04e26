//! Encoding and decoding single codewords.

use anyhow::{Result, ensure};
use rs_benches::fixed_random;
use rs_benches::peers::Peer;
use rs_benches::peers::libfec::{Family, Libfec, Spec};
use rs_benches::words::{Symbol, Transmission};
use rs_codec::{Backend, Code, Error};

use crate::measure::{Measured, Outcome, Row, Side, Target, timed};
use crate::plot::Point;

/// An encoder need not gain more on its peer than this.
const ENCODE_TARGET_CAP: f64 = 20.0;
const CCSDS: Spec = Spec::new(Family::Ccsds, 255, 223);
const LENGTH_PREFIX: &str = "length/";

/// Builds a code when its row is measured.
pub trait Build<S: Symbol>: Fn() -> Result<Code<S>> + Copy + 'static {}
impl<S: Symbol, F: Fn() -> Result<Code<S>> + Copy + 'static> Build<S> for F {}

/// The (65536,32768) code.
pub fn headline() -> Result<Code<u16>> {
    Ok(Code::new(32768, 32768)?)
}

pub fn against_peers() -> Vec<Row> {
    let mut pairs = Vec::new();
    for (r, target) in [(32768, 10_000.0), (4096, 2000.0), (256, 300.0)] {
        let code = move || Ok(Code::<u16>::new(65536 - r, r)?);
        let name = format!("65536-{}", 65536 - r);
        pairs.push(pair(&name, code, libfec(Spec::full_length(16, r)), target));
    }
    for (spec, target) in [
        (Spec::full_length(12, 512), 40.0),
        (Spec::new(Family::consecutive(0x409, 0), 544, 514), 8.0),
    ] {
        let name = format!("cyclic/{}-{}", spec.word_len, spec.data_len);
        pairs.push(pair(&name, move || spec.code::<u16>(), libfec(spec), target));
    }
    // libfec's specialised codec takes bytes only, so wider symbols meet its general one.
    let general = Family::General { polynomial: 0x187, first_root: 112, root_step: 11 };
    let general = libfec(Spec::new(general, 255, 223));
    let (narrow, wide) = (|| CCSDS.code::<u8>(), || CCSDS.code::<u16>());
    pairs.extend([
        pair("cyclic/255-223/u8/libfec", narrow, libfec(CCSDS), 12.0),
        pair("cyclic/255-223/u8/fec", narrow, fec_crate(), 3.0),
        pair("cyclic/255-223/u16/libfec", wide, general, 12.0),
        pair("cyclic/255-223/u16/fec", wide, fec_crate(), 3.0),
    ]);
    let (mut rows, encoding): (Vec<Row>, Vec<Row>) = pairs.into_iter().unzip();
    rows.extend(encoding);
    rows
}

pub fn on_backend(backend: Backend) -> Vec<Row> {
    let ours = || full_load(move || Ok(headline()?.with_backend(backend)?));
    let peer = libfec(Spec::full_length(16, 32768)).decode;
    let target = match backend {
        Backend::Scalar => Target::Faster(100.0),
        _ => Target::None,
    };
    let name = format!("backend/{backend}/headline");
    let mut rows = vec![Row::new(&name, ours(), peer, target)];
    if backend == Backend::Avx2 {
        let best = full_load(headline).called(format!("us on {}", Backend::active()));
        rows.push(Row::new(name + "-vs-best", ours(), best, Target::Within(8.0)));
    }
    rows
}

/// Rate 1/2 at each length. We stay in GF(2^16); libfec gets the smallest field that will do.
pub fn by_length() -> Vec<Row> {
    let row = |bits: u32| {
        let half = 1 << (bits - 1);
        let ours = full_load(move || Ok(Code::<u16>::new(half, half)?));
        let peer = libfec(Spec::full_length(bits, half)).decode;
        let name = format!("{LENGTH_PREFIX}{}", 2 * half);
        Row::new(name, ours, peer, Target::None)
    };
    (6..=16).map(row).collect()
}

/// The results of [`by_length`].
pub fn curve(results: &[Measured]) -> Vec<Point> {
    let point = |measured: &Measured| {
        let len = measured.row.name.strip_prefix(LENGTH_PREFIX)?.parse().ok()?;
        let Outcome::Timed(libfec) = &measured.reference else {
            return None;
        };
        Some(Point { len, ours: measured.ours.time, libfec: libfec.time })
    };
    results.iter().filter_map(point).collect()
}

struct Codec {
    decode: Side,
    encode: Side,
}

fn pair<S: Symbol>(name: &str, code: impl Build<S>, peer: Codec, target: f64) -> (Row, Row) {
    let row = |verb, ours, peer, target| {
        Row::new(format!("{verb}/{name}"), ours, peer, Target::Faster(target))
    };
    let capped = target.min(ENCODE_TARGET_CAP);
    (
        row("decode", full_load(code), peer.decode, target),
        row("encode", encoder(code), peer.encode, capped),
    )
}

/// Words with r/2 errors each. Short ones come by the hundred, so that the branch predictor
/// cannot learn one by heart.
pub fn loaded_batch<S: Symbol>(code: &Code<S>) -> Result<Vec<Transmission<S>>> {
    let mut rng = fixed_random();
    let count = (65536 / code.word_len().next_power_of_two()).clamp(1, 256);
    (0..count).map(|_| Transmission::random(&mut rng, code, code.parity_len() / 2, 0)).collect()
}

/// Our decoder on random errors, as many as the code can take.
pub fn full_load<S: Symbol>(code: impl Build<S>) -> Side {
    decoder(code, loaded_batch)
}

/// Our decoder. It must restore the words that are within capacity and refuse the others.
pub fn decoder<S: Symbol>(
    code: impl Build<S>,
    batch: impl Fn(&Code<S>) -> Result<Vec<Transmission<S>>> + 'static,
) -> Side {
    Side::ours(move || {
        let code = code()?;
        let batch = batch(&code)?;
        let decodable: Vec<bool> = (batch.iter())
            .map(|case| case.is_within_capacity_of(&case.sent, code.parity_len()))
            .collect();
        let mut workspace = code.workspace();
        let mut words: Vec<Vec<S>> = batch.iter().map(|case| case.sent.clone()).collect();
        let mut results = vec![Ok(()); batch.len()];
        Ok(move || {
            for (word, case) in words.iter_mut().zip(&batch) {
                word.copy_from_slice(&case.received);
            }
            let ((), time) = timed(|| {
                for ((word, case), result) in words.iter_mut().zip(&batch).zip(&mut results) {
                    *result = (code.decode_with(word, &case.erasures, &mut workspace)).map(drop);
                }
            });
            for (i, case) in batch.iter().enumerate() {
                let right = match results[i] {
                    Ok(()) => decodable[i] && words[i] == case.sent,
                    Err(Error::TooManyErrors { .. }) => !decodable[i] && words[i] == case.received,
                    Err(_) => false,
                };
                ensure!(right, "word {i} is decoded wrongly ({:?})", results[i]);
            }
            Ok(time / batch.len() as u32)
        })
    })
}

/// Our encoder.
pub fn encoder<S: Symbol>(code: impl Build<S>) -> Side {
    Side::ours(move || {
        let code = code()?;
        let mut words = codewords(&code)?;
        let mut workspace = code.workspace();
        let k = code.data_len();
        Ok(move || {
            (words.iter_mut()).for_each(|word| word[k..].fill(S::default()));
            let (result, time) = timed(|| {
                words.iter_mut().try_for_each(|word| {
                    let (data, parity) = word.split_at_mut(k);
                    code.encode_with(data, parity, &mut workspace)
                })
            });
            result?;
            for word in &words {
                let is_codeword = code.check_with(word, &mut workspace)?;
                ensure!(is_codeword, "the parity is wrong");
            }
            Ok(time / words.len() as u32)
        })
    })
}

fn codewords<S: Symbol>(code: &Code<S>) -> Result<Vec<Vec<S>>> {
    let batch = loaded_batch(code)?;
    Ok(batch.into_iter().map(|case| case.sent).collect())
}

/// libfec on words of our cyclic encoder, so each run also compares the two.
fn libfec(spec: Spec) -> Codec {
    let decode = Side::peer(Peer::Libfec, move || {
        let mut libfec = Libfec::start()?;
        let batch = loaded_batch(&spec.code::<u16>()?)?;
        Ok(move || {
            let (answers, time) = libfec.decode(spec, &batch)?;
            let sent = batch.iter().map(|case| Some(&case.sent));
            let right = sent.eq(answers.iter().map(Option::as_ref));
            ensure!(right, "a word is decoded wrongly");
            Ok(time / batch.len() as u32)
        })
    });
    let encode = Side::peer(Peer::Libfec, move || {
        let mut libfec = Libfec::start()?;
        let words = codewords(&spec.code::<u16>()?)?;
        Ok(move || {
            let (encoded, time) = libfec.encode(spec, &words)?;
            ensure!(encoded == words, "its parity differs from ours");
            Ok(time / words.len() as u32)
        })
    });
    let label = format!("libfec ({},{})", spec.word_len, spec.data_len);
    Codec {
        decode: decode.called(&label).keyed(format!("decode {spec:?}")),
        encode: encode.called(&label),
    }
}

fn fec_crate() -> Codec {
    let decode = Side::peer(Peer::Fec, || {
        let mut decoder = fec::reed_solomon::Decoder::new_ccsds();
        let batch = loaded_batch(&CCSDS.code::<u8>()?)?;
        let mut messages = vec![[0; CCSDS.data_len]; batch.len()];
        Ok(move || {
            messages.fill([0; CCSDS.data_len]);
            let (result, time) = timed(|| {
                (batch.iter().zip(&mut messages))
                    .try_for_each(|(case, data)| decoder.decode(&case.received, data).map(drop))
            });
            result?;
            let right =
                (batch.iter().zip(&messages)).all(|(case, data)| case.sent.starts_with(data));
            ensure!(right, "a word is decoded wrongly");
            Ok(time / batch.len() as u32)
        })
    });
    let encode = Side::peer(Peer::Fec, || {
        let mut encoder = fec::reed_solomon::Encoder::new_ccsds();
        let words = codewords(&CCSDS.code::<u8>()?)?;
        let mut encoded = words.clone();
        Ok(move || {
            encoded.iter_mut().for_each(|word| word.fill(0));
            let (result, time) = timed(|| {
                (words.iter().zip(&mut encoded)).try_for_each(|(word, output)| {
                    encoder.encode(&word[..CCSDS.data_len], output).map(drop)
                })
            });
            result?;
            ensure!(encoded == words, "its parity differs from ours");
            Ok(time / words.len() as u32)
        })
    });
    Codec { decode, encode }
}
