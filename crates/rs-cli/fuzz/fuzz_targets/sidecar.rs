//! Runs `info`, `verify`, `repair` and `upgrade` on arbitrary sidecars. None may panic, hang or
//! exhaust memory, and a repair must give the original or change nothing.
//!
//! The first byte of the input chooses a protected file and how the rest is used, because
//! random bytes would never get past the header's own parity.

#![no_main]

use std::fs::{self, File};
use std::path::Path;
use std::sync::LazyLock;
use std::time::{Duration, SystemTime};

use libfuzzer_sys::fuzz_target;
use rs_cli::{Destination, Existing, Pair, Status, Task};
use rs_codec::Code;

/// A file and its sidecar.
#[derive(Clone)]
struct Sample {
    file: Vec<u8>,
    sidecar: Vec<u8>,
}

static VERSION_1: LazyLock<Sample> = LazyLock::new(|| Sample {
    file: seq(9000),
    sidecar: include_bytes!("../../tests/data/sample-v1.rsfec").to_vec(),
});
static VERSION_2: LazyLock<Sample> = LazyLock::new(|| Sample {
    file: seq(9000),
    sidecar: include_bytes!("../../tests/data/sample-v2.rsfec").to_vec(),
});
/// Version 2 turns a shard by whole blocks only if it has several. These shards have two.
static TWO_STRIPS: LazyLock<Sample> = LazyLock::new(|| {
    let dir = tempfile::tempdir().unwrap();
    let file = seq(310_000);
    let pair = store(dir.path(), &file);
    rs_cli::protect(&pair, Some("100".parse().unwrap()), Existing::Refuse, &Task::default())
        .unwrap();
    Sample { file, sidecar: fs::read(&pair.sidecar).unwrap() }
});
static HEADER_CODE: LazyLock<Code<u16>> = LazyLock::new(|| Code::new(128, 128).unwrap());

fuzz_target!(
    init: rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap(),
    |input: &[u8]| {
        let Some((&mode, rest)) = input.split_first() else { return };
        let original: &Sample = match mode >> 2 & 3 {
            0 => &VERSION_1,
            1 | 2 => &VERSION_2,
            _ => &TWO_STRIPS,
        };
        let Sample { mut file, mut sidecar } = original.clone();
        match mode % 4 {
            0 => sidecar = rest.to_vec(),
            1 => forge_headers(&mut sidecar, rest),
            2 => {
                forge_headers(&mut sidecar, rest);
                file[100] ^= 1;
            }
            _ => {
                for edit in rest.as_chunks::<6>().0 {
                    damage(if edit[0] & 1 == 0 { &mut file } else { &mut sidecar }, edit);
                }
            }
        }
        exercise(&original.file, &file, &sidecar, mode % 4 == 3);
    }
);

/// The output of `seq last`.
fn seq(last: u32) -> Vec<u8> {
    (1..=last).flat_map(|n| format!("{n}\n").into_bytes()).collect()
}

/// Writes `file` into `dir`, with the name and the time that the sidecars record.
fn store(dir: &Path, file: &[u8]) -> Pair {
    let pair = Pair::of(&dir.join("sample.txt"));
    fs::write(&pair.file, file).unwrap();
    let recorded = SystemTime::UNIX_EPOCH + Duration::from_secs(1_700_000_000);
    File::open(&pair.file).unwrap().set_modified(recorded).unwrap();
    pair
}

/// Adds `changes` to the fields after the magic number, in every copy, with valid parity.
fn forge_headers(sidecar: &mut [u8], changes: &[u8]) {
    let mut fields = sidecar[..256].to_vec();
    fields[8..].iter_mut().zip(changes).for_each(|(byte, change)| *byte ^= change);
    let mut word: Vec<u16> = fields.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect();
    let mut parity = [0; 128];
    HEADER_CODE.encode(&word, &mut parity).unwrap();
    word.extend(parity);
    let header: Vec<u8> = word.iter().flat_map(|symbol| symbol.to_le_bytes()).collect();
    let last = sidecar.len() - 512;
    let inner = (12..).map(|log| 1 << log).take_while(|at| at + 512 < last);
    for at in inner.chain([0, last]) {
        sidecar[at..at + 512].copy_from_slice(&header);
    }
}

/// Cuts, extends, fills or flips, anywhere in `bytes`.
fn damage(bytes: &mut Vec<u8>, &[kind, a, b, c, d, value]: &[u8; 6]) {
    let scale = (bytes.len() >> 16) + 1;
    let start = usize::from(u16::from_le_bytes([a, b])) * scale % (bytes.len() + 1);
    let len = usize::from(u16::from_le_bytes([c, d])) % 2048;
    match kind >> 1 & 3 {
        0 => bytes.truncate(start),
        1 => bytes.resize(bytes.len() + len, value),
        2 => bytes[start..].iter_mut().take(len).for_each(|byte| *byte = value),
        _ => bytes[start..].iter_mut().step_by(len + 1).for_each(|byte| *byte ^= value),
    }
}

/// With a `genuine` header, `verify` must also foretell what `repair` does.
fn exercise(original: &[u8], file: &[u8], sidecar: &[u8], genuine: bool) {
    let dir = tempfile::tempdir().unwrap();
    let pair = store(dir.path(), file);
    fs::write(&pair.sidecar, sidecar).unwrap();

    let task = Task::default();
    let _ = rs_cli::info(&pair);
    let verdict = rs_cli::verify(&pair, &task).map(|report| report.status);
    let outcome = rs_cli::repair(&pair, Destination::Discarding, &task).map(|report| report.status);
    assert!(!outcome.as_ref().is_err_and(|error| error.kind() == "internal"), "{outcome:?}");

    let repaired = matches!(outcome, Ok(Status::Repaired));
    let (file_now, sidecar_now) = (fs::read(&pair.file).unwrap(), fs::read(&pair.sidecar).unwrap());
    if repaired {
        assert!(file_now == original);
        assert_eq!(rs_cli::verify(&pair, &task).unwrap().status, Status::Intact);
        rs_cli::upgrade(&pair, &task).unwrap();
        assert_eq!(rs_cli::verify(&pair, &task).unwrap().status, Status::Intact);
    } else {
        assert!(file_now == file && sidecar_now == sidecar);
        assert_eq!(fs::read_dir(dir.path()).unwrap().count(), 2);
    }
    if genuine {
        assert_eq!(matches!(verdict, Ok(Status::Repairable)), repaired);
    }
}
