//! The sidecar's bytes: the kept sample, the definition in `docs/format.md`, and bad headers.

use std::fs::File;
use std::time::{Duration, SystemTime};

use crate::definition::{self, seal};
use crate::support::*;

/// The sidecar of `sample()` in each version. Never regenerate one: they stand for users' sidecars.
const KEPT: [(u32, &[u8]); 2] = [
    (1, include_bytes!("../data/sample-v1.rsfec")),
    (2, include_bytes!("../data/sample-v2.rsfec")),
];

/// A length of `pinned_input`, a redundancy, and the digests of its sidecars under the name `f`:
/// that of version 1, as release 0.1.0 wrote it, and that of version 2. Never change one.
const PINNED: [(usize, usize, &str, &str); 8] = [
    (0, 1000, "4854cc4f3d061f60", "76cad7c6441868cb"),
    (5121, 1000, "29f3f00c9ad1cb44", "ae451c6fb9f0062c"),
    (100_003, 50, "927ad6886605b94c", "1a4c411757e13701"),
    (204_000, 50, "ffd38e1d0d1153d7", "e61ad835df64676a"),
    (700_000, 10_000, "f5d739d0aacb76e1", "df532115f9bf9ca6"),
    (1_300_000, 1000, "2f489b28fe088560", "53cb0c4e713b0dad"),
    (2_700_000, 777, "60cfd9f59532cee7", "1b07322d9388a57d"),
    (3_500_001, 9000, "7b919d689e50f821", "0079d2861db0282e"),
];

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
    let time = SystemTime::UNIX_EPOCH + Duration::from_secs(definition::MODIFIED);
    File::open(dir.path(name)).unwrap().set_modified(time).unwrap();
    dir
}

/// Bytes that no library's version can change.
fn pinned_input(len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    blake3::Hasher::new().finalize_xof().fill(&mut bytes);
    bytes
}

/// A directory with `f` and its sidecar of version 1; then both files' contents.
fn protected_by_version_1(len: usize, basis_points: usize) -> (Dir, Vec<u8>, Vec<u8>) {
    let file = pinned_input(len);
    let (dir, sidecar) = (dir_with("f", &file), definition::sidecar(1, basis_points, "f", &file));
    dir.write("f.rsfec", &sidecar);
    (dir, file, sidecar)
}

fn digest(bytes: &[u8]) -> String {
    blake3::hash(bytes).to_hex()[..16].to_owned()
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
fn the_kept_sidecars_still_verify_and_repair() {
    for (_, kept) in KEPT {
        let dir = dir_with("sample.txt", &sample());
        dir.write("sample.txt.rsfec", kept);
        assert_eq!(dir.run(0, &["verify", "sample.txt"]), "sample.txt: intact\n");
        dir.rot("sample.txt", |f| scatter(f, 0.01));
        dir.rot("sample.txt.rsfec", |s| scatter(s, 0.01));
        dir.run(0, &["repair", "sample.txt"]);
        dir.assert_holds("sample.txt", &sample());
        dir.assert_holds("sample.txt.rsfec", kept);
    }
}

#[test]
fn the_kept_sidecars_follow_the_definition() {
    for (version, kept) in KEPT {
        assert!(definition::sidecar(version, 1000, "sample.txt", &sample()) == kept, "{version}");
    }
}

#[test]
fn version_1_keeps_its_bytes_and_is_repaired_as_version_1() {
    for (len, basis_points, pinned, _) in PINNED {
        let (dir, file, sidecar) = protected_by_version_1(len, basis_points);
        assert_eq!(digest(&sidecar), pinned, "{len}");
        assert_eq!(dir.json(0, &["info", "f"])["version"], 1);
        dir.run(0, &["verify", "f"]);
        // First by decoding, and then by encoding afresh.
        for share in [0.003, 0.0] {
            dir.rot("f", |f| overwrite(f, 0.4, share));
            dir.rot("f.rsfec", |s| scatter(s, 0.001));
            dir.run(0, &["repair", "f"]);
            dir.assert_holds("f", &file);
            dir.assert_holds("f.rsfec", &sidecar);
        }
    }
}

#[test]
fn version_2_keeps_its_bytes_and_follows_the_definition() {
    for (len, basis_points, _, pinned) in PINNED {
        let file = pinned_input(len);
        let dir = dir_with("f", &file);
        let percent = (basis_points as f64 / 100.0).to_string();
        dir.run(0, &["protect", "--redundancy", &percent, "f"]);
        dir.assert_holds("f.rsfec", &definition::sidecar(2, basis_points, "f", &file));
        assert_eq!(digest(&dir.read("f.rsfec")), pinned, "{len}");
    }
}

#[test]
fn the_number_of_threads_changes_no_byte() {
    let name = "a name that is longer than the fifty-six bytes that are recorded";
    let file = random(5, 2560 * TWO_BANDS + 7);
    let expected = definition::sidecar(2, 1000, name, &file);
    let dir = dir_with(name, &file);
    for threads in ["1", "3"] {
        dir.run(0, &["protect", "--force", "--threads", threads, name]);
        dir.assert_holds(format!("{name}.rsfec"), &expected);
    }
}

#[test]
fn an_upgrade_happens_only_on_request_and_only_for_a_sound_file() {
    let (dir, file, sidecar) = protected_by_version_1(300_000, 2500);
    for (share, code) in [(0.5, 2), (0.01, 1)] {
        dir.rot("f", |f| overwrite(f, 0.0, share));
        assert_mentions(&dir.run(code, &["upgrade", "f"]), &["not upgraded"]);
        dir.assert_holds("f.rsfec", &sidecar);
        dir.rot("f", |f| f.clone_from(&file));
    }
    dir.rot("f.rsfec", |s| s[700] ^= 1);
    assert_eq!(dir.json(0, &["upgrade", "f"])["status"], "upgraded");
    dir.assert_holds("f.rsfec", &definition::sidecar(2, 2500, "f", &file));
    assert_eq!(dir.json(0, &["upgrade", "f"])["status"], "unchanged");
    assert_eq!(dir.names(), ["f", "f.rsfec"]);

    dir.write("f.rsfec", &sidecar);
    dir.touch("f");
    let updated = dir.json(0, &["protect", "--update", "f"]);
    assert_eq!((&updated["status"], &updated["version"]), (&"protected".into(), &1.into()));
    assert_eq!(dir.json(0, &["protect", "--force", "f"])["version"], 2);
}

#[test]
fn a_newer_version_is_refused() {
    let (dir, ..) = Dir::protected(50_000);
    forge(&dir, VERSION, &3u32.to_le_bytes());
    assert_refused(&dir, "newer-version", &["version 3", "newer rsfec"]);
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
    let assert_absurd = |dir: &Dir, file_len: u64, parameter: u64| {
        forge(dir, FILE_LEN, &[file_len, parameter].map(u64::to_le_bytes).concat());
        assert_refused(dir, "bad-header", &[&file_len.to_string(), "protect --force"]);
    };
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
        assert_absurd(&protected_by_version_1(50_000, 1000).0, file_len, shard_len);
    }
    for (file_len, basis_points) in
        [(u64::MAX, 1000), (1 << 60, 50), (1 << 30, 1000), (50_000, 49), (50_000, 10_001)]
    {
        assert_absurd(&Dir::protected(50_000).0, file_len, basis_points);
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
    let (dir, ..) = protected_by_version_1(50_000, 1000);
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
