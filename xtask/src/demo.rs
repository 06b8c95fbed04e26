//! Corrects 16,384 errors in every (65536,32768) word of a file.

use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};
use rs_codec::{Backend, Code};

const DATA_LEN: usize = 32768;
const PARITY_LEN: usize = 32768;
const WORD_LEN: usize = DATA_LEN + PARITY_LEN;
const ERRORS: usize = PARITY_LEN / 2;
const DATA_BYTES: usize = DATA_LEN * size_of::<u16>();

pub fn run(arguments: &[OsString]) -> Result<()> {
    let path = match arguments {
        [] => std::env::current_exe().context("cannot find this program's own file")?,
        [path] => PathBuf::from(path),
        _ => bail!("usage: cargo xtask demo [FILE]"),
    };
    // The libraries pass over a bad choice of back end. Someone trying them out wants to know.
    Backend::from_env()?;
    let unreadable = || format!("cannot read {}", path.display());
    let mut file = File::open(&path).with_context(unreadable)?;

    let code = Code::<u16>::new(DATA_LEN, PARITY_LEN)?;
    let mut workspace = code.workspace();
    let mut rng = SmallRng::seed_from_u64(0);
    let (mut encoding, mut decoding) = (Duration::ZERO, Duration::ZERO);
    let (mut words, mut size, mut corrected) = (0u32, 0, 0);
    loop {
        let mut original = Vec::with_capacity(DATA_BYTES);
        let mut piece = file.by_ref().take(DATA_BYTES as u64);
        if piece.read_to_end(&mut original).with_context(unreadable)? == 0 {
            break;
        }
        size += original.len() as u64;
        original.resize(DATA_BYTES, 0);
        let mut word: Vec<u16> =
            (original.as_chunks().0.iter()).map(|&pair| u16::from_le_bytes(pair)).collect();
        word.resize(WORD_LEN, 0);

        let (data, parity) = word.split_at_mut(DATA_LEN);
        let start = Instant::now();
        code.encode_with(data, parity, &mut workspace)?;
        encoding += start.elapsed();

        for position in rand::seq::index::sample(&mut rng, WORD_LEN, ERRORS) {
            word[position] ^= rng.random_range(1..=u16::MAX);
        }

        let start = Instant::now();
        let corrections = code.decode_with(&mut word, &[], &mut workspace)?;
        decoding += start.elapsed();
        corrected += corrections.positions().len() as u64;

        let decoded = word[..DATA_LEN].iter().flat_map(|s| s.to_le_bytes());
        ensure!(decoded.eq(original), "word {words} differs from the file");
        words += 1;
    }
    ensure!(words > 0, "{} is empty: nothing to encode", path.display());

    println!("file      {} ({size} bytes)", path.display());
    println!("code      ({WORD_LEN},{DATA_LEN}) over GF(2^16)");
    println!("back end  {}", code.backend());
    println!("words     {words}, each given {ERRORS} random errors");
    for (step, time) in [("encode", encoding), ("decode", decoding)] {
        println!("{step}    {:.2?} a word, {time:.2?} in all", time / words);
    }
    println!("result    {corrected} errors corrected; the data is identical to the file");
    Ok(())
}
