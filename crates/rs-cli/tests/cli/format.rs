//! The sidecar's bytes: the kept sample, the definition in `docs/format.md`, and bad headers.

use std::fs::File;
use std::time::{Duration, SystemTime};

use rs_codec::{Code, ShardCode};

use crate::support::*;

/// Written by version 0.1.0 for `sample()`. Never regenerate it: it stands for users' sidecars.
const KEPT: &[u8] = include_bytes!("../data/sample-v1.rsfec");

const VERSION: usize = 8;
const NANOSECONDS: usize = 12;
const SECONDS: usize = 16;
const FILE_LEN: usize = 24;
const SHARD_LEN: usize = 32;
const FILE_HASH: usize = 40;
const TABLE_HASH: usize = 72;
const PARITY_HASH: usize = 104;

fn sample() -> Vec<u8> {
    (1..=9000).flat_map(|n| format!("{n}\n").into_bytes()).collect()
}

fn dir_with(name: &str, file: &[u8]) -> Dir {
    let dir = Dir::new();
    dir.write(name, file);
    let time = SystemTime::UNIX_EPOCH + Duration::from_secs(1_700_000_000);
    File::open(dir.path(name)).unwrap().set_modified(time).unwrap();
    dir
}

fn seal(fields: &[u8]) -> Vec<u8> {
    let data: Vec<u16> = fields.chunks(2).map(|b| u16::from_le_bytes([b[0], b[1]])).collect();
    let mut parity = [0; 128];
    Code::<u16>::new(128, 128).unwrap().encode(&data, &mut parity).unwrap();
    data.iter().chain(&parity).flat_map(|symbol| symbol.to_le_bytes()).collect()
}

/// The sidecar at 10%, built step by step from the definition.
fn by_definition(name: &str, file: &[u8]) -> Vec<u8> {
    let shard_len = 2 * file.len().div_ceil(2 * 2560).max(1);
    let k = 16 * file.len().div_ceil(16 * shard_len).max(1);
    let mut data = file.to_vec();
    data.resize(k * shard_len, 0);
    let mut shards: Vec<&[u8]> = data.chunks(shard_len).collect();
    let mut parity = vec![vec![0; shard_len]; 256];
    ShardCode::new(k, 256).unwrap().encode(&shards, &mut parity).unwrap();
    shards.extend(parity.iter().map(Vec::as_slice));

    let group = [16, 8, 4, 2].into_iter().find(|g| g * shard_len <= 4096).unwrap_or(1);
    let mut table = Vec::new();
    for start in (0..shard_len).step_by(4096) {
        for block in shards.chunks(group) {
            let pieces: Vec<_> =
                block.iter().map(|s| &s[start..shard_len.min(start + 4096)]).collect();
            table.extend(crc32fast::hash(&pieces.concat()).to_le_bytes());
        }
    }

    let parity = parity.concat();
    let mut fields = b"\x89rsfec\r\n\x01\0\0\0\0\0\0\0".to_vec();
    fields.extend(
        [1_700_000_000, file.len() as u64, shard_len as u64].map(u64::to_le_bytes).concat(),
    );
    fields.extend([file, &table, &parity].map(|part| *blake3::hash(part).as_bytes()).concat());
    fields.extend((0..64).map(|i| data[(2 * i + 1) * file.len() / 128]));
    fields.extend(name.bytes().chain([0; 56]).take(56));
    let header = seal(&fields);

    let mut sidecar = header.clone();
    for &byte in table.iter().chain(&parity).chain(&table) {
        if sidecar.len() >= 4096 && sidecar.len().is_power_of_two() {
            sidecar.extend(&header);
        }
        sidecar.push(byte);
    }
    [sidecar, header].concat()
}

/// Sets a field in every copy of the header, with valid parity.
fn forge(dir: &Dir, offset: usize, value: &[u8]) {
    dir.rot("f.rsfec", |sidecar| {
        let old = sidecar[..512].to_vec();
        let mut fields = old[..256].to_vec();
        fields[offset..offset + value.len()].copy_from_slice(value);
        while let Some(at) = sidecar.windows(512).position(|copy| copy == old) {
            sidecar[at..at + 512].copy_from_slice(&seal(&fields));
        }
    });
}

#[track_caller]
fn assert_refused(dir: &Dir, kind: &str, phrases: &[&str]) {
    let before = dir.snapshot();
    for command in ["verify", "repair", "info"] {
        let refusal = dir.json(3, &[command, "f"]);
        assert_eq!(refusal["error"], kind);
        assert_mentions(refusal["message"].as_str().unwrap(), &[&["f.rsfec"], phrases].concat());
    }
    assert_eq!(dir.snapshot(), before);
}

#[test]
fn the_kept_sidecar_still_verifies_and_repairs() {
    let dir = dir_with("sample.txt", &sample());
    dir.write("sample.txt.rsfec", KEPT);
    assert_eq!(dir.run(0, &["verify", "sample.txt"]), "sample.txt: intact\n");
    dir.rot("sample.txt", |f| scatter(f, 0.01));
    dir.rot("sample.txt.rsfec", |s| scatter(s, 0.01));
    dir.run(0, &["repair", "sample.txt"]);
    dir.assert_holds("sample.txt", &sample());
    dir.assert_holds("sample.txt.rsfec", KEPT);
}

