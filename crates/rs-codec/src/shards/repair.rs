//! Finding and correcting corrupt shards, each column within the decoding contract.
//!
//! A corrupt shard spoils the same position in many columns. So for each strip:
//!
//! 1. Rebuild the missing shards and the *suspects* as if all were lost. The parity left over
//!    checks each column.
//! 2. If many fail, decode two as words, make suspects of the shards that they blame, and go to 1.
//! 3. Decode each column that still fails alone.
//! 4. Record what differs from the shards. Nothing but a missing shard is written before the end.
//!
//! There are never more suspects than a column may have errors, so a column that passes is the only
//! codeword within the contract's distance. The heuristics therefore change the time alone.

use alloc::vec::Vec;
use core::{mem::take, ops::Range};

use super::{
    checker::{Checked, Checker},
    columns::Columns,
    parts::{Part, Threads},
    record::Record,
    scratch::Scratch,
    stripe::StripeCode,
    tables::union,
};
use crate::{Corrections, Error, thread_cache::ThreadCached};

/// Up to this many failing columns cost less to decode alone than to rebuild the strip again.
const FEW_COLUMNS: usize = 4;
/// Step 2 gives up after this many rounds that neither added suspects nor halved the failures. One
/// may just have picked its columns badly; two mean that the damage has no pattern.
const MOST_MISSES: usize = 2;
/// New suspects may push out old ones, so progress alone does not end step 2. This many rounds cost
/// about as much as decoding every column of a strip alone, which is the fallback.
const MOST_ROUNDS: usize = 24;

/// What [`StripeCode::correct`] runs on each range of columns.
type Examine<'a> =
    dyn Fn(&mut Part<'_>, &mut Record, &mut Scratch) -> Result<(), Error> + Sync + 'a;

impl StripeCode {
    pub fn repair(
        &self,
        threads: Threads,
        shards: &mut [&mut [u8]],
        missing: &[usize],
        max_errors: usize,
    ) -> Result<Corrections, Error> {
        self.shard_len(shards)?;
        let trusting = self.checker(missing)?;
        self.correct(threads, shards, trusting.lost(), &|part, record, scratch| {
            self.examine(&trusting, max_errors, part, record, scratch)
        })
    }

    pub fn diagnose(
        &self,
        shards: &[&[u8]],
        missing: &[usize],
        max_errors: usize,
    ) -> Result<Corrections, Error> {
        let whole =
            &mut Part { len: self.shard_len(shards)?, sources: shards.to_vec(), sinks: Vec::new() };
        let (trusting, mut record) =
            (self.checker(missing)?, Record::default().start(shards.len(), false));
        Scratch::with(|scratch| self.examine(&trusting, max_errors, whole, &mut record, scratch))?;
        Ok(corrections(&[record]))
    }

    /// Examines each range of a stripe's columns, and makes the recorded changes if all succeed.
    /// The ascending shards `at_once` are the sinks of each part, and are empty among its sources.
    pub fn correct(
        &self,
        threads: Threads,
        shards: &mut [&mut [u8]],
        at_once: &[usize],
        examine: &Examine<'_>,
    ) -> Result<Corrections, Error> {
        let (len, count) = (shards[0].len(), shards.len());
        let mut whole = Part { len, sources: Vec::with_capacity(count), sinks: Vec::new() };
        for (position, shard) in shards.iter_mut().enumerate() {
            if at_once.get(whole.sinks.len()) == Some(&position) {
                whole.sinks.push(shard);
                whole.sources.push(&[]);
            } else {
                whole.sources.push(shard);
            }
        }
        let parts = threads.parts(count, len);
        let records = threads.map(whole.split(parts), |mut part| {
            Scratch::with(|scratch| {
                let mut record = take(&mut scratch.record).start(count, true);
                examine(&mut part, &mut record, scratch).map(|()| record)
            })
        });
        let records = records.into_iter().collect::<Result<Vec<_>, _>>()?;
        let corrections = corrections(&records);
        let sinks = shards.iter_mut().map(|shard| &mut **shard).collect();
        let parts = Part { len, sources: Vec::new(), sinks }.split(parts);
        threads.map(records.into_iter().zip(parts).collect(), |(mut record, mut part)| {
            record.apply(self.tables.packing, &mut part.sinks);
            Scratch::with(|scratch| scratch.record = record);
        });
        Ok(corrections)
    }

    /// The four steps, for one range of columns. `trusting` takes just the missing shards for lost.
    pub fn examine(
        &self,
        trusting: &Checker,
        max_errors: usize,
        part: &mut Part<'_>,
        record: &mut Record,
        scratch: &mut Scratch,
    ) -> Result<(), Error> {
        let columns = Columns { code: self, missing: trusting.lost(), max_errors };
        let mut suspects = Suspects { columns, trusting, positions: Vec::new(), suspecting: None };
        if columns.capacity() > 0 && part.len >= 2 * self.tables.packing.symbol_bytes() {
            // Shards that are corrupt throughout show at once, which saves a wasted pass.
            suspects.learn(part, [0, 1])?;
        }
        for bytes in trusting.strips(part.len) {
            let mut strip = suspects.rebuild(part, bytes, scratch)?;
            if !strip.failing.is_empty() {
                columns.correct(part, suspects.checker(), &mut strip, record)?;
            }
            if review(part, suspects.checker(), &strip, record)?
                .iter()
                .all(|position| trusting.lost().binary_search(position).is_ok())
            {
                // The damage has ended, and rebuilding sound shards only costs time.
                (suspects.positions, suspects.suspecting) = (Vec::new(), None);
            }
        }
        Ok(())
    }
}

/// The shards that are believed to be corrupt.
struct Suspects<'a> {
    columns: Columns<'a>,
    trusting: &'a Checker,
    /// Ascending.
    positions: Vec<usize>,
    /// Takes them for lost too, if there are any.
    suspecting: Option<Checker>,
}

