//! Our side of a row as it is at another commit.
//!
//! This program is [built](backport) on that commit, and [serves](serve) one row: it reads the
//! length of a turn as a line, and answers with a line of JSON.

use std::io::{self, BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::backport;
use crate::side::{Sample, Side, Turn};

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

    /// Builds the program for a revision.
    pub fn of(revision: &str) -> Result<Self> {
        let hash = backport::resolve(revision)?;
        let (name, tree) = (&hash[..7], xtask::target_dir().join("against").join(&hash));
        eprintln!("Building the benchmarks on the libraries of {name}.");
        Self::new(name, backport::build(&hash, &tree)?, tree.join("target"))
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
