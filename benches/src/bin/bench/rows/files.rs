//! `rsfec` against `par2cmdline-turbo`: 256 MiB at 10%, one thread each.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Duration;

use anyhow::{Result, ensure};
use rand::{Rng, RngExt};
use rs_benches::peers::Peer;
use rs_benches::peers::par2::Par2;
use rs_benches::{Random, fixed_random, positions};
use tempfile::TempDir;

use crate::measure::{Row, Sample, Side, Target, timed};

const SIZE: usize = 256 << 20;
const NAME: &str = "data";
/// The exit code of both tools for damage that is beyond repair.
const BEYOND_REPAIR: i32 = 2;

pub fn rows() -> Vec<Row> {
    let row = |name, damage: Option<Damage>, target| {
        let ours = Side::ours(move || Tool::rsfec()?.runner(damage));
        let peer = Side::peer(Peer::Par2, move || Tool::par2()?.runner(damage));
        Row::new(name, ours, peer, target)
    };
    vec![
        row("rsfec/protect", None, Target::Faster(3.0)),
        row("rsfec/repair-run", Some(Damage::Run), Target::Faster(3.0)),
        row("rsfec/repair-scattered", Some(Damage::Scattered), Target::None),
    ]
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Damage {
    /// 8% of the file overwritten in one piece.
    Run,
    /// 1% of all bytes changed, in the file and in what protects it.
    Scattered,
}

impl Damage {
    fn inflict(self, rng: &mut Random, bytes: &mut [u8], is_data: bool) {
        match self {
            Self::Run if is_data => rng.fill_bytes(&mut bytes[SIZE / 3..][..SIZE * 8 / 100]),
            Self::Run => {}
            Self::Scattered => {
                for i in positions(rng, bytes.len(), bytes.len() / 100) {
                    bytes[i] ^= rng.random_range(1..=u8::MAX);
                }
            }
        }
    }
}

/// A program and its command lines, which run in the directory of the file.
struct Tool {
    program: PathBuf,
    protect: &'static [&'static str],
    verify: &'static [&'static str],
    repair: &'static [&'static str],
    /// The exit codes that say that the damage is too much for it.
    gives_up: &'static [i32],
}

impl Tool {
    fn rsfec() -> Result<Self> {
        Ok(Self {
            program: super::build("crates/rs-cli/Cargo.toml", "rsfec")?,
            protect: &["protect", "--threads", "1", "--redundancy", "10", NAME],
            verify: &["verify", NAME],
            repair: &["repair", "--threads", "1", NAME],
            gives_up: &[BEYOND_REPAIR],
        })
    }

    fn par2() -> Result<Self> {
        Ok(Self {
            program: Par2::find()?.program,
            protect: &["create", "-q", "-t1", "-T1", "-r10", NAME],
            verify: &["verify", "-q", "data.par2"],
            repair: &["repair", "-q", "-t1", "-T1", "data.par2"],
            // It exits with 4 or 6 when its own description of the file is destroyed.
            gives_up: &[BEYOND_REPAIR, 4, 6],
        })
    }

    /// Times the repair of `damage`, or without any the protection.
    fn runner(self, damage: Option<Damage>) -> Result<impl FnMut() -> Result<Sample> + use<>> {
        let mut data = vec![0; SIZE];
        fixed_random().fill_bytes(&mut data);
        Ok(move || {
            let directory = TempDir::new()?;
            let file = directory.path().join(NAME);
            write_through(File::create(&file)?, &data)?;
            let protecting = self.succeed(self.protect, directory.path())?;
            match damage {
                Some(damage) => self.repair(damage, directory.path(), &data),
                None => {
                    self.succeed(self.verify, directory.path())?;
                    let sizes = files(directory.path())?.into_iter().map(fs::metadata);
                    let total = sizes.map(|m| Ok(m?.len())).sum::<Result<u64>>()?;
                    let added = 100.0 * (total as f64 / SIZE as f64 - 1.0);
                    Ok(Sample { remark: Some(format!("adds {added:.1}%")), ..protecting.into() })
                }
            }
        })
    }

    fn repair(&self, damage: Damage, directory: &Path, data: &[u8]) -> Result<Sample> {
        let mut rng = fixed_random();
        for path in files(directory)? {
            let mut bytes = fs::read(&path)?;
            damage.inflict(&mut rng, &mut bytes, path.ends_with(NAME));
            // Rot leaves the modification time alone.
            let modified = fs::metadata(&path)?.modified()?;
            write_through(File::options().write(true).open(&path)?, &bytes)?
                .set_modified(modified)?;
        }
        let (output, time) = self.call(self.repair, directory)?;
        let gave_up = damage == Damage::Scattered
            && (output.status.code()).is_some_and(|code| self.gives_up.contains(&code));
        if !gave_up {
            succeeded(&output)?;
            let repaired = fs::read(directory.join(NAME))?;
            ensure!(repaired == data, "the repaired file is wrong");
        }
        let outcome = if gave_up { "beyond repair" } else { "repaired" };
        Ok(Sample { time, remark: (damage == Damage::Scattered).then(|| outcome.into()), gave_up })
    }

    fn call(&self, arguments: &[&str], directory: &Path) -> Result<(Output, Duration)> {
        let mut command = Command::new(&self.program);
        command.args(arguments).current_dir(directory);
        let (output, time) = timed(|| command.output());
        Ok((output?, time))
    }

    fn succeed(&self, arguments: &[&str], directory: &Path) -> Result<Duration> {
        let (output, time) = self.call(arguments, directory)?;
        succeeded(&output).map(|()| time)
    }
}

fn succeeded(output: &Output) -> Result<()> {
    let message = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{}: {message}", output.status);
    Ok(())
}

/// Waits for the disk, so that a tool's own flush does not pay for the benchmark's writes.
fn write_through(mut file: File, bytes: &[u8]) -> Result<File> {
    file.write_all(bytes)?;
    file.sync_all()?;
    Ok(file)
}

fn files(directory: &Path) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(directory)?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}
