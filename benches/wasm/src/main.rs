//! One side of a row, for an engine of WebAssembly to run.
//!
//! `wasm-driver WORK BACKEND` does the work once for each line that it reads, checks the result, and
//! prints the seconds that it took. The back end `tape` is the peer.

use std::io;
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use rs_codec::{Backend, Code, ShardCode, ShardFormat};
use tape_reed_solomon::ReedSolomon;

const DATA_SHARDS: usize = 10;
const PARITY_SHARDS: usize = 4;
const SHARD_LEN: usize = 16 << 10;
const STRIPES_A_RUN: u32 = 20;

fn main() -> Result<()> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    match Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["stripe", "tape"] => {
            let code = ReedSolomon::new(DATA_SHARDS, PARITY_SHARDS)?;
            stripe(|data, parity| Ok(code.encode_sep(data, parity)?))
        }
        ["stripe", backend] => {
            let code = backblaze(backend.parse()?)?;
            stripe(|data, parity| Ok(code.encode(data, parity)?))
        }
        ["word", backend] => word(backend.parse()?),
        _ => bail!("usage: wasm-driver stripe|word BACKEND"),
    }
}

fn serve(mut run: impl FnMut() -> Result<Duration>) -> Result<()> {
    for line in io::stdin().lines() {
        line?;
        println!("{}", run()?.as_secs_f64());
    }
    Ok(())
}

fn backblaze(backend: Backend) -> Result<ShardCode> {
    let code = ShardCode::with_format(ShardFormat::Backblaze, DATA_SHARDS, PARITY_SHARDS)?;
    Ok(code.with_backend(backend)?)
}

fn stripe(encode: impl Fn(&[Vec<u8>], &mut [Vec<u8>]) -> Result<()>) -> Result<()> {
    let mut bytes = noise().map(|value| value as u8);
    let data = Vec::from_iter((0..DATA_SHARDS).map(|_| bytes.by_ref().take(SHARD_LEN).collect()));
    let mut parity = vec![vec![0; SHARD_LEN]; PARITY_SHARDS];
    let mut expected = parity.clone();
    backblaze(Backend::Scalar)?.encode(&data, &mut expected)?;
    serve(|| {
        parity.iter_mut().for_each(|shard| shard.fill(0));
        let start = Instant::now();
        (0..STRIPES_A_RUN).try_for_each(|_| encode(&data, &mut parity))?;
        let time = start.elapsed();
        ensure!(parity == expected, "the parity is wrong");
        Ok(time / STRIPES_A_RUN)
    })
}

/// Decodes (65536,32768) at full load.
fn word(backend: Backend) -> Result<()> {
    let code = Code::<u16>::new(32768, 32768)?.with_backend(backend)?;
    let (mut noise, mut workspace) = (noise(), code.workspace());
    let mut sent = Vec::from_iter(noise.by_ref().take(code.word_len()));
    let (data, parity) = sent.split_at_mut(code.data_len());
    code.encode(data, parity)?;
    let (mut received, mut errors) = (sent.clone(), 0);
    while errors < code.parity_len() / 2 {
        let [position, symbol] = [(); 2].map(|()| noise.next().expect("it has no end"));
        let position = usize::from(position);
        if received[position] == sent[position] && symbol != sent[position] {
            received[position] = symbol;
            errors += 1;
        }
    }
    serve(|| {
        let mut word = received.clone();
        let start = Instant::now();
        code.decode_with(&mut word, &[], &mut workspace)?;
        let time = start.elapsed();
        ensure!(word == sent, "the word is wrong");
        Ok(time)
    })
}

/// The top bits of a linear congruential generator.
fn noise() -> impl Iterator<Item = u16> {
    let next = |state: &u64| Some(state.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(1));
    std::iter::successors(Some(1), next).map(|state| (state >> 48) as u16)
}
