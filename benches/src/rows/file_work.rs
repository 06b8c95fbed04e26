//! Sides that run a command on files.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::{Duration, SystemTime};

use anyhow::{Result, ensure};
use rand::{Rng, RngExt};
use rs_harness::peers::par2;
use rs_harness::products;
use rs_harness::random::{Random, fixed_random, positions};
use tempfile::TempDir;

use crate::side::{Sample, Side, timed};

const SIZE: usize = 256 << 20;
const NAME: &str = "data";
/// The exit code of both tools for damage that is beyond repair.
const BEYOND_REPAIR: i32 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Damage {
    /// 8% of the file overwritten in one piece.
    Run,
    /// 1% of all bytes changed, in the file and in what protects it.
    Scattered,
}

impl Damage {
    fn inflict(self, rng: &mut Random, file: &mut Saved) {
        let bytes = &mut file.bytes;
        match self {
            Self::Run if file.path.ends_with(NAME) => {
                rng.fill_bytes(&mut bytes[SIZE / 3..][..SIZE * 8 / 100])
            }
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
#[derive(Clone, Copy)]
pub struct Tool {
    program: fn() -> Result<PathBuf>,
    protect: &'static [&'static str],
    verify: &'static [&'static str],
    repair: &'static [&'static str],
    /// The exit codes that say that the damage is too much for it.
    gives_up: &'static [i32],
}

impl Tool {
    pub const RSFEC: Self = Self {
        program: products::rsfec,
        protect: &["protect", "--threads", "1", "--redundancy", "10", NAME],
        verify: &["verify", NAME],
        repair: &["repair", "--threads", "1", NAME],
        gives_up: &[BEYOND_REPAIR],
    };

    pub const PAR2: Self = Self {
        program: par2::program,
        protect: &["create", "-q", "-t1", "-T1", "-r10", NAME],
        verify: &["verify", "-q", "data.par2"],
        repair: &["repair", "-q", "-t1", "-T1", "data.par2"],
        // It exits with 4 or 6 when its own description of the file is destroyed.
        gives_up: &[BEYOND_REPAIR, 4, 6],
    };

    /// Protects 256 MiB at 10%.
    pub fn protecting(self) -> Side {
        Side::new(move || {
            let (folder, _) = self.with_data()?;
            Ok(move || {
                let time = folder.succeed(self.protect)?;
                folder.succeed(self.verify)?;
                let mut added = 0;
                for path in folder.files()?.iter().filter(|path| !path.ends_with(NAME)) {
                    added += fs::metadata(path)?.len();
                    fs::remove_file(path)?;
                }
                let remark = format!("adds {:.1}%", 100.0 * added as f64 / SIZE as f64);
                Ok(Sample { remark: Some(remark), ..time.into() })
            })
        })
    }

    /// Repairs that file.
    pub fn repairing(self, damage: Damage) -> Side {
        Side::new(move || {
            let (folder, data) = self.with_data()?;
            folder.succeed(self.protect)?;
            let mut files: Vec<Saved> =
                folder.files()?.into_iter().map(Saved::read).collect::<Result<_>>()?;
            let mut rng = fixed_random();
            files.iter_mut().for_each(|file| damage.inflict(&mut rng, file));
            Ok(move || {
                folder.files()?.iter().try_for_each(fs::remove_file)?;
                files.iter().try_for_each(Saved::write)?;
                let (output, time) = folder.call(self.repair)?;
                let may_give_up = damage == Damage::Scattered;
                let gave_up = may_give_up
                    && output.status.code().is_some_and(|code| self.gives_up.contains(&code));
                if !gave_up {
                    succeeded(&output)?;
                    ensure!(
                        fs::read(folder.path().join(NAME))? == data,
                        "the repaired file is wrong"
                    );
                }
                let remark =
                    may_give_up.then(|| if gave_up { "beyond repair" } else { "repaired" }.into());
                Ok(Sample { remark, gave_up, ..time.into() })
            })
        })
    }

    fn with_data(self) -> Result<(Folder, Vec<u8>)> {
        let folder = Folder::new((self.program)()?)?;
        let mut bytes = vec![0; SIZE];
        fixed_random().fill_bytes(&mut bytes);
        let file = Saved { path: folder.path().join(NAME), bytes, modified: SystemTime::now() };
        file.write()?;
        Ok((folder, file.bytes))
    }
}

/// A file in memory. Rot leaves the modification time alone, so that is kept too.
struct Saved {
    path: PathBuf,
    bytes: Vec<u8>,
    modified: SystemTime,
}

impl Saved {
    fn read(path: PathBuf) -> Result<Self> {
        Ok(Self { bytes: fs::read(&path)?, modified: fs::metadata(&path)?.modified()?, path })
    }

    /// Waits for the disk, so that a tool's own flush does not pay for the benchmark's writes.
    fn write(&self) -> Result<()> {
        let mut file = File::create(&self.path)?;
        file.write_all(&self.bytes)?;
        file.set_modified(self.modified)?;
        Ok(file.sync_all()?)
    }
}

/// A temporary directory, and a program that runs in it.
pub struct Folder {
    directory: TempDir,
    program: PathBuf,
}

impl Folder {
    pub fn new(program: PathBuf) -> Result<Self> {
        Ok(Self { directory: TempDir::new()?, program })
    }

    pub fn path(&self) -> &Path {
        self.directory.path()
    }

    /// Runs the program, which must succeed, and returns its time.
    pub fn succeed(&self, arguments: &[&str]) -> Result<Duration> {
        let (output, time) = self.call(arguments)?;
        succeeded(&output).map(|()| time)
    }

    pub fn call(&self, arguments: &[&str]) -> Result<(Output, Duration)> {
        let mut command = Command::new(&self.program);
        command.args(arguments).current_dir(self.path());
        let (output, time) = timed(|| command.output());
        Ok((output?, time))
    }

    fn files(&self) -> Result<Vec<PathBuf>> {
        let entries = fs::read_dir(self.path())?.map(|entry| Ok(entry?.path()));
        let mut paths = entries.collect::<Result<Vec<_>>>()?;
        paths.sort();
        Ok(paths)
    }
}

fn succeeded(output: &Output) -> Result<()> {
    let message = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{}: {message}", output.status);
    Ok(())
}
