//! The damage that the manual says is repaired, and some that is not.

use crate::definition;
use crate::support::*;

/// A name, what happens to the file, and what happens to the sidecar.
type Damage = (&'static str, fn(&mut Vec<u8>), fn(&mut Vec<u8>));

fn spared(_: &mut Vec<u8>) {}

/// Repaired at 10%, whatever the size.
const ANY_SIZE: &[Damage] = &[
    ("1% of both", |f| scatter(f, 0.01), |s| scatter(s, 0.01)),
    ("8% run", |f| overwrite(f, 0.371, 0.08), spared),
    ("8% cut off", |f| f.truncate(f.len() - part(f, 0.08)), spared),
    ("junk appended", |f| f.extend(random(1, 70_001)), |s| s.extend(random(2, 999))),
    ("2% run and 0.2% of both", |f| run_and_scatter(f, 0.02, 0.002), |s| scatter(s, 0.002)),
];

/// Repaired at 10% from 10 MiB up.
const LARGE: &[Damage] = &[
    ("sidecar's start", spared, |s| garble(&mut s[..64 * KIB])),
    ("sidecar's start and 8% run", |f| overwrite(f, 0.0, 0.08), |s| s[..64 * KIB].fill(0)),
    ("sidecar's middle and 1%", |f| scatter(f, 0.01), |s| garble(&mut s[500 * KIB..564 * KIB])),
    ("sidecar's end and 8% run", |f| overwrite(f, 0.6, 0.08), |s| s.truncate(s.len() - 64 * KIB)),
];

fn run_and_scatter(bytes: &mut [u8], run: f64, share: f64) {
    overwrite(bytes, 0.5, run);
    scatter(bytes, share);
}

/// Does each damage in turn to a file of `len` bytes. Both files must come back exactly.
fn assert_repairs<'a>(len: usize, cases: impl IntoIterator<Item = &'a Damage>) {
    let (dir, file, sidecar) = Dir::protected(len);
    assert!(len < 10 * MIB || sidecar.len() * 100 < len * 11);
    for (&(name, to_file, to_sidecar), threads) in
        cases.into_iter().zip(["1", "2", "3"].iter().cycle())
    {
        println!("{len} bytes, {threads} threads: {name}");
        dir.rot("f", to_file);
        dir.rot("f.rsfec", to_sidecar);
        let damaged = [dir.read("f") != file, dir.read("f.rsfec") != sidecar];
        let found = dir.json(i32::from(damaged != [false; 2]), &["verify", "f"]);
        assert_eq!(
            [&found["file_damaged"], &found["sidecar_damaged"]],
            [damaged[0], damaged[1]].each_ref()
        );
        dir.run(0, &["repair", "--discard", "--threads", threads, "f"]);
        dir.assert_holds("f", &file);
        dir.assert_holds("f.rsfec", &sidecar);
        assert_eq!(dir.names(), ["f", "f.rsfec"]);
    }
}

#[test]
fn small_files_of_every_block_shape() {
    for len in [2, 63, 513, 5120, 5121, 100_003, 700_000, 1_400_001, 2_700_000] {
        assert_repairs(len, ANY_SIZE);
    }
}

#[test]
fn empty_and_one_byte_files() {
    assert_repairs(0, [&ANY_SIZE[0], &ANY_SIZE[3]]);
    assert_repairs(
        1,
        [&("changed", |f| f[0] ^= 1, spared), &ANY_SIZE[2], &ANY_SIZE[3]] as [&Damage; 3],
    );
}

#[test]
fn a_file_just_past_one_strip() {
    assert_repairs(10 * MIB + 1, ANY_SIZE.iter().chain(LARGE));
}

#[test]
#[ignore = "full size"]
fn the_guarantees_from_10_to_256_mib() {
    for len in [10 * MIB, 20 * MIB - 1, 77_777_777, 256 * MIB] {
        assert_repairs(len, ANY_SIZE.iter().chain(LARGE));
    }
}

#[test]
#[ignore = "full size"]
fn any_64_kib_of_the_sidecar_with_an_8_percent_run() {
    let (dir, file, sidecar) = Dir::protected(10 * MIB);
    let last = sidecar.len() - 64 * KIB;
    for start in (0..last).step_by(30_011).chain([last]) {
        dir.rot("f", |f| overwrite(f, 0.9 * start as f64 / last as f64, 0.08));
        dir.rot("f.rsfec", |s| garble(&mut s[start..start + 64 * KIB]));
        dir.run(0, &["repair", "f"]);
        dir.assert_holds("f", &file);
        dir.assert_holds("f.rsfec", &sidecar);
    }
}

