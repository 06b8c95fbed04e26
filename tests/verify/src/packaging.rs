//! The workspace as its users get it: as packages, from git, and through `cargo install` and pip.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use rs_harness::random::Random;
use tempfile::TempDir;
use xtask::{cargo, libraries, output, require, root, target_dir};

const CONSUMER: &str = include_str!("../examples/consumer.rs");

/// Packages the libraries, and runs a program against the unpacked archives.
pub fn crates(_: &mut Random) -> Result<String> {
    let (archives, libraries) = (build_dir().join("package"), libraries()?);
    remove(&archives)?;
    // Building the program below is the verification.
    let mut package = cargo("package");
    package.args(libraries.iter().flat_map(|name| ["--package", name]));
    package.args(["--allow-dirty", "--no-verify", "--target-dir"]);
    output(package.arg(build_dir()))?;

    let unpacked = TempDir::new()?;
    let (mut dependencies, mut patches) = (String::new(), String::new());
    for library in &libraries {
        let is_its_archive = |path: &PathBuf| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            name.starts_with(library) && name.ends_with(".crate")
        };
        let mut files = fs::read_dir(&archives)?.filter_map(|entry| Some(entry.ok()?.path()));
        let archive = (files.find(is_its_archive)).with_context(|| format!("no {library}"))?;
        let directory = unpacked.path().join(library);
        fs::create_dir(&directory)?;
        let mut tar = Command::new("tar");
        tar.args(["--strip-components=1", "-xzf"]).arg(archive);
        output(tar.current_dir(&directory))?;
        dependencies += &format!("{library} = \"*\"\n");
        patches += &format!("{library} = {{ path = {directory:?} }}\n");
    }
    run_consumer(&format!("{dependencies}\n[patch.crates-io]\n{patches}"))
}

/// Runs the same program against a git URL.
pub fn git(_: &mut Random) -> Result<String> {
    let url = snapshot()?;
    let dependency = |library| format!("{library} = {{ git = {url:?} }}\n");
    run_consumer(&String::from_iter(libraries()?.iter().map(dependency)))
}

/// Installs `rsfec` from the checkout and from a git URL, and uses each on a file.
pub fn install_rsfec(_: &mut Random) -> Result<String> {
    let url = snapshot()?;
    for source in [&["--path", "crates/rs-cli"][..], &["--git", &url, "rs-cli"]] {
        let home = TempDir::new()?;
        let mut install = cargo("install");
        // Optimising the libraries twice more would take minutes and show nothing new.
        install.args(source).arg("--debug").env("CARGO_PROFILE_DEV_OPT_LEVEL", "0");
        install.arg("--root").arg(home.path());
        output(install.arg("--target-dir").arg(build_dir()))?;

        let file = home.path().join("file");
        let rsfec = |verb| output(Command::new(home.path().join("bin/rsfec")).arg(verb).arg(&file));
        fs::write(&file, CONSUMER)?;
        rsfec("protect")?;
        fs::write(&file, CONSUMER.replacen('/', "#", 1))?;
        rsfec("repair")?;
        let repaired = fs::read_to_string(&file)? == CONSUMER;
        ensure!(repaired, "rsfec from {source:?} does not repair");
    }
    Ok("from the checkout and from a git URL".into())
}

/// Installs the Python package from the checkout and from a git URL, each in a fresh environment.
pub fn install_python(_: &mut Random) -> Result<String> {
    let from_git = format!("git+{}#subdirectory=crates/rs-python", snapshot()?);
    for source in ["./crates/rs-python", &from_git] {
        let environment = TempDir::new()?;
        output(Command::new("python3").args(["-m", "venv"]).arg(environment.path()))?;
        let mut pip = Command::new(environment.path().join("bin/pip"));
        pip.current_dir(root()).args(["install", source]);
        pip.env("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0").env("CARGO_TARGET_DIR", build_dir());
        output(&mut pip)?;
        let program = "from rs_codec import RSCodec; print(RSCodec(2).encode(b'hi').hex())";
        let said =
            output(Command::new(environment.path().join("bin/python")).args(["-c", program]))?;
        ensure!(said.trim() == "6869bebf", "the package from {source} gives {said}");
    }
    Ok("from the checkout and from a git URL".into())
}

/// The tests of `rsfec` that take large files.
pub fn slow_rsfec_tests(_: &mut Random) -> Result<String> {
    let mut test = cargo("test");
    // With the same packages and features as the README's test command, nothing is built again.
    test.args(["--workspace", "--all-features", "--test", "cli"]);
    let report = output(test.args(["--", "--ignored"]))?;
    let is_pass = |line: &&str| line.starts_with("test ") && line.ends_with("... ok");
    let passed = report.lines().filter(is_pass).count();
    ensure!(passed > 0, "no test ran");
    Ok(format!("{passed} tests"))
}

/// Builds and runs `examples/consumer.rs` as a package outside the checkout.
fn run_consumer(dependencies: &str) -> Result<String> {
    let project = TempDir::new()?;
    let package = "[package]\nname = \"consumer\"\nedition = \"2024\"\n\n[workspace]\n";
    let manifest = format!("{package}\n[dependencies]\n{dependencies}");
    fs::write(project.path().join("Cargo.toml"), manifest)?;
    fs::create_dir(project.path().join("src"))?;
    fs::write(project.path().join("src/main.rs"), CONSUMER)?;
    let mut run = cargo("run");
    run.current_dir(project.path());
    let said = output(run.arg("--target-dir").arg(build_dir()))?;
    Ok(said.trim_end().into())
}

/// Commits the files as they are now to a repository of its own, and returns its URL.
fn snapshot() -> Result<String> {
    require("git", "apt-get install git")?;
    let repository = build_dir().join("snapshot.git");
    remove(&repository)?;
    output(Command::new("git").args(["init", "--bare"]).arg(&repository))?;
    let git = |arguments: &[&str]| {
        let mut git = Command::new("git");
        git.current_dir(root()).arg("--git-dir").arg(&repository);
        git.args(["--work-tree", ".", "-c", "commit.gpgsign=false"]);
        git.args(["-c", "user.name=xtask", "-c", "user.email=xtask@invalid"]);
        output(git.args(arguments))
    };
    git(&["add", "--all"])?;
    git(&["commit", "--message", "Snapshot of the checkout"])?;
    Ok(format!("file://{}", repository.display()))
}

/// Kept between runs, so that the libraries' own dependencies are built once.
fn build_dir() -> PathBuf {
    target_dir().join("verify")
}

fn remove(directory: &Path) -> Result<()> {
    if directory.exists() {
        fs::remove_dir_all(directory)?;
    }
    Ok(())
}
