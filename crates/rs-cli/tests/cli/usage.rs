//! Arguments, names, output and exit codes.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn mistakes_in_the_arguments_exit_with_3() {
    let (dir, ..) = Dir::protected(100);
    let mistakes: [(&[&str], &str); 10] = [
        (&[], "Usage"),
        (&["verfy", "f"], "verify"),
        (&["repair"], "FILE"),
        (&["verify", "--exclude", "[a", "f"], "unclosed"),
        (&["verify", "--exclude", "", "f"], "'*.tmp'"),
        (&["verify", "--threads", "0", "f"], "--threads"),
        (&["protect", "--redundancy", "0.1", "f"], "write 10"),
        (&["protect", "--redundancy", "-5", "f"], "percentage"),
        (&["protect", "--redundancy", "101", "f"], "0.5 to 100"),
        (&["protect", "--redundancy", "ten", "f"], "such as 10"),
    ];
    for (args, hint) in mistakes {
        assert_mentions(&dir.run(3, args), &[hint]);
    }
    assert_mentions(&dir.run(0, &["--help"]), &["protect", "Exit status"]);
    assert_mentions(&dir.run(0, &["--version"]), &["rsfec"]);
}

#[test]
fn ten_percent_is_the_default_however_it_is_written() {
    let (dir, _, sidecar) = Dir::protected(100_000);
    for percent in ["10", "10%", "10,0 %"] {
        dir.run(0, &["protect", "--force", "--redundancy", percent, "f"]);
        dir.assert_holds("f.rsfec", &sidecar);
    }
}

#[test]
fn any_name_works_and_so_does_its_sidecars() {
    let long = ["n".repeat(249), "n".repeat(255), "€".repeat(85)];
    let odd: [&[u8]; 7] =
        [b"a b", b"-x", b"line\nbreak\x1b[0m", b"caf\xe9", b".rsfec", b"x.rsfec", b"*'\"\\"];
    for name in odd.into_iter().chain(long.iter().map(String::as_bytes)).map(OsStr::from_bytes) {
        let dir = Dir::new();
        // Some file systems take only UTF-8.
        if fs::write(dir.path(name), b"the original").is_err() && name.to_str().is_none() {
            continue;
        }
        let run =
            |code, command: &str, name| dir.run(code, &[command.as_ref(), "--".as_ref(), name]);
        let said = run(0, "protect", name);
        // A file that is named like a sidecar gets a line of warning too.
        let breaks = 1 + usize::from(name == "x.rsfec");
        assert_eq!(said.matches(char::is_control).count(), breaks, "{said:?}");
        let sidecar = dir.names().into_iter().find(|other| other != name).unwrap();
        run(0, "info", &sidecar);
        dir.write(name, b"the original, edited");
        File::open(dir.path(name)).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
        run(1, "verify", name);
        run(0, "repair", &sidecar);
        dir.assert_holds(name, b"the original");
        assert_eq!(dir.names().len(), 3, "the edit is kept");
    }
}

#[test]
fn a_file_named_with_its_sidecar_is_handled_once() {
    let (dir, ..) = Dir::protected(100);
    assert_eq!(dir.run(0, &["verify", "f", "f.rsfec"]), "f: intact\n");
    assert_eq!(dir.run(0, &["protect", "--force", "f", "f.rsfec"]).lines().count(), 1);
    assert_eq!(dir.names(), ["f", "f.rsfec"]);
}

#[test]
fn several_files_all_get_their_turn_and_the_worst_code_wins() {
    let dir = Dir::new();
    let [_, dented, _] = ["good", "dented", "ruined"].map(|name| dir.protect(name, 1, 50_000));
    dir.rot("dented", |f| f[0] ^= 1);
    dir.rot("ruined", |f| overwrite(f, 0.0, 0.5));
    dir.run(1, &["verify", "dented", "good"]);
    dir.run(2, &["verify", "ruined", "dented", "good"]);
    let lines = dir.run(3, &["repair", "--json", "absent", "ruined", "dented", "good"]);
    let objects = lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let seen: Vec<_> = objects.map(|o| json!([o["file"], o["status"], o["exit_code"]])).collect();
    let expected = json!([
        ["absent", "error", 3],
        ["ruined", "beyond-repair", 2],
        ["dented", "repaired", 0],
        ["good", "intact", 0]
    ]);
    assert_eq!(Value::from(seen), expected);
    dir.assert_holds("dented", &dented);
}

