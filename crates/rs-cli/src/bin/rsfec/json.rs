//! Outcomes for scripts.

use std::path::Path;

use rs_cli::{Change, Info, Pair, Protection, Report, Skip, Status, Warning};
use serde_json::{Value, json};

use crate::outcome::Outcome;

pub fn render(pair: &Pair, outcome: &Outcome, warnings: &[Warning]) -> Value {
    let mut object = match outcome {
        Outcome::Skipped(reason) => json!({
            "status": "skipped",
            "reason": match reason {
                Skip::KeptCopy => "kept-copy",
                Skip::Temporary => "temporary",
                Skip::Link => "link",
                Skip::Special => "special",
                Skip::VersionControl { .. } => "version-control",
                Skip::Excluded => "excluded",
                Skip::Changed => "changed",
            },
        }),
        Outcome::Protected(done) => protection(done),
        Outcome::Described(info) => layout("described", info),
        Outcome::Examined { report, output } => findings(report, output.as_deref()),
        Outcome::Failed(error) => json!({
            "status": "error",
            "error": error.kind(),
            "message": error.to_string(),
            "missing": error.is_missing(),
        }),
    };
    object["file"] = path(&pair.file);
    object["sidecar"] = path(&pair.sidecar);
    object["exit_code"] = outcome.exit_code().into();
    object["warnings"] = warnings.iter().map(Warning::to_string).collect();
    object
}

fn protection(done: &Protection) -> Value {
    let status = match done.change {
        Change::Written | Change::Retimed | Change::Accepted => "protected",
        Change::Upgraded => "upgraded",
        Change::Unchanged => "unchanged",
    };
    let mut object = layout(status, &done.info);
    object["accepted_new_contents"] = (done.change == Change::Accepted).into();
    object["backup"] = done.previous.as_deref().map(path).into();
    object
}

fn layout(status: &str, info: &Info) -> Value {
    json!({
        "status": status,
        "version": info.version,
        "name": info.name,
        "file_bytes": info.file_len,
        "mtime_seconds": info.modified.0,
        "mtime_nanoseconds": info.modified.1,
        "blake3": info.blake3,
        "sidecar_bytes": info.sidecar_len,
        "found_sidecar_bytes": info.found_sidecar_len,
        "unreadable_sidecar_sectors": info.unreadable_sidecar_sectors,
        "header_copies": info.header_copies,
        "data_shards": info.data_shards,
        "parity_shards": info.parity_shards,
        "shard_bytes": info.shard_len,
        "block_bytes": info.block_len,
        "max_run_bytes": info.longest_run,
        "max_scattered_share": info.scattered_share,
    })
}

fn findings(report: &Report, output: Option<&Path>) -> Value {
    json!({
        "status": match report.status {
            Status::Intact => "intact",
            Status::Repairable => "repairable",
            Status::Repaired => "repaired",
            Status::BeyondRepair => "beyond-repair",
        },
        "file_damaged": report.file_damaged,
        "missing": report.missing,
        "sidecar_damaged": report.sidecar_damaged,
        "unreadable_sectors": report.unreadable_sectors,
        "unreadable_sidecar_sectors": report.unreadable_sidecar_sectors,
        "file_bytes": report.original_len,
        "found_file_bytes": report.found_len,
        "mtime_differs": report.time_differs,
        "protected_as": report.protected_as,
        "unrecognisable": report.unrecognisable,
        "backup": report.backup.as_deref().map(path),
        "output": output.map(path),
        "stale_links": report.stale_links,
    })
}

/// A string or, for a name that is not UTF-8, an array of its bytes.
fn path(path: &Path) -> Value {
    path.to_str().map_or_else(|| path.as_os_str().as_encoded_bytes().into(), Value::from)
}
