//! The manual's odds that lost sectors defeat a repair: their calculation, and its check by trial.
//!
//! Each 4 KiB sector of the file and of the sidecar is lost independently. A shard's piece of a strip
//! is spoiled if any sector under it is, and a strip is beyond repair once it has more spoiled pieces
//! than parity shards. The file's pieces line up with its sectors, but the sidecar's may straddle two.

use std::fs;

use fastrand::Rng;

use crate::format::{Layout, STRIP_WIDTH, Version, placement};
use crate::{Existing, Pair, Redundancy, Status, Task};

const SECTOR: u64 = STRIP_WIDTH as u64;
const KIB: u64 = 1 << 10;
const MIB: u64 = 1 << 20;

/// The chance of each number of spoiled pieces. The last entry is for that many or more.
type Counts = Vec<f64>;

/// The chance that a damaged file of `len` bytes, protected at 10%, is beyond repair.
fn calculated(len: u64, loss: f64) -> f64 {
    let layout = Layout::choose(Version::LATEST, len, Redundancy::default()).unwrap();
    let (stride, parity_shards) = (layout.shard_len(), layout.parity_shards());
    let width = stride.min(SECTOR);
    let mut none = vec![0.0; parity_shards + 2];
    none[0] = 1.0;

    // The first strip stands for all. Each of its pieces is given by its sectors.
    let data = (0..len).step_by(stride as usize).map(|at| vec![at / SECTOR]);
    let parity = (0..parity_shards as u64).map(|shard| {
        let parts = placement::pieces(layout.parity_start() + shard * stride, width as usize);
        parts.flat_map(|(at, range)| at / SECTOR..=(at + range.len() as u64 - 1) / SECTOR).collect()
    });
    let strip = spoil(spoil(none, data, loss), parity, loss)[parity_shards + 1];
    -((stride / width) as f64 * (-strip).ln_1p()).exp_m1()
}

/// Adds `pieces` to `counts`. Neighbours may share a sector, so the counts are kept apart by whether
/// the latest sector is lost.
fn spoil(counts: Counts, pieces: impl Iterator<Item = Vec<u64>>, loss: f64) -> Counts {
    let sum = |a: &Counts, b: &Counts| -> Counts { a.iter().zip(b).map(|(a, b)| a + b).collect() };
    let times = |counts: &Counts, by: f64| -> Counts { counts.iter().map(|c| c * by).collect() };
    let one_more = |mut counts: Counts| {
        let beyond = counts.pop().unwrap();
        counts.insert(0, 0.0);
        *counts.last_mut().unwrap() += beyond;
        counts
    };
    let (mut lost, mut sound, mut latest) = (times(&counts, 0.0), counts, None);
    for sectors in pieces {
        // The latest sector is sound, but an earlier one of this piece is not.
        let mut spoiled = times(&sound, 0.0);
        for (index, &sector) in sectors.iter().enumerate() {
            if latest.replace(sector) != Some(sector) {
                let (hit, clean) = match index {
                    0 => (spoiled, sum(&sound, &lost)),
                    _ => (sum(&spoiled, &lost), sound),
                };
                lost = times(&sum(&hit, &clean), loss);
                (spoiled, sound) = (times(&hit, 1.0 - loss), times(&clean, 1.0 - loss));
            }
        }
        (lost, sound) = (one_more(lost), sum(&sound, &one_more(spoiled)));
    }
    sum(&lost, &sound)
}

/// In how many of `trials` `verify` finds a damaged file that it cannot restore. Lost sectors hold
/// zeros in one trial and noise in the next.
fn simulated(len: u64, loss: f64, trials: u32) -> u32 {
    let (dir, mut rng) = (tempfile::tempdir().unwrap(), Rng::with_seed(len));
    let pair = Pair::of(&dir.path().join("f"));
    let mut file = vec![0; len as usize];
    rng.fill(&mut file);
    fs::write(&pair.file, &file).unwrap();
    crate::protect(&pair, None, Existing::Refuse, &Task::default()).unwrap();
    let sidecar = fs::read(&pair.sidecar).unwrap();

    let mut is_lost = |trial: u32| {
        let [damaged, damaged_sidecar] = [&file, &sidecar].map(|bytes| {
            let mut bytes = bytes.clone();
            for sector in bytes.chunks_mut(STRIP_WIDTH) {
                match (rng.f64() < loss, trial % 2) {
                    (false, _) => {}
                    (true, 0) => sector.fill(0),
                    (true, _) => rng.fill(sector),
                }
            }
            bytes
        });
        fs::write(&pair.file, &damaged).unwrap();
        fs::write(&pair.sidecar, damaged_sidecar).unwrap();
        let verdict = crate::verify(&pair, &Task::default()).map(|report| report.status);
        damaged != file && !matches!(verdict, Ok(Status::Repairable))
    };
    (0..trials).map(|trial| u32::from(is_lost(trial))).sum()
}

/// The trials must come within four standard deviations of the calculation.
fn assert_agree(len: u64, loss: f64, trials: u32) {
    let (chance, found) = (calculated(len, loss), simulated(len, loss, trials));
    let expected = chance * f64::from(trials);
    println!("{len} bytes, {loss} lost: {found} of {trials} beyond repair, {expected:.1} expected");
    assert!((f64::from(found) - expected).abs() <= 4.0 * (expected * (1.0 - chance)).sqrt());
}

/// Two digits, as the manual writes them.
fn cell(chance: f64) -> String {
    match chance {
        ..1e-12 => "< 10^-12".into(),
        ..1e-4 => format!("{chance:.1e}").replace('e', " × 10^"),
        _ => format!("{:.*}%", (-chance.log10().floor() - 1.0).max(0.0) as usize, 100.0 * chance),
    }
}

#[test]
fn the_manual_states_the_calculated_odds() {
    let manual = fs::read_to_string("../../docs/rsfec.md").unwrap();
    let row = |len: u64| {
        let unit = len.ilog2() / 10;
        let cells = [0.001, 0.01, 0.03, 0.06].map(|loss| cell(calculated(len, loss)));
        let prefix = ["K", "M", "G", "T"][unit as usize - 1];
        format!("| {} {prefix}iB | {} |\n", len >> (10 * unit), cells.join(" | "))
    };
    let sizes = [10 * KIB, 100 * KIB, MIB, 3 * MIB, 10 * MIB, 256 * MIB, 1 << 34, 1 << 40];
    let table = sizes.map(row).concat();
    assert!(manual.contains(&table), "the manual should have\n{table}");
}

#[test]
fn a_file_with_less_than_a_sector_of_parity_survives_no_loss() {
    assert!((calculated(10 * KIB, 0.06) - (1.0 - 0.94f64.powi(3))).abs() < 1e-12);
}

#[test]
fn trials_bear_the_calculation_out() {
    assert_agree(100 * KIB, 0.06, 200);
}

#[test]
#[ignore = "full size"]
fn trials_bear_the_calculation_out_at_every_size() {
    let cases = [
        (10 * KIB, 0.06, 2000),
        (100 * KIB, 0.01, 2000),
        (100 * KIB, 0.06, 2000),
        (MIB, 0.06, 2000),
        // Larger files fail too seldom at 6% for trials to tell.
        (3 * MIB, 0.08, 400),
        (10 * MIB, 0.08, 200),
        (30 * MIB, 0.08, 60),
    ];
    cases.into_iter().for_each(|(len, loss, trials)| assert_agree(len, loss, trials));
}
