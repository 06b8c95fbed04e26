//! Nothing is ever made worse: edits, mix-ups, permissions and links.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{FileExt, MetadataExt, PermissionsExt, chown, symlink};

use crate::support::*;

#[test]
fn a_sound_pair_is_never_rewritten() {
    let (dir, ..) = Dir::protected(5000);
    let stamps = || {
        ["f", "f.rsfec"].map(|n| dir.path(n).metadata().map(|m| (m.ino(), m.ctime_nsec())).unwrap())
    };
    let before = stamps();
    dir.run(0, &["verify", "f"]);
    dir.run(0, &["repair", "f"]);
    assert_eq!(stamps(), before);
    dir.run(0, &["protect", "--force", "f"]);
    assert_eq!(stamps()[0], before[0]);
}

#[test]
fn protect_replaces_a_sidecar_only_by_force() {
    let (dir, _, sidecar) = Dir::protected(5000);
    dir.write("f", b"new contents");
    assert_mentions(&dir.run(3, &["protect", "f"]), &["f.rsfec", "--force"]);
    dir.assert_holds("f.rsfec", &sidecar);
    dir.run(0, &["protect", "--force", "f"]);
    dir.run(0, &["verify", "f"]);
}

#[test]
fn an_edit_is_pointed_out_and_kept_under_a_free_name() {
    let (dir, file, _) = Dir::protected(5000);
    dir.write("f.before-repair", b"taken");
    symlink("nowhere", dir.path("f.before-repair.2")).unwrap();
    for kept in ["f.before-repair.3", "f.before-repair.4"] {
        let edited = [&file, kept.as_bytes()].concat();
        dir.write("f", &edited);
        dir.touch("f");
        assert_mentions(&dir.run(1, &["verify", "f"]), &["modification time", "protect --force"]);
        assert_mentions(&dir.run(0, &["repair", "f"]), &["modification time", kept]);
        dir.assert_holds("f", &file);
        dir.assert_holds(kept, &edited);
    }
    dir.assert_holds("f.before-repair", b"taken");
    assert_eq!(dir.run(0, &["verify", "f"]), "f: intact\n", "the recorded time is back");
}

#[test]
fn an_edit_that_puts_the_time_back_is_kept_unless_discarded() {
    let (dir, file, _) = Dir::protected(100_000);
    let edits: [fn(&mut Vec<u8>); 2] = [|f| overwrite(f, 0.5, 0.05), |f| f.extend(random(1, MIB))];
    for edit in edits {
        dir.rot("f", edit);
        let edited = dir.read("f");
        assert_eq!(dir.json(0, &["repair", "f"])["backup"], "f.before-repair");
        dir.assert_holds("f", &file);
        dir.assert_holds("f.before-repair", &edited);

        fs::rename(dir.path("f.before-repair"), dir.path("f")).unwrap();
        assert!(dir.json(0, &["repair", "--discard", "f"])["backup"].is_null());
        dir.assert_holds("f", &file);
        assert_eq!(dir.names(), ["f", "f.rsfec"]);
    }
}

#[test]
fn an_edit_with_a_new_time_is_never_discarded() {
    let (dir, file, _) = Dir::protected(5000);
    dir.rot("f", |f| f[0] ^= 1);
    dir.touch("f");
    let edited = dir.read("f");
    let said = dir.run(0, &["repair", "--discard", "--quiet", "f"]);
    assert_mentions(&said, &["edited on purpose", "kept in f.before-repair"]);
    dir.assert_holds("f", &file);
    dir.assert_holds("f.before-repair", &edited);
}

#[test]
fn skip_changed_repairs_rot_and_leaves_edits_alone() {
    let dir = Dir::new();
    let [_, _, rotten, _] =
        ["edited", "rewritten", "rotten", "touched"].map(|name| dir.protect(name, 1, 5000));
    ["edited", "rotten", "edited.rsfec", "touched.rsfec"]
        .iter()
        .for_each(|name| dir.rot(name, |f| f[0] ^= 1));
    dir.write("rewritten", &random(2, 9000));
    ["edited", "rewritten", "touched"].iter().for_each(|name| dir.touch(name));
    let edits = || ["edited", "edited.rsfec", "rewritten"].map(|name| dir.read(name));
    let before = edits();
    assert_eq!(
        statuses(&dir, 0, &["repair", "-R", "--skip-changed", "--discard", "."]),
        ["./edited changed", "./rewritten changed", "./rotten repaired", "./touched repaired"]
    );
    assert!(edits() == before);
    dir.assert_holds("rotten", &rotten);
    let said = dir.run(0, &["repair", "-q", "--skip-changed", "edited"]);
    assert_mentions(&said, &["edited: skipped", "protect --update"]);
}

