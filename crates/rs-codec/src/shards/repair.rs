//! Finding and correcting corrupt shards.
//!
//! A corrupt shard spoils the same position in many columns. So two failing columns are decoded as
//! words, the positions they name become *suspects*, and whole strips are rebuilt as if those were
//! lost. The parity left over verifies each column of the result. A column that still fails adds
//! suspects or, where the damage has no pattern, is decoded alone.
//!
//! There are never more than (r − f)/2 suspects, so a column that passes is the only codeword
//! within the contract's distance. The result therefore does not depend on the order of discovery.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use gf2m::raw::LANES;

use super::{
    buffers::{Part, Split, column_bytes},
    plan::Plan,
    rows::{Scratch, strips},
    stripe::Stripe,
};
use crate::{
    Corrections, Error, Workspace,
    engine::{Policy, Slot},
    thread_cache::{ThreadCached, at_least, thread_cached},
};

/// Up to this many failing columns cost less to decode alone than to rebuild the strip again.
const FEW_COLUMNS: usize = 4;
/// The most times that a strip is rebuilt with new suspects.
const MOST_ROUNDS: usize = 24;
/// Rounds end after this many that neither added suspects nor halved the failing columns.
const MOST_MISSES: usize = 2;
/// This many columns are gathered into words in one trip through the shards.
const GATHERED: usize = 32;

/// Changes to shards that were not listed as missing, held back until every column has passed.
#[derive(Default)]
struct Record {
    /// A position, where its new content goes, and the content's offset in `bytes`.
    ranges: Vec<(usize, Range<usize>, usize)>,
    /// The first `used` bytes are contents. A strip is rebuilt into the rest.
    bytes: Vec<u8>,
    used: usize,
    /// A column, a position, and the new symbol.
    symbols: Vec<(usize, u16, u16)>,
}

thread_cached!(Record, |this| this.bytes.capacity()
    + 32 * (this.ranges.capacity() + this.symbols.capacity()));

/// The repair of one range of columns.
struct Repair<'a, 'b> {
    stripe: &'a Stripe,
    /// By position.
    shards: Vec<&'b mut [u8]>,
    len: usize,
    /// Ascending, like `suspects`.
    missing: &'a [usize],
    /// Rebuilds the missing shards alone.
    trusting: &'a Plan,
    suspects: Vec<usize>,
    /// Rebuilds the suspects too, if there are any.
    suspecting: Option<Plan>,
    record: Record,
    changed: Vec<bool>,
    words: Vec<u16>,
}

/// The union of two ascending sets, and whether they overlap.
fn union(a: &[usize], b: &[usize]) -> (Vec<usize>, bool) {
    let mut both = [a, b].concat();
    both.sort();
    both.dedup();
    let overlap = both.len() < a.len() + b.len();
    (both, overlap)
}

impl Stripe {
    pub fn repair<P: Split>(
        &self,
        shards: Vec<&mut [u8]>,
        missing: &[usize],
    ) -> Result<Corrections, Error> {
        let (len, count) = (self.check_stripe(&shards)?, shards.len());
        let own =
            (!missing.is_empty()).then(|| Plan::new(&self.engine, missing, true)).transpose()?;
        let trusting = own.as_ref().unwrap_or(&self.intact);
        let mut missing = missing.to_vec();
        missing.sort_unstable();
        missing.dedup();

        let whole = Part { len, sources: Vec::new(), sinks: shards };
        let repairs = P::map(whole.split::<P>(count), |part| {
            let mut repair = Repair {
                stripe: self,
                shards: part.sinks,
                len: part.len,
                missing: &missing,
                trusting,
                suspects: Vec::new(),
                suspecting: None,
                record: Record::with(core::mem::take),
                changed: vec![false; count],
                words: Vec::new(),
            };
            if part.len >= 4 {
                // Shards that are corrupt throughout show at once, which saves a wasted pass.
                repair.learn([0, 1])?;
            }
            let mut strips = strips(part.len, trusting.log);
            Scratch::with(|scratch| strips.try_for_each(|bytes| repair.strip(bytes, scratch)))
                .map(|()| repair)
        });
        let repairs: Vec<Repair<'_, '_>> = repairs.into_iter().collect::<Result<_, _>>()?;
        let changed = P::map(repairs, Repair::commit);
        let positions = (0..count).filter(|&position| changed.iter().any(|part| part[position]));
        Ok(Corrections { positions: positions.collect(), values: Vec::new() })
    }
}

