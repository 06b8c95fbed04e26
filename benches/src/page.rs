//! The parts of `docs/performance.md` that the benchmark writes.
//!
//! Each lies between two comments. A run on the CPU's best back end writes the summary and the
//! tables. A run on another writes one table, the part that is named after that back end.

use std::collections::HashMap;
use std::fs;
use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use rs_codec::Backend;

use crate::measure::Measured;
use crate::row::Row;
use crate::{plot, table};

const SUMMARY: &str = "summary";
const TABLES: &str = "tables";
const ROW_HEADING: &str = "| row | time | comparison |\n|---|--:|---|\n";
const SUMMARY_HEADING: &str = "| work | row | time | comparison |\n|---|---|--:|---|\n";

/// The last two cells of each row, by its name.
type Cells<'a> = HashMap<&'a str, String>;

/// Fails if the results of a run could not be written, so that no time is spent on them.
pub fn check(is_partial: bool) -> Result<()> {
    let page = read()?;
    let part = &page[find(&page, other_backend().map_or(SUMMARY, Backend::name))?];
    ensure!(
        !is_partial || other_backend().is_some() || part.contains(&table::machine()),
        "the page's other rows are from another CPU or compiler; write all rows first"
    );
    Ok(())
}

/// Writes the results and their pictures. If the run `is_partial`, the others of `rows` keep the
/// figures that they have.
pub fn write(rows: &[Row], results: &[Measured], is_partial: bool) -> Result<()> {
    let mut page = read()?;
    let measured = results.iter().map(|result| (&*result.row.name, table::markdown_cells(result)));
    let mut cells = Cells::from_iter(measured);
    if let Some(backend) = other_backend() {
        let text = format!("{}\n\n{ROW_HEADING}{}", table::machine(), lines(rows.iter(), &cells));
        replace(&mut page, backend.name(), &text)?;
        return Ok(fs::write(path(), page)?);
    }

    for row in rows.iter().filter(|_| is_partial) {
        if let Some(old) = written_cells(&page, &row.name)? {
            cells.entry(&row.name).or_insert(old);
        }
    }
    replace(&mut page, SUMMARY, &format!("{}\n\n{}", table::machine(), summary(rows, &cells)))?;
    replace(&mut page, TABLES, &format!("{}\n{}", table::peers(rows), sections(rows, &cells)))?;
    fs::write(path(), page)?;

    if let Some(svg) = plot::svg(results) {
        fs::write(path().with_file_name("decode-time.svg"), svg)?;
    }
    for (file, draw) in results.iter().filter_map(|result| result.row.picture) {
        fs::write(path().with_file_name(file), draw()?)?;
    }
    Ok(())
}

/// The active back end, unless it is the CPU's best.
fn other_backend() -> Option<Backend> {
    Some(Backend::active()).filter(|&active| Some(active) != Backend::available().last())
}

fn summary(rows: &[Row], cells: &Cells) -> String {
    let line = |row: &Row| Some(format!("| {} {}", row.summary?, line(row, cells)?));
    SUMMARY_HEADING.to_owned() + &String::from_iter(rows.iter().filter_map(line))
}

fn sections(rows: &[Row], cells: &Cells) -> String {
    let section = |rows: &[Row]| {
        let lines = lines(rows.iter().filter(|row| row.summary.is_none()), cells);
        let table = if lines.is_empty() { lines } else { format!("\n{ROW_HEADING}{lines}") };
        format!("\n{}{table}", rows[0].section.markdown())
    };
    rows.chunk_by(|a, b| a.section == b.section).map(section).collect()
}

fn lines<'a>(rows: impl Iterator<Item = &'a Row>, cells: &Cells) -> String {
    rows.filter_map(|row| line(row, cells)).collect()
}

fn line(row: &Row, cells: &Cells) -> Option<String> {
    Some(format!("| `{}` | {}\n", row.name, cells.get(&*row.name)?))
}

/// What the page has for a row, on the best back end.
fn written_cells(page: &str, name: &str) -> Result<Option<String>> {
    let start = format!("| `{name}` | ");
    let mut lines = page[find(page, SUMMARY)?].lines().chain(page[find(page, TABLES)?].lines());
    Ok(lines.find_map(|line| Some(line.split_once(&start)?.1.into())))
}

fn replace(page: &mut String, part: &str, text: &str) -> Result<()> {
    page.replace_range(find(page, part)?, &format!("\n\n{text}\n"));
    Ok(())
}

/// What lies between the two comments of a part.
fn find(page: &str, part: &str) -> Result<Range<usize>> {
    let (begin, end) = (format!("<!-- begin {part} -->"), "<!-- end -->");
    let range = page.find(&begin).and_then(|at| Some(at + begin.len()..at + page[at..].find(end)?));
    range.with_context(|| format!("{} lacks the lines {begin} and {end}", path().display()))
}

fn read() -> Result<String> {
    fs::read_to_string(path()).with_context(|| format!("cannot read {}", path().display()))
}

fn path() -> PathBuf {
    xtask::root().join("docs/performance.md")
}

#[cfg(test)]
mod tests {
    use super::*;

    const PAGE: &str = "a\n<!-- begin summary -->\n| Work | `one` | 1 s | |\n<!-- end -->\n\
        <!-- begin avx2 -->\n| `two` | 9 s | |\n<!-- end -->\n\
        <!-- begin tables -->\n| `two` | 2 s | fast |\n<!-- end -->\nz\n";

    #[test]
    fn only_the_text_of_one_part_is_replaced() {
        let mut page = PAGE.to_owned();
        replace(&mut page, "avx2", "new\n").unwrap();
        assert_eq!(page, PAGE.replace("\n| `two` | 9 s | |\n", "\n\nnew\n\n"));
        assert!(replace(&mut page, "neon", "new").is_err());
    }

    #[test]
    fn a_row_keeps_the_figures_of_the_best_back_end() {
        let cells = ["one", "two", "tw"].map(|name| written_cells(PAGE, name).unwrap());
        assert_eq!(cells, [Some("1 s | |".into()), Some("2 s | fast |".into()), None]);
    }

    #[test]
    fn the_page_has_its_parts() {
        for part in [SUMMARY, TABLES, Backend::Avx2.name()] {
            find(&read().unwrap(), part).unwrap();
        }
    }
}
