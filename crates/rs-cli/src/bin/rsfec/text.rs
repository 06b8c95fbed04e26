//! Outcomes for people.

use std::path::Path;

use indicatif::HumanBytes;
use rs_cli::{Info, Pair, Report, Status};

use crate::Outcome;

/// A line that starts with the file's name, and indented details.
pub fn render(pair: &Pair, outcome: &Outcome) -> String {
    let lines = match outcome {
        Outcome::Protected(info) => {
            vec![format!("protected by {}, {}", name(&pair.sidecar), size(info.sidecar_len, info))]
        }
        Outcome::Described(info) => layout(pair, info),
        Outcome::Examined { report, output } => findings(report, output.as_deref()),
        Outcome::Failed(error) => vec![error.to_string()],
    };
    format!("{}: {}", name(&pair.file), lines.join("\n  "))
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
        (Status::Repairable, _) => format!("repairable damage in {damaged}; run `rsfec repair`"),
        (Status::Repaired, None) => format!("repaired {damaged}"),
        (Status::Repaired, Some(path)) => {
            format!("left the damage in {damaged}; wrote the original to {}", name(path))
        }
        (Status::BeyondRepair, _) => {
            "beyond repair; nothing was changed; restore it from a backup".to_owned()
        }
    }];

    if report.found_len != report.original_len {
        lines.push(format!(
            "found {} bytes where the original had {}",
            report.found_len, report.original_len
        ));
    }
    if report.status == Status::BeyondRepair && report.unrecognisable {
        lines.push("it does not resemble the original: the sidecar may be another file's, or bytes were inserted or deleted".into());
    }
    if let Some(original) = report.protected_as.as_ref().filter(|_| report.file_damaged) {
        lines.push(format!("it was protected under another name, {original:?}"));
    }
    if report.time_differs {
        let advice = match report.status {
            _ if !report.file_damaged => ", but its contents are the same",
            Status::Repaired => ", so it may have been edited on purpose",
            _ => "; if it was edited on purpose, run `rsfec protect --force` instead",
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
