//! What a walk leaves out.

use crate::support::*;

const FILES: [&str; 7] =
    ["Trip [2020]/é.jpg", "a.tmp", "cache/x", "raw/b.tmp", "raw/cache", "raw/deep/c.tmp", "z.png"];

fn tree() -> Dir {
    let dir = Dir::new();
    FILES.iter().for_each(|name| dir.write(format!("t/{name}"), name.as_bytes()));
    dir.run(0, &["protect", "-R", "t"]);
    dir
}

/// The indices of the `FILES` that a run with `args` does not mention.
fn left_out(dir: &Dir, args: &[&str]) -> Vec<usize> {
    let mut command = dir.command(args);
    let said = expect(0, command.env("HOME", dir.path("")).output().unwrap());
    (0..FILES.len()).filter(|&i| !said.contains(&format!("/{}: ", FILES[i]))).collect()
}

#[test]
fn patterns_are_read_as_people_type_them() {
    let dir = tree();
    let (root, full) = (dir.path("t"), dir.path("t/cache/"));
    let (root, full) = (root.to_str().unwrap(), full.to_str().unwrap());
    let cases: [(&[&str], &[usize]); 9] = [
        (&["*.tmp", "**/*.tmp", "?.t[m]p"], &[1, 3, 5]),
        (&["cache", "**/cache"], &[2, 4]),
        (&["cache/", "./cache", "/cache", "t/cache", "./t//cache/", "~/t/cache", full], &[2]),
        (&["cache/*", "cache/**", "**/cache/**"], &[2]),
        (&["raw/*.tmp", "t/raw/*.tmp"], &[3]),
        (&["raw/**/*.tmp"], &[3, 5]),
        (&["*.{jpg,png}"], &[0, 6]),
        (&["Trip [2020]", "t/Trip [2020]/", r"Trip \[*", "é.*"], &[0]),
        // Neither sidecars nor the folders above count.
        (&["*.rsfec", "**/tmp/**", ".*", "*.TMP"], &[]),
    ];
    for (patterns, expected) in cases {
        for (pattern, root) in patterns.iter().flat_map(|p| ["t", "./t/", root].map(|r| (p, r))) {
            let found = left_out(&dir, &["verify", "-R", "--exclude", pattern, root]);
            assert_eq!(found, expected, "{pattern} in {root}");
        }
    }
    let both = ["--exclude=*.png", "verify", "-R", "--exclude=raw", "t", "--exclude=a.*"];
    assert_eq!(left_out(&dir, &both), [1, 3, 4, 5, 6]);
}

#[test]
fn every_command_leaves_out_a_file_with_its_sidecar() {
    let dir = tree();
    dir.remove("t/a.tmp");
    dir.remove("t/raw/b.tmp.rsfec");
    dir.write("t/raw/deep/c.tmp", b"an edit");
    for command in [&["protect", "-u"][..], &["verify"], &["repair"], &["upgrade"], &["info"]] {
        assert_eq!(left_out(&dir, &[command, &["-R", "--exclude=*.tmp", "t"]].concat()), [1, 3, 5]);
    }
    let named = ["verify", "-R", "--exclude=*.tmp", "--exclude=raw/", "t/a.tmp.rsfec", "t/raw"];
    assert_eq!(statuses(&dir, 0, &named), ["t/a.tmp excluded", "t/raw excluded"]);
}

#[test]
fn a_pattern_that_matches_nothing_is_pointed_out() {
    let args = ["verify", "-R", "--exclude=*.tmp,*.png", "--exclude=raw", "t"];
    let said = tree().run(0, &args);
    assert_mentions(&said, &["--exclude \"*.tmp,*.png\" matches nothing"]);
    assert_eq!(said.matches("matches nothing").count(), 1);
}

#[test]
fn a_walk_keeps_out_of_version_control() {
    let dir = Dir::new();
    let records =
        [".git/refs/heads/main", ".hg/x", "bare/HEAD", "bare/objects/x", "bare/refs/x", "s/.svn/x"];
    for name in records.iter().chain(&[".gitignore", "CVS/mine.pdf"]) {
        dir.write(format!("t/{name}"), b"contents");
    }
    // As an earlier release left it.
    dir.run(0, &["protect", "t/.git/refs/heads/main"]);
    dir.write("t/.git/refs/heads/main", b"a later commit");
    for (command, status) in [("protect", "protected"), ("verify", "intact"), ("repair", "intact")]
    {
        let expected = format!(
            "t/.git version-control, t/.gitignore {status}, t/.hg version-control, \
             t/CVS/mine.pdf {status}, t/bare version-control, t/s/.svn version-control"
        );
        assert_eq!(statuses(&dir, 0, &[command, "-R", "t"]).join(", "), expected);
    }
    dir.assert_holds("t/.git/refs/heads/main", b"a later commit");

    let said = dir.run(0, &["protect", "-Rq", "t/bare/refs/.."]);
    assert_mentions(&said, &["skipped, as a version-control folder"]);
    assert_eq!(
        statuses(&dir, 1, &["verify", "-R", "t/.git"]),
        ["t/.git/refs/heads/main repairable"]
    );
}
