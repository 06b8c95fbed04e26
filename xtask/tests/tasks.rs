//! The tasks as a user calls them.

use std::fs;
use std::path::Path;
use std::process::Command;

fn xtask(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    command.args(arguments).env_remove("GF2M_BACKEND");
    command
}

fn failure(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    String::from_utf8(output.stderr).unwrap()
}

fn file(name: &str, len: usize) -> String {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let bytes: Vec<u8> = (0..len).map(|i| (i % 251) as u8).collect();
    fs::write(&path, bytes).unwrap();
    path.into_os_string().into_string().unwrap()
}

#[test]
fn an_unknown_or_absent_task_fails_with_the_list() {
    for arguments in [&["dmeo"][..], &[]] {
        let message = failure(&mut xtask(arguments));
        for task in ["demo", "install-c", "bench", "verify", "test-neon", "test-nehalem"] {
            assert!(message.contains(task), "{message}");
        }
    }
}

#[test]
fn the_demo_corrects_a_file_that_ends_inside_a_symbol() {
    let report = xtask::output(&mut xtask(&["demo", &file("odd", 65537)])).unwrap();
    assert!(report.contains("(65537 bytes)"), "{report}");
    assert!(report.contains("32768 errors corrected"), "{report}");
}

#[test]
fn the_demo_names_the_back_end_that_was_chosen() {
    let mut demo = xtask(&["demo", &file("short", 1)]);
    let report = xtask::output(demo.env("GF2M_BACKEND", "scalar")).unwrap();
    assert!(report.contains("back end  scalar"), "{report}");
    assert!(failure(demo.env("GF2M_BACKEND", "abacus")).contains("abacus"));
}

#[test]
fn the_demo_names_a_file_that_it_cannot_use() {
    assert!(failure(&mut xtask(&["demo", "no-such-file"])).contains("cannot read no-such-file"));
    assert!(failure(&mut xtask(&["demo", &file("empty", 0)])).contains("is empty"));
}

#[test]
fn a_missing_emulator_is_named_with_its_package() {
    for task in ["test-neon", "test-nehalem", "test-big-endian"] {
        let message = failure(xtask(&[task]).env("PATH", env!("CARGO_TARGET_TMPDIR")));
        assert!(message.contains("apt-get install qemu-user"), "{message}");
    }
}

#[test]
fn installing_names_a_prefix_that_it_cannot_use() {
    for arguments in [&["install-c"][..], &["install-c", "--help"], &["install-c", "a", "b"]] {
        assert!(failure(&mut xtask(arguments)).contains("install-c PREFIX"));
    }
    assert!(
        failure(&mut xtask(&["install-c", &file("not-a-folder", 1)])).contains("cannot create")
    );
    assert!(failure(&mut xtask(&["install-c", "a,b"])).contains("cannot be a run path"));
}

#[test]
fn installing_names_the_libraries_that_it_can_be_like() {
    for arguments in [
        &["install-c", "a", "--like"][..],
        &["install-c", "--like", "karn"],
        &["install-c", "a", "--like", "karn", "--like", "debian"],
    ] {
        assert!(failure(&mut xtask(arguments)).contains("PREFIX [--like debian|karn]"));
    }
    let message = failure(&mut xtask(&["install-c", "--like=linux", "a"]));
    assert!(message.contains("`debian` or `karn`, not `linux`"), "{message}");
}

#[test]
fn the_footprint_tasks_refuse_what_they_do_not_know() {
    assert!(failure(&mut xtask(&["footprint", "--help"])).contains("footprint [REV]"));
    assert!(failure(&mut xtask(&["check-footprint", "sise"])).contains("[size]"));
}

#[test]
fn the_libraries_are_found() {
    let libraries = xtask::libraries().unwrap();
    let has = |name| libraries.iter().any(|library| library == name);
    assert!(["gf2m", "lch-basis", "poly-div", "hgcd", "rs-codec"].into_iter().all(has));
    assert!(!["rs-cli", "rs-fec", "rs-python"].into_iter().any(has));
}
