//! One command over all of its files.
//!
//! The threads share the work on a large file, one file at a time, which bounds the memory. Small
//! files go in batches, a file to a thread. Either way, outcomes are printed in order.

use std::collections::HashSet;
use std::error::Error;
use std::thread;

use rayon::prelude::*;
use rs_cli::{Bar, Found, Selected, Task};

use crate::args::{Action, Args};
use crate::console::{Console, Entry, complain};
use crate::outcome::{Outcome, TROUBLE};
use crate::signals;

const SMALL_FILE_LEN: u64 = 1 << 20;
/// A longer sidecar may belong to a large file that was cut short.
const SMALL_SIDECAR_LEN: u64 = 128 << 10;
/// A batch's files for each thread. Writing is slow, and what it did should be told soon.
const READS_PER_THREAD: usize = 128;
const WRITES_PER_THREAD: usize = 4;
/// What opening a file counts for on the progress bar, in bytes.
const OPENING_WORK: u64 = 16 << 10;

/// Returns the exit code.
pub fn run(args: &Args, action: &Action) -> Result<u8, Box<dyn Error>> {
    rs_codec::Backend::from_env()?;
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    let threads = rs_cli::fit_threads(args.threads.map_or_else(cores, usize::from));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread();
    pool.build_global()
        .map_err(|error| format!("cannot start {threads} threads: {error}; use fewer --threads"))?;

    let mut exclusions = args.exclusions(action);
    let mut files =
        rs_cli::select(action.files(), action.purpose(), args.folders(), &mut exclusions);
    for unused in exclusions.iter().filter(|each| !each.has_matched() && !args.quiet) {
        complain(format_args!("note: --exclude {unused} matches nothing"));
    }
    check_output(action, &files)?;
    let bar = if args.quiet { Bar::default() } else { Bar::on_terminal() };
    bar.expect(files.iter().map(|file| work(action, file)).fold(0, u64::saturating_add));
    signals::stop_cleanly(bar.clone()).map_err(|error| {
        format!("cannot watch for signals: {error}; check the limits on memory and threads")
    })?;

    let mut console = Console::default();
    let mut rest = &mut files[..];
    while !rest.is_empty() {
        // A reader that has left, such as `head`, is no reason to leave named files unrepaired.
        if console.is_unread() && (args.recursive || !action.writes()) {
            bar.clear();
            return Ok(TROUBLE);
        }
        let batch;
        (batch, rest) = rest.split_at_mut(batch_len(action, rest, threads));
        let entries = in_parallel(batch, |file| {
            let task = Task::new(bar.share(work(action, file)));
            let outcome = Outcome::of(action, file, &task);
            Entry::new(args, &file.pair, &outcome, &task.finish())
        });
        bar.suspend(|| console.print(entries));
    }
    bar.clear();
    Ok(console.finish(args))
}

fn check_output(action: &Action, files: &[Selected]) -> Result<(), String> {
    let Some(path) = action.output().filter(|path| !path.is_dir()) else { return Ok(()) };
    let is_one_file = files.len() <= 1 && files.iter().all(|file| file.depth == 0);
    if is_one_file && !path.as_os_str().as_encoded_bytes().ends_with(b"/") {
        return Ok(());
    }
    Err(format!("{path:?} is not a directory; create it, or give --output one file and a new name"))
}

/// The bytes that a file's passes will read, if nothing is amiss.
fn work(action: &Action, selected: &Selected) -> u64 {
    let len = |found| if let Found::File { len, .. } = found { len } else { 0 };
    let (file, sidecar) = (len(selected.file), len(selected.sidecar));
    let reads = match action {
        _ if selected.obstacle.is_some() => 0,
        Action::Info { .. } => 0,
        Action::Protect { force: false, .. } if sidecar > 0 => 0,
        Action::Protect { .. } => file.saturating_mul(2),
        Action::Upgrade { .. } => file.saturating_mul(3).saturating_add(sidecar),
        Action::Verify { .. } | Action::Repair { .. } => file.saturating_add(sidecar),
    };
    reads.saturating_add(OPENING_WORK)
}

/// How many of the first `files` can be worked on at once.
fn batch_len(action: &Action, files: &[Selected], threads: usize) -> usize {
    // Two files may want the same output, and the first is to have it.
    if action.output().is_some() {
        return 1;
    }
    // Two names of one file must not be written to at the same time.
    let mut inodes = HashSet::new();
    let mut joins = |found, most| match found {
        Found::Nothing => true,
        Found::File { len, inode } => len <= most && (!action.writes() || inodes.insert(inode)),
        Found::Other => false,
    };
    let most = threads * if action.writes() { WRITES_PER_THREAD } else { READS_PER_THREAD };
    let small = files.iter().take(most).take_while(|each| {
        joins(each.file, SMALL_FILE_LEN) && joins(each.sidecar, SMALL_SIDECAR_LEN)
    });
    small.count().max(1)
}

fn in_parallel(batch: &mut [Selected], each: impl Fn(&mut Selected) -> Entry + Sync) -> Vec<Entry> {
    if let [only] = batch {
        return vec![each(only)];
    }
    // Unlike a split of the slice, a bridge gives no thread a second file while it waits in one.
    let files = batch.iter_mut().enumerate().par_bridge();
    let mut entries: Vec<_> = files.map(|(index, file)| (index, each(file))).collect();
    entries.sort_by_key(|&(index, _)| index);
    entries.into_iter().map(|(_, entry)| entry).collect()
}
