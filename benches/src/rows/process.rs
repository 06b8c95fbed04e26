//! Long words, memory and start-up.
//!
//! `gf32` is rate 1/2 over GF(2^32). Peak memory is that of a whole process that builds the code and
//! decodes one word. `start` runs from spawning a process until it has read a word, built the code and
//! decoded at full load. The idle process shows how much of that is the system's.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use rs_codec::Code;
use rs_harness::products;
use rs_harness::random::fixed_random;
use rs_harness::words::{Symbol, widen};
use tempfile::NamedTempFile;

use super::word_work::{Build, CCSDS, encoder, full_load, headline, loaded, plain};
use crate::figures;
use crate::row::Row;
use crate::side::{Sample, Side};

pub fn rows() -> Vec<Row> {
    let half_rate = |len: usize| plain::<u32>(len, len / 2);
    let (long, short) = (half_rate(1 << 20), half_rate(1 << 16));
    let decoder = |code| full_load(code).remarked(move || peak_memory(code));
    let ccsds = || CCSDS.code::<u8>();
    let shorter = "2^16";
    vec![
        Row::new("gf32/decode/2^16", decoder(short)),
        Row::new("gf32/decode/2^20", decoder(long)).beside(full_load(short).called(shorter)),
        Row::new("gf32/encode/2^16", encoder(short)),
        Row::new("gf32/encode/2^20", encoder(long)).beside(encoder(short).called(shorter)),
        Row::new("start/255-223", first_word("ccsds", ccsds)).beside(idle()),
        Row::new("start/65536-32768", first_word("gf16", headline)).beside(idle()),
    ]
}

fn first_word<S: Symbol>(name: &'static str, code: impl Build<S>) -> Side {
    Side::new(move || {
        let task = OneWord::new(name, &code()?)?;
        Ok(move || {
            let run = task.run()?;
            Ok(Sample {
                remark: Some(format!("{} from `main`", figures::time(run.from_main.as_secs_f64()))),
                ..run.from_spawn.into()
            })
        })
    })
}

fn idle() -> Side {
    let side = Side::new(|| {
        let program = program()?;
        Ok(move || Ok(spawn(&mut Command::new(&program))?.from_spawn))
    });
    side.called("an idle process")
}

fn peak_memory(code: impl Build<u32>) -> Result<String> {
    Ok(match OneWord::new("gf32", &code()?)?.run()?.peak_kib {
        Some(kib) => format!("peak memory {:.1} MiB", kib / 1024.0),
        None => "peak memory is known only on Linux".into(),
    })
}

/// A damaged word in a file, for the program `one-word`.
struct OneWord {
    program: PathBuf,
    name: &'static str,
    file: NamedTempFile,
    expected: Vec<u8>,
}

struct Run {
    from_spawn: Duration,
    from_main: Duration,
    peak_kib: Option<f64>,
    word: Vec<u8>,
}

impl OneWord {
    fn new<S: Symbol>(name: &'static str, code: &Code<S>) -> Result<Self> {
        let bytes = |word: &[S]| -> Vec<u8> {
            let symbol = |value: u32| value.to_le_bytes().into_iter().take(size_of::<S>());
            widen(word).into_iter().flat_map(symbol).collect()
        };
        let case = loaded(&mut fixed_random(), code)?;
        let mut file = NamedTempFile::new()?;
        file.write_all(&bytes(&case.received))?;
        Ok(Self { program: program()?, name, file, expected: bytes(&case.sent) })
    }

    fn run(&self) -> Result<Run> {
        let mut command = Command::new(&self.program);
        let run = spawn(command.arg(self.name).arg(self.file.path()))?;
        ensure!(run.word == self.expected, "the word is decoded wrongly");
        Ok(run)
    }
}

fn program() -> Result<PathBuf> {
    // The features name calls that an older commit may lack, and this program needs none of them.
    let mut cargo = xtask::cargo("build");
    cargo.args(["--release", "--manifest-path", "benches/Cargo.toml", "--no-default-features"]);
    cargo.args(["--package", "rs-benches", "--bin", "one-word"]);
    products::executable(cargo)
}

fn spawn(command: &mut Command) -> Result<Run> {
    // Cargo sets this, and the loader would search its directories for every library.
    command.env_remove("LD_LIBRARY_PATH").stdout(Stdio::piped());
    let start = Instant::now();
    let mut child = command.spawn()?;
    let mut output = BufReader::new(child.stdout.take().expect("the output is piped"));
    let (mut nanoseconds, mut peak, mut word) = (String::new(), String::new(), Vec::new());
    output.read_line(&mut nanoseconds)?;
    let from_spawn = start.elapsed();
    output.read_line(&mut peak)?;
    output.read_to_end(&mut word)?;
    let status = child.wait()?;
    ensure!(status.success(), "one-word ended with {status}");
    Ok(Run {
        from_spawn,
        from_main: Duration::from_nanos(nanoseconds.trim().parse()?),
        peak_kib: peak.split(' ').next().and_then(|kib| kib.parse().ok()),
        word,
    })
}