impl Suspects<'_> {
    fn checker(&self) -> &Checker {
        self.suspecting.as_ref().unwrap_or(self.trusting)
    }

    /// Steps 1 and 2.
    fn rebuild<'s>(
        &mut self,
        part: &Part<'_>,
        bytes: Range<usize>,
        scratch: &'s mut Scratch,
    ) -> Result<Checked<'s>, Error> {
        let first_column = bytes.start / self.columns.code.tables.packing.symbol_bytes();
        let (mut failing, mut misses) = (self.checker().check(part, &bytes, scratch)?, 0);
        for round in 0..MOST_ROUNDS {
            let (count, suspects_before) = (failing.len(), self.positions.len());
            if count <= FEW_COLUMNS || misses == MOST_MISSES {
                break;
            }
            // Neighbours are likely to lie in one burst. Each round looks a third further on, so
            // that a miss is not repeated.
            let first = round * (count / 3 + 1);
            if self.learn(part, [first, first + 1].map(|i| first_column + failing[i % count]))? {
                failing = self.checker().check(part, &bytes, scratch)?;
            }
            misses +=
                usize::from(self.positions.len() <= suspects_before && 2 * failing.len() > count);
        }
        Ok(Checked { bytes, expected: &mut scratch.strips, failing })
    }

    /// Decodes two columns and, if they show a pattern, makes suspects of the shards that they
    /// blame. Says whether it did.
    fn learn(&mut self, part: &Part<'_>, [a, b]: [usize; 2]) -> Result<bool, Error> {
        let (a, b) = (self.columns.errors(part, a)?, self.columns.errors(part, b)?);
        let new = union(&a, &b);
        let all = union(&new, &self.positions);
        // A pattern is shards that are blamed twice. Scattered errors in a share p of the shards
        // meet by chance in p of their places, so up to an eighth counts as chance.
        if a.len() + b.len() + self.positions.len() - all.len() <= a.len().min(b.len()) / 8 {
            return Ok(false);
        }
        // Older suspects go first if there is no room, since the damage may have moved on.
        let fits = |set: &Vec<usize>| set.len() <= self.columns.capacity();
        self.positions = [all, new].into_iter().find(fits).unwrap_or(a);
        self.suspecting =
            Some(self.columns.code.checker(&union(self.columns.missing, &self.positions))?);
        Ok(true)
    }
}

/// Step 4, for the checker's lost shards. Gives the positions of those that differ.
pub(super) fn review(
    part: &mut Part<'_>,
    checker: &Checker,
    strip: &Checked<'_>,
    record: &mut Record,
) -> Result<Vec<usize>, Error> {
    let (bytes, mut sinks, mut differing) = (&strip.bytes, part.sinks.iter_mut(), Vec::new());
    for (&position, new) in checker.lost().iter().zip(strip.expected.chunks(bytes.len())) {
        match part.sources[position].get(bytes.clone()) {
            Some(old) if old == new => {}
            Some(_) => {
                record.replace(position, bytes.clone(), new)?;
                differing.push(position);
            }
            None => {
                let old = &mut sinks.next().expect("an empty source is a sink")[bytes.clone()];
                record.changed[position] |= old != new;
                old.copy_from_slice(new);
            }
        }
    }
    Ok(differing)
}

/// The positions that have a change in any of the `records`.
fn corrections(records: &[Record]) -> Corrections {
    let is_changed = |&position: &usize| records.iter().any(|record| record.changed[position]);
    let positions = (0..records[0].changed.len()).filter(is_changed).collect();
    Corrections::of_shards(positions)
}
