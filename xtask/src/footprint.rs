//! What depending on us costs a program: the time of its build, and its size.
//!
//! The programs are those of `tests/verify/examples/`. They are built in a package of their own, so
//! with Cargo's default profiles and with default features.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use anyhow::{Context, Result};

use crate::{cargo, output, root, target_dir};

/// The program that decodes a QR block.
pub const QR_BLOCK: &str = "qr_block";
/// The program that encodes and recovers shards.
pub const SHARDS: &str = "shards";
/// The same with `reed-solomon-simd`.
pub const PEER_SHARDS: &str = "shards_simd";

/// The program that sizes are counted from.
const EMPTY: &str = "empty";

/// One of Cargo's default profiles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Profile {
    /// `cargo build`
    Debug,
    /// `cargo build --release`
    Release,
}

impl Profile {
    /// The name of its directory.
    pub fn name(self) -> &'static str {
        match self {
            Self::Debug => "debug",
            Self::Release => "release",
        }
    }
}

/// A user's package, under `target/footprint/`.
#[derive(Debug)]
pub struct Package {
    directory: PathBuf,
    /// Flags for the compiler. There are none at first, whatever the environment says.
    pub rustflags: &'static str,
}

impl Package {
    /// A package called `name` that depends on some `crates` of a checkout.
    pub fn using(name: &str, checkout: &Path, crates: &[&str]) -> Result<Self> {
        let line =
            |name| format!("{name} = {{ path = {:?} }}\n", checkout.join("crates").join(name));
        Self::new(name, checkout, &String::from_iter(crates.iter().map(line)))
    }

    /// A package that depends on `reed-solomon-simd`.
    pub fn peer() -> Result<Self> {
        Self::new("peer", root(), "reed-solomon-simd = \"3\"\n")
    }

    fn new(name: &str, checkout: &Path, dependencies: &str) -> Result<Self> {
        let directory = target_dir().join("footprint").join(name);
        let programs = directory.join("src/bin");
        fs::create_dir_all(&programs)?;
        let package = "[package]\nname = \"user\"\nedition = \"2024\"\n\n[workspace]\n";
        fs::write(
            directory.join("Cargo.toml"),
            format!("{package}\n[dependencies]\n{dependencies}"),
        )?;
        fs::copy(checkout.join("Cargo.lock"), directory.join("Cargo.lock"))?;
        for file in fs::read_dir(root().join("tests/verify/examples"))? {
            let file = file?;
            fs::copy(file.path(), programs.join(file.file_name()))?;
        }
        fs::write(programs.join(EMPTY).with_extension("rs"), "fn main() { println!(\"ok\"); }\n")?;
        let package = Self { directory, rustflags: "" };
        output(package.isolate(&mut cargo("fetch")))?;
        Ok(package)
    }

    /// Builds a program from nothing, and returns the CPU time that it took.
    pub fn cold_build(&self, program: &str, profile: Profile) -> Result<Duration> {
        output(self.isolate(&mut cargo("clean")))?;
        // The last line of `times` is the user and the system time of the shell's children.
        let (build, mut shell) = (cargo_build(program, profile), Command::new("sh"));
        shell.args(["-c", "\"$@\" && times", "sh"]).arg(build.get_program()).args(build.get_args());
        let times = output(self.isolate(&mut shell).env("LC_ALL", "C"))?;
        cpu_time(&times).with_context(|| format!("`times` printed {times:?}"))
    }

    /// Builds a program and runs it, which must succeed. Returns its path.
    pub fn run(&self, program: &str, profile: Profile) -> Result<PathBuf> {
        output(self.isolate(&mut cargo_build(program, profile)))?;
        let path = self.directory.join("target").join(profile.name()).join(program);
        output(&mut Command::new(&path))?;
        Ok(path)
    }

    /// The bytes by which a program is larger than an empty one, both stripped.
    pub fn gained_bytes(&self, program: &str) -> Result<u64> {
        let size = |program| -> Result<u64> {
            let (path, stripped) =
                (self.run(program, Profile::Release)?, self.directory.join("stripped"));
            output(Command::new("strip").arg("-o").arg(&stripped).arg(path))?;
            Ok(fs::metadata(stripped)?.len())
        };
        Ok(size(program)?.saturating_sub(size(EMPTY)?))
    }

    /// The libraries that the release build of a program is linked with.
    pub fn libraries(&self, program: &str) -> Result<Vec<PathBuf>> {
        let mut build = cargo_build(program, Profile::Release);
        let messages = output(self.isolate(build.arg("--message-format=json")))?;
        Ok(messages.split('"').filter(|text| text.ends_with(".rlib")).map(PathBuf::from).collect())
    }

    /// Runs a command in the package, without the settings that would change its build.
    fn isolate<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        let settings = ["CARGO_PROFILE_", "CARGO_INCREMENTAL", "CARGO_ENCODED_", "RUSTC_WRAPPER"];
        for (name, _) in env::vars_os() {
            if settings.iter().any(|start| name.to_string_lossy().starts_with(start)) {
                command.env_remove(name);
            }
        }
        command.env("RUSTFLAGS", self.rustflags);
        command.env("CARGO_TARGET_DIR", self.directory.join("target")).current_dir(&self.directory)
    }
}

fn cargo_build(program: &str, profile: Profile) -> Command {
    let mut build = cargo("build");
    build.args(["--bin", program]).args((profile == Profile::Release).then_some("--release"));
    build
}

/// The sum of a last line such as `1m2.5s 0m0.25s`.
fn cpu_time(times: &str) -> Option<Duration> {
    let time = |text: &str| {
        let (minutes, seconds) = text.strip_suffix('s')?.split_once('m')?;
        let seconds = 60.0 * minutes.parse::<f64>().ok()? + seconds.parse::<f64>().ok()?;
        Duration::try_from_secs_f64(seconds).ok()
    };
    let (user, system) = times.lines().last()?.split_once(' ')?;
    Some(time(user)? + time(system)?)
}

#[test]
fn the_time_is_that_of_the_children() {
    let times = "0m9.0s 0m9.0s\n1m2.500000s 0m0.250000s\n";
    assert_eq!(cpu_time(times), Some(Duration::from_millis(62_750)));
    assert_eq!(cpu_time("1m2.5s"), None);
}
