//! The table, for the terminal and as Markdown.

use std::collections::BTreeMap;
use std::fs;
use std::process::Command;

use rs_codec::Backend;

use crate::figures::{number, time};
use crate::measure::{Measured, Outcome};
use crate::row::{Row, TOLERANCE, Target};
use crate::side::Sample;

/// The machine, the back end and the versions of these rows' peers, as a list.
pub fn conditions(rows: &[Row]) -> String {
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
    let mut text = format!(
        "- CPU: {cpu}, {cores} cores\n- Back end: {}\n- Compiler: {}\n",
        Backend::active(),
        rustc.as_deref().map_or("unknown", str::trim),
    );
    let peers = rows.iter().filter_map(|row| row.reference.peer);
    for (name, version) in BTreeMap::from_iter(peers.map(|peer| (peer.name, peer.version))) {
        text += &format!("- {name}: {}\n", version().as_deref().unwrap_or("version unknown"));
    }
    text
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Align {
    Left,
    Right,
}

struct Column {
    heading: String,
    align: Align,
    /// In the terminal, where a line is printed before the later ones are known.
    width: usize,
    cell: fn(&Measured) -> String,
}

/// The columns that a run shows.
pub struct Table {
    columns: Vec<Column>,
    baseline: Option<String>,
}

impl Table {
    /// With room for these rows, and for the times of the commit `baseline` if there is one.
    pub fn new(rows: &[Row], baseline: Option<String>) -> Self {
        let widest =
            |text: fn(&Row) -> &str| rows.iter().map(|row| text(row).chars().count()).max();
        let column = |heading: &str, align, width: usize, cell| Column {
            heading: heading.into(),
            align,
            width: width.max(heading.len()),
            cell,
        };
        let names = widest(|row| &row.name).unwrap_or(0);
        let labels = widest(|row| &row.reference.label).unwrap_or(0);
        let mut columns = vec![
            column("row", Align::Left, names, |measured| measured.row.name.clone()),
            column("our time", Align::Right, 8, |measured| time(measured.ours.seconds)),
            column("against", Align::Left, labels, |measured| measured.row.reference.label.clone()),
            column("its time", Align::Right, 8, reference_time),
            column("we are", Align::Right, 15, ratio),
            column("target", Align::Right, 9, target),
            column("met", Align::Left, 3, verdict),
        ];
        if let Some(commit) = &baseline {
            columns.push(column(&format!("time since {commit}"), Align::Right, 0, change));
        }
        columns.push(column("notes", Align::Left, 0, notes));
        Self { columns, baseline }
    }

    /// The first line for the terminal.
    pub fn heading(&self) -> String {
        self.padded(|column| column.heading.clone())
    }

    /// A row's line for the terminal.
    pub fn line(&self, measured: &Measured) -> String {
        self.padded(|column| (column.cell)(measured))
    }

    fn padded(&self, cell: impl Fn(&Column) -> String) -> String {
        let pad = |column: &Column| match column.align {
            Align::Left => format!("{:<1$}", cell(column), column.width),
            Align::Right => format!("{:>1$}", cell(column), column.width),
        };
        Vec::from_iter(self.columns.iter().map(pad)).join("  ").trim_end().into()
    }

    /// How many targets are met, and which rows have become slower.
    pub fn summary(&self, results: &[Measured]) -> String {
        let verdicts: Vec<bool> = results.iter().filter_map(Measured::met).collect();
        let met = verdicts.iter().filter(|&&met| met).count();
        let mut text = format!("Targets met: {met} of {}.", verdicts.len());
        if let Some(commit) = &self.baseline {
            let compared = results.iter().filter_map(Measured::slowdown).count();
            let slower = results.iter().filter(|measured| measured.is_slower());
            let names: Vec<String> =
                slower.map(|slower| format!("`{}`", slower.row.name)).collect();
            text += &format!(
                "\nOf the {compared} rows that {commit} can run, more than {:.0}% slower now: {}.",
                100.0 * (TOLERANCE - 1.0),
                if names.is_empty() { "none".into() } else { names.join(", ") },
            );
        }
        text
    }

    /// One table for each section, without the columns that would be empty.
    pub fn markdown(&self, results: &[Measured]) -> String {
        let mut text = String::new();
        for results in results.chunk_by(|a, b| a.row.section == b.row.section) {
            let is_used =
                |column: &&Column| results.iter().any(|row| !(column.cell)(row).is_empty());
            let columns: Vec<&Column> = self.columns.iter().filter(is_used).collect();
            let line = |cell: &dyn Fn(&Column) -> String| {
                format!("| {} |\n", Vec::from_iter(columns.iter().copied().map(cell)).join(" | "))
            };
            text += &format!("\n### {}\n\n", results[0].row.section);
            text += &line(&|column| column.heading.clone());
            text += &line(&|column| if column.align == Align::Left { "---" } else { "--:" }.into());
            for measured in results {
                let name = &measured.row.name;
                text += &line(&|column| (column.cell)(measured)).replacen(
                    name,
                    &format!("`{name}`"),
                    1,
                );
            }
        }
        text
    }
}

fn reference_time(measured: &Measured) -> String {
    match &measured.reference {
        Outcome::Timed(sample) => time(sample.seconds),
        Outcome::Missing(_) => "missing".into(),
        Outcome::NotAskedFor => String::new(),
    }
}

fn ratio(measured: &Measured) -> String {
    match (measured.speedup(), measured.row.target) {
        (None, _) | (_, Target::Under(_)) => String::new(),
        (Some(speedup), Target::Within(_)) => format!("{}× as long", number(speedup.recip())),
        (Some(speedup), _) => format!("{}× as fast", number(speedup)),
    }
}

fn target(measured: &Measured) -> String {
    match measured.row.target {
        Target::None => String::new(),
        Target::Faster(least) => format!("≥ {least}×"),
        Target::Within(most) => format!("≤ {most}×"),
        Target::Under(limit) => format!("< {limit:?}"),
    }
}

fn verdict(measured: &Measured) -> String {
    measured.met().map_or("", |met| if met { "yes" } else { "NO" }).into()
}

fn change(measured: &Measured) -> String {
    let Some(slowdown) = measured.slowdown() else { return String::new() };
    let flag = if measured.is_slower() { "SLOWER " } else { "" };
    format!("{flag}{:+.1}%", 100.0 * (slowdown - 1.0))
}

fn notes(measured: &Measured) -> String {
    let remark = |sample: &Sample, who: &str| Some(format!("{who}: {}", sample.remark.as_ref()?));
    let theirs = match &measured.reference {
        Outcome::Timed(sample) => remark(sample, &measured.row.reference.label),
        Outcome::Missing(missing) => Some(missing.to_string()),
        Outcome::NotAskedFor => None,
    };
    Vec::from_iter(remark(&measured.ours, "us").into_iter().chain(theirs)).join("; ")
}
