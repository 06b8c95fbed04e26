//! Sides that encode or decode words: a code, an [`Input`] and a [`Call`], or a peer.

use anyhow::{Result, bail, ensure};
use rs_codec::{Code, Error, Workspace};
use rs_harness::peers::libfec::{self, Family, Libfec, Library, Spec};
use rs_harness::peers::{Peer, locked_version};
use rs_harness::random::{Random, fixed_random};
use rs_harness::words::{Symbol, Transmission};

use crate::side::{Sample, Side, timed};

pub const CCSDS: Spec = Spec::new(Family::Ccsds, 255, 223);
pub const ETHERNET: Spec = Spec::new(Family::consecutive(0x409, 0), 544, 514);

/// Builds a code when its row is measured.
pub trait Build<S: Symbol>: Fn() -> Result<Code<S>> + Copy + 'static {}
impl<S: Symbol, F: Fn() -> Result<Code<S>> + Copy + 'static> Build<S> for F {}

/// The code of `Code::new` with words of n symbols, k of them data.
pub fn plain<S: Symbol>(n: usize, k: usize) -> impl Build<S> {
    move || Ok(Code::new(k, n - k)?)
}

/// The (65536,32768) code.
pub fn headline() -> Result<Code<u16>> {
    plain(65536, 32768)()
}

/// Makes a word as it is before the call, with the codeword that it came from.
pub trait Input<S: Symbol>: Fn(&mut Random, &Code<S>) -> Result<Transmission<S>> + 'static {}
impl<S: Symbol, F: Fn(&mut Random, &Code<S>) -> Result<Transmission<S>> + 'static> Input<S> for F {}

/// As many random errors as the code can take.
pub fn loaded<S: Symbol>(rng: &mut Random, code: &Code<S>) -> Result<Transmission<S>> {
    Transmission::random(rng, code, code.parity_len() / 2, 0)
}

/// This many random errors and erasures.
pub fn damaged<S: Symbol>(errors: usize, erased: usize) -> impl Input<S> {
    move |rng: &mut Random, code: &Code<S>| Transmission::random(rng, code, errors, erased)
}

/// Data, and zeros in place of the parity.
pub fn unencoded<S: Symbol>(rng: &mut Random, code: &Code<S>) -> Result<Transmission<S>> {
    let mut case = Transmission::random(rng, code, 0, 0)?;
    case.received[code.data_len()..].fill(S::default());
    Ok(case)
}

/// Words back to back, and what a call on them needs.
pub struct Batch<S: Symbol> {
    pub code: Code<S>,
    pub words: Vec<S>,
    pub erasures: Vec<usize>,
    pub workspace: Workspace,
}

/// Turns each word of a batch into its codeword.
pub type Call<S> = fn(&mut Batch<S>) -> Result<(), Error>;

pub fn encode_each<S: Symbol>(batch: &mut Batch<S>) -> Result<(), Error> {
    batch.words.chunks_mut(batch.code.word_len()).try_for_each(|word| {
        let (data, parity) = word.split_at_mut(batch.code.data_len());
        batch.code.encode_with(data, parity, &mut batch.workspace)
    })
}

pub fn decode_each<S: Symbol>(batch: &mut Batch<S>) -> Result<(), Error> {
    batch.words.chunks_mut(batch.code.word_len()).try_for_each(|word| {
        batch.code.decode_with(word, &batch.erasures, &mut batch.workspace).map(drop)
    })
}

/// By `decode`, which brings its own scratch memory.
pub fn decode_plainly<S: Symbol>(batch: &mut Batch<S>) -> Result<(), Error> {
    let mut words = batch.words.chunks_mut(batch.code.word_len());
    words.try_for_each(|word| batch.code.decode(word, &batch.erasures).map(drop))
}

/// Our decoder on random errors, as many as the code can take.
pub fn full_load<S: Symbol>(code: impl Build<S>) -> Side {
    ours(code, loaded, decode_each)
}

/// Our encoder.
pub fn encoder<S: Symbol>(code: impl Build<S>) -> Side {
    ours(code, unencoded, encode_each)
}

/// Times a call, for one word. Short words come by the hundred, so that the branch predictor cannot
/// learn one by heart.
pub fn ours<S: Symbol>(code: impl Build<S>, input: impl Input<S>, call: Call<S>) -> Side {
    ours_on(usual_count, code, input, call)
}

