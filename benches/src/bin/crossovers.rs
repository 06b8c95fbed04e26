//! Finds where one method overtakes another, for the main crossovers in the libraries.

use std::hint::black_box;
use std::time::{Duration, Instant};

use anyhow::Result;
use gf2m::raw::zeroed;
use gf2m::{Backend, Field, Vector};
use hgcd::raw::{BASE_CASE_LOG, HalfGcd, SEARCH_LOG, roots_with};
use lch_basis::{Basis, Poly, raw::Coefficients};
use poly_div::raw::{DIRECT_COEFFICIENTS, PointSet, SHORT_QUOTIENT, div_rem_with};
use rand::{SeedableRng, rngs::SmallRng};
use rs_codec::raw::ShardMethod;
use rs_codec::{ShardCode, ShardFormat};

/// The least time of `job`, in microseconds.
fn best<T>(mut job: impl FnMut() -> T) -> f64 {
    let (start, mut least) = (Instant::now(), Duration::MAX);
    while start.elapsed() < Duration::from_millis(100) {
        let run = Instant::now();
        black_box(job());
        least = least.min(run.elapsed());
    }
    least.as_secs_f64() * 1e6
}

/// Prints the time with each value of a constant, and the best value.
fn sweep(name: &str, current: u32, values: &[u32], mut time: impl FnMut(u32) -> f64) {
    println!("\n{name}, now {current}");
    let times: Vec<_> = values.iter().map(|&value| (value, time(value))).collect();
    let least = times.iter().map(|entry| entry.1).fold(f64::MAX, f64::min);
    for (value, time) in times {
        println!("{value:>8} {time:>10.1} µs{}", if time == least { "  best" } else { "" });
    }
}

/// Prints the times of two methods at each size, and the last size at which the first wins.
fn duel(
    name: &str,
    current: usize,
    methods: [&str; 2],
    sizes: &[usize],
    mut time: impl FnMut(usize, bool) -> f64,
) {
    println!("\n{name}, now {current}\n{:>8} {:>13} {:>13}", "", methods[0], methods[1]);
    let mut last = None;
    for &size in sizes {
        let (first, second) = (time(size, true), time(size, false));
        println!("{size:>8} {first:>10.1} µs {second:>10.1} µs");
        last = (first <= second).then_some(size).or(last);
    }
    match last {
        Some(size) => println!("{} wins up to {size}", methods[0]),
        None => println!("{} always wins", methods[1]),
    }
}

fn main() -> Result<()> {
    Backend::from_env()?;
    println!("back end: {}", Backend::active());
    let rng = &mut SmallRng::seed_from_u64(1);
    let basis = Basis::standard(&Field::with_bits(16)?);
    let (domain, field) = (basis.domain(), basis.field());

    let (a, b) = (Poly::random(&basis, 8191, rng)?, Poly::random(&basis, 8190, rng)?);
    sweep(
        "hgcd BASE_CASE_LOG: half-GCD at degree 8191",
        BASE_CASE_LOG,
        &[7, 8, 9],
        |base_case_log| {
            best(|| HalfGcd { base_case_log, ..HalfGcd::new(domain) }.half_gcd(&a, &b, 4096))
        },
    );

    let name = "poly-div SHORT_QUOTIENT: terms of a quotient at degree 8191";
    duel(
        name,
        SHORT_QUOTIENT,
        ["schoolbook", "Newton"],
        &[8, 16, 24, 32, 48, 64],
        |terms, short| {
            let b = Poly::random(&basis, 8192 - terms, rng).expect("the degree fits");
            let short_quotient = if short { 64 } else { 0 };
            best(|| div_rem_with(&a, &b, short_quotient))
        },
    );

    let name = "poly-div DIRECT_COEFFICIENTS: coefficients evaluated at 4096 new points";
    let points = Vector::random(field, 4096, rng);
    duel(name, DIRECT_COEFFICIENTS, ["direct", "tree"], &[128, 256, 512, 1024], |len, direct| {
        let poly = Vector::random(field, len, rng);
        let crossover = if direct { len } else { 64 };
        best(|| {
            let set =
                PointSet::with_crossover(domain, points.lines(), poly.lines().len(), crossover);
            let (mut values, mut scratch) = (zeroed(set.lines()), zeroed(set.scratch(domain)));
            set.evaluate(domain, Coefficients::of(poly.lines()), &mut values, &mut scratch);
        })
    });

    // The field has about 2^13 points for each degree, so the sweep crosses the threshold.
    let wide = Basis::standard(&Field::with_bits(24)?);
    let split = Poly::from_roots(&wide, &Vector::random(wide.field(), 2000, rng))?;
    let polys = [split, Poly::random(&wide, 2000, rng)?];
    sweep(
        "hgcd SEARCH_LOG: degree 2000 in GF(2^24), once with all its roots and once random",
        SEARCH_LOG,
        &[8, 10, 12, 14, 16],
        |search_log| best(|| polys.each_ref().map(|poly| roots_with(poly, search_log))),
    );

    shard_methods()
}

/// Prints the time of each method for shards, and of the one that is chosen.
fn shard_methods() -> Result<()> {
    println!(
        "\nrs-codec ShardMethod: µs for shards of 16 KiB, by matrix, extrapolation, transform, syndrome, and as chosen"
    );
    println!("{:<24}{:>45}{:>45}{:>45}", "", "encode", "recover r", "recover 4");
    for format in [ShardFormat::Native, ShardFormat::Cauchy, ShardFormat::Backblaze] {
        for (k, r) in [
            (4, 2),
            (10, 4),
            (17, 3),
            (12, 8),
            (16, 16),
            (32, 32),
            (100, 4),
            (100, 12),
            (100, 24),
            (200, 50),
        ] {
            let Ok(chosen) = ShardCode::with_format(format, k, r) else { continue };
            let forced = |method| chosen.clone().with_method(method);
            let codes = [
                forced(ShardMethod::Matrix)?,
                forced(ShardMethod::Extrapolation)?,
                forced(ShardMethod::Transform)?,
                forced(ShardMethod::Syndrome)?,
                chosen.clone(),
            ];
            let mut shards = vec![vec![1; 16 << 10]; k + r];
            print!("{:<24}", format!("{format} {k} + {r}"));
            for code in &codes {
                let (data, parity) = shards.split_at_mut(k);
                print!("{:>9.1}", best(|| code.encode(data, parity)));
            }
            for lost in [r, r.min(4)].map(|count| Vec::from_iter(0..count)) {
                for code in &codes {
                    let plan = code.plan_recovery(&lost, &lost)?;
                    print!("{:>9.1}", best(|| plan.apply(&mut shards)));
                }
            }
            println!();
        }
    }
    Ok(())
}
