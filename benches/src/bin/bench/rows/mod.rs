//! The rows of the table.

mod codes;
mod costs;
mod files;
mod polynomials;
mod process;
mod shards;
mod threads;

use std::path::PathBuf;

use anyhow::{Context, Result};
use rs_codec::Backend;

pub use self::codes::curve;
use crate::measure::Row;

/// Every row, in the order of the table.
pub fn all() -> Vec<Row> {
    let mut rows = codes::against_peers();
    rows.extend(polynomials::rows());
    rows.extend(shards::against_peers());
    rows.extend(costs::rows());
    rows.extend(process::rows());
    rows.extend(threads::rows());
    for backend in Backend::available() {
        rows.extend(codes::on_backend(backend));
        if backend == Backend::Avx2 {
            rows.extend(shards::on_plain_avx2());
        }
    }
    rows.extend(files::rows());
    rows.extend(codes::by_length());
    rows
}

/// The heading that a row stands under, which the first part of its name decides.
pub fn section(name: &str) -> &str {
    match name.split('/').next().unwrap_or(name) {
        "decode" | "encode" => "Codewords",
        "fft" | "poly" => "Transforms and polynomials",
        "shards" => "Shards",
        "load" | "worst" => "Light and hostile damage to (65536,32768)",
        "gf32" | "start" => "Long words, memory and start-up",
        "threads" => "Two threads",
        "backend" => "Back ends",
        "rsfec" => "Files",
        "length" => "Decode time by length",
        other => other,
    }
}

/// Builds a program of the package at `manifest` for release, and returns its path.
fn build(manifest: &str, program: &str) -> Result<PathBuf> {
    let mut cargo = xtask::cargo("build");
    cargo.args(["--release", "--manifest-path", manifest, "--bin", program]);
    let messages = xtask::output(cargo.arg("--message-format=json-render-diagnostics"))?;
    let executable = |line| {
        let message: serde_json::Value = serde_json::from_str(line).ok()?;
        message["executable"].as_str().map(PathBuf::from)
    };
    (messages.lines().find_map(executable)).with_context(|| format!("Cargo built no {program}"))
}
