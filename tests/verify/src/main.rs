//! `cargo xtask verify`: the checks that are too slow for `cargo test`, or need a peer.

// Each module uses only those before it.
mod effort;
mod contract;
mod bch;
mod c;
mod codes;
mod formats;
mod libfec;
mod ntl;
mod packaging;
mod shards;

use std::io::{self, Write};
use std::process::ExitCode;
use std::time::{Instant, SystemTime};

use anyhow::{Result, ensure};
use clap::Parser;
use rand::SeedableRng;
use rs_codec::Backend;
use rs_harness::command_line::{self, Selection, survive};
use rs_harness::random::Random;

/// A check's name, and a function that says what it covered or why it failed.
type Check = (&'static str, fn(&mut Random) -> Result<String>);

const CHECKS: &[Check] = &[
    ("codes/full-size", codes::full_size),
    ("codes/2^24", codes::huge),
    ("codes/sweep", codes::sweep),
    ("shards/sweep", shards::sweep),
    ("simd/sweep", shards::against_simd),
    ("simd/full-size", shards::against_simd_full_size),
    ("formats/backblaze", formats::reed_solomon_erasure),
    ("formats/cauchy", formats::isal_cauchy),
    ("formats/raid6", formats::isal_raid6),
    ("formats/jerasure", formats::jerasure),
    ("formats/zfec", formats::zfec),
    ("shards/jointly", formats::joint_miscorrections),
    ("libfec/sweep", libfec::sweep),
    ("libfec/standards", libfec::standards),
    ("libfec/long", libfec::long),
    ("bch/bchlib", bch::against_bchlib),
    ("bch/longest", bch::longest),
    ("c/stands-in", c::stands_in),
    ("c/valgrind", c::threads_and_memory),
    ("c/documentation", c::documentation),
    ("ntl/sweep", ntl::sweep),
    ("ntl/full-size", ntl::full_size),
    ("ntl/longest-gcd", ntl::longest_gcd),
    ("ntl/tools", ntl::tools),
    ("package/crates", packaging::crates),
    ("package/git", packaging::git),
    ("python/install", packaging::install_python),
    ("rsfec/install", packaging::install_rsfec),
    ("rsfec/slow-tests", packaging::slow_rsfec_tests),
];

/// Runs the checks that are too slow for `cargo test`, or need a peer.
///
/// Fails on any difference, and on a missing peer.
#[derive(Parser)]
#[command(bin_name = "cargo xtask verify")]
struct Options {
    #[command(flatten)]
    selection: Selection,
    /// Repeat the run that printed this seed [default: from the clock]
    #[arg(long)]
    seed: Option<u64>,
    /// Take the first fifth of the longest random sweeps
    #[arg(long)]
    quick: bool,
}

fn main() -> ExitCode {
    command_line::main(|| run(&Options::parse()))
}

fn run(options: &Options) -> Result<()> {
    let Some(checks) = options.selection.apply(CHECKS.to_vec(), |check| check.0)? else {
        return Ok(());
    };
    let seed = match options.seed {
        Some(seed) => seed,
        None => SystemTime::UNIX_EPOCH.elapsed()?.as_micros() as u64,
    };
    if options.quick {
        effort::be_quick();
    }
    let backends: Vec<String> = Backend::available().map(|b| b.to_string()).collect();
    println!("seed {seed}; back ends {}", backends.join(", "));

    let mut failed = Vec::new();
    for &(name, check) in &checks {
        print!("{name:<18}");
        io::stdout().flush()?;
        let start = Instant::now();
        // Each check starts from the seed, so a filter does not change what it sees.
        let result = survive(|| check(&mut Random::seed_from_u64(seed)));
        let seconds = start.elapsed().as_secs_f64();
        match result {
            Ok(covered) => println!("ok     {seconds:>5.1} s  {covered}"),
            Err(error) => {
                println!("FAILED {seconds:>5.1} s  {error:#}");
                failed.push(name);
            }
        }
    }
    let passed = checks.len() - failed.len();
    println!("verify: {passed} passed, {} failed", failed.len());
    ensure!(
        failed.is_empty(),
        "to repeat the failures, run `cargo xtask verify --seed {seed} {}`",
        failed.join(" ")
    );
    Ok(())
}
