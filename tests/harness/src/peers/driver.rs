//! Builds a program of `drivers/` and talks to it. `drivers/wire.h` defines the protocol.
//!
//! Peers in C, C++ and Python run in processes of their own, so no `unsafe` is needed to call them.
//! They time themselves, so the pipe is not counted against them.

use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};

use super::peer::{Missing, home};
use crate::products::make_once;

/// A driver in C or C++.
pub(super) struct Source {
    pub file: &'static str,
    /// A header that is there if the peer is installed.
    pub header: &'static str,
    pub missing: Missing,
}

impl Source {
    /// Compiles the driver as the program `name`, once in a run, and returns a command for it.
    pub fn build(&self, name: &str, flags: &[impl AsRef<str>]) -> Result<Command> {
        let program = make_once(home().join(name), |program| self.compile(program, flags))?;
        let mut command = Command::new(program);
        // Cargo sets this, and its directories may hold a library of ours with a peer's name.
        command.env_remove("LD_LIBRARY_PATH");
        Ok(command)
    }

    fn compile(&self, program: &Path, flags: &[impl AsRef<str>]) -> Result<()> {
        let (compiler, language) =
            if self.file.ends_with(".c") { ("cc", "c") } else { ("c++", "c++") };
        let flags = || flags.iter().map(AsRef::as_ref);
        // Only a header that cannot be found means "missing". Other failures show as they are.
        let mut probe = Command::new(compiler);
        probe.args(flags().filter(|flag| flag.starts_with("-I")));
        probe.args(["-E", "-include", self.header, "-x", language, "/dev/null"]);
        xtask::output(&mut probe).map_err(|_| self.missing)?;

        fs::create_dir_all(home())?;
        // Another process may be running the old program, so it is replaced and not overwritten.
        let staged = program.with_extension(std::process::id().to_string());
        let mut compile = Command::new(compiler);
        compile.arg("-O2").arg(source(self.file)).arg("-o").arg(&staged);
        xtask::output(compile.args(flags()))?;
        Ok(fs::rename(staged, program)?)
    }
}

/// The path of a file of `drivers/`.
pub(super) fn source(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("drivers").join(file)
}

/// A running driver.
pub(super) struct Driver(Child);

impl Driver {
    pub fn start(mut command: Command) -> Result<Self> {
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        Ok(Self(child.with_context(|| format!("cannot start {command:?}"))?))
    }

    /// Sends a request and returns the time that starts its reply.
    pub fn request(&mut self, frames: &[impl AsRef<[u8]>]) -> Result<Duration> {
        let input = self.0.stdin.as_mut().expect("the input is piped");
        for frame in frames.iter().map(AsRef::as_ref) {
            let length = u32::try_from(frame.len())?.to_ne_bytes();
            (input.write_all(&length))
                .and_then(|()| input.write_all(frame))
                .context("the peer's driver has stopped")?;
        }
        let time = self.bytes()?.try_into();
        let time = time.map_err(|_| anyhow!("the peer's reply does not start with a time"))?;
        Ok(Duration::from_nanos(u64::from_ne_bytes(time)))
    }

    /// The next frame of the reply.
    pub fn bytes(&mut self) -> Result<Vec<u8>> {
        let output = self.0.stdout.as_mut().expect("the output is piped");
        let mut length = [0; 4];
        (output.read_exact(&mut length)).context("the peer's driver has stopped")?;
        let mut frame = vec![0; u32::from_ne_bytes(length) as usize];
        (output.read_exact(&mut frame)).context("the peer's reply is cut short")?;
        Ok(frame)
    }

    /// The next frame of the reply, as 32-bit values.
    pub fn values(&mut self) -> Result<Vec<u32>> {
        let frame = self.bytes()?;
        let (values, rest) = frame.as_chunks();
        ensure!(rest.is_empty(), "the peer's reply ends inside a value");
        Ok(values.iter().copied().map(u32::from_ne_bytes).collect())
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        // With both pipes closed the driver exits, whether it is reading or writing.
        drop(self.0.stdout.take());
        let _ = self.0.wait();
    }
}

/// A frame of 32-bit values.
pub(super) fn frame(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|v| v.to_ne_bytes()).collect()
}
