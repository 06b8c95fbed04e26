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
//! Before the first strip, two columns are decoded as in step 2, so that shards which are corrupt
//! throughout are suspects from the start.
//!
//! There are never more suspects than a column may have errors, so a column that passes is the only
//! codeword within the contract's distance. The heuristics therefore change the time alone.

use alloc::{vec, vec::Vec};
use core::{mem::take, ops::Range};

use gf2m::raw::Line;

use super::{
    checker::Checker,
    parts::{Part, Threads},
    record::Record,
    scratch::Scratch,
    stripe::StripeCode,
    tables::union,
};
use crate::{Code, Corrections, Error, memory, thread_cache::ThreadCached};

/// Up to this many failing columns cost less to decode alone than to rebuild the strip again.
const FEW_COLUMNS: usize = 4;
/// Step 2 gives up after this many rounds that neither added suspects nor halved the failures. One
/// may just have picked its columns badly; two mean that the damage has no pattern.
const MOST_MISSES: usize = 2;
/// New suspects may push out old ones, so progress alone does not end step 2. This many rounds cost
/// about as much as decoding every column of a strip alone, which is the fallback.
const MOST_ROUNDS: usize = 24;

/// One call's search for errors.
pub(super) struct Repair<'a> {
    pub code: &'a StripeCode,
    pub threads: Threads,
    pub max_errors: usize,
    /// Takes just the missing shards for lost.
    pub trusting: Checker,
}

/// Fills the scratch's record for one range of columns.
type Examine<'a> = dyn Fn(&mut Part<'_>, &mut Scratch) -> Result<(), Error> + Sync + 'a;