#[test]
#[ignore = "full size"]
fn a_file_larger_than_the_memory_allowed() {
    let limited =
        |dir: &Dir, command| dir.run_after("ulimit -d 524288", &[command, "--threads=2", "f"]);
    let dir = Dir::new();
    let file = random(7, 640 * MIB + 1);
    dir.write("f", &file);
    expect(0, limited(&dir, "protect"));
    dir.rot("f", |f| run_and_scatter(f, 0.02, 0.002));
    dir.rot("f.rsfec", |s| scatter(s, 0.002));
    expect(0, limited(&dir, "repair"));
    dir.assert_holds("f", &file);
    expect(0, limited(&dir, "verify"));
}

#[test]
fn a_long_run_among_too_many_failing_blocks() {
    fn wiped(f: &mut [u8]) {
        scatter(f, 0.001);
        f[MIB..MIB + 240 * KIB].fill(0);
    }
    fn cut(f: &mut Vec<u8>) {
        scatter(f, 0.001);
        f.truncate(f.len() - 240 * KIB);
    }
    let cases: [Damage; 3] = [
        ("8% wiped and 0.1%", |f| wiped(f), spared),
        ("8% cut off and 0.1%", cut, spared),
        ("8% run and 150 bytes", |f| run_and_scatter(f, 0.08, 0.000_05), spared),
    ];
    assert_repairs(3000 * KIB, &cases);
}

#[test]
fn one_flipped_bit_in_any_part_of_the_sidecar() {
    let (dir, _, sidecar) = Dir::protected(50_000);
    for at in (0..sidecar.len()).step_by(251).chain([sidecar.len() - 1]) {
        dir.rot("f.rsfec", |s| s[at] ^= 4);
        assert_eq!(dir.json(0, &["repair", "f"])["status"], "repaired", "byte {at}");
        dir.assert_holds("f.rsfec", &sidecar);
    }
}

#[test]
fn a_sound_file_needs_only_one_header_to_rebuild_its_sidecar() {
    let cases: [Damage; 2] = [
        ("start removed", spared, |s| drop(s.drain(..64 * KIB + 3))),
        ("only the start left", spared, |s| s.truncate(512)),
    ];
    assert_repairs(MIB, &cases);
}

#[test]
fn what_info_promises_holds_at_any_redundancy() {
    for percent in ["0.5", "3", "10", "50", "100"] {
        let dir = Dir::new();
        let file = random(3, 1_500_001);
        dir.write("f", &file);
        let info = dir.json(0, &["protect", "--redundancy", percent, "f"]);
        let run = info["max_run_bytes"].as_u64().unwrap() as usize;
        let share = info["max_scattered_share"].as_f64().unwrap();
        let redundancy = percent.parse::<f64>().unwrap() / 100.0;
        assert!(run >= part(&file, 0.9 * redundancy) && share >= 0.06 * redundancy, "{info}");

        dir.rot("f", |f| garble(&mut f[(file.len() - run) / 3..][..run]));
        dir.run(0, &["repair", "f"]);
        dir.assert_holds("f", &file);
        dir.rot("f", |f| scatter(f, share));
        dir.rot("f.rsfec", |s| scatter(s, share));
        dir.run(0, &["repair", "f"]);
        dir.assert_holds("f", &file);
    }
}

#[test]
fn too_much_damage_changes_nothing() {
    let cases: [Damage; 7] = [
        ("11% run", |f| overwrite(f, 0.2, 0.11), spared),
        ("4% of both", |f| scatter(f, 0.04), |s| scatter(s, 0.04)),
        ("half cut off", |f| f.truncate(f.len() / 2), spared),
        ("emptied", |f| f.clear(), spared),
        ("all zeros", |f| f.fill(0), spared),
        ("a byte inserted", |f| f.insert(1000, 0), spared),
        ("a byte deleted", |f| _ = f.remove(1000), |s| s[0] ^= 1),
    ];
    for (name, to_file, to_sidecar) in cases {
        let (dir, ..) = Dir::protected(300_000);
        dir.rot("f", to_file);
        dir.rot("f.rsfec", to_sidecar);
        let before = dir.snapshot();
        for args in [&["verify", "f"][..], &["repair", "f"], &["repair", "--output", "out", "f"]] {
            assert_mentions(&dir.run(2, args), &["f: beyond repair", "backup"]);
        }
        assert_eq!(dir.snapshot(), before, "{name}");
    }
}

#[test]
fn damage_in_several_bands() {
    assert_repairs(2560 * TWO_BANDS, &ANY_SIZE[4..]);
}

#[test]
fn failure_in_a_later_band_undoes_the_earlier_ones() {
    let (dir, ..) = Dir::protected(2560 * TWO_BANDS);
    dir.rot("f", |f| {
        f[0] ^= 1;
        for (index, shard) in f.chunks_mut(TWO_BANDS).enumerate().take(300) {
            shard[definition::places(2, index, TWO_BANDS).last().unwrap()] ^= 1;
        }
    });
    dir.rot("f.rsfec", |s| s[600] ^= 1);
    let before = dir.snapshot();
    dir.run(2, &["repair", "--threads", "1", "f"]);
    assert_eq!(dir.snapshot(), before);
}
