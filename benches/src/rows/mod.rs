//! The rows of the table.
//!
//! The modules named `…_work` make sides that check their own results. Each other module is a
//! section of `docs/performance.md`: its doc comment is the section's title and method, and its
//! `rows` pairs the sides. A row is one expression:
//!
//! ```text
//! Row::new("decode/255-223", full_load(code)).beside(libfec(CCSDS).decode)
//! ```
//!
//! `--against` leaves out a whole module if the other commit lacks one of its calls. So rows on a
//! new call are best kept in a module of their own.

mod file_work;
mod poly_work;
mod shard_work;
mod word_work;

mod backends;
mod batches;
mod bch;
mod codes;
mod costs;
mod files;
mod footprint;
mod generalized;
mod languages;
mod poly_costs;
mod polynomials;
mod process;
mod shards;
mod short;
mod short_stripes;
mod slices;
mod soft;
mod storage;
mod sweep;
mod threads;
mod wasm;

use crate::row::{Row, Section};

/// The rows of the page's first table, which users would choose by, each with its work in words.
const SUMMARY: &[(&str, &str)] = &[
    ("decode/65536-32768", "Correct 16,384 errors in a (65536,32768) word"),
    ("encode/65536-32768", "Encode that word"),
    ("decode/cyclic/255-223", "Correct 16 errors in a CCSDS (255,223) word"),
    ("encode/cyclic/255-223", "Encode that word"),
    ("short/decode/26-16", "Correct 5 errors in a QR block of (26,16)"),
    ("batch/decode/255-223", "Correct 16 errors in each (255,223) word of a batch"),
    ("shards/encode/1000+200x64K", "Encode 1000 + 200 shards of 64 KiB"),
    ("shards/recover/1000+200x64K", "Rebuild 200 of them"),
    ("shards/repair/1000+200x64K", "Find and rebuild 100 corrupt ones"),
    ("storage/cauchy/encode/10+4x64K", "Encode 10 + 4 shards of 64 KiB, in ISA-L's format"),
    ("storage/cauchy/planned/10+4x64K", "Rebuild 4 of them"),
    ("bch/decode/14-40", "Correct 40 bits in 1 KiB with a BCH code"),
    ("poly/multiply/32767", "Multiply polynomials of degree 32,767 over GF(2^16)"),
    ("poly/extended-gcd/32767", "Find their extended GCD"),
    ("python/decode/1M", "Decode 1 MiB at full load from Python"),
    ("rsfec/protect", "`rsfec protect`, 256 MiB at 10%"),
    ("build/release", "Build a program that uses shards, in CPU time"),
];

/// The rows of a module, under its doc comment.
macro_rules! section {
    ($module:ident) => {
        (Section { source: include_str!(concat!(stringify!($module), ".rs")) }, $module::rows())
    };
}

/// Every row, in the order of the page.
pub fn all() -> Vec<Row> {
    let sections = [
        section!(codes),
        section!(short),
        section!(generalized),
        section!(costs),
        section!(batches),
        section!(soft),
        section!(sweep),
        section!(shards),
        section!(storage),
        section!(short_stripes),
        section!(bch),
        section!(slices),
        section!(polynomials),
        section!(poly_costs),
        section!(process),
        section!(threads),
        section!(backends),
        section!(wasm),
        section!(languages),
        section!(files),
        section!(footprint),
    ];
    let placed = |section, row: Row| {
        let summary = SUMMARY.iter().find(|(name, _)| *name == row.name).map(|&(_, work)| work);
        Row { section, summary, ..row }
    };
    let under =
        |(section, rows): (_, Vec<Row>)| rows.into_iter().map(move |row| placed(section, row));
    sections.into_iter().flat_map(under).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    /// Another process finds a row by its name, and so does the summary.
    #[test]
    fn names_are_unique_and_include_the_summary() {
        let mut seen = HashSet::new();
        for row in super::all() {
            assert!(seen.insert(row.name.clone()), "{}", row.name);
        }
        for (name, _) in super::SUMMARY {
            assert!(seen.contains(*name), "{name}");
        }
    }
}