#[test]
fn the_kept_sidecar_follows_the_definition() {
    assert!(by_definition("sample.txt", &sample()) == KEPT);
}

#[test]
fn protect_follows_the_definition_with_any_number_of_threads() {
    let name = "a name that is longer than the fifty-six bytes that are recorded";
    for len in [0, 1, 18_893, MIB, 3 * MIB, 6 * MIB + 1, 2560 * TWO_BANDS + 7] {
        let file = random(5, len);
        let expected = by_definition(name, &file);
        let dir = dir_with(name, &file);
        for threads in ["1", "3"] {
            dir.run(0, &["protect", "--force", "--threads", threads, name]);
            dir.assert_holds(format!("{name}.rsfec"), &expected);
        }
    }
}

#[test]
fn a_newer_version_is_refused() {
    let (dir, ..) = Dir::protected(50_000);
    forge(&dir, VERSION, &2u32.to_le_bytes());
    assert_refused(&dir, "newer-version", &["version 2", "newer rsfec"]);
    dir.write("f.rsfec", b"\x89rsfec\r\n\x07\0\0\0 and then anything");
    assert_refused(&dir, "newer-version", &["version 7"]);
}

#[test]
fn a_rotten_version_number_is_only_damage() {
    let (dir, _, sidecar) = Dir::protected(50_000);
    dir.rot("f.rsfec", |s| s[VERSION] = 3);
    dir.run(0, &["repair", "f"]);
    dir.assert_holds("f.rsfec", &sidecar);
}

#[test]
fn absurd_sizes_are_refused() {
    let sizes = [
        (u64::MAX, 20),
        (u64::MAX, u64::MAX - 1),
        (1 << 40, 20),
        (50_000, 0),
        (50_000, 21),
        (50_000, 1 << 40),
        // Consistent, but nothing like what is on the disk.
        (1 << 60, 1 << 50),
        (1 << 30, 1 << 20),
    ];
    for (file_len, shard_len) in sizes {
        let (dir, ..) = Dir::protected(50_000);
        forge(&dir, FILE_LEN, &[file_len, shard_len].map(u64::to_le_bytes).concat());
        assert_refused(&dir, "bad-header", &[&file_len.to_string(), "protect --force"]);
    }
}

#[test]
fn impossible_fields_are_refused() {
    for (offset, value) in [(VERSION, 0), (NANOSECONDS, 1_000_000_000u32)] {
        let (dir, ..) = Dir::protected(1000);
        forge(&dir, offset, &value.to_le_bytes());
        assert_refused(&dir, "bad-header", &[]);
    }
}

#[test]
fn extreme_times_do_not_stop_a_repair() {
    for seconds in [i64::MIN, -1, i64::MAX] {
        let (dir, file, _) = Dir::protected(1000);
        forge(&dir, SECONDS, &seconds.to_le_bytes());
        dir.rot("f", |f| f[5] ^= 1);
        dir.run(0, &["repair", "f"]);
        dir.assert_holds("f", &file);
    }
}

#[test]
fn other_kinds_of_file_are_refused() {
    let (dir, _, sidecar) = Dir::protected(1000);
    for bytes in [vec![], vec![0; 100_000], random(1, 100_000), sidecar[..30].to_vec()] {
        dir.write("f.rsfec", &bytes);
        assert_refused(&dir, "no-header", &["not an rsfec sidecar"]);
    }
}

#[test]
fn a_result_without_the_recorded_hash_is_no_repair() {
    for offset in [FILE_HASH, TABLE_HASH] {
        let (dir, ..) = Dir::protected(50_000);
        forge(&dir, offset, &[1; 32]);
        dir.rot("f", |f| f[9] ^= 1);
        let before = dir.snapshot();
        dir.run(2, &["repair", "f"]);
        assert_eq!(dir.snapshot(), before);
    }
}

#[test]
fn a_sidecar_that_cannot_be_rebuilt_to_its_hash_is_left_alone() {
    let (dir, ..) = Dir::protected(50_000);
    forge(&dir, PARITY_HASH, &[1; 32]);
    let before = dir.snapshot();
    assert_eq!(dir.json(3, &["repair", "f"])["error"], "bad-header");
    assert_eq!(dir.snapshot(), before);
}

#[test]
fn a_wrong_shard_length_is_no_repair() {
    let (dir, ..) = Dir::protected(50_000);
    forge(&dir, SHARD_LEN, &22u64.to_le_bytes());
    dir.rot("f", |f| f[9] ^= 1);
    dir.run(2, &["verify", "f"]);
}

#[test]
fn a_stray_piece_of_another_sidecar_is_outvoted() {
    let (dir, file, sidecar) = Dir::protected(MIB);
    dir.protect("other", 1, 2 * MIB);
    dir.rot("f.rsfec", |s| s[..20_000].copy_from_slice(&dir.read("other.rsfec")[..20_000]));
    dir.rot("f", |f| f[0] ^= 1);
    dir.run(0, &["repair", "f"]);
    dir.assert_holds("f", &file);
    dir.assert_holds("f.rsfec", &sidecar);
}
