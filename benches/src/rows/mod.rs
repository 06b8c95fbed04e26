//! The rows of the table.
//!
//! [`word_work`], [`shard_work`], [`poly_work`] and [`file_work`] make sides that check their own
//! results. The other modules pair them, so a new row is one expression in one of those:
//!
//! ```text
//! let code = || Ok(Code::<u16>::new(2048, 2048)?);
//! Row::against_release("decode/4096-2048", full_load(code), Target::faster(1.5, 1.3))
//! ```
//!
//! A row that makes a call which the release lacks goes under a feature of `Cargo.toml`.

mod file_work;
mod poly_work;
mod shard_work;
mod word_work;

mod newer;

mod backends;
mod codes;
mod costs;
mod files;
#[cfg(any(feature = "c", feature = "python"))]
mod languages;
mod polynomials;
mod process;
mod release;
mod shards;
mod threads;

pub use self::codes::LENGTH_PREFIX;
use crate::row::Row;

/// Every row, in the order of the table.
pub fn all() -> Vec<Row> {
    let sections = [
        ("Codewords", codes::against_peers()),
        ("Against the release", release::rows()),
        ("Transforms and long polynomials", polynomials::long()),
        ("Polynomials by degree", polynomials::by_degree()),
        ("Shards", shards::against_simd()),
        ("Small stripes and storage formats", shards::against_isal()),
        ("Light and hostile damage to (65536,32768)", costs::rows()),
        ("Long words, memory and start-up", process::rows()),
        ("Two threads", threads::rows()),
        ("Back ends", backends::rows()),
        #[cfg(any(feature = "c", feature = "python"))]
        ("C and Python", languages::rows()),
        ("Files", files::rows()),
        ("Decode time by length", codes::by_length()),
    ];
    let under =
        |(section, rows): (_, Vec<Row>)| rows.into_iter().map(move |row| Row { section, ..row });
    sections.into_iter().flat_map(under).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    /// Another process finds a row by its name.
    #[test]
    fn names_are_unique() {
        let mut seen = HashSet::new();
        for row in super::all() {
            assert!(seen.insert(row.name.clone()), "{}", row.name);
        }
    }
}
