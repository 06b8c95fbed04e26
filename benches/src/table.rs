//! Results as lines of text, for the terminal and for the page.

use std::collections::BTreeMap;
use std::fs;
use std::process::Command;

use rs_codec::Backend;

use crate::figures::{number, time};
use crate::measure::{Measured, Outcome, TOLERANCE};
use crate::row::Row;
use crate::side::Sample;

/// The CPU, the back end and the compiler.
pub fn machine() -> String {
    let cpuinfo = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        let mut fields = cpuinfo.lines().filter_map(|line| line.split_once(':'));
        Some(fields.find(|(key, _)| key.trim() == name)?.1.trim())
    };
    let mut cpu = field("model name").unwrap_or(std::env::consts::ARCH).to_owned();
    if let (Some(family), Some(model)) = (field("cpu family"), field("model")) {
        cpu += &format!(" (family {family}, model {model})");
    }
    if let Some(flags) = field("flags") {
        for (flag, name) in [("avx2", "AVX2"), ("gfni", "GFNI"), ("avx512f", "AVX-512")] {
            let lacks = !flags.split(' ').any(|other| other == flag);
            cpu += &format!(", {}{name}", if lacks { "no " } else { "" });
        }
    }
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let rustc = xtask::output(Command::new("rustc").arg("--version"));
    let rustc = rustc.as_deref().map_or("unknown", str::trim);
    format!("CPU: {cpu}, {cores} cores. Back end: `{}`. Compiler: {rustc}.", Backend::active())
}

/// The versions of these rows' peers.
pub fn peers<'a>(rows: impl IntoIterator<Item = &'a Row>) -> String {
    let peers = rows.into_iter().flat_map(|row| &row.references).filter_map(|side| side.peer);
    let versions = BTreeMap::from_iter(peers.map(|peer| (peer.name, peer.version)));
    let described = versions.into_iter().map(|(name, version)| {
        format!("{name} {}", version().as_deref().unwrap_or("of an unknown version"))
    });
    format!("Peers: {}.", Vec::from_iter(described).join("; "))
}

/// A row's line for the terminal, with `width` characters for its name.
pub fn terminal_line(measured: &Measured, width: usize) -> String {
    let change = measured.slowdown().map(|slowdown| {
        let flag = if measured.is_slower() { " SLOWER" } else { "" };
        format!("{:+6.1}%{flag}", 100.0 * (slowdown - 1.0))
    });
    let start = format!("{:width$}  {:>8}", measured.row.name, time(measured.ours.seconds));
    let comparisons = comparisons(measured, |sample| format!(" [{}]", time(sample.seconds)));
    let cells = [Some(start), change, Some(comparisons)].into_iter().flatten();
    Vec::from_iter(cells).join("  ").trim_end().into()
}

/// A row's time and comparisons, as the last two cells of a line of Markdown. The references' own
/// times are left out: the same work may be another row, or a reference of several.
pub fn markdown_cells(measured: &Measured) -> String {
    format!("{} | {} |", time(measured.ours.seconds), comparisons(measured, |_| String::new()))
}

/// Which rows have become slower since `commit`.
pub fn slower_rows(results: &[Measured], commit: &str) -> String {
    let compared = results.iter().filter_map(Measured::slowdown).count();
    let slower = results.iter().filter(|measured| measured.is_slower());
    let names = Vec::from_iter(slower.map(|slower| format!("`{}`", slower.row.name)));
    format!(
        "Of the {compared} rows that {commit} can run, more than {:.0}% slower now: {}.",
        100.0 * (TOLERANCE - 1.0),
        if names.is_empty() { "none".into() } else { names.join(", ") },
    )
}

/// Our remark, then our speed beside each reference. `detail` follows a reference's name.
fn comparisons(measured: &Measured, detail: fn(&Sample) -> String) -> String {
    let compared = measured.references().filter_map(|(side, outcome)| match outcome {
        Outcome::NotAskedFor => None,
        Outcome::Missing(missing) => Some(missing.to_string()),
        Outcome::Timed(sample) => {
            let ratio = match measured.relative_to(sample) {
                None => String::new(),
                // Beside a peer the ratio is always a speed, so that a loss shows at a glance.
                Some(cost) if cost > 1.0 && side.peer.is_none() => {
                    format!("{}× as long as ", number(cost))
                }
                Some(cost) => format!("{}× as fast as ", number(cost.recip())),
            };
            let remark = sample.remark.as_ref().map(|remark| format!(" ({remark})"));
            Some(format!("{ratio}{}{}{}", side.label, detail(sample), remark.unwrap_or_default()))
        }
    });
    Vec::from_iter(measured.ours.remark.clone().into_iter().chain(compared)).join("; ")
}