#[test]
fn quiet_reports_a_repair_that_cuts_a_file() {
    let (dir, ..) = Dir::protected(5000);
    dir.rot("f", |f| f.extend(b"one more line"));
    assert_mentions(&dir.run(0, &["repair", "-q", "--discard", "f"]), &["5013 bytes", "cut off"]);
}

#[test]
fn a_sparse_file_keeps_its_holes() {
    let dir = Dir::new();
    let sparse = File::create(dir.path("f")).unwrap();
    sparse.set_len(4 * MIB as u64).unwrap();
    sparse.write_all_at(&random(1, 50_000), MIB as u64 + 1).unwrap();
    let (file, used) = (dir.read("f"), |name| dir.path(name).metadata().unwrap().blocks());
    dir.run(0, &["protect", "f"]);
    sparse.write_all_at(b"rot", MIB as u64 + 9).and_then(|()| sparse.sync_all()).unwrap();
    let before = used("f");
    for (args, result) in [(&["repair", "--output=out", "f"][..], "out"), (&["repair", "f"], "f")] {
        dir.run(0, args);
        dir.assert_holds(result, &file);
        assert!(used(result) <= 2 * before, "{} blocks for {before}", used(result));
    }
}

#[test]
fn a_touched_file_is_intact_and_needs_no_copy() {
    let (dir, ..) = Dir::protected(5000);
    dir.touch("f");
    assert_mentions(&dir.run(0, &["verify", "f"]), &["intact", "modification time"]);
    dir.rot("f.rsfec", |s| s[700] ^= 1);
    dir.run(0, &["repair", "f"]);
    assert_eq!(dir.names(), ["f", "f.rsfec"]);
}

#[test]
fn another_files_sidecar_is_refused() {
    // At the smaller sizes, the parity is enough to turn the one file into the other.
    for (len, other_len) in
        [(100_000, 100_000), (100_000, 3000), (100, 100), (100_000, 0), (0, 100)]
    {
        let (dir, ..) = Dir::protected(len);
        dir.protect("other", 99, other_len);
        fs::rename(dir.path("other.rsfec"), dir.path("f.rsfec")).unwrap();
        let before = dir.snapshot();
        for command in ["verify", "repair"] {
            assert_mentions(
                &dir.run(3, &[command, "f"]),
                &["\"f.rsfec\" belongs to another file, \"other\""],
            );
        }
        assert_eq!(dir.snapshot(), before);
    }
}

#[test]
fn a_namesakes_sidecar_is_suspected() {
    let (dir, ..) = Dir::protected(100_000);
    dir.write("f", &random(1, 100_000));
    assert_mentions(&dir.run(2, &["repair", "f"]), &["another file's"]);
}

#[test]
fn a_renamed_pair_works_and_keeps_what_it_replaces() {
    for len in [0, 100_000] {
        let (dir, file, _) = Dir::protected(len);
        fs::rename(dir.path("f"), dir.path("g")).unwrap();
        fs::rename(dir.path("f.rsfec"), dir.path("g.rsfec")).unwrap();
        dir.run(0, &["verify", "g"]);
        if len > 0 {
            dir.rot("g", |g| overwrite(g, 0.3, 0.08));
            assert_eq!(dir.json(0, &["repair", "g"])["backup"], "g.before-repair");
            dir.assert_holds("g", &file);
        }
    }
}

#[test]
fn mode_owner_and_attributes_are_kept() {
    let (dir, file, _) = Dir::protected(5000);
    dir.rot("f", |f| f[0] ^= 1);
    dir.rot("f.rsfec", |s| s[0] ^= 1);
    // These two take effect only for root, and on a file system that has attributes.
    let _ = chown(dir.path("f"), Some(1234), Some(5678));
    let _ = xattr::set(dir.path("f"), "user.note", b"kept");
    fs::set_permissions(dir.path("f"), Permissions::from_mode(0o4551)).unwrap();
    fs::set_permissions(dir.path("f.rsfec"), Permissions::from_mode(0o440)).unwrap();
    let state = || {
        let m = dir.path("f").metadata().unwrap();
        (m.uid(), m.gid(), m.modified().unwrap(), xattr::get(dir.path("f"), "user.note").ok())
    };
    let before = state();
    dir.run(0, &["repair", "f"]);
    dir.assert_holds("f", &file);
    assert_eq!(state(), before);
    assert_eq!([dir.mode("f"), dir.mode("f.rsfec")], [0o4551, 0o440]);
}

#[test]
fn a_sidecar_is_as_private_as_its_file() {
    let (dir, ..) = Dir::protected(100);
    for (of_file, of_sidecar) in [(0o600, 0o600), (0o755, 0o644)] {
        fs::set_permissions(dir.path("f"), Permissions::from_mode(of_file)).unwrap();
        dir.run(0, &["protect", "--force", "f"]);
        assert_eq!(dir.mode("f.rsfec"), of_sidecar);
    }
}

