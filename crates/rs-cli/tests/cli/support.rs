//! A scratch directory in which to run `rsfec`, and ways to damage bytes.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::SystemTime;

use fastrand::Rng;
use serde_json::Value;
use tempfile::TempDir;

pub const KIB: usize = 1 << 10;
pub const MIB: usize = 1 << 20;
/// A shard length that one thread takes in two bands.
pub const TWO_BANDS: usize = 20 * KIB;
const RSFEC: &str = env!("CARGO_BIN_EXE_rsfec");

pub struct Dir(TempDir);

impl Dir {
    pub fn new() -> Self {
        Self(TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap())
    }

    /// A directory with `len` random bytes in `f`, protected at 10%; then both files' contents.
    pub fn protected(len: usize) -> (Self, Vec<u8>, Vec<u8>) {
        let dir = Self::new();
        let file = dir.protect("f", len as u64, len);
        let sidecar = dir.read("f.rsfec");
        (dir, file, sidecar)
    }

    pub fn protect(&self, name: &str, seed: u64, len: usize) -> Vec<u8> {
        let file = random(seed, len);
        self.write(name, &file);
        self.run(0, &["protect", name]);
        file
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: &[u8]) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    /// Gives a file another modification time.
    pub fn touch(&self, name: &str) {
        File::open(self.path(name)).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    }

    pub fn set_mode(&self, name: &str, mode: u32) {
        fs::set_permissions(self.path(name), Permissions::from_mode(mode)).unwrap();
    }

    pub fn rename(&self, from: &str, to: &str) {
        fs::rename(self.path(from), self.path(to)).unwrap();
    }

    pub fn remove(&self, name: &str) {
        fs::remove_file(self.path(name)).unwrap();
    }

    pub fn mode(&self, name: &str) -> u32 {
        self.path(name).metadata().unwrap().mode() & 0o7777
    }

    /// Changes a file as bit rot does, leaving its modification time alone.
    pub fn rot(&self, name: impl AsRef<Path>, change: impl FnOnce(&mut Vec<u8>)) {
        let path = self.path(&name);
        let modified = path.metadata().unwrap().modified().unwrap();
        let mut bytes = self.read(&name);
        change(&mut bytes);
        self.write(&name, &bytes);
        File::open(path).unwrap().set_modified(modified).unwrap();
    }

    #[track_caller]
    pub fn assert_holds(&self, name: impl AsRef<Path>, bytes: &[u8]) {
        assert!(self.read(&name) == bytes, "{:?} has other contents", name.as_ref());
    }

    pub fn names(&self) -> Vec<OsString> {
        let mut names: Vec<_> =
            fs::read_dir(self.0.path()).unwrap().map(|e| e.unwrap().file_name()).collect();
        names.sort();
        names
    }

    /// Every file's name and hash.
    pub fn snapshot(&self) -> BTreeMap<OsString, String> {
        let hash = |name: &OsString| blake3::hash(&self.read(name)).to_string();
        self.names().into_iter().map(|name| (name.clone(), hash(&name))).collect()
    }

    pub fn command(&self, args: &[impl AsRef<OsStr>]) -> Command {
        let mut command = Command::new(RSFEC);
        command.args(args).current_dir(self.0.path());
        command
    }

    /// `rsfec` as a shell starts it after `setup`.
    pub fn command_after(&self, setup: &str, args: &[&str]) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", &format!("{setup}; exec \"$0\" \"$@\""), RSFEC]);
        command.args(args).current_dir(self.0.path());
        command
    }

    pub fn run_after(&self, setup: &str, args: &[&str]) -> Output {
        self.command_after(setup, args).output().unwrap()
    }

    /// Runs `rsfec`, checks its exit code, and returns all that it printed.
    #[track_caller]
    pub fn run(&self, code: i32, args: &[impl AsRef<OsStr>]) -> String {
        expect(code, self.command(args).output().unwrap())
    }

    /// Runs `rsfec --json` on one file.
    #[track_caller]
    pub fn json(&self, code: i32, args: &[&str]) -> Value {
        serde_json::from_str(&self.run(code, &[args, &["--json"]].concat())).unwrap()
    }
}

/// For each file of a run with `--json`, its name and its status or kind of error.
#[track_caller]
pub fn statuses(dir: &Dir, code: i32, args: &[&str]) -> Vec<String> {
    let output = dir.command(args).arg("--json").output().unwrap();
    assert_eq!(output.status.code(), Some(code), "{output:?}");
    let objects = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
    let describe = |o: Value| {
        let status = ["reason", "error", "status"].iter().find_map(|&key| o[key].as_str());
        format!("{} {}", o["file"].as_str().unwrap(), status.unwrap())
    };
    objects.map(|object| describe(object.unwrap())).collect()
}

#[track_caller]
pub fn expect(code: i32, output: Output) -> String {
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(code), "{text}");
    text
}

#[track_caller]
pub fn assert_mentions(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "{phrase:?} is not in {text:?}");
    }
}

pub fn random(seed: u64, len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

/// Changes each byte with probability `share`.
pub fn scatter(bytes: &mut [u8], share: f64) {
    let mut rng = Rng::with_seed(bytes.len() as u64 + 1);
    let gap = |rng: &mut Rng| ((1.0 - rng.f64()).ln() / (1.0 - share).ln()) as usize;
    let mut at = gap(&mut rng);
    while at < bytes.len() {
        bytes[at] ^= rng.u8(1..);
        at += 1 + gap(&mut rng);
    }
}

/// Changes every byte of a run, given by its start and length as shares of the whole.
pub fn overwrite(bytes: &mut [u8], start: f64, share: f64) {
    let (start, len) = (part(bytes, start), part(bytes, share));
    garble(&mut bytes[start..start + len]);
}

pub fn garble(bytes: &mut [u8]) {
    let mut rng = Rng::with_seed(!(bytes.len() as u64));
    bytes.iter_mut().for_each(|byte| *byte ^= rng.u8(1..));
}

pub fn part(bytes: &[u8], share: f64) -> usize {
    (bytes.len() as f64 * share).ceil() as usize
}
