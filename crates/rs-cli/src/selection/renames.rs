//! Recognising a file that was renamed or moved without its sidecar.
//!
//! It looks like one new file and one lost. If it has rotted, protecting the first and deleting the
//! sidecar of the second would make the rot permanent.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::{Found, Obstacle, Purpose, Selected};
use crate::disk::Input;
use crate::format::{Header, Identity};
use crate::sidecar::Sidecar;
use crate::{Error, Pair, names};

/// A sidecar whose file is missing.
struct Orphan {
    pair: Pair,
    header: Header,
}

/// All the orphans, by what a rename leaves as it was.
#[derive(Default)]
struct Orphans<'a> {
    by_len: HashMap<u64, Vec<&'a Orphan>>,
    by_time: HashMap<(i64, u32), Vec<&'a Orphan>>,
    by_hash: HashMap<blake3::Hash, &'a Orphan>,
}

/// Tells each missing file where it seems to have gone, and keeps it from being protected there if
/// its contents have changed.
pub(super) fn trace(selected: &mut [Selected], purpose: Purpose) {
    let is_new = |each: &Selected| {
        matches!((each.file, each.sidecar), (Found::File { .. }, Found::Nothing))
            && each.obstacle.is_none()
    };
    let is_lost = |each: &Selected| each.file == Found::Nothing && each.obstacle.is_none();
    if !selected.iter().any(is_new) {
        return;
    }
    let guards = matches!(purpose, Purpose::Protect | Purpose::Update);
    let mut lost: BTreeSet<PathBuf> =
        selected.iter().filter(|each| is_lost(each)).map(|each| each.pair.file.clone()).collect();
    // A walk has seen all the sidecars, but a list of names may have none.
    let named = selected.iter().filter(|each| guards && each.depth == 0 && is_new(each));
    let folders: BTreeSet<_> = named.filter_map(|each| each.pair.file.parent()).collect();
    lost.extend(folders.into_iter().flat_map(lost_in));

    let open = |file: &PathBuf| {
        let pair = Pair::of(file);
        Some(Orphan { header: Sidecar::open(&pair, u64::MAX).ok()?.header, pair })
    };
    let all: Vec<Orphan> = lost.par_iter().filter_map(open).collect();
    if all.is_empty() {
        return;
    }
    let orphans = Orphans::new(&all);
    let trace_back = |each: &mut Selected| {
        let file = Input::open(&each.pair.file).ok()?;
        let mut orphan = orphans.likeliest(&file)?;
        if guards {
            match file.hash().ok().and_then(|hash| orphans.by_hash.get(&hash)) {
                Some(same) => orphan = same,
                None => {
                    let (old, new) = (orphan.pair.clone().into(), each.pair.clone().into());
                    each.obstacle = Some(Obstacle::Failed(Error::RenamedAndChanged { old, new }));
                }
            }
        }
        Some((&orphan.pair.file, each.pair.clone()))
    };
    let moves: HashMap<&PathBuf, Pair> =
        selected.iter_mut().filter(|each| is_new(each)).filter_map(trace_back).collect();
    for each in selected {
        each.renamed_to = moves.get(&each.pair.file).cloned();
    }
}

/// The missing files that have left a sidecar in `folder`, which is empty for the current one.
fn lost_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten();
    let paths: HashSet<PathBuf> =
        entries.map_while(Result::ok).map(|entry| folder.join(entry.file_name())).collect();
    let files = paths.iter().filter_map(|path| names::file_of(path));
    files.filter(|file| !paths.contains(file)).collect()
}

impl<'a> Orphans<'a> {
    fn new(all: &'a [Orphan]) -> Self {
        let mut orphans = Self::default();
        for orphan in all {
            let header = &orphan.header;
            orphans.by_len.entry(header.layout.file_len()).or_default().push(orphan);
            orphans.by_time.entry(header.modified).or_default().push(orphan);
            orphans.by_hash.insert(header.file_hash, orphan);
        }
        orphans
    }

    /// The orphan with which `file` shares the most of three marks, if that is two or more: the
    /// length, the modification time, and the sampled bytes.
    fn likeliest(&self, file: &Input) -> Option<&'a Orphan> {
        let mut samples = HashMap::new();
        let mut marks = |Orphan { header, .. }: &Orphan| {
            let len = header.layout.file_len();
            let found = samples
                .entry(len)
                .or_insert_with(|| Identity::take(OsStr::new(""), len, |at| file.byte_at(at)).ok());
            let resembles =
                found.as_ref().is_some_and(|it| header.identity.resembles(it, len, file.len()));
            let shared = [len == file.len(), header.modified == file.modified(), resembles];
            shared.into_iter().filter(|&mark| mark).count()
        };
        let candidates = [self.by_time.get(&file.modified()), self.by_len.get(&file.len())];
        let mut best = None;
        for &orphan in candidates.into_iter().flatten().flatten() {
            match marks(orphan) {
                3 => return Some(orphan),
                2 => best = best.or(Some(orphan)),
                _ => {}
            }
        }
        best
    }
}
