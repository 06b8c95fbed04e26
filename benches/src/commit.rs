//! Our side of a row as it is at another commit.
//!
//! That commit's files are unpacked under `target/against/`, with today's benchmarks in place of
//! its own. So the very same rows are built on its libraries and its `rsfec`. The resulting program
//! [serves](serve) one row: it reads the length of a turn as a line, and answers with a line of
//! JSON.

use std::fs;
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::Mutex;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use rs_harness::peers::{Missing, Peer};
use rs_harness::products;

use crate::side::{Sample, Side, Turn};

/// The release that targets are stated against.
const RELEASE: &str = "bd28fc0";

/// The directories of this workspace.
const BENCHMARKS: [&str; 3] = ["benches", "tests/harness", "tests/verify"];

/// Each feature of `Cargo.toml`, and a text that is in `crates/` at the commits that can have it.
const FEATURES: [(&str, &str); 9] = [
    ("batches", "pub fn decode_batch"),
    ("solvers", "pub fn with_solver"),
    ("generalized", "pub fn generalized"),
    ("formats", "pub fn with_format"),
    ("joint-repair", "pub fn repair_jointly"),
    ("factoring", "pub fn minimal_polynomial("),
    ("c", "int decode_rs_ccsds("),
    ("python", "class RSCodec"),
    ("folders", "--recursive"),
];

/// This program, as built on the libraries of some commit.
#[derive(Clone)]
pub struct Build {
    /// The commit's short hash.
    pub name: String,
    program: PathBuf,
    target_dir: PathBuf,
    rows: Vec<String>,
}

impl Build {
    /// The running program.
    pub fn current() -> Result<Self> {
        Self::new("the checkout", std::env::current_exe()?, xtask::target_dir())
    }

    /// Builds the program for a revision, once in a run.
    pub fn of(revision: &str) -> Result<Self> {
        static BUILT: Mutex<Vec<Build>> = Mutex::new(Vec::new());
        let hash = resolve(revision).with_context(|| format!("`{revision}` is not a commit"))?;
        let name = &hash[..RELEASE.len()];
        let tree = xtask::target_dir().join("against").join(&hash);
        let target_dir = tree.join("target");
        let mut built = BUILT.lock().expect("no build panics");
        if let Some(build) = built.iter().find(|build| build.target_dir == target_dir) {
            return Ok(build.clone());
        }

        eprintln!("Building the benchmarks on the libraries of {name}.");
        unpack(&hash, &tree)?;
        copy_benchmarks(&tree)?;
        let mut cargo = xtask::cargo("build");
        cargo.current_dir(tree.join("benches")).env("CARGO_TARGET_DIR", &target_dir);
        cargo.args(["--release", "--package", "rs-benches", "--bin", "bench"]);
        cargo.args(["--no-default-features", "--features", &features(&hash).join(",")]);
        let build = Self::new(name, products::executable(cargo)?, target_dir)?;
        built.push(build.clone());
        Ok(build)
    }

    fn new(name: &str, program: PathBuf, target_dir: PathBuf) -> Result<Self> {
        let list = xtask::output(Command::new(&program).arg("--list"))?;
        let rows = list.lines().map(String::from).collect();
        Ok(Self { name: name.into(), program, target_dir, rows })
    }

    /// Whether the commit can run a row.
    pub fn has(&self, row: &str) -> bool {
        self.rows.iter().any(|name| name == row)
    }

    /// Prepares our side of a row in a process of its own.
    pub fn start(&self, row: &str) -> Result<Turn> {
        let mut command = Command::new(&self.program);
        command.args(["--serve", row]).env("CARGO_TARGET_DIR", &self.target_dir);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let answers = BufReader::new(child.stdout.take().expect("the output is piped"));
        let mut server = Server { child, answers };
        let name = self.name.clone();
        let failed = move || format!("the row fails at {name}");
        server.answer().with_context(&failed)?;
        Ok(Box::new(move |turn| server.take_turn(turn).with_context(&failed)))
    }
}

/// Our side of a row as it is in the release.
pub fn release(row: &str) -> Side {
    let row = row.to_owned();
    let side = Side::in_turns(move || {
        resolve(RELEASE)
            .map_err(|_| Missing { name: "The release", install: "git fetch --unshallow" })?;
        Build::of(RELEASE)?.start(&row)
    });
    side.of(Peer { name: "the release", version: || Some(RELEASE.into()) })
}

