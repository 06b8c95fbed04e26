//! Reports what depending on us costs, and holds it to its limits.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, bail, ensure};
use xtask::footprint::{PEER_SHARDS, Package, Profile, QR_BLOCK, SHARDS};
use xtask::{output, require, root, target_dir};

/// The most bytes that each program may gain, on x86-64.
const SIZE_LIMITS: [(&str, u64); 2] = [(QR_BLOCK, 700_000), (SHARDS, 1_200_000)];

/// The program that reaches every kind of kernel, on a small stack.
const EVERY_LAYER: &str = "every_layer";
const LAYERS: [&str; 5] = ["gf2m", "lch-basis", "poly-div", "hgcd", "rs-codec"];

/// Prints build times and sizes, for the checkout or for the commit in `arguments`.
pub fn report(arguments: &[OsString]) -> Result<()> {
    let (name, checkout) = match arguments {
        [] => ("the checkout".to_owned(), root().to_owned()),
        [revision] if !revision.to_string_lossy().starts_with('-') => {
            (revision.display().to_string(), unpack(revision)?)
        }
        _ => bail!("usage: cargo xtask footprint [REV]"),
    };
    require("strip", "apt-get install binutils")?;
    println!(
        "{:20}{:>14}{:>14}{:>12}{:>12}",
        "", "debug build", "release build", "shards", "QR block"
    );
    let line = |name: &str, package: Package, programs: &[&str]| -> Result<()> {
        let mut line = format!("{name:20}");
        for profile in [Profile::Debug, Profile::Release] {
            line += &format!("{:12.1} s", package.cold_build(programs[0], profile)?.as_secs_f64());
        }
        for program in programs {
            line += &format!("{:9} KB", package.gained_bytes(program)? / 1000);
        }
        println!("{line}");
        Ok(())
    };
    line("reed-solomon-simd", Package::peer()?, &[PEER_SHARDS])?;
    line(&name, Package::using("ours", &checkout, &["rs-codec"])?, &[SHARDS, QR_BLOCK])
}

/// Fails if a program is too large, a kernel is compiled twice, or a debug build needs much stack.
/// `arguments` may name some of these checks.
pub fn check(arguments: &[OsString]) -> Result<()> {
    type Check = fn(&Package) -> Result<()>;
    let checks: [(&str, Check); 3] = [("size", size), ("kernels", kernels), ("stack", stack)];
    ensure!(
        arguments.iter().all(|argument| checks.iter().any(|(name, _)| argument == name)),
        "usage: cargo xtask check-footprint [size] [kernels] [stack]"
    );
    require("nm", "apt-get install binutils")?;
    let mut package = Package::using("check", root(), &LAYERS)?;
    // Otherwise all the kernels of a back end have one name.
    package.rustflags = "-Csymbol-mangling-version=v0";
    let mut failed = Vec::new();
    for (name, check) in checks {
        let is_wanted = arguments.is_empty() || arguments.iter().any(|argument| argument == name);
        if is_wanted && let Err(error) = check(&package) {
            eprintln!("{name}: {error:#}");
            failed.push(name);
        }
    }
    ensure!(failed.is_empty(), "these checks failed: {}", failed.join(", "));
    Ok(())
}

fn size(package: &Package) -> Result<()> {
    let mut fits = true;
    for (program, limit) in SIZE_LIMITS {
        let gained = package.gained_bytes(program)?;
        println!("{program} gains {gained} bytes, of {limit} allowed");
        fits &= gained <= limit;
    }
    ensure!(fits, "a program is too large");
    Ok(())
}

fn stack(package: &Package) -> Result<()> {
    package.run(EVERY_LAYER, Profile::Debug)?;
    println!("a debug build runs on a small stack");
    Ok(())
}

/// The libraries' own files are read too, since the linker drops the copies that are not called.
fn kernels(package: &Package) -> Result<()> {
    let linked = symbols(&package.run(EVERY_LAYER, Profile::Release)?)?;
    let mut compiled = Vec::new();
    for library in package.libraries(EVERY_LAYER)? {
        compiled.extend(symbols(&library)?);
    }
    let in_libraries = compiled.len();
    // What is linked but in no library was compiled in the user's crate.
    let mut unclaimed = compiled.clone();
    for symbol in linked {
        match unclaimed.iter().position(|other| *other == symbol) {
            Some(found) => drop(unclaimed.swap_remove(found)),
            None => compiled.push(symbol),
        }
    }
    ensure!(!compiled.is_empty(), "no kernel is recognised");
    println!(
        "{in_libraries} kernels are compiled in the libraries, and {} in the program",
        compiled.len() - in_libraries
    );

    let repeated = repeated(&compiled);
    repeated.iter().for_each(|(kernel, count)| println!("{count} copies of {kernel}"));
    ensure!(repeated.is_empty(), "{} kernels are compiled more than once", repeated.len());
    Ok(())
}

/// The mangled names of the kernels in a file, which end in the crate that compiled them.
fn symbols(file: &Path) -> Result<Vec<String>> {
    let table = output(Command::new("nm").arg("--defined-only").arg(file))?;
    let symbols = table.lines().filter_map(|line| line.rsplit(' ').next());
    Ok(symbols.filter(|symbol| kernel(symbol).is_some()).map(String::from).collect())
}

/// The name of a symbol that is an instance of a back end's `run`.
fn kernel(symbol: &str) -> Option<String> {
    // The optimiser tells apart the copies within a crate by suffixes.
    let name = format!("{:#}", rustc_demangle::try_demangle(symbol.split('.').next()?).ok()?);
    let (_backend, function) = name.strip_prefix("gf2m::simd::")?.split_once("::")?;
    (function.starts_with("run") && function.ends_with('>')).then_some(name)
}

fn repeated(symbols: &[String]) -> BTreeMap<String, usize> {
    let mut counts = BTreeMap::new();
    for kernel in symbols.iter().filter_map(|symbol| kernel(symbol)) {
        *counts.entry(kernel).or_default() += 1;
    }
    counts.retain(|_, count| *count > 1);
    counts
}

/// Writes the files of a commit under `target/`, and returns their directory.
fn unpack(revision: &OsString) -> Result<PathBuf> {
    let (directory, tar) =
        (target_dir().join("footprint/commit"), target_dir().join("footprint/commit.tar"));
    if directory.exists() {
        fs::remove_dir_all(&directory)?;
    }
    fs::create_dir_all(&directory)?;
    output(
        Command::new("git")
            .current_dir(root())
            .args(["archive", "--output"])
            .arg(&tar)
            .arg(revision),
    )?;
    output(Command::new("tar").arg("-xf").arg(tar).current_dir(&directory))?;
    Ok(directory)
}

#[test]
fn copies_are_counted_across_crates_and_within_one() {
    let symbols = [
        "_RINvNtNtCs1_4gf2m4simd4avx23runhECs2_4hgcd",
        "_RINvNtNtCs1_4gf2m4simd4avx23runhECs3_4user",
        "_RINvNtNtCs1_4gf2m4simd4avx23runhECs3_4user.17",
        "_RINvNtNtCs1_4gf2m4simd4avx23runtECs2_4hgcd",
        "_RINvNtNtCs1_4gf2m4simd4avx28run_gfnihECs2_4hgcd",
        "_RINvNtNtCs1_4gf2m4simd4avx25tablehECs2_4hgcd",
        "_RINvNtNtCs1_4gf2m4simd4avx25tablehECs3_4user",
    ];
    let expected = [("gf2m::simd::avx2::run::<u8>".to_owned(), 3)];
    assert_eq!(repeated(&symbols.map(String::from)), expected.into());
}
