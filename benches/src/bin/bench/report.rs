//! The table, for the terminal and for `docs/performance.md`.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result};
use rs_codec::Backend;

use crate::measure::{Measured, Outcome, Row, Sample, Target};
use crate::{plot, rows};

const BEGIN: &str = "<!-- begin: written by `cargo xtask bench --write` -->";
const END: &str = "<!-- end -->";
const HEADINGS: [&str; 8] =
    ["row", "our time", "against", "its time", "we are", "target", "met", "notes"];

/// The machine, the back end and the peers' versions, as a list.
pub fn conditions(rows: &[Row], only_ours: bool) -> String {
    let cpuinfo = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        let mut fields = cpuinfo.lines().filter_map(|line| line.split_once(':'));
        Some(fields.find(|(key, _)| key.trim() == name)?.1.trim())
    };
    let mut cpu = field("model name").unwrap_or(std::env::consts::ARCH).to_owned();
    if let (Some(family), Some(model)) = (field("cpu family"), field("model")) {
        cpu += &format!(" (family {family}, model {model})");
    }
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let rustc = xtask::output(Command::new("rustc").arg("--version"));
    let mut text = format!(
        "- CPU: {cpu}, {cores} cores\n- Back end: {}\n- Compiler: {}\n",
        Backend::active(),
        rustc.as_deref().map_or("unknown", str::trim),
    );
    let peers: BTreeSet<_> = rows.iter().filter_map(|row| row.reference.peer).collect();
    for peer in peers.into_iter().filter(|_| !only_ours) {
        let version = peer.version().unwrap_or_else(|| "version unknown".into());
        text += &format!("- {}: {version}\n", peer.name());
    }
    text
}

/// Prints each row as soon as it is measured.
pub struct Terminal {
    name_width: usize,
    label_width: usize,
}

impl Terminal {
    /// Prints the headings, with room for these rows.
    pub fn new(rows: &[Row]) -> Self {
        let widest = |text: fn(&Row) -> &str, heading: &str| {
            let widths = rows.iter().map(|row| text(row).chars().count());
            widths.fold(heading.len(), usize::max)
        };
        let terminal = Self {
            name_width: widest(|row| &row.name, HEADINGS[0]),
            label_width: widest(|row| &row.reference.label, HEADINGS[2]),
        };
        terminal.line(&HEADINGS.map(String::from));
        terminal
    }

    pub fn print(&self, measured: &Measured) {
        self.line(&cells(measured));
    }

    fn line(&self, [name, ours, label, theirs, ratio, target, met, notes]: &[String; 8]) {
        let (names, labels) = (self.name_width, self.label_width);
        let line = format!(
            "{name:<names$}  {ours:>8}  {label:<labels$}  {theirs:>8}  {ratio:>15}  \
             {target:>9}  {met:<3}  {notes}"
        );
        println!("{}", line.trim_end());
    }
}

/// How many targets are met.
pub fn summary(results: &[Measured]) -> String {
    let verdicts: Vec<bool> = results.iter().filter_map(Measured::met).collect();
    let met = verdicts.iter().filter(|&&met| met).count();
    format!("Targets met: {met} of {}.", verdicts.len())
}

/// Replaces the table in `docs/performance.md`, and the plot beside it.
pub fn write_docs(conditions: &str, results: &[Measured]) -> Result<()> {
    let path = xtask::root().join("docs/performance.md");
    let page = fs::read_to_string(&path).with_context(|| format!("reading {}", path.display()))?;
    let body = format!("{conditions}\n{}\n{}", summary(results), tables(results));
    let page = splice(&page, &body)
        .with_context(|| format!("{} lacks the lines {BEGIN} and {END}", path.display()))?;
    let picture = path.with_file_name("decode-time.svg");
    fs::write(&picture, plot::svg(&rows::curve(results)))?;
    fs::write(&path, page)?;
    println!("Wrote {} and {}.", path.display(), picture.display());
    Ok(())
}

