//! The workspace's tasks, run as `cargo xtask TASK`.

mod demo;
mod emulate;
mod install_c;
mod portability;
mod weigh;

use std::env;
use std::ffi::OsString;
use std::process::ExitCode;

use anyhow::{Result, bail, ensure};

struct Task {
    name: &'static str,
    arguments: &'static str,
    about: &'static str,
    run: fn(&[OsString]) -> Result<()>,
}

const TASKS: &[Task] = &[
    Task {
        name: "demo",
        arguments: "[FILE]",
        about: "encode a file, damage every word to capacity, and decode it",
        run: demo::run,
    },
    Task {
        name: "install-c",
        arguments: "PREFIX [--like debian|karn]",
        about: "install libfec.so, libfec.a, fec.h and libfec.pc under PREFIX",
        run: install_c::install,
    },
    Task {
        name: "bench",
        arguments: "[FILTER]...",
        about: "time us beside the peers or another commit (see --help)",
        run: |arguments| run_from_benches("bench", arguments),
    },
    Task {
        name: "crossovers",
        arguments: "",
        about: "find where one method overtakes another, for the main crossovers",
        run: |arguments| run_from_benches("crossovers", arguments),
    },
    Task {
        name: "footprint",
        arguments: "[REV]",
        about: "measure a user's build time and size, beside a peer's",
        run: weigh::report,
    },
    Task {
        name: "check-footprint",
        arguments: "[size] [kernels] [stack]",
        about: "fail on a large program, a kernel compiled twice, or a deep stack",
        run: weigh::check,
    },
    Task {
        name: "verify",
        arguments: "[FILTER]...",
        about: "run the slow checks (see --help)",
        run: |arguments| run_from_benches("verify", arguments),
    },
    Task {
        name: "test-neon",
        arguments: "[ARGS]...",
        about: "run `cargo test ARGS` on the libraries for aarch64, under emulation",
        run: emulate::neon,
    },
    Task {
        name: "test-nehalem",
        arguments: "[ARGS]...",
        about: "the same on an emulated x86-64 CPU without AVX",
        run: emulate::nehalem,
    },
    Task {
        name: "test-big-endian",
        arguments: "[ARGS]...",
        about: "the same on an emulated s390x",
        run: emulate::big_endian,
    },
    Task {
        name: "test-wasm",
        arguments: "[ARGS]...",
        about: "the same in Node, with WebAssembly SIMD",
        run: emulate::wasm,
    },
    Task {
        name: "test-oldest",
        arguments: "[ARGS]...",
        about: "the same with the oldest supported Rust, and without default features",
        run: portability::test_oldest,
    },
    Task {
        name: "check-desktops",
        arguments: "[ARGS]...",
        about: "run `cargo check ARGS` on the libraries for Windows and macOS",
        run: portability::check_desktops,
    },
    Task {
        name: "build-cortex-m4",
        arguments: "[ARGS]...",
        about: "run `cargo build ARGS` on the libraries for a microcontroller",
        run: portability::build_cortex_m4,
    },
];

fn main() -> ExitCode {
    let arguments: Vec<OsString> = env::args_os().skip(1).collect();
    match dispatch(&arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn dispatch(arguments: &[OsString]) -> Result<()> {
    let Some((name, arguments)) = arguments.split_first() else {
        bail!("no task given\n\n{}", usage());
    };
    if ["help", "--help", "-h"].iter().any(|help| name == help) {
        println!("{}", usage());
        return Ok(());
    }
    match TASKS.iter().find(|task| name == task.name) {
        Some(task) => (task.run)(arguments),
        None => bail!("unknown task `{}`\n\n{}", name.display(), usage()),
    }
}

fn usage() -> String {
    let lines = TASKS.iter().map(|task| {
        let call = format!("{} {}", task.name, task.arguments);
        let gap = if call.len() < 24 { String::new() } else { format!("\n{:26}", "") };
        format!("  {call:<24}{gap}{}", task.about)
    });
    format!("usage: cargo xtask TASK\n\n{}", Vec::from_iter(lines).join("\n"))
}

/// The benchmarks and `verify` share a workspace of their own, which keeps the peers out of every
/// other build.
fn run_from_benches(program: &str, arguments: &[OsString]) -> Result<()> {
    let status = xtask::cargo("run")
        .args(["--release", "--manifest-path", "benches/Cargo.toml"])
        .args(["--bin", program, "--"])
        .args(arguments)
        .status()?;
    ensure!(status.success(), "{program} failed");
    Ok(())
}
