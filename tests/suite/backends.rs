//! Choosing the back end, which is global and so is tested in child processes.

use std::{env, ffi::OsString, process::Command};

use rs_codec::{Backend, Code, ShardCode};
use rs_tests::{reference::Spec, seeded, words::Codec};

const NAMES: [&str; 5] = ["scalar", "neon", "avx2", "avx2-gfni", "avx512-gfni"];

#[test]
#[ignore = "runs in a child process of the other tests here"]
fn child() {
    let active = Backend::active();
    assert_eq!(Code::<u8>::new(3, 2).unwrap().backend(), active);
    assert_eq!(ShardCode::new(3, 2).unwrap().backend(), active);
    assert!(Codec::new(Spec::subspace(16, 300, 100)).trial(&mut seeded(1), (40, 20)));
    println!("[{active}, valid: {}]", Backend::from_env().is_ok());

    // A program's choice overrides the variable, for the codes built after it.
    let earlier = Code::<u8>::new(3, 2).unwrap();
    Backend::Scalar.select().unwrap();
    assert_eq!(Code::<u8>::new(3, 2).unwrap().backend(), Backend::Scalar);
    assert_eq!(earlier.backend(), active);
}

/// The emulator that Cargo was told to run this binary with, if any.
pub fn emulator() -> Option<OsString> {
    let prefix = format!("CARGO_TARGET_{}_", env::consts::ARCH.to_uppercase());
    let is_runner = |name: &str| name.starts_with(&prefix) && name.ends_with("_RUNNER");
    env::vars_os().find(|(name, _)| is_runner(&name.to_string_lossy())).map(|(_, runner)| runner)
}

fn this_binary() -> Command {
    let binary = env::current_exe().unwrap();
    let Some(runner) = emulator() else { return Command::new(binary) };
    let mut words = runner.to_str().unwrap().split_whitespace();
    let mut command = Command::new(words.next().unwrap());
    command.args(words).arg(binary);
    command
}

fn assert_child_uses(variable: Option<&str>, backend: Backend, valid: bool) {
    let mut command = this_binary();
    command.args(["--exact", "backends::child", "--ignored", "--nocapture"]);
    command.env_remove("GF2M_BACKEND").envs(variable.map(|value| ("GF2M_BACKEND", value)));
    let output = command.output().unwrap();
    let said = String::from_utf8_lossy(&output.stdout);
    let expected = format!("[{backend}, valid: {valid}]");
    assert!(output.status.success() && said.contains(&expected), "{variable:?}: {output:?}");
}

fn fastest() -> Backend {
    Backend::available().last().unwrap()
}

#[test]
fn the_variable_chooses_among_what_the_cpu_has() {
    for name in NAMES {
        match Backend::available().find(|backend| backend.to_string() == name) {
            Some(backend) => assert_child_uses(Some(name), backend, true),
            None => assert_child_uses(Some(name), fastest(), false),
        }
    }
}

#[test]
fn the_fastest_is_used_otherwise() {
    assert_child_uses(None, fastest(), true);
    assert_child_uses(Some(""), fastest(), true);
    assert_child_uses(Some("sse9"), fastest(), false);
}

/// `.ci/run` shows what this prints.
#[test]
fn the_tests_run_on() {
    let names = Vec::from_iter(Backend::available().map(|backend| backend.to_string()));
    println!("back ends tested: {}", names.join(", "));
    assert!(names.iter().any(|name| name == "scalar"));
}