/// Prepares a side, says so with an empty line, and takes turns until the input ends.
pub fn serve(side: &Side) -> Result<()> {
    let mut take_turn = (side.prepare)()?;
    println!();
    for line in io::stdin().lines() {
        let Sample { seconds, remark, gave_up } = take_turn(Duration::from_nanos(line?.parse()?))?;
        println!("{}", serde_json::to_string(&(seconds, remark, gave_up))?);
    }
    Ok(())
}

/// A process that is in [`serve`].
struct Server {
    child: Child,
    answers: BufReader<ChildStdout>,
}

impl Server {
    fn take_turn(&mut self, turn: Duration) -> Result<Sample> {
        writeln!(self.child.stdin.as_ref().expect("the input is piped"), "{}", turn.as_nanos())?;
        let (seconds, remark, gave_up) = serde_json::from_str(&self.answer()?)?;
        Ok(Sample { seconds, remark, gave_up })
    }

    fn answer(&mut self) -> Result<String> {
        let mut line = String::new();
        ensure!(self.answers.read_line(&mut line)? > 0, "its process has stopped");
        Ok(line)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // Waiting closes the input, which ends the process.
        let _ = self.child.wait();
    }
}

fn git(arguments: &[&str]) -> Result<String> {
    xtask::output(Command::new("git").current_dir(xtask::root()).args(arguments))
}

fn resolve(revision: &str) -> Result<String> {
    let commit = format!("{revision}^{{commit}}");
    Ok(git(&["rev-parse", "--verify", "--end-of-options", &commit])?.trim().into())
}

fn features(hash: &str) -> Vec<&'static str> {
    let has = |text| {
        git(&["grep", "--quiet", "--fixed-strings", "-e", text, hash, "--", "crates"]).is_ok()
    };
    FEATURES.into_iter().filter(|&(_, text)| has(text)).map(|(feature, _)| feature).collect()
}

/// Writes a commit's files but for its benchmarks into `tree`, unless an earlier run has.
fn unpack(hash: &str, tree: &Path) -> Result<()> {
    if tree.exists() {
        return Ok(());
    }
    let parent = tree.parent().expect("the tree is under `target`");
    fs::create_dir_all(parent)?;
    let staged = tempfile::tempdir_in(parent)?;
    let tar = tempfile::NamedTempFile::new()?;
    let mut archive = Command::new("git");
    archive.current_dir(xtask::root()).args(["archive", "--output"]).arg(tar.path()).arg(hash);
    xtask::output(archive.args(BENCHMARKS.map(|directory| format!(":(exclude){directory}"))))?;
    xtask::output(Command::new("tar").arg("-xf").arg(tar.path()).current_dir(&staged))?;
    Ok(fs::rename(staged.keep(), tree)?)
}

/// Gives the tree our benchmarks. A file that is already right is left alone, so Cargo rebuilds no
/// more than it must.
fn copy_benchmarks(tree: &Path) -> Result<()> {
    let list = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
    for file in git(&[&list[..], &BENCHMARKS].concat())?.split_terminator('\0') {
        // The list includes files whose deletion is not yet committed.
        let Ok(contents) = fs::read(xtask::root().join(file)) else { continue };
        let copy = tree.join(file);
        if !fs::read(&copy).is_ok_and(|old| old == contents) {
            fs::create_dir_all(copy.parent().expect("the file is in a directory"))?;
            fs::write(copy, contents)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Otherwise a renamed call would silently drop rows from later comparisons.
    #[test]
    fn every_default_feature_is_recognised_in_the_checkout() {
        let manifest = include_str!("../Cargo.toml");
        let defaults = manifest.split_once("\ndefault = [").unwrap().1.split_once(']').unwrap().0;
        for feature in defaults.split('"').skip(1).step_by(2) {
            let (_, text) = FEATURES.into_iter().find(|&(name, _)| name == feature).unwrap();
            let mut grep = Command::new("grep");
            grep.args(["-rqIF", "--exclude-dir=target", "-e", text])
                .arg(xtask::root().join("crates"));
            assert!(grep.status().unwrap().success(), "{feature}: `{text}` is gone");
        }
    }
}