impl Repair<'_, '_> {
    fn plan(&self) -> &Plan {
        self.suspecting.as_ref().unwrap_or(self.trusting)
    }

    /// The positions that the plan rebuilds, in the order of its rows in the record.
    fn rebuilt(&self) -> Vec<usize> {
        let position = |&slot: &u32| self.stripe.engine.checks.position(Slot::new(slot as usize));
        self.plan().lost.iter().filter_map(position).collect()
    }

    fn strip(&mut self, bytes: Range<usize>, scratch: &mut Scratch) -> Result<(), Error> {
        let mut failing = self.rebuild(bytes.clone(), scratch);
        let mut misses = 0;
        for round in 0..MOST_ROUNDS {
            let count = failing.len();
            if count <= FEW_COLUMNS || misses == MOST_MISSES {
                break;
            }
            let known = self.suspects.len();
            if self.learn([round, round + count / 2].map(|i| failing[i % count]))? {
                failing = self.rebuild(bytes.clone(), scratch);
            }
            misses += usize::from(self.suspects.len() <= known && 2 * failing.len() > count);
        }
        let rebuilt = self.rebuilt();
        self.decode_alone(&failing, &bytes, &rebuilt)?;
        self.keep(bytes, &rebuilt);
        Ok(())
    }

    /// Rebuilds a strip of the missing shards and suspects into the free end of the record, and
    /// lists the columns that fail.
    fn rebuild(&mut self, bytes: Range<usize>, scratch: &mut Scratch) -> Vec<usize> {
        let (plan, engine) =
            (self.suspecting.as_ref().unwrap_or(self.trusting), &self.stripe.engine);
        let (Record { bytes: record, used, .. }, width) = (&mut self.record, bytes.len());
        let end = *used + plan.lost.len() * width;
        record.resize(record.len().max(end), 0);
        let mut part = Part::new(width, plan.slots, plan.slots);
        for (position, shard) in self.shards.iter().enumerate() {
            part.sources[engine.checks.slot(position).index()] = shard;
        }
        for (&slot, row) in plan.lost.iter().zip(record[*used..end].chunks_mut(width)) {
            (part.sources[slot as usize], part.sinks[slot as usize]) = (&[], row);
        }
        let (first, strip) = (bytes.start / 2, self.stripe.strip(bytes, self.len));
        let started = plan.start(&strip, &part.sources, (&mut part.sinks, 0), scratch);
        let masks = plan.failures(&strip, &started);
        let units = masks.iter().enumerate().filter(|(_, mask)| **mask != 0);
        let failing: Vec<usize> = units
            .flat_map(|(unit, mask)| {
                (0..LANES)
                    .filter(move |lane| mask >> lane & 1 == 1)
                    .map(move |lane| first + unit * LANES + lane)
            })
            .collect();
        if failing.len() < width / 2 {
            plan.finish(&strip, started, (&mut part.sinks, 0));
        }
        failing
    }

    /// Decodes each of `columns` as a word, and passes on the word and what changed in it.
    fn decode(
        &mut self,
        columns: &[usize],
        mut found: impl FnMut(&mut Record, usize, &[u16], &[usize]),
    ) -> Result<(), Error> {
        let (engine, count) = (&self.stripe.engine, self.shards.len());
        Workspace::with(|workspace| {
            let Workspace { erasures, buffers } = workspace;
            let erasures = erasures.set(&engine.checks, self.missing, buffers.scratch())?;
            for columns in columns.chunks(GATHERED) {
                // The padding keeps the words from competing for the same cache sets.
                let stride = count | GATHERED;
                let words = at_least(&mut self.words, columns.len() * stride, 0);
                let places: Vec<_> = columns.iter().map(|&c| column_bytes(c, self.len)).collect();
                for (position, shard) in self.shards.iter().enumerate() {
                    for (word, &[low, high]) in places.iter().enumerate() {
                        words[word * stride + position] =
                            u16::from_le_bytes([shard[low], shard[high]]);
                    }
                }
                for (&column, word) in columns.iter().zip(words.chunks_mut(stride)) {
                    let corrections =
                        engine.decode(&mut word[..count], erasures, Policy::default(), buffers)?;
                    found(&mut self.record, column, word, corrections.positions());
                }
            }
            Ok(())
        })
    }

