//! What the command lines of `verify` and `bench` have in common.

use std::panic::{self, AssertUnwindSafe};
use std::process::ExitCode;

use anyhow::{Result, anyhow, ensure};
use rs_codec::Backend;

/// Which rows or checks to run.
#[derive(clap::Args)]
pub struct Selection {
    /// Run those whose names start with FILTER or, if none do, contain it
    filter: Vec<String>,
    /// Print the names and run nothing
    #[arg(long)]
    list: bool,
}

impl Selection {
    /// The items to run. After `--list` has printed them, there are none.
    pub fn apply<T>(&self, items: Vec<T>, name: impl Fn(&T) -> &str) -> Result<Option<Vec<T>>> {
        let items = select(items, &name, &self.filter)?;
        if self.list {
            items.iter().for_each(|item| println!("{}", name(item)));
            return Ok(None);
        }
        Ok(Some(items))
    }
}

/// Keeps the items that any of `filters` picks, or all of them if there is no filter.
///
/// A filter picks the names that start with it or, if there are none, those that contain it.
/// One that picks nothing is an error.
fn select<T>(items: Vec<T>, name: impl Fn(&T) -> &str, filters: &[String]) -> Result<Vec<T>> {
    let mut picked = vec![filters.is_empty(); items.len()];
    for filter in filters {
        let find = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
            (0..items.len()).filter(|&i| test(name(&items[i]))).collect()
        };
        let mut found = find(&|name| name.starts_with(filter));
        if found.is_empty() {
            found = find(&|name| name.contains(filter));
        }
        ensure!(!found.is_empty(), "nothing is called `{filter}`; --list shows the names");
        found.into_iter().for_each(|i| picked[i] = true);
    }
    let kept = items.into_iter().zip(picked).filter(|&(_, picked)| picked);
    Ok(kept.map(|(item, _)| item).collect())
}

/// Runs a program and prints its error. A bad `GF2M_BACKEND`, which the libraries would pass over,
/// is one.
pub fn main(program: impl FnOnce() -> Result<()>) -> ExitCode {
    match Backend::from_env().map_err(Into::into).and_then(|_| program()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// Turns a panic into an error, so that one bad row or check does not hide the others.
pub fn survive<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(anyhow!("it panicked")))
}

#[cfg(test)]
mod tests {
    use super::*;

    const NAMES: [&str; 3] = ["encode/small", "shards/encode/small", "shards/repair"];

    fn picked(filters: &[&str]) -> Result<Vec<&'static str>> {
        let filters: Vec<String> = filters.iter().map(|&filter| filter.into()).collect();
        select(NAMES.to_vec(), |name| name, &filters)
    }

    #[test]
    fn a_prefix_wins_over_a_substring() {
        assert_eq!(picked(&[]).unwrap(), NAMES);
        assert_eq!(picked(&["encode"]).unwrap(), NAMES[..1]);
        assert_eq!(picked(&["small"]).unwrap(), NAMES[..2]);
        assert_eq!(picked(&["repair", "shards"]).unwrap(), NAMES[1..]);
    }

    #[test]
    fn a_filter_that_picks_nothing_is_refused() {
        let error = picked(&["encode", "large"]).unwrap_err();
        assert!(error.to_string().contains("`large`"));
    }
}
