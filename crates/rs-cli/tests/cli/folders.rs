//! Folders over time: files that come, change and go, named by a pattern or by `--recursive`.

use std::fs;
use std::io;
use std::os::unix::fs::symlink;
use std::process::Command;

use crate::support::*;

/// Runs `rsfec ARGS *`.
#[track_caller]
fn on_all(dir: &Dir, code: i32, args: &[&str]) -> String {
    expect(code, dir.command(args).args(dir.names()).output().unwrap())
}

#[test]
fn a_lost_file_is_reported_every_time() {
    for name in ["lost".to_owned(), "n".repeat(255)] {
        let (dir, ..) = Dir::protected(100);
        dir.protect(&name, 1, 5000);
        fs::remove_file(dir.path(&name)).unwrap();
        let before = dir.names();
        for command in [
            &["protect"][..],
            &["protect", "--force"],
            &["protect", "--update"],
            &["verify"],
            &["repair"],
        ] {
            assert_mentions(&on_all(&dir, 3, command), &[&name[..4], "is missing"]);
            assert_mentions(&dir.run(3, &[command, &["-R", "."]].concat()), &["1 missing"]);
            assert_eq!(dir.names(), before);
        }
    }
}

#[test]
fn a_lost_file_is_reported_although_its_sidecar_was_given_one() {
    let (dir, _, sidecar) = Dir::protected(5000);
    dir.write("g", &sidecar);
    dir.run(0, &["protect", "g"]);
    fs::rename(dir.path("g.rsfec"), dir.path("f.rsfec.rsfec")).unwrap();
    ["f", "g"].iter().for_each(|name| fs::remove_file(dir.path(name)).unwrap());
    for command in [&["verify"][..], &["repair"], &["protect", "--update"]] {
        assert_mentions(&on_all(&dir, 3, command), &["\"f\" is missing"]);
        assert_mentions(&dir.run(3, &[command, &["-R", "."]].concat()), &["1 missing"]);
    }
}

#[test]
fn a_wiped_sidecar_of_a_lost_file_is_not_protected_without_a_warning() {
    let (dir, ..) = Dir::protected(100);
    fs::remove_file(dir.path("f")).unwrap();
    dir.rot("f.rsfec", |s| s.fill(0));
    assert_mentions(&dir.run(3, &["verify", "-R", "."]), &["f.rsfec"]);
    assert_mentions(&dir.run(0, &["protect", "-Rq", "--update", "."]), &["\"./f\", that is lost"]);
}

#[test]
fn only_the_copies_that_we_could_have_kept_are_skipped() {
    let (dir, long) = (Dir::new(), "n".repeat(249));
    for name in ["f", &long] {
        dir.protect(name, 1, 100);
        dir.write(name, b"an edit");
        dir.touch(name);
    }
    dir.run(0, &["protect", "-R", "--update", "."]);
    ["db.before-update", "db.before-update.2"].iter().for_each(|name| dir.write(name, b"mine"));
    let summary = "6 files: 2 intact, 2 unprotected, 2 skipped";
    assert_mentions(&dir.run(3, &["verify", "-R", "."]), &[summary]);
}

#[test]
fn an_update_protects_what_is_new_and_leaves_rot_repairable() {
    let dir = Dir::new();
    let [rotten, ..] =
        ["rotten", "copied", "edited", "same"].map(|name| dir.protect(name, 1, 20_000));
    dir.run(0, &["protect", "--force", "--redundancy=25", "edited"]);
    dir.rot("rotten", |f| f[0] ^= 1);
    dir.write("edited", &random(2, 20_000));
    ["copied", "edited"].iter().for_each(|name| dir.touch(name));
    for name in ["new", "same.before-repair", "same.before-repair.2", ".rsfec-0123456789abcdef.tmp"]
    {
        dir.write(name, b"contents");
    }
    let [old, of_rotten] = ["edited.rsfec", "rotten.rsfec"].map(|name| dir.read(name));

    let said = on_all(&dir, 0, &["protect", "--update"]);
    assert_mentions(
        &said,
        &[
            "new: protected",
            "copied: same contents",
            "edited: accepted new contents",
            "kept in edited.rsfec.before-update",
        ],
    );
    assert_eq!((said.matches("skipped").count(), said.matches("left as it is").count()), (3, 2));
    assert_eq!(dir.names().len(), 2 * 5 + 3 + 1);
    dir.assert_holds("edited.rsfec.before-update", &old);
    dir.assert_holds("rotten.rsfec", &of_rotten);
    assert_eq!(dir.read("edited.rsfec").len(), old.len(), "the redundancy is kept");

    let before = dir.snapshot();
    assert_eq!(on_all(&dir, 0, &["protect", "--update", "--quiet"]), "");
    assert_eq!(dir.snapshot(), before);
    on_all(&dir, 1, &["verify"]);
    on_all(&dir, 0, &["repair"]);
    dir.assert_holds("rotten", &rotten);
}

#[test]
fn force_warns_of_what_looks_like_rot_and_keeps_the_way_back() {
    let (dir, file, _) = Dir::protected(5000);
    assert!(!dir.run(0, &["protect", "--force", "f"]).contains("warning"));
    assert_eq!(dir.names(), ["f", "f.rsfec"]);
    dir.rot("f", |f| f[0] ^= 1);
    assert_mentions(
        &dir.run(0, &["protect", "--force", "f"]),
        &["warning", "time and size do not"],
    );
    fs::rename(dir.path("f.rsfec.before-update"), dir.path("f.rsfec")).unwrap();
    dir.run(0, &["repair", "f"]);
    dir.assert_holds("f", &file);
    dir.write("f", b"an edit");
    assert!(!dir.run(0, &["protect", "--force", "f"]).contains("warning"));
}