/// The same with `count(n)` words of length n. Several words must have the same erasures.
///
/// The call must leave the codewords. Or else, on a word past capacity, it must refuse and change
/// nothing.
pub fn ours_on<S: Symbol>(
    count: fn(usize) -> usize,
    code: impl Build<S>,
    input: impl Input<S>,
    call: Call<S>,
) -> Side {
    Side::new(move || {
        let code = code()?;
        let cases = cases(&code, count(code.word_len()), &input)?;
        let sent: Vec<S> = cases.iter().flat_map(|case| case.sent.clone()).collect();
        let received: Vec<S> = cases.iter().flat_map(|case| case.received.clone()).collect();
        let (count, first) = (cases.len(), &cases[0]);
        let may_refuse = !first.is_within_capacity_of(&first.sent, code.parity_len());
        let (erasures, workspace) = (first.erasures.clone(), code.workspace());
        let mut batch = Batch { code, words: received.clone(), erasures, workspace };
        Ok(move || {
            batch.words.copy_from_slice(&received);
            let (result, time) = timed(|| call(&mut batch));
            let expected = match result {
                Ok(()) => &sent,
                Err(Error::TooManyErrors { .. }) if may_refuse => &received,
                Err(error) => bail!(error),
            };
            ensure!(batch.words == *expected, "a word is wrong");
            Ok(Sample::per(time, count))
        })
    })
}

fn usual_count(word_len: usize) -> usize {
    (65536 / word_len.next_power_of_two()).clamp(1, 256)
}

/// The same words for every side.
pub fn cases<S: Symbol>(
    code: &Code<S>,
    count: usize,
    input: &impl Input<S>,
) -> Result<Vec<Transmission<S>>> {
    let mut rng = fixed_random();
    let case = |_| {
        let case = input(&mut rng, code)?;
        ensure!(code.check(&case.sent)?, "the parity is wrong");
        Ok(case)
    };
    (0..count).map(case).collect()
}

/// A decoder and an encoder.
pub struct Codec {
    pub decode: Side,
    pub encode: Side,
}

impl Codec {
    fn map(self, change: impl Fn(Side) -> Side) -> Self {
        Self { decode: change(self.decode), encode: change(self.encode) }
    }
}

/// Debian's libfec.
pub fn libfec(spec: Spec) -> Codec {
    through_c::<u16>(Library::Debian, spec).map(|side| side.of(libfec::PEER))
}

/// A library behind libfec's interface, on words of our cyclic encoder.
pub fn through_c<S: Symbol>(library: Library, spec: Spec) -> Codec {
    let start = move || -> Result<_> {
        let cases = cases(&spec.code::<S>()?, usual_count(spec.word_len), &loaded)?;
        let sent: Vec<Vec<S>> = cases.iter().map(|case| case.sent.clone()).collect();
        Ok((Libfec::start(library)?, cases, sent))
    };
    let decode = Side::new(move || {
        let (mut libfec, cases, sent) = start()?;
        Ok(move || {
            let (decoded, time) = libfec.decode(spec, &cases)?;
            let answers = decoded.iter().filter_map(|decoded| decoded.answer());
            ensure!(Vec::from_iter(answers) == sent, "a word is decoded wrongly");
            Ok(Sample::per(time, sent.len()))
        })
    });
    let encode = Side::new(move || {
        let (mut libfec, _, sent) = start()?;
        Ok(move || {
            let (encoded, time) = libfec.encode(spec, &sent)?;
            ensure!(encoded == sent, "its parity differs from ours");
            Ok(Sample::per(time, sent.len()))
        })
    });
    Codec { decode, encode }
}

/// The `fec` crate on the CCSDS code.
pub fn fec_crate() -> Codec {
    /// Times `call(received, output)`, which must write the first `len` symbols of the codeword.
    fn side<C>(len: usize, input: impl Input<u8>, call: fn() -> C) -> Side
    where
        C: FnMut(&[u8], &mut [u8]) -> Result<()> + 'static,
    {
        Side::new(move || {
            let cases = cases(&CCSDS.code()?, usual_count(CCSDS.word_len), &input)?;
            let (mut call, mut outputs) = (call(), vec![0; len * cases.len()]);
            Ok(move || {
                outputs.fill(0);
                let mut pairs = cases.iter().zip(outputs.chunks_mut(len));
                let (result, time) =
                    timed(|| pairs.try_for_each(|(case, out)| call(&case.received, out)));
                result?;
                let mut pairs = cases.iter().zip(outputs.chunks(len));
                ensure!(pairs.all(|(case, out)| case.sent.starts_with(out)), "a word is wrong");
                Ok(Sample::per(time, cases.len()))
            })
        })
    }
    let decode = side(CCSDS.data_len, loaded, || {
        let mut decoder = fec::reed_solomon::Decoder::new_ccsds();
        move |word: &[u8], data: &mut [u8]| Ok(decoder.decode(word, data).map(drop)?)
    });
    let encode = side(CCSDS.word_len, unencoded, || {
        let mut encoder = fec::reed_solomon::Encoder::new_ccsds();
        move |word: &[u8], out: &mut [u8]| {
            Ok(encoder.encode(&word[..CCSDS.data_len], out).map(drop)?)
        }
    });
    let peer = Peer { name: "fec", version: || locked_version("fec") };
    Codec { decode, encode }.map(|side| side.of(peer))
}