#[test]
fn what_stays_readable_after_its_file_is_made_private_gives_a_warning() {
    let (dir, ..) = Dir::protected(5000);
    ["f", "f.rsfec"].iter().for_each(|name| dir.set_mode(name, 0o644));
    let exposed = |args: &[&str]| -> Vec<String> {
        let said = dir.run(0, &[args, &["-q", "f"]].concat());
        let warnings = said.lines().filter(|line| line.contains("reveals the contents of \"f\""));
        warnings.map(|line| line.split('"').nth(1).unwrap().to_owned()).collect()
    };
    for (mode, count) in [(0o755, 0), (0o444, 0), (0o640, 1), (0o600, 1)] {
        dir.set_mode("f", mode);
        for args in [&["verify"][..], &["repair"], &["info"], &["upgrade"], &["protect", "-u"]] {
            assert_eq!(exposed(args), vec!["f.rsfec"; count], "{mode:o} {args:?}");
        }
    }

    dir.write("f", b"other contents");
    assert_eq!(exposed(&["protect", "--force"]), ["f.rsfec.before-update"]);
    dir.rename("f.rsfec.before-update", "f.before-repair");
    assert_eq!(exposed(&["verify"]), ["f.before-repair"]);
    dir.set_mode("f.before-repair", 0o600);
    assert!(exposed(&["verify"]).is_empty());

    // Only root can give the file to another group.
    ["f", "f.rsfec"].iter().for_each(|name| dir.set_mode(name, 0o640));
    if chown(dir.path("f"), None, Some(5678)).is_ok() {
        assert_eq!(exposed(&["verify"]), ["f.rsfec"]);
    }
}

#[test]
fn links_stay_and_their_targets_are_repaired() {
    let (dir, file, sidecar) = Dir::protected(5000);
    fs::create_dir(dir.path("sub")).unwrap();
    symlink("../f", dir.path("sub/alone")).unwrap();
    symlink("../f", dir.path("sub/both")).unwrap();
    symlink("../f.rsfec", dir.path("sub/both.rsfec")).unwrap();
    for link in ["sub/alone", "sub/both"] {
        dir.rot("f", |f| f[0] ^= 1);
        dir.rot("f.rsfec", |s| s[0] ^= 1);
        dir.run(0, &["repair", link]);
        dir.assert_holds("f", &file);
        dir.assert_holds("f.rsfec", &sidecar);
    }
    assert!(["sub/alone", "sub/both", "sub/both.rsfec"].iter().all(|n| dir.path(n).is_symlink()));
    dir.run(0, &["protect", "sub/alone"]);
    dir.assert_holds("sub/alone.rsfec", &sidecar);
}

#[test]
fn a_sidecar_name_that_leads_to_the_file_never_costs_the_file() {
    let dir = Dir::new();
    dir.write("f", b"precious");
    symlink("f", dir.path("f.rsfec")).unwrap();
    dir.run(0, &["protect", "--force", "f"]);
    dir.assert_holds("f", b"precious");
    dir.run(0, &["verify", "f"]);
}

#[test]
fn hard_links_left_behind_are_reported() {
    let (dir, ..) = Dir::protected(5000);
    fs::hard_link(dir.path("f"), dir.path("twin")).unwrap();
    dir.rot("f", |f| f[0] ^= 1);
    assert_mentions(&dir.run(0, &["repair", "f"]), &["hard links (1)"]);
}

#[test]
fn output_changes_nothing_else() {
    let (dir, file, _) = Dir::protected(50_000);
    dir.run(0, &["repair", "--output", "copy", "f"]);
    dir.assert_holds("copy", &file);
    dir.rot("f", |f| scatter(f, 0.01));
    dir.rot("f.rsfec", |s| scatter(s, 0.01));
    let before = dir.snapshot();
    for taken in ["copy", "f", "f.rsfec", "."] {
        assert_mentions(&dir.run(3, &["repair", "--output", taken, "f"]), &["already exists"]);
    }
    assert_eq!(dir.json(0, &["repair", "--output", "out", "f"])["output"], "out");
    dir.assert_holds("out", &file);
    fs::remove_file(dir.path("out")).unwrap();
    assert_eq!(dir.snapshot(), before);
}

#[test]
fn several_outputs_need_a_directory() {
    let (dir, f, _) = Dir::protected(1000);
    let g = dir.protect("g", 1, 2000);
    dir.rot("g", |g| g[0] ^= 1);
    assert_mentions(&dir.run(3, &["repair", "--output", "out", "f", "g"]), &["not a directory"]);
    fs::create_dir(dir.path("out")).unwrap();
    dir.run(0, &["repair", "--output", "out", "f", "g"]);
    dir.assert_holds("out/f", &f);
    dir.assert_holds("out/g", &g);
}
