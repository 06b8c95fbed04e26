//! Finding and correcting corrupt shards, each column within the decoding contract.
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

use super::{
    checker::{Checker, Failures},
    columns::{PackedColumns, for_each_word},
    parts::{List, Part, Split},
    plan::lost_positions,
    record::Record,
    stripe::StripeCode,
    tables::Tables,
};
use crate::{Corrections, Error, Workspace, engine::Policy, thread_cache::ThreadCached};

/// Up to this many failing columns cost less to decode alone than to rebuild the strip again.
const FEW_COLUMNS: usize = 4;
/// The most times that a strip is rebuilt with new suspects.
const MOST_ROUNDS: usize = 24;
/// Rounds end after this many that neither added suspects nor halved the failing columns.
const MOST_MISSES: usize = 2;

/// The positions that have a change in any of the `records`.
fn corrections(records: &[Record]) -> Corrections {
    let is_changed = |&position: &usize| records.iter().any(|record| record.changed[position]);
    let positions = (0..records[0].changed.len()).filter(is_changed).collect();
    Corrections { positions, values: Vec::new() }
}

/// Runs `examine` on each range of a stripe's columns, and makes its changes if all succeed. The
/// ascending shards `at_once` are written as it goes, which takes no memory.
pub(super) fn correct<P: Split, E: Send>(
    tables: &Tables,
    shards: &mut [&mut [u8]],
    at_once: &[usize],
    examine: impl Fn(&mut Part<'_>, &mut Record) -> Result<(), E> + Send + Sync,
) -> Result<Corrections, E> {
    let (len, count) = (shards[0].len(), shards.len());
    let mut whole = Part { len, ..Part::default() };
    for (position, shard) in shards.iter_mut().enumerate() {
        if at_once.binary_search(&position).is_ok() {
            whole.sinks.push(shard);
            whole.sources.push(&[]);
        } else {
            whole.sources.push(shard);
        }
    }
    let parts = P::parts(len.saturating_mul(count));
    let records = P::map(whole.split_in(parts), |mut part| {
        let mut record = Record::new(count, true);
        examine(&mut part, &mut record).map(|()| record)
    });
    let records = records.into_iter().collect::<Result<Vec<_>, E>>()?;
    let corrections = corrections(&records);
    let sinks = shards.iter_mut().map(|shard| &mut **shard).collect();
    let parts = Part { len, sources: List::new(), sinks }.split_in(parts);
    P::map(records.into_iter().zip(parts).collect(), |(record, mut part)| {
        record.apply(tables.packing(), &mut part.sinks);
    });
    Ok(corrections)
}

impl StripeCode {
    pub fn repair<P: Split>(
        &self,
        shards: &mut [&mut [u8]],
        missing: &[usize],
        max_errors: usize,
    ) -> Result<Corrections, Error> {
        self.shard_len(shards)?;
        self.with_checker(missing, |trusting| {
            correct::<P, _>(&self.tables, shards, &trusting.lost, |part, record| {
                examine(&self.tables, trusting, max_errors, part, record)
            })
        })
    }

    pub fn diagnose(
        &self,
        shards: List<&[u8]>,
        missing: &[usize],
        max_errors: usize,
    ) -> Result<Corrections, Error> {
        let (len, mut record) = (self.shard_len(&shards)?, Record::new(shards.len(), false));
        let whole = &mut Part { len, sources: shards, sinks: List::new() };
        self.with_checker(missing, |trusting| {
            examine(&self.tables, trusting, max_errors, whole, &mut record)
        })?;
        Ok(corrections(&[record]))
    }

    /// Lends the checker that takes just the `missing` shards for lost.
    pub fn with_checker<R>(
        &self,
        missing: &[usize],
        job: impl FnOnce(&Checker) -> Result<R, Error>,
    ) -> Result<R, Error> {
        if missing.is_empty() {
            return job(self.intact()?);
        }
        job(&Checker::new(&self.tables, lost_positions(&self.tables, missing)?)?)
    }
}

/// Records the corrections of one range of columns.
pub(super) fn examine(
    tables: &Tables,
    trusting: &Checker,
    max_errors: usize,
    part: &mut Part<'_>,
    record: &mut Record,
) -> Result<(), Error> {
    Repair { tables, part, record, max_errors, trusting, suspects: Vec::new(), suspecting: None }
        .run()
}

/// The repair of one range of columns.
struct Repair<'a, 'b> {
    tables: &'a Tables,
    part: &'a mut Part<'b>,
    record: &'a mut Record,
    max_errors: usize,
    /// Takes only the missing shards for lost.
    trusting: &'a Checker,
    /// Ascending.
    suspects: Vec<usize>,
    /// Takes the suspects for lost too, if there are any.
    suspecting: Option<Checker>,
}

/// The union of two ascending sets.
pub(super) fn union(a: &[usize], b: &[usize]) -> Vec<usize> {
    let mut both = [a, b].concat();
    both.sort();
    both.dedup();
    both
}

impl Repair<'_, '_> {
    fn run(&mut self) -> Result<(), Error> {
        let len = self.part.len;
        if len >= 2 * self.tables.packing().symbol_bytes() {
            // Shards that are corrupt throughout show at once, which saves a wasted pass.
            self.learn([0, 1])?;
        }
        Checker::strips(self.tables, len).try_for_each(|bytes| self.strip(&bytes))
    }

    fn strip(&mut self, bytes: &Range<usize>) -> Result<(), Error> {
        let mut failing = self.rebuild(bytes)?;
        let mut misses = 0;
        for round in 0..MOST_ROUNDS {
            let count = failing.columns.len();
            if count <= FEW_COLUMNS || misses == MOST_MISSES {
                break;
            }
            let suspects_before = self.suspects.len();
            // Neighbours are likely to lie in the same burst. Each round tries a third further on.
            let first = round * (count / 3 + 1);
            if self.learn([first, first + 1].map(|i| failing.columns[i % count]))? {
                failing = self.rebuild(bytes)?;
            }
            let found_more = self.suspects.len() > suspects_before;
            let halved_failures = 2 * failing.columns.len() <= count;
            misses += usize::from(!found_more && !halved_failures);
        }
        // There are syndromes only if no shard is missing or suspected, and so no draft to correct.
        match &failing.syndromes {
            Some(syndromes) => self.decode_syndromes(&failing.columns, bytes, syndromes)?,
            None => self.decode_alone(&failing.columns, bytes)?,
        }
        let drafted = &self.suspecting.as_ref().unwrap_or(self.trusting).lost;
        if self.record.review(drafted, &self.trusting.lost, bytes, self.part)? == 0 {
            // The damage has ended, and rebuilding sound shards only costs time.
            self.suspects.clear();
            self.suspecting = None;
        }
        Ok(())
    }

    fn rebuild(&mut self, bytes: &Range<usize>) -> Result<Failures, Error> {
        let checker = self.suspecting.as_ref().unwrap_or(self.trusting);
        let draft = self.record.draft(checker.lost.len() * bytes.len())?;
        checker.check(self.tables, &self.part.sources, bytes.clone(), draft)
    }

    /// Decodes two columns and, if their errors overlap each other or the suspects, makes suspects
    /// of them. Says whether it did.
    fn learn(&mut self, columns: [usize; 2]) -> Result<bool, Error> {
        let (mut found, missing) = (Vec::new(), &self.trusting.lost[..]);
        decode(self.tables, self.part, missing, self.max_errors, &columns, |_, _, corrections| {
            let errors = corrections
                .positions()
                .iter()
                .filter(|position| missing.binary_search(position).is_err());
            found.push(Vec::from_iter(errors.copied()));
            Ok(())
        })?;
        let new = union(&found[0], &found[1]);
        let all = union(&new, &self.suspects);
        let sizes = [found[0].len(), found[1].len(), self.suspects.len()];
        let overlap = sizes.iter().sum::<usize>() - all.len();
        // Large sets of scattered errors share a few positions by chance.
        if overlap <= sizes[0].min(sizes[1]) / 8 {
            return Ok(false);
        }
        // Older suspects go first if there is no room, since the damage may have moved on.
        let capacity = self.max_errors.min((self.tables.shape().parity_len - missing.len()) / 2);
        let choices = [all, new, found.swap_remove(0)];
        self.suspects =
            choices.into_iter().find(|set| set.len() <= capacity).expect("one column's errors fit");
        self.suspecting = Some(Checker::new(self.tables, union(missing, &self.suspects))?);
        Ok(true)
    }

    /// Decodes the columns that failed, and corrects them in the draft or as single symbols.
    fn decode_alone(&mut self, columns: &[usize], bytes: &Range<usize>) -> Result<(), Error> {
        if columns.is_empty() {
            return Ok(());
        }
        let (packing, record) = (self.tables.packing(), &mut *self.record);
        let drafted = &self.suspecting.as_ref().unwrap_or(self.trusting).lost;
        let mut is_drafted = vec![false; self.part.sources.len()];
        drafted.iter().for_each(|&position| is_drafted[position] = true);
        let first_column = bytes.start / packing.symbol_bytes();
        decode(
            self.tables,
            self.part,
            &self.trusting.lost,
            self.max_errors,
            columns,
            |column, word, corrections| {
                let draft = record.draft(drafted.len() * bytes.len())?;
                for (strip, &position) in draft.chunks_mut(bytes.len()).zip(drafted) {
                    packing.write(strip, column - first_column, word[position]);
                }
                for (&position, &value) in corrections.positions().iter().zip(corrections.values())
                {
                    if !is_drafted[position] {
                        record.correct_symbol(position, column, value)?;
                    }
                }
                Ok(())
            },
        )
    }

    /// The same from [`Failures::syndromes`], which spares the reading of the shards and their
    /// transform.
    fn decode_syndromes(
        &mut self,
        columns: &[usize],
        bytes: &Range<usize>,
        syndromes: &[u8],
    ) -> Result<(), Error> {
        let first_column = bytes.start / self.tables.packing().symbol_bytes();
        let mut packed = PackedColumns::new(self.tables, syndromes, bytes.len())?;
        Workspace::with(|Workspace { buffers, .. }| {
            for &column in columns {
                let load = |lines: &mut _| packed.copy(column - first_column, lines);
                let errors = match self.tables.engine.errors_of_syndrome(load, buffers) {
                    Ok(errors) if errors.len() <= self.max_errors => errors,
                    Err(error @ Error::OutOfMemory { .. }) => return Err(error),
                    _ => return Err(self.tables.shape().too_many_errors(0, self.max_errors)),
                };
                for error in errors {
                    self.record.correct_symbol(error.position as usize, column, error.value)?;
                }
            }
            Ok(())
        })
    }
}

/// Decodes each of `columns` as a word. `found` gets the column, the corrected word, and what
/// changed in it.
fn decode(
    tables: &Tables,
    part: &Part<'_>,
    missing: &[usize],
    max_errors: usize,
    columns: &[usize],
    mut found: impl FnMut(usize, &[u16], &Corrections) -> Result<(), Error>,
) -> Result<(), Error> {
    Workspace::with(|Workspace { erasures, buffers }| {
        let erasures = erasures.set(&tables.engine.checks, missing, buffers.scratch())?;
        for_each_word(tables, &part.sources, part.len, columns, |column, word| {
            let corrections = tables.engine.decode(
                word,
                erasures,
                Policy { max_errors, ..Policy::default() },
                buffers,
            )?;
            found(column, word, corrections)
        })
    })
}
