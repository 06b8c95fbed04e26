//! Kills, a full disk, and other programs at work on the same files.

use std::fs::{self, File};
use std::os::unix::fs::FileExt;
use std::process::{Child, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use crate::support::*;

/// Past the shell's limit on file size, in 512-byte blocks, a write fails as on a full disk.
fn limit(blocks: usize) -> String {
    format!("ulimit -c 0; ulimit -f {blocks}")
}

fn damage_both(dir: &Dir) {
    dir.rot("f", |f| overwrite(f, 0.1, 0.05));
    dir.rot("f.rsfec", |s| overwrite(s, 0.0, 0.05));
}

fn spawn(dir: &Dir, args: &[&str]) -> Child {
    dir.command(args).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn a_repair_stopped_at_any_write_changes_nothing_and_can_be_rerun() {
    let (dir, file, sidecar) = Dir::protected(200_000);
    for blocks in [0, 1, 30, 45, 58, 150, 389] {
        damage_both(&dir);
        let before = dir.snapshot();
        let output = dir.run_after(&limit(blocks), &["repair", "f"]);
        assert_mentions(&expect(3, output), &["cannot write \"f", "make room", "ulimit -f"]);
        assert_eq!(dir.snapshot(), before);

        dir.run(0, &["repair", "--discard", "f"]);
        dir.assert_holds("f", &file);
        dir.assert_holds("f.rsfec", &sidecar);
        assert_eq!(dir.names(), ["f", "f.rsfec"]);
    }
}

#[test]
fn no_room_for_the_sidecar_leaves_the_file_as_it_was_too() {
    // This file is smaller than its sidecar, so its replacement does fit.
    let (dir, ..) = Dir::protected(400);
    damage_both(&dir);
    let before = dir.snapshot();
    assert_mentions(&expect(3, dir.run_after(&limit(3), &["repair", "f"])), &["f.rsfec"]);
    assert_eq!(dir.snapshot(), before);
}

#[test]
fn a_stopped_protect_keeps_the_old_sidecar_or_none() {
    let (dir, _, sidecar) = Dir::protected(200_000);
    for blocks in [0, 5, 40, (sidecar.len() - 1) / 512] {
        expect(3, dir.run_after(&limit(blocks), &["protect", "--force", "f"]));
        dir.assert_holds("f.rsfec", &sidecar);
        dir.remove("f.rsfec");
        expect(3, dir.run_after(&limit(blocks), &["protect", "f"]));
        assert_eq!(dir.names(), ["f"]);
        dir.run(0, &["protect", "f"]);
        dir.assert_holds("f.rsfec", &sidecar);
    }
}

#[test]
fn a_kill_at_any_moment_loses_neither_the_original_nor_an_edit() {
    const STEPS: u32 = 25;
    let (dir, file, sidecar) = Dir::protected(MIB);
    damage_both(&dir);
    let (edited, rotten) = (dir.read("f"), dir.read("f.rsfec"));
    let start = Instant::now();
    dir.run(0, &["repair", "f"]);
    let whole = start.elapsed();

    for step in 0..=STEPS {
        dir.write("f", &edited);
        dir.write("f.rsfec", &rotten);
        let mut child = spawn(&dir, &["repair", "f"]);
        thread::sleep(whole * step / STEPS);
        child.kill().unwrap();
        child.wait().unwrap();
        assert!([&edited, &file].contains(&&dir.read("f")), "step {step}");
        assert!([&rotten, &sidecar].contains(&&dir.read("f.rsfec")), "step {step}");

        dir.run(0, &["repair", "f"]);
        dir.assert_holds("f", &file);
        dir.assert_holds("f.rsfec", &sidecar);
        dir.assert_holds("f.before-repair", &edited);
        fs::remove_file(dir.path("f.before-repair")).unwrap();
        let _ = fs::remove_file(dir.path("f.before-repair.2"));
        assert_eq!(dir.names(), ["f", "f.rsfec"]);
    }
}

/// Runs `args` while writing to `f` without pause, and expects that to be noticed. A busy machine
/// may fit a whole run between two writes, so it has several tries, each after `prepare`.
fn assert_change_is_noticed(dir: &Dir, args: &[&str], prepare: impl Fn()) {
    for _ in 0..20 {
        prepare();
        let names = dir.names();
        let file = File::options().write(true).open(dir.path("f")).unwrap();
        let mut child = spawn(dir, args);
        for count in 0u64.. {
            file.write_all_at(&count.to_le_bytes(), 100).unwrap();
            if child.try_wait().unwrap().is_some() {
                break;
            }
            thread::sleep(Duration::from_micros(200));
        }
        let output = child.wait_with_output().unwrap();
        if !output.status.success() {
            assert_mentions(&expect(3, output), &["\"f\" changed while it was read"]);
            assert_eq!(dir.names(), names);
            return;
        }
    }
    panic!("the change was never noticed");
}

#[test]
fn a_file_that_changes_is_neither_protected_nor_replaced() {
    let (dir, ..) = Dir::protected(8 * MIB);
    assert_change_is_noticed(&dir, &["repair", "f"], || dir.rot("f", |f| f[5000] ^= 1));
    assert_change_is_noticed(&dir, &["protect", "f"], || {
        fs::remove_file(dir.path("f.rsfec")).unwrap()
    });
}

#[test]
fn a_second_run_leaves_the_first_ones_work_alone() {
    let (dir, file, _) = Dir::protected(5000);
    dir.rot("f", |f| f[0] ^= 1);
    let staging = format!(".rsfec-{}-other.tmp", &blake3::hash(b"f").to_hex()[..16]);
    let held = File::create(dir.path(&staging)).unwrap();
    held.lock().unwrap();
    assert_eq!(dir.json(3, &["repair", "f"])["error"], "busy");
    assert!(dir.path(&staging).exists());
    held.unlock().unwrap();
    dir.run(0, &["repair", "f"]);
    dir.assert_holds("f", &file);
    assert!(!dir.path(&staging).exists());
}