#[test]
fn a_walk_follows_no_link_and_skips_special_files() {
    let dir = Dir::new();
    for name in ["t/.hidden", "t/deep/er/f", "t/z", "t/z.before-repair", "outside/f"] {
        dir.write(name, name.as_bytes());
    }
    for (link, target) in
        [("t/folder", "../outside"), ("t/loop", "."), ("t/to-z", "z"), ("t/void", "nowhere")]
    {
        symlink(target, dir.path(link)).unwrap();
    }
    assert!(Command::new("mkfifo").arg(dir.path("t/pipe")).status().unwrap().success());
    let commands = [
        ("protect", "protected"),
        ("verify", "intact"),
        ("repair", "intact"),
        ("upgrade", "unchanged"),
        ("info", "described"),
    ];
    for (command, status) in commands {
        let expected = format!(
            "t/.hidden {status}, t/deep/er/f {status}, t/folder link, t/loop link, t/pipe special, \
             t/to-z link, t/void link, t/z {status}, t/z.before-repair kept-copy"
        );
        assert_eq!(statuses(&dir, 0, &[command, "--recursive", "t", "t/z"]).join(", "), expected);
    }
    assert!(!dir.path("outside/f.rsfec").exists());
    assert_mentions(&dir.run(0, &["verify", "-R", "t"]), &["t/pipe: skipped, as a special file"]);
    assert_mentions(&dir.run(3, &["verify", "t"]), &["--recursive"]);
}

#[test]
fn a_walk_goes_on_after_failures_and_ends_with_a_summary() {
    let dir = Dir::new();
    let [_, dented, ..] = ["t/a/gone", "t/b/dented", "t/c/good", "t/d/ruined"]
        .map(|name| dir.protect(name, 1, 50_000));
    fs::remove_file(dir.path("t/a/gone")).unwrap();
    dir.write("t/a/new", b"x");
    dir.rot("t/b/dented", |f| f[0] ^= 1);
    dir.rot("t/d/ruined", |f| overwrite(f, 0.0, 0.5));
    let summary = |command| {
        let output = dir.command(&[command, "-R", "t"]).output().unwrap();
        assert_eq!(output.status.code(), Some(3));
        String::from_utf8(output.stdout).unwrap().lines().last().unwrap().to_owned()
    };
    assert_eq!(
        summary("verify"),
        "5 files: 1 intact, 1 repairable, 1 beyond repair, 1 missing, 1 unprotected"
    );
    let quiet = dir.run(3, &["verify", "-Rq", "t"]);
    assert_mentions(&quiet, &["gone", "new", "dented", "ruined"]);
    assert!(!quiet.contains("good") && !quiet.contains("5 files"), "{quiet}");
    assert_eq!(
        summary("repair"),
        "5 files: 1 intact, 1 repaired, 1 beyond repair, 1 missing, 1 unprotected"
    );
    dir.assert_holds("t/b/dented", &dented);
    assert_eq!(dir.run(0, &["verify", "-Rq", "t/b", "t/c"]), "");
}

#[test]
fn threads_change_neither_the_order_nor_the_result() {
    let dir = Dir::new();
    let len = |i| if i == 20 { 2 * MIB } else { 100 * i };
    let names: Vec<String> = (0..40).map(|i| format!("t/{i:02}")).collect();
    names.iter().enumerate().for_each(|(i, name)| dir.write(name, &random(1, len(i))));
    fs::hard_link(dir.path("t/01"), dir.path("t/01-twin")).unwrap();
    dir.run(0, &["protect", "-R", "--threads=4", "t"]);
    names[1..].iter().for_each(|name| dir.rot(name, |f| f[0] ^= 1));
    let [alone, shared] =
        ["--threads=1", "--threads=4"].map(|threads| dir.run(1, &["verify", "-R", threads, "t"]));
    assert_eq!(alone, shared);
    assert_mentions(&dir.run(0, &["repair", "-R", "--threads=4", "t"]), &["1 intact, 40 repaired"]);
    names.iter().enumerate().for_each(|(i, name)| dir.assert_holds(name, &random(1, len(i))));
}

#[test]
fn a_rescued_tree_keeps_its_shape() {
    let dir = Dir::new();
    let [one, two] =
        [("in/t/a/f", 1), ("in/t/b/f", 2)].map(|(name, seed)| dir.protect(name, seed, 5000));
    dir.rot("in/t/a/f", |f| f[0] ^= 1);
    assert_mentions(
        &dir.run(3, &["repair", "-R", "--output", "out", "in/t/a"]),
        &["not a directory"],
    );
    fs::create_dir(dir.path("out")).unwrap();
    dir.run(0, &["repair", "-R", "--output", "out", "in/t"]);
    dir.run(0, &["repair", "-R", "--output", "out", "in/t/a/.."]);
    for (name, file) in [("out/t/a/f", &one), ("out/t/b/f", &two), ("out/a/f", &one)] {
        dir.assert_holds(name, file);
    }
    assert_eq!(dir.mode("out/t") & 0o077, 0);
}

#[test]
fn a_closed_pipe_stops_a_walk_without_a_word() {
    let dir = Dir::new();
    (0..10).for_each(|i| dir.write(format!("{i}"), b"x"));
    let (_, writer) = io::pipe().unwrap();
    let output =
        dir.command(&["protect", "-R", "--threads=1", "."]).stdout(writer).output().unwrap();
    assert_eq!(expect(3, output), "");
    let names = dir.names();
    assert!((11..20).contains(&names.len()) && names[0] == "0", "{names:?}");
}