impl Repair<'_> {
    #[inline]
    pub fn repair(&self, shards: &mut [&mut [u8]]) -> Result<Corrections, Error> {
        self.correct(shards, self.trusting.lost(), &|part, scratch| self.examine(part, scratch))
    }

    #[inline]
    pub fn diagnose(&self, shards: &[&[u8]]) -> Result<Corrections, Error> {
        let len = self.code.shard_len(shards)?;
        let scratch = &mut *Scratch::of_thread();
        scratch.record.start(shards.len(), false);
        self.examine(&mut Part { len, sources: shards.to_vec(), sinks: vec![] }, scratch)?;
        Ok(corrections(core::slice::from_ref(&scratch.record)))
    }

    /// Examines each range of a stripe's columns, and makes the recorded changes if all succeed.
    /// The ascending shards `at_once` are the sinks of each part, and are empty among its sources.
    #[inline]
    pub fn correct(
        &self,
        shards: &mut [&mut [u8]],
        at_once: &[usize],
        examine: &Examine<'_>,
    ) -> Result<Corrections, Error> {
        let (len, count) = (self.code.shard_len(shards)?, shards.len());
        let mut whole = Part { len, sources: Vec::with_capacity(count), sinks: Vec::new() };
        for (position, shard) in shards.iter_mut().enumerate() {
            if at_once.get(whole.sinks.len()) == Some(&position) {
                whole.sinks.push(shard);
                whole.sources.push(&[]);
            } else {
                whole.sources.push(shard);
            }
        }
        let parts = self.threads.parts(count, len);
        let records = self.threads.map(whole.split(parts), |mut part| {
            let scratch = &mut *Scratch::of_thread();
            scratch.record.start(count, true);
            examine(&mut part, scratch).map(|()| take(&mut scratch.record))
        });
        let records = records.into_iter().collect::<Result<Vec<_>, _>>()?;
        let corrections = corrections(&records);
        let sinks = shards.iter_mut().map(|shard| &mut **shard).collect();
        let parts = Part { len, sources: Vec::new(), sinks }.split(parts);
        self.threads.map(records.into_iter().zip(parts).collect(), |(mut record, mut part)| {
            record.apply(self.code.tables.packing, &mut part.sinks);
            Scratch::of_thread().record = record;
        });
        Ok(corrections)
    }

    /// The four steps, for one range of columns. `suspecting` takes the suspects for lost too.
    #[inline]
    pub fn examine(&self, part: &mut Part<'_>, scratch: &mut Scratch) -> Result<(), Error> {
        let (size, trusting) = (self.code.tables.packing.symbol_bytes(), &self.trusting);
        let mut suspecting = None;
        if self.capacity() > 0 && part.len >= 2 * size {
            // Shards that are corrupt throughout show at once, which saves a wasted pass.
            suspecting = self.learn(part, trusting, [0, 1])?;
        }
        for bytes in trusting.strips(part.len) {
            let mut checker = suspecting.as_ref().unwrap_or(trusting);
            let (mut failing, mut misses) = (checker.check(part, &bytes, scratch)?, 0);
            for round in 0..MOST_ROUNDS {
                let (count, lost_before) = (failing.len(), checker.lost().len());
                if count <= FEW_COLUMNS || misses == MOST_MISSES {
                    break;
                }
                // Neighbours are likely to lie in one burst. Each round looks a third further on,
                // so that a miss is not repeated.
                let column =
                    |i| bytes.start / size + failing[(round * (count / 3 + 1) + i) % count];
                if let Some(better) = self.learn(part, checker, [column(0), column(1)])? {
                    checker = suspecting.insert(better);
                    failing = checker.check(part, &bytes, scratch)?;
                }
                let progressed = checker.lost().len() > lost_before || 2 * failing.len() <= count;
                misses += usize::from(!progressed);
            }
            if !failing.is_empty() {
                self.decode_alone(part, checker, &bytes, &failing, scratch)?;
            }
            let differing = review(part, checker, &bytes, scratch)?;
            if differing.iter().all(|position| trusting.lost().binary_search(position).is_ok()) {
                // The damage has ended, and rebuilding sound shards only costs time.
                suspecting = None;
            }
        }
        Ok(())
    }

    /// The most errors that a column may have.
    #[inline]
    fn capacity(&self) -> usize {
        self.max_errors.min((self.trusting.computed.len() - self.trusting.lost().len()) / 2)
    }

    #[inline]
    fn decoder(&self) -> Result<Code<u16>, Error> {
        Ok(self.code.decoder()?.clone().with_error_limit(self.max_errors))
    }

    /// Step 2: decodes two columns and, if they show a pattern, gives the checker that also takes
    /// the shards which they blame for lost.
    #[inline]
    fn learn(
        &self,
        part: &Part<'_>,
        old: &Checker,
        columns: [usize; 2],
    ) -> Result<Option<Checker>, Error> {
        let (decoder, missing) = (self.decoder()?, self.trusting.lost());
        let [a, b] = columns.map(|column| {
            let corrections =
                decoder.decode(&mut part.word(self.code.tables.packing, column), missing);
            corrections.map(|corrections| union(missing, corrections.positions()))
        });
        let (a, b) = (a?, b?);
        let (new, suspects) = (union(&a, &b), |lost: &[usize]| lost.len() - missing.len());
        let all = union(&new, old.lost());
        // A pattern is shards that are blamed twice. Scattered errors in a share p of the shards
        // meet by chance in p of their places, so up to an eighth counts as chance.
        let twice = suspects(&a) + suspects(&b) + suspects(old.lost()) - suspects(&all);
        if twice <= suspects(&a).min(suspects(&b)) / 8 {
            return Ok(None);
        }
        // Keep the old suspects and the new if they fit. Otherwise drop the old, since the damage may
        // have moved on. Failing that, keep the first column's, which always fit.
        let lost = [all, new].into_iter().find(|lost| suspects(lost) <= self.capacity());
        self.code.checker(&lost.unwrap_or(a)).map(Some)
    }

    /// Step 3: corrects the lost shards that the checker computed, and records the other errors.
    ///
    /// A computed column is a codeword, so its difference from the stored one has the same errors.
    /// That difference is zero in the k shards which the checker read, so only r are gathered.
    #[inline]
    fn decode_alone(
        &self,
        part: &Part<'_>,
        checker: &Checker,
        bytes: &Range<usize>,
        failing: &[usize],
        Scratch { strips, record, .. }: &mut Scratch,
    ) -> Result<(), Error> {
        let (decoder, missing, lost) = (self.decoder()?, self.trusting.lost(), checker.lost());
        let strips = Line::bytes_mut(strips);
        let (packing, n, width) = (self.code.tables.packing, part.sources.len(), bytes.len());
        // A batch fills the decoder's 64 lanes, as far as it stays in the cache.
        let batch = ((1 << 17) / n).min(64).min(failing.len());
        let mut words = memory::filled(batch * n, 0)?;
        for columns in failing.chunks(batch) {
            let words = &mut words[..columns.len() * n];
            words.fill(0);
            let offsets = Vec::from_iter(columns.iter().map(|&at| packing.offsets(at, width)));
            for (&position, computed) in checker.computed.iter().zip(strips.chunks(width)) {
                // A missing shard may count as anything.
                let stored = part.sources[position].get(bytes.clone()).unwrap_or(computed);
                for (word, &at) in words.chunks_exact_mut(n).zip(&offsets) {
                    word[position] = packing.read(stored, at) ^ packing.read(computed, at);
                }
            }
            let report = decoder.correct_batch(words, missing)?;
            if !report.failures().is_empty() {
                return Err(self.code.tables.shape.too_many_errors(missing.len(), self.max_errors));
            }
            for (&position, computed) in lost.iter().zip(strips.chunks_mut(width)) {
                let symbols = words.chunks_exact(n).map(|word| word[position]);
                columns.iter().zip(symbols).for_each(|(&at, sum)| packing.add(computed, at, sum));
            }
            let (errors, first) = (report.corrections(), bytes.start / packing.symbol_bytes());
            let mut word = 0;
            for (&index, &value) in errors.positions().iter().zip(errors.values()) {
                while index >= (word + 1) * n {
                    word += 1;
                }
                if lost.binary_search(&(index - word * n)).is_err() {
                    record.add(index - word * n, first + columns[word], value as u16)?;
                }
            }
        }
        Ok(())
    }
}

/// Step 4, for the checker's lost shards. Gives the positions of those that it recorded.
#[inline]
pub(super) fn review(
    part: &mut Part<'_>,
    checker: &Checker,
    bytes: &Range<usize>,
    Scratch { strips, record, .. }: &mut Scratch,
) -> Result<Vec<usize>, Error> {
    let (mut sinks, mut differing) = (part.sinks.iter_mut(), Vec::new());
    for (&position, new) in checker.lost().iter().zip(Line::bytes(strips).chunks(bytes.len())) {
        if part.sources[position].is_empty() {
            let old = &mut sinks.next().expect("an empty source is a sink")[bytes.clone()];
            record.changed[position] |= old != new;
            old.copy_from_slice(new);
        } else if part.sources[position][bytes.clone()] != *new {
            record.replace(position, bytes.start, new)?;
            differing.push(position);
        }
    }
    Ok(differing)
}

/// The positions that have a change in any of the `records`.
#[inline]
fn corrections(records: &[Record]) -> Corrections {
    let is_changed = |&position: &usize| records.iter().any(|record| record.changed[position]);
    Corrections::of_shards((0..records[0].changed.len()).filter(is_changed).collect())
}
