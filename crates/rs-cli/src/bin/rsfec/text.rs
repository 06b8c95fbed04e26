//! Outcomes for people.

use std::path::Path;

use indicatif::HumanBytes;
use rs_cli::{Change, Info, Pair, Protection, Report, Skip, Status};

use crate::outcome::Outcome;

/// A line that starts with the file's name, and indented details.
pub fn render(pair: &Pair, outcome: &Outcome) -> String {
    let lines = match outcome {
        Outcome::Skipped(reason) => vec![format!("skipped, as {}", skipped_as(*reason))],
        Outcome::Protected(done) => protection(pair, done),
        Outcome::Described(info) => layout(pair, info),
        Outcome::Examined { report, output } => findings(report, output.as_deref()),
        Outcome::Failed(error) => vec![error.to_string()],
    };
    format!("{}: {}", name(&pair.file), lines.join("\n  "))
}

fn skipped_as(reason: Skip) -> &'static str {
    match reason {
        Skip::KeptCopy => "a copy that rsfec kept",
        Skip::Temporary => "a temporary file of rsfec's",
        Skip::Link => "a symbolic link",
        Skip::Special => "a special file",
        Skip::VersionControl { .. } => "a version-control folder",
        Skip::Excluded => "excluded",
        Skip::Changed => {
            "its contents and modification time have changed; accept them with `rsfec protect --update`, or undo them with a plain `rsfec repair`"
        }
    }
}

fn protection(pair: &Pair, Protection { change, info, previous, .. }: &Protection) -> Vec<String> {
    let by = || format!("by {}, {}", name(&pair.sidecar), size(info.sidecar_len, info));
    let mut lines = vec![match change {
        Change::Written => format!("protected {}", by()),
        Change::Upgraded => format!("upgraded to version {}; protected {}", info.version, by()),
        Change::Unchanged => "sidecar left as it is".to_owned(),
        Change::Retimed => format!("same contents with a new time; protected {}", by()),
        Change::Accepted => format!("accepted new contents; protected {}", by()),
    }];
    lines.extend(
        previous.iter().map(|kept| format!("the previous sidecar is kept in {}", name(kept))),
    );
    lines.extend(unreadable(info.unreadable_sidecar_sectors, "sidecar"));
    lines
}

fn unreadable(sectors: u64, of: &str) -> Option<String> {
    let plural = if sectors == 1 { "" } else { "s" };
    (sectors > 0).then(|| {
        format!("{sectors} unreadable sector{plural} in the {of}; the disk may be failing")
    })
}

fn layout(pair: &Pair, info: &Info) -> Vec<String> {
    let mut lines = vec![
        format!("sidecar {}, format version {}", name(&pair.sidecar), info.version),
        format!("made for    {:?}, {} bytes", info.name, info.file_len),
        format!("BLAKE3      {}", info.blake3),
        format!(
            "sidecar     {}, with {} copies of its header",
            size(info.sidecar_len, info),
            info.header_copies
        ),
        format!(
            "shards      {} data + {} parity, of {} bytes each",
            info.data_shards, info.parity_shards, info.shard_len
        ),
        format!("checksums   one for every {} bytes, stored twice", info.block_len),
        format!(
            "repairs     one run of {}, overwritten or cut off the end",
            size(info.longest_run, info)
        ),
        format!(
            "or          {:.2}% of the bytes of both files, changed at random",
            100.0 * info.scattered_share
        ),
    ];
    if info.found_sidecar_len != info.sidecar_len {
        lines.push(format!(
            "the sidecar has {} bytes instead of {}; run `rsfec repair`",
            info.found_sidecar_len, info.sidecar_len
        ));
    }
    lines.extend(unreadable(info.unreadable_sidecar_sectors, "sidecar"));
    lines
}

fn findings(report: &Report, output: Option<&Path>) -> Vec<String> {
    let damaged = match (report.file_damaged, report.sidecar_damaged) {
        (true, true) => "the file and its sidecar",
        (true, false) => "the file",
        (false, _) => "the sidecar",
    };
    let mut lines = vec![match (report.status, output) {
        (Status::Intact, None) => "intact".to_owned(),
        (Status::Intact, Some(path)) => format!("intact; copied to {}", name(path)),
        (Status::Repairable, _) if report.missing => {
            "is missing, but its sidecar can restore it; run `rsfec repair`".to_owned()
        }
        (Status::Repaired, _) if report.missing => format!(
            "was missing; restored it{} from its sidecar, with the sidecar's permissions",
            output.map_or(String::new(), |path| format!(" to {}", name(path)))
        ),
        (Status::Repairable, _) => format!("repairable damage in {damaged}; run `rsfec repair`"),
        (Status::Repaired, None) => format!("repaired {damaged}"),
        (Status::Repaired, Some(path)) => {
            format!("left the damage in {damaged}; wrote the original to {}", name(path))
        }
        (Status::BeyondRepair, _) => {
            "beyond repair; nothing was changed; restore it from a backup".to_owned()
        }
    }];

    lines.extend(unreadable(report.unreadable_sectors, "file"));
    lines.extend(unreadable(report.unreadable_sidecar_sectors, "sidecar"));
    if report.found_len != report.original_len && !report.missing {
        let is_cut = report.status == Status::Repaired && report.found_len > report.original_len;
        lines.push(format!(
            "found {} bytes where the original had {}{}",
            report.found_len,
            report.original_len,
            if is_cut { ", and cut off the rest" } else { "" }
        ));
    }
    if report.status == Status::BeyondRepair
        && report.unrecognisable
        && report.unreadable_sectors == 0
    {
        lines.push("it does not resemble the original: the sidecar may be another file's, or bytes were inserted or deleted".into());
    }
    if let Some(original) = report.protected_as.as_ref().filter(|_| report.file_damaged) {
        lines.push(format!("it was protected under another name, {original:?}"));
    }
    if report.time_differs {
        let advice = match report.status {
            _ if !report.file_damaged => ", but its contents are the same",
            Status::Repaired => ", so it may have been edited on purpose",
            _ => {
                "; if it was edited on purpose, run `rsfec protect --update` or `rsfec protect --force` instead"
            }
        };
        lines.push(format!("its modification time differs from the recorded one{advice}"));
    }
    if let Some(backup) = &report.backup {
        lines.push(format!("the earlier contents are kept in {}", name(backup)));
    }
    if report.stale_links > 0 {
        lines.push(format!(
            "other hard links ({}) still lead to the earlier contents; link them again",
            report.stale_links
        ));
    }
    lines
}

fn size(bytes: u64, info: &Info) -> String {
    match info.file_len {
        0 => HumanBytes(bytes).to_string(),
        len => {
            format!("{} ({:.2}% of the file)", HumanBytes(bytes), 100.0 * bytes as f64 / len as f64)
        }
    }
}

/// The name as it is or, if it holds anything that a terminal might act on, quoted and escaped.
fn name(path: &Path) -> String {
    match path.to_str() {
        Some(text) if !text.contains(char::is_control) => text.to_owned(),
        _ => format!("{path:?}"),
    }
}
