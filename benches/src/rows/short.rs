//! Short words.
//!
//! One word at a time, beside libfec's `_char` calls: `encode`, `clean`, and `decode` at full load.
//! `c` is the same C program on our library. `once` builds the code, decodes at full load and drops
//! the code, beside `init_rs_char`, `decode_rs_char` and `free_rs_char`. `portable` is on the
//! `scalar` back end.

use anyhow::{Result, ensure};
use rs_codec::{Backend, Code, Error};
use rs_harness::peers::libfec::{self, Family, Libfec, Library, Spec, Step};

use super::word_work::{
    Batch, CCSDS, Input, cases, damaged, decode_plainly, loaded, ours, through_c, unencoded,
};
use crate::row::Row;
use crate::side::{Sample, Side, timed};

const QR: Spec = short(0x11D, 26, 16);
const WORDS: usize = 256;

const fn short(polynomial: u32, word_len: usize, data_len: usize) -> Spec {
    Spec::new(Family::consecutive(polynomial, 0), word_len, data_len)
}

pub fn rows() -> Vec<Row> {
    let tiny = [short(0xB, 7, 5), short(0x11D, 10, 8), short(0x13, 15, 11)];
    let others = [QR, short(0x11D, 32, 28), short(0x43, 63, 12), short(0x11D, 120, 110)];
    let name = |work, spec: Spec| format!("short/{work}/{}-{}", spec.word_len, spec.data_len);
    let theirs = |spec| through_c::<u8>(Library::Debian, spec);
    let mut rows = Vec::new();
    let mut push =
        |name, ours, theirs: Side| rows.push(Row::new(name, ours).beside(theirs.of(libfec::PEER)));
    for spec in tiny.into_iter().chain(others) {
        let code = move || spec.code::<u8>();
        let clean = in_c(Library::Debian, spec, Step::Decode, damaged(0, 0));
        push(name("encode", spec), ours(code, unencoded, encode_plainly), theirs(spec).encode);
        push(name("clean", spec), ours(code, damaged(0, 0), decode_plainly), clean);
        push(name("decode", spec), ours(code, loaded, decode_plainly), theirs(spec).decode);
    }
    for spec in tiny {
        let relinked = through_c::<u8>(Library::Relinked, spec);
        let clean = |library| in_c(library, spec, Step::Decode, damaged(0, 0));
        push(name("c/encode", spec), relinked.encode, theirs(spec).encode);
        push(name("c/clean", spec), clean(Library::Relinked), clean(Library::Debian));
        push(name("c/decode", spec), relinked.decode, theirs(spec).decode);
    }
    for spec in [QR, Spec::new(Family::consecutive(0x11D, 1), CCSDS.word_len, CCSDS.data_len)] {
        let in_c = |library| in_c(library, spec, Step::DecodeOnce, loaded);
        push(name("once", spec), once(spec), in_c(Library::Debian));
        push(name("c/once", spec), in_c(Library::Relinked), in_c(Library::Debian));
    }
    let portable = || Ok(QR.code::<u8>()?.with_backend(Backend::Scalar)?);
    push(name("portable/decode", QR), ours(portable, loaded, decode_plainly), theirs(QR).decode);
    rows
}

fn encode_plainly(batch: &mut Batch<u8>) -> Result<(), Error> {
    batch.words.chunks_mut(batch.code.word_len()).try_for_each(|word| {
        let (data, parity) = word.split_at_mut(batch.code.data_len());
        batch.code.encode(data, parity)
    })
}

fn once(spec: Spec) -> Side {
    Side::new(move || {
        let cases = cases(&spec.code::<u8>()?, WORDS, &loaded)?;
        Ok(move || {
            let mut words = Vec::from_iter(cases.iter().map(|case| case.received.clone()));
            let (cyclic, k, r) = (spec.family.cyclic(), spec.data_len, spec.parity_len());
            let decode =
                |word: &mut Vec<u8>| Code::cyclic(cyclic, k, r)?.decode(word, &[]).map(drop);
            let (result, time) = timed(|| words.iter_mut().try_for_each(decode));
            result?;
            ensure!(words.iter().eq(cases.iter().map(|case| &case.sent)), "a word is wrong");
            Ok(Sample::per(time, WORDS))
        })
    })
}

fn in_c(library: Library, spec: Spec, step: Step, input: impl Input<u8>) -> Side {
    Side::new(move || {
        let (mut libfec, cases) = (Libfec::start(library)?, cases(&spec.code()?, WORDS, &input)?);
        Ok(move || {
            let (decoded, time) = libfec.decode_by(step, spec, &cases)?;
            let answers = decoded.iter().filter_map(|decoded| decoded.answer());
            ensure!(answers.eq(cases.iter().map(|case| case.sent.clone())), "a word is wrong");
            Ok(Sample::per(time, WORDS))
        })
    })
}
