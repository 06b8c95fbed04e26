//! Builds a program of `drivers/` and talks to it. `drivers/wire.h` defines the protocol.
//!
//! Peers in C and C++ run in processes of their own, so no `unsafe` is needed to call them.
//! They time themselves, so the pipe is not counted against them.

use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};

use super::Missing;

/// A driver in C or C++, and the library that it calls.
pub(super) struct Source {
    pub file: &'static str,
    pub compiler: &'static str,
    pub header: &'static str,
    pub link: &'static [&'static str],
    pub missing: Missing,
}

impl Source {
    /// Compiles the driver, once in a run, and starts it.
    pub fn start(&self) -> Result<Driver> {
        static BUILT: Mutex<Vec<&str>> = Mutex::new(Vec::new());
        let program = build_dir().join(self.file).with_extension("");
        let mut built = BUILT.lock().expect("no build panics");
        if !built.contains(&self.file) {
            self.compile(&program)?;
            built.push(self.file);
        }
        Driver::start(&program)
    }

    fn compile(&self, program: &Path) -> Result<()> {
        // Only a header that cannot be found means "missing". Other failures show as they are.
        let mut probe = Command::new(self.compiler);
        probe.args(["-E", "-include", self.header, "-x"]);
        probe.arg(if self.compiler == "cc" { "c" } else { "c++" });
        if xtask::output(probe.arg("/dev/null")).is_err() {
            return Err(self.missing.into());
        }
        fs::create_dir_all(build_dir())?;
        let source = xtask::root().join("benches/drivers").join(self.file);
        let mut compile = Command::new(self.compiler);
        compile.arg("-O2").arg(source).arg("-o").arg(program);
        xtask::output(compile.args(self.link)).map(drop)
    }
}

/// Where drivers are built.
pub(super) fn build_dir() -> PathBuf {
    xtask::target_dir().join("drivers")
}

/// A running driver.
pub(super) struct Driver(Child);

impl Driver {
    pub fn start(program: &Path) -> Result<Self> {
        let mut command = Command::new(program);
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        Ok(Self(child.with_context(|| format!("cannot start {}", program.display()))?))
    }

    /// Sends a request and returns the time that starts its reply.
    pub fn request(&mut self, frames: &[&[u8]]) -> Result<Duration> {
        let input = self.0.stdin.as_mut().expect("the input is piped");
        for frame in frames {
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
