//! Files that are deleted, renamed or cut short, and the sidecars that can still save them.

use std::os::unix::fs::symlink;

use crate::support::*;

#[test]
fn a_deleted_file_is_restored_if_its_sidecar_is_enough() {
    let mostly_zeros = [random(1, 5000), vec![0; 200_000]].concat();
    let cases =
        [(vec![], "10"), (random(1, 400), "10"), (random(1, MIB + 1), "100"), (mostly_zeros, "10")];
    for (file, percent) in cases {
        let dir = Dir::new();
        dir.write("f", &file);
        dir.set_mode("f", 0o640);
        dir.run(0, &["protect", "--redundancy", percent, "f"]);
        dir.remove("f");

        let found = dir.json(1, &["verify", "f"]);
        assert_eq!((&found["status"], &found["missing"]), (&"repairable".into(), &true.into()));
        for command in [&["protect", "--update"][..], &["upgrade"], &["repair", "--skip-changed"]] {
            let refusal = dir.json(3, &[command, &["f"]].concat());
            assert_eq!(refusal["missing"], true);
            assert_mentions(refusal["message"].as_str().unwrap(), &["can restore it"]);
        }
        dir.run(0, &["repair", "--output=out", "f"]);
        dir.assert_holds("out", &file);
        assert_eq!(dir.names(), ["f.rsfec", "out"]);

        dir.rot("f.rsfec", |s| s[0] ^= 1);
        assert_mentions(&dir.run(0, &["repair", "-q", "f.rsfec"]), &["f: was missing; restored"]);
        dir.assert_holds("f", &file);
        assert_eq!(dir.run(0, &["verify", "f"]), "f: intact\n");
        assert_eq!(dir.mode("f"), 0o640);
    }
}

#[test]
fn nothing_is_created_behind_a_dangling_link() {
    let (dir, file, _) = Dir::protected(100);
    dir.remove("f");
    symlink("target", dir.path("f")).unwrap();
    assert_mentions(&dir.run(3, &["repair", "f"]), &["--output"]);
    dir.run(0, &["repair", "--output=target", "f"]);
    dir.assert_holds("f", &file);
}

#[test]
fn a_rotten_file_that_was_renamed_is_led_back_to_its_sidecar() {
    let damages: [fn(&Dir); 3] = [
        |dir| dir.rot("t/old", |f| f[9] ^= 1),
        |dir| dir.rot("t/old", |f| f.truncate(49_000)),
        // As a move to another disk may do.
        |dir| {
            dir.rot("t/old", |f| f[9] ^= 1);
            dir.touch("t/old");
        },
    ];
    let cases = [
        ("t/new", &["protect", "--update", "-R", "t"][..]),
        ("t/sub/new", &["protect", "--update", "-R", "t"]),
        ("t/new", &["protect", "--update", "t/new"]),
        ("t/new", &["protect", "t/new"]),
    ];
    for ((new, args), damage) in cases.into_iter().flat_map(|case| damages.map(|it| (case, it))) {
        let dir = Dir::new();
        let file = dir.protect("t/old", 1, 50_000);
        dir.protect("t/sub/other", 2, 50_000);
        damage(&dir);
        dir.rename("t/old", new);
        let sidecar = format!("{new}.rsfec");
        for args in [args, &["verify", "-R", "t"]] {
            let said = dir.run(3, args);
            assert_mentions(&said, &[&format!("move \"t/old.rsfec\" to {sidecar:?}")]);
            assert!(!said.contains("delete") && !dir.path(&sidecar).exists(), "{said}");
        }
        dir.rename("t/old.rsfec", &sidecar);
        dir.run(0, &["repair", new]);
        dir.assert_holds(new, &file);
    }
}

#[test]
fn a_missing_file_stands_in_the_way_of_no_sound_one() {
    let dir = Dir::new();
    for (name, seed) in [("moved", 1), ("rotten", 2), ("deleted", 3)] {
        dir.protect(name, seed, 5000);
    }
    dir.rot("rotten", |f| f[0] ^= 1);
    dir.rename("moved", "sound");
    dir.rename("rotten", "forced");
    dir.remove("deleted");
    dir.write("unrelated", &random(4, 5000));
    dir.touch("unrelated");
    dir.run(0, &["protect", "--update", "sound", "unrelated"]);
    dir.run(0, &["protect", "--force", "forced"]);
}

#[test]
fn force_keeps_the_sidecar_of_a_file_that_was_cut_short() {
    for has_new_time in [false, true] {
        let (dir, file, _) = Dir::protected(50_000);
        dir.rot("f", |f| f.truncate(49_000));
        if has_new_time {
            dir.touch("f");
        }
        let said = dir.run(0, &["protect", "--force", "--quiet", "f"]);
        assert_mentions(&said, &["warning", "kept in f.rsfec.before-update"]);
        dir.rename("f.rsfec.before-update", "f.rsfec");
        dir.run(0, &["repair", "f"]);
        dir.assert_holds("f", &file);
    }
}

#[test]
fn only_force_accepts_an_edit_with_the_old_time() {
    let (dir, ..) = Dir::protected(5000);
    dir.rot("f", |f| f[0] ^= 1);
    assert_eq!(dir.json(0, &["protect", "--update", "f"])["status"], "unchanged");
    dir.run(1, &["verify", "f"]);
    dir.run(0, &["protect", "--force", "f"]);
    dir.run(0, &["verify", "f"]);
}
