//! Builds one code and decodes one word, so that the benchmark can measure a fresh process.
//!
//! `one-word CODE FILE` reads a word of little-endian symbols. As soon as it is decoded, the
//! program prints a line with the nanoseconds since `main` began. Then come a line with its peak
//! memory, and the word. With no arguments it decodes nothing.

use std::error::Error;
use std::io::{self, Write};
use std::time::Instant;
use std::{env, fs};

use rs_codec::{Code, Cyclic};

fn main() -> Result<(), Box<dyn Error>> {
    let start = Instant::now();
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [code, path] = &arguments[..] else {
        return Ok(report(start, || [])?);
    };
    let bytes = fs::read(path)?;
    match code.as_str() {
        "ccsds" => {
            let mut word = bytes;
            Code::<u8>::cyclic(Cyclic::CCSDS, 223, 32)?.decode(&mut word, &[])?;
            report(start, || word)?;
        }
        "gf16" => {
            let mut word = symbols(bytes, u16::from_le_bytes);
            Code::new(word.len() / 2, word.len() / 2)?.decode(&mut word, &[])?;
            report(start, || word.into_iter().flat_map(u16::to_le_bytes))?;
        }
        "gf32" => {
            let mut word = symbols(bytes, u32::from_le_bytes);
            Code::new(word.len() / 2, word.len() / 2)?.decode(&mut word, &[])?;
            report(start, || word.into_iter().flat_map(u32::to_le_bytes))?;
        }
        _ => return Err(format!("unknown code `{code}`: use ccsds, gf16 or gf32").into()),
    }
    Ok(())
}

fn symbols<S, const N: usize>(bytes: Vec<u8>, symbol: impl Fn([u8; N]) -> S) -> Vec<S> {
    bytes.as_chunks().0.iter().copied().map(symbol).collect()
}

fn report<W: IntoIterator<Item = u8>>(start: Instant, word: impl FnOnce() -> W) -> io::Result<()> {
    let mut output = io::stdout().lock();
    writeln!(output, "{}", start.elapsed().as_nanos())?;
    output.flush()?;
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    writeln!(output, "{}", peak.unwrap_or_default().trim())?;
    output.write_all(&word().into_iter().collect::<Vec<u8>>())?;
    output.flush()
}