#[test]
fn errors_go_to_standard_error_with_the_name_and_the_next_step() {
    let dir = Dir::new();
    dir.write("bare", b"x");
    fs::create_dir(dir.path("folder")).unwrap();
    assert!(Command::new("mkfifo").arg(dir.path("pipe")).status().unwrap().success());
    let cases = [
        ("verify", "bare", "rsfec protect"),
        ("info", "bare", "rsfec protect"),
        ("protect", "absent", "check the name"),
        ("repair", "absent", "check the name"),
        ("protect", "folder", "not a regular file"),
        ("protect", "pipe", "not a regular file"),
        ("verify", "..", "not a regular file"),
    ];
    for (command, name, step) in cases {
        let output = dir.command(&[command, name]).output().unwrap();
        assert_eq!(output.stdout, b"");
        assert_mentions(&expect(3, output), &[&format!("{name:?}"), step]);
    }
}

#[test]
fn info_describes_the_sidecar_even_without_the_file() {
    let (dir, file, sidecar) = Dir::protected(MIB);
    fs::remove_file(dir.path("f")).unwrap();
    let hash = blake3::hash(&file).to_string();
    assert_mentions(&dir.run(0, &["info", "f"]), &[&hash, "4096 data + 416 parity", "one run of"]);
    let info = dir.json(0, &["info", "f.rsfec"]);
    assert_eq!(info["file_bytes"], MIB);
    assert_eq!(info["sidecar_bytes"], sidecar.len());
}

#[test]
#[cfg(target_os = "linux")]
fn json_gives_the_bytes_of_a_name_that_is_not_utf8() {
    let args = ["verify".as_ref(), "--json".as_ref(), OsStr::from_bytes(b"a\xff")];
    let object: Value = serde_json::from_str(&Dir::new().run(3, &args)).unwrap();
    assert_eq!(object["file"], json!([97, 255]));
}

#[test]
fn a_closed_pipe_stops_no_repair() {
    let (dir, ..) = Dir::protected(100);
    let g = dir.protect("g", 1, 100);
    dir.rot("g", |g| g[0] ^= 1);
    let (_, writer) = io::pipe().unwrap();
    assert_eq!(expect(0, dir.command(&["repair", "f", "g"]).stdout(writer).output().unwrap()), "");
    dir.assert_holds("g", &g);
}

#[test]
fn quiet_prints_only_what_needs_attention() {
    let (dir, ..) = Dir::protected(5000);
    assert_eq!(dir.run(0, &["protect", "--force", "--quiet", "f"]), "");
    assert_eq!(dir.run(0, &["verify", "--quiet", "f"]), "");
    dir.rot("f", |f| f[0] ^= 1);
    assert_mentions(&dir.run(1, &["verify", "-q", "f"]), &["f: repairable"]);
    assert_eq!(dir.run(0, &["repair", "-q", "f"]), "");
    assert_mentions(&dir.run(3, &["verify", "-q", "absent"]), &["absent"]);
    dir.write("f", b"an edit");
    dir.touch("f");
    assert_mentions(&dir.run(0, &["protect", "-qu", "f"]), &["accepted new contents"]);
}

#[test]
fn completions_and_the_manual_page_know_every_command_and_flag() {
    let words = [
        "protect",
        "verify",
        "repair",
        "upgrade",
        "info",
        "redundancy",
        "update",
        "discard",
        "exclude",
        "changed",
        "recursive",
        "quiet",
    ];
    let dir = Dir::new();
    for shell in ["bash", "zsh", "fish"] {
        assert_mentions(&dir.run(0, &["completions", shell]), &words);
    }
    let page = dir.run(0, &["man"]);
    assert_mentions(&page, &words);
    assert_mentions(&page, &[".TH rsfec 1", "EXIT STATUS", "beyond repair"]);
    let (_, writer) = io::pipe().unwrap();
    assert_eq!(
        expect(0, dir.command(&["completions", "bash"]).stdout(writer).output().unwrap()),
        ""
    );
}
