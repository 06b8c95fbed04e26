//! The part of `docs/performance.md` that the benchmark writes.

use std::fs;

use anyhow::{Context, Result};

const BEGIN: &str = "<!-- begin: written by `cargo xtask bench --write` -->";
const END: &str = "<!-- end -->";

/// Replaces the results on the page, and the plot beside it.
pub fn write(results: &str, plot: Option<&str>) -> Result<()> {
    let path = xtask::root().join("docs/performance.md");
    let page = fs::read_to_string(&path).with_context(|| format!("reading {}", path.display()))?;
    let page = splice(&page, results)
        .with_context(|| format!("{} lacks the lines {BEGIN} and {END}", path.display()))?;
    if let Some(plot) = plot {
        fs::write(path.with_file_name("decode-time.svg"), plot)?;
    }
    fs::write(&path, page)?;
    println!("Wrote {}.", path.display());
    Ok(())
}

fn splice(page: &str, body: &str) -> Option<String> {
    let (before, rest) = page.split_once(BEGIN)?;
    let (_, after) = rest.split_once(END)?;
    Some(format!("{before}{BEGIN}\n\n{body}\n{END}{after}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_text_between_the_markers_is_replaced() {
        let page = splice(&format!("a\n{BEGIN}\nold\n{END}\nz\n"), "new\n");
        assert_eq!(page.unwrap(), format!("a\n{BEGIN}\n\nnew\n\n{END}\nz\n"));
        assert_eq!(splice("a page without markers", "new"), None);
        assert!(splice(include_str!("../../docs/performance.md"), "").is_some());
    }
}
