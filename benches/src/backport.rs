//! Builds today's benchmarks on the libraries of another commit.
//!
//! That commit's files are unpacked under `target/against/`, with our benchmarks in place of its
//! own. A file of rows that does not compile there is emptied, so it needs no marking when it makes
//! a new call. Shared code cannot be spared, and keeps such calls under a feature of `Cargo.toml`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use rs_harness::products;
use serde_json::Value;

/// The directories of this workspace.
const BENCHMARKS: [&str; 3] = ["benches", "tests/harness", "tests/verify"];
/// The directories whose files can be emptied.
const OPTIONAL: [&str; 2] = ["src/rows/", "src/peers/"];

/// The full hash of a revision.
pub fn resolve(revision: &str) -> Result<String> {
    let hash =
        git(&["rev-parse", "--verify", "--end-of-options", &format!("{revision}^{{commit}}")]);
    Ok(hash.with_context(|| format!("`{revision}` is not a commit"))?.trim().into())
}

/// Builds this program for a commit in the directory `tree`, and returns its path.
pub fn build(hash: &str, tree: &Path) -> Result<PathBuf> {
    unpack(hash, tree)?;
    copy_benchmarks(tree)?;
    let has = |text| git(&["grep", "-qF", "-e", text, hash, "--", "crates"]).is_ok();
    let features = Vec::from_iter(features().filter(|&(_, text)| has(text)).map(|(name, _)| name));
    let cargo = || {
        let mut cargo = xtask::cargo("build");
        cargo.current_dir(tree.join("benches")).env("CARGO_TARGET_DIR", tree.join("target"));
        cargo.args(["--release", "--package", "rs-benches", "--bin", "bench"]);
        cargo.args(["--no-default-features", "--features", &features.join(",")]);
        cargo
    };
    loop {
        let errors = errors_in_optional_files(cargo())?;
        if errors.is_empty() {
            return products::executable(cargo());
        }
        for (file, error) in errors {
            eprintln!("Leaving out {file}: {error}.");
            let path = tree.join("benches").join(&file);
            let contents = fs::read_to_string(&path)?;
            ensure!(!contents.starts_with(EMPTIED), "{file} does not compile even when empty");
            fs::write(path, emptied(&file, &contents))?;
        }
    }
}

/// Each feature of `Cargo.toml`, and a text that is in `crates/` at the commits that can have it.
fn features() -> impl Iterator<Item = (&'static str, &'static str)> {
    let lines = include_str!("../Cargo.toml").lines().skip_while(|&line| line != "[features]");
    let lines = lines.take_while(|line| !line.is_empty());
    lines.filter_map(|line| Some((line.split_once(" = ")?.0, line.split_once("] # ")?.1)))
}

/// Runs a build, and returns an error of each such file that has any.
fn errors_in_optional_files(mut cargo: Command) -> Result<BTreeMap<String, String>> {
    let output = cargo.arg("--message-format=json").stderr(Stdio::null()).output()?;
    let error = |line| {
        let message = &serde_json::from_str::<Value>(line).ok()?["message"];
        let span = message["spans"].as_array()?.iter().find(|span| span["is_primary"] == true)?;
        let file = span["file_name"].as_str()?;
        let is_optional =
            OPTIONAL.iter().any(|directory| file.contains(directory)) && !file.ends_with("mod.rs");
        let text = message["message"].as_str()?;
        (message["level"] == "error" && is_optional).then(|| (file.into(), text.into()))
    };
    Ok(String::from_utf8_lossy(&output.stdout).lines().filter_map(error).collect())
}

const EMPTIED: &str = "// Emptied:";

/// What stands in for a file. It names the contents, so a later run knows whether to try again.
fn emptied(file: &str, contents: &str) -> String {
    let rows = "pub fn rows() -> Vec<crate::row::Row> { Vec::new() }";
    let code = if file.contains("src/rows/") { rows } else { "" };
    format!("{EMPTIED} {}\n{code}\n", blake3::hash(contents.as_bytes()))
}

fn git(arguments: &[&str]) -> Result<String> {
    xtask::output(Command::new("git").current_dir(xtask::root()).args(arguments))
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
        let Ok(mut contents) = fs::read_to_string(xtask::root().join(file)) else { continue };
        if file.ends_with("Cargo.toml") {
            contents = without_later_crates(&contents, tree);
        }
        let copy = tree.join(file);
        let is_right = |old| old == contents || old == emptied(file, &contents);
        if !fs::read_to_string(&copy).is_ok_and(is_right) {
            fs::create_dir_all(copy.parent().expect("the file is in a directory"))?;
            fs::write(copy, contents)?;
        }
    }
    Ok(())
}

/// A manifest without its dependencies on those of our crates that the tree lacks.
fn without_later_crates(manifest: &str, tree: &Path) -> String {
    let is_kept = |line: &&str| {
        let directory = Path::new("crates").join(line.split([' ', '.']).next().unwrap_or_default());
        tree.join(&directory).exists() || !xtask::root().join(&directory).exists()
    };
    manifest.split_inclusive('\n').filter(is_kept).collect()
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
            let (_, text) = features().find(|&(name, _)| name == feature).unwrap();
            let mut grep = Command::new("grep");
            grep.args(["-rqIF", "--exclude-dir=target", "-e", text])
                .arg(xtask::root().join("crates"));
            assert!(grep.status().unwrap().success(), "{feature}: `{text}` is gone");
        }
    }

    #[test]
    fn only_the_crates_that_a_commit_lacks_are_dropped() {
        let tree = tempfile::tempdir().unwrap();
        fs::create_dir_all(tree.path().join("crates/gf2m")).unwrap();
        let kept = "[dependencies]\ngf2m.workspace = true\n\n  rand = \"1\"\n";
        let manifest = format!("{kept}hgcd.workspace = true\npoly-div = {{ path = \"x\" }}\n");
        assert_eq!(without_later_crates(&manifest, tree.path()), kept);
    }
}