    /// Decodes two columns and, if their errors overlap each other or the suspects, makes suspects
    /// of them. Says whether it did.
    fn learn(&mut self, columns: [usize; 2]) -> Result<bool, Error> {
        let (mut found, missing) = (Vec::new(), self.missing);
        self.decode(&columns, |_, _, _, changed| {
            let errors = changed.iter().filter(|position| missing.binary_search(position).is_err());
            found.push(Vec::from_iter(errors.copied()));
        })?;
        let capacity = (self.stripe.engine.shape().parity_len - missing.len()) / 2;
        let (new, shared) = union(&found[0], &found[1]);
        let (all, known) = union(&new, &self.suspects);
        if !(shared || known) {
            return Ok(false);
        }
        // Older suspects go first if there is no room, since the damage may have moved on.
        let choices = [all, new, found.swap_remove(0)];
        self.suspects = choices.into_iter().find(|set| set.len() <= capacity).unwrap_or_default();
        let lost = [missing, &self.suspects].concat();
        self.suspecting = Some(Plan::new(&self.stripe.engine, &lost, true)?);
        Ok(true)
    }

    /// Decodes the columns that failed, correcting them in the rebuilt rows too.
    fn decode_alone(
        &mut self,
        columns: &[usize],
        bytes: &Range<usize>,
        rebuilt: &[usize],
    ) -> Result<(), Error> {
        if columns.is_empty() {
            return Ok(());
        }
        let mut has_row = vec![false; self.shards.len()];
        rebuilt.iter().for_each(|&position| has_row[position] = true);
        self.decode(columns, |record, column, word, changed| {
            let [low, high] = column_bytes(column - bytes.start / 2, bytes.len());
            for (row, &position) in record.bytes[record.used..].chunks_mut(bytes.len()).zip(rebuilt)
            {
                [row[low], row[high]] = word[position].to_le_bytes();
            }
            let others = changed.iter().filter(|&&position| !has_row[position]);
            record
                .symbols
                .extend(others.map(|&position| (column, position as u16, word[position])));
        })
    }

    /// Writes the rebuilt rows of missing shards, and keeps those of suspects that differ.
    fn keep(&mut self, bytes: Range<usize>, rebuilt: &[usize]) {
        let (record, width) = (&mut self.record, bytes.len());
        let first = record.used;
        for (offset, &position) in (first..).step_by(width).zip(rebuilt) {
            let (row, shard) = (offset..offset + width, &mut self.shards[position][bytes.clone()]);
            if record.bytes[row.clone()] == *shard {
                continue;
            }
            self.changed[position] = true;
            if self.missing.binary_search(&position).is_ok() {
                shard.copy_from_slice(&record.bytes[row]);
                continue;
            }
            if offset != record.used {
                record.bytes.copy_within(row, record.used);
            }
            record.ranges.push((position, bytes.clone(), record.used));
            record.used += width;
        }
        if record.used == first {
            // The damage has ended, and rebuilding sound shards only costs time.
            self.suspects.clear();
            self.suspecting = None;
        }
    }

    /// Applies the record, and says which shards changed.
    fn commit(self) -> Vec<bool> {
        let Repair { mut shards, mut record, mut changed, len, .. } = self;
        for (position, bytes, offset) in record.ranges.drain(..) {
            shards[position][bytes.clone()].copy_from_slice(&record.bytes[offset..][..bytes.len()]);
        }
        for (column, position, symbol) in record.symbols.drain(..) {
            let (shard, [low, high]) =
                (&mut shards[usize::from(position)], column_bytes(column, len));
            [shard[low], shard[high]] = symbol.to_le_bytes();
            changed[usize::from(position)] = true;
        }
        record.used = 0;
        Record::with(|spare| *spare = record);
        changed
    }
}