fn splice(page: &str, body: &str) -> Option<String> {
    let (before, rest) = page.split_once(BEGIN)?;
    let (_, after) = rest.split_once(END)?;
    Some(format!("{before}{BEGIN}\n\n{body}\n{END}{after}"))
}

/// One Markdown table for each section, with notes only where there are some.
fn tables(results: &[Measured]) -> String {
    const ALIGNMENT: [&str; 8] = ["---", "--:", "---", "--:", "--:", "--:", "---", "---"];
    fn section<'a>(measured: &Measured<'a>) -> &'a str {
        rows::section(&measured.row.name)
    }
    let mut text = String::new();
    for results in results.chunk_by(|a, b| section(a) == section(b)) {
        let mut lines = vec![HEADINGS.map(String::from), ALIGNMENT.map(String::from)];
        for measured in results {
            let mut cells = cells(measured);
            cells[0] = format!("`{}`", cells[0]);
            lines.push(cells);
        }
        let has_notes = lines[2..].iter().any(|[.., notes]| !notes.is_empty());
        text += &format!("\n### {}\n\n", section(&results[0]));
        for cells in lines {
            let shown = &cells[..cells.len() - usize::from(!has_notes)];
            text += &format!("| {} |\n", shown.join(" | "));
        }
    }
    text
}

fn cells(measured: &Measured) -> [String; 8] {
    let Measured { row, ours, .. } = measured;
    let remark = |sample: &Sample, who: &str| Some(format!("{who}: {}", sample.remark.as_ref()?));
    let (their_time, their_remark) = match &measured.reference {
        Outcome::Timed(sample) => (time(sample.time), remark(sample, &row.reference.label)),
        Outcome::Missing(missing) => ("missing".into(), Some(missing.to_string())),
        Outcome::NotAskedFor => (String::new(), None),
    };
    let ratio = match (measured.speedup(), row.target) {
        (None, _) | (_, Target::Under(_)) => String::new(),
        (Some(speedup), Target::Within(_)) => format!("{}× as long", figure(speedup.recip())),
        (Some(speedup), _) => format!("{}× as fast", figure(speedup)),
    };
    let target = match row.target {
        Target::None => String::new(),
        Target::Faster(least) => format!("≥ {least}×"),
        Target::Within(most) => format!("≤ {most}×"),
        Target::Under(limit) => format!("< {limit:?}"),
    };
    let met = measured.met().map_or("", |met| if met { "yes" } else { "NO" });
    let notes: Vec<String> = remark(ours, "us").into_iter().chain(their_remark).collect();
    [
        row.name.clone(),
        time(ours.time),
        row.reference.label.clone(),
        their_time,
        ratio,
        target,
        met.into(),
        notes.join("; "),
    ]
}

/// A time to three figures.
pub fn time(time: Duration) -> String {
    let seconds = time.as_secs_f64();
    let (scale, unit) = [(1.0, "s"), (1e3, "ms"), (1e6, "µs")]
        .into_iter()
        .find(|(scale, _)| seconds * scale >= 0.9995)
        .unwrap_or((1e9, "ns"));
    format!("{} {unit}", figure(seconds * scale))
}

/// A number to at least three figures, or to two decimals if it is below one.
fn figure(value: f64) -> String {
    let decimals = usize::from(value < 99.95) + usize::from(value < 9.995);
    format!("{value:.decimals$}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_have_three_figures() {
        let shown = [87, 999_700, 12_449, 16_600_000_000].map(|ns| time(Duration::from_nanos(ns)));
        assert_eq!(shown, ["87.0 ns", "1.00 ms", "12.4 µs", "16.6 s"]);
    }

    #[test]
    fn only_the_text_between_the_markers_is_replaced() {
        let page = splice(&format!("a\n{BEGIN}\nold\n{END}\nz\n"), "new\n");
        assert_eq!(page.unwrap(), format!("a\n{BEGIN}\n\nnew\n\n{END}\nz\n"));
        assert_eq!(splice("a page without markers", "new"), None);
        assert!(splice(include_str!("../../../../docs/performance.md"), "").is_some());
    }
}
