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
    record::{Record, Verdict},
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

/// When the missing shards are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum WriteMissing {
    /// Strip by strip, which takes no memory. A failure leaves them half done.
    AtOnce,
    /// With the other corrections.
    AtTheEnd,
}

/// One range of columns, and the changes to it that are held back.
pub(super) struct Corrected<'a> {
    /// By position.
    pub shards: List<&'a mut [u8]>,
    pub record: Record,
    /// By position: whether it has been written to already.
    changed: Vec<bool>,
}

impl<'a> Corrected<'a> {
    /// Runs `correct` on each range of a stripe's columns, and makes its changes if all succeed.
    pub fn in_parts<P: Split, E: Send>(
        tables: &Tables,
        shards: &'a mut [&mut [u8]],
        correct: impl Fn(&mut Corrected<'a>) -> Result<(), E> + Send + Sync,
    ) -> Result<Corrections, E> {
        let (len, count) = (shards[0].len(), shards.len());
        let sinks = shards.iter_mut().map(|shard| &mut **shard).collect();
        let parts = P::map(Part { len, sources: List::new(), sinks }.split::<P>(), |part| {
            let (shards, changed) = (part.sinks, vec![false; count]);
            let mut corrected = Corrected { shards, record: Record::new(), changed };
            correct(&mut corrected).map(|()| corrected)
        });
        let parts = parts.into_iter().collect::<Result<Vec<_>, E>>()?;
        let changed = P::map(parts, |Corrected { mut shards, record, mut changed }| {
            record.apply(tables.packing(), &mut shards, &mut changed);
            changed
        });
        let positions = (0..count).filter(|&position| changed.iter().any(|part| part[position]));
        Ok(Corrections { positions: positions.collect(), values: Vec::new() })
    }

    /// Rebuilds a strip of the checker's lost shards as the record's draft.
    pub fn rebuild(
        &mut self,
        tables: &Tables,
        checker: &Checker,
        bytes: &Range<usize>,
    ) -> Result<Failures, Error> {
        let draft = self.record.draft(checker.lost.len() * bytes.len());
        checker.check(tables, &self.shards, bytes.clone(), draft)
    }
}

impl StripeCode {
    pub fn repair<P: Split>(
        &self,
        shards: &mut [&mut [u8]],
        missing: &[usize],
        write_missing: WriteMissing,
    ) -> Result<Corrections, Error> {
        self.shard_len(shards)?; // checks their number and lengths
        let tables = &self.tables;
        let own;
        let trusting = if missing.is_empty() {
            self.intact()?
        } else {
            own = Checker::new(tables, lost_positions(tables, missing)?)?;
            &own
        };
        Corrected::in_parts::<P, _>(tables, shards, |part| {
            Repair { tables, part, write_missing, trusting, suspects: Vec::new(), suspecting: None }
                .run()
        })
    }
}

/// The repair of one range of columns.
struct Repair<'a, 'b> {
    tables: &'a Tables,
    part: &'a mut Corrected<'b>,
    write_missing: WriteMissing,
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
        let len = self.part.shards[0].len();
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
        self.review_draft(bytes);
        Ok(())
    }

    fn rebuild(&mut self, bytes: &Range<usize>) -> Result<Failures, Error> {
        self.part.rebuild(self.tables, self.suspecting.as_ref().unwrap_or(self.trusting), bytes)
    }

    /// Decodes two columns and, if their errors overlap each other or the suspects, makes suspects
    /// of them. Says whether it did.
    fn learn(&mut self, columns: [usize; 2]) -> Result<bool, Error> {
        let (mut found, missing) = (Vec::new(), &self.trusting.lost[..]);
        decode(self.tables, &self.part.shards, missing, &columns, |_, _, corrections| {
            let errors = corrections
                .positions()
                .iter()
                .filter(|position| missing.binary_search(position).is_err());
            found.push(Vec::from_iter(errors.copied()));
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
        let capacity = (self.tables.shape().parity_len - missing.len()) / 2;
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
        let (packing, Corrected { shards, record, .. }) = (self.tables.packing(), &mut *self.part);
        let drafted = &self.suspecting.as_ref().unwrap_or(self.trusting).lost;
        let mut is_drafted = vec![false; shards.len()];
        drafted.iter().for_each(|&position| is_drafted[position] = true);
        let first_column = bytes.start / packing.symbol_bytes();
        decode(self.tables, shards, &self.trusting.lost, columns, |column, word, corrections| {
            let draft = record.draft(drafted.len() * bytes.len());
            for (strip, &position) in draft.chunks_mut(bytes.len()).zip(drafted) {
                packing.write(strip, column - first_column, word[position]);
            }
            for (&position, &value) in corrections.positions().iter().zip(corrections.values()) {
                if !is_drafted[position] {
                    record.correct_symbol(position, column, value);
                }
            }
        })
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
                for error in self.tables.engine.errors_of_syndrome(load, buffers)? {
                    self.part.record.correct_symbol(error.position as usize, column, error.value);
                }
            }
            Ok(())
        })
    }

    /// Keeps or writes the strips of the draft that differ from the shards.
    fn review_draft(&mut self, bytes: &Range<usize>) {
        let Corrected { shards, record, changed } = &mut *self.part;
        let drafted = &self.suspecting.as_ref().unwrap_or(self.trusting).lost;
        let mut suspect_differs = false;
        record.review(drafted, bytes, |position, new| {
            let old = &mut shards[position][bytes.clone()];
            if old == new {
                return Verdict::Drop;
            }
            let is_missing = self.trusting.lost.binary_search(&position).is_ok();
            suspect_differs |= !is_missing;
            if is_missing && self.write_missing == WriteMissing::AtOnce {
                old.copy_from_slice(new);
                changed[position] = true;
                return Verdict::Drop;
            }
            Verdict::Keep
        });
        if !suspect_differs {
            // The damage has ended, and rebuilding sound shards only costs time.
            self.suspects.clear();
            self.suspecting = None;
        }
    }
}

/// Decodes each of `columns` as a word. `found` gets the column, the corrected word, and what
/// changed in it.
fn decode(
    tables: &Tables,
    shards: &[&mut [u8]],
    missing: &[usize],
    columns: &[usize],
    mut found: impl FnMut(usize, &[u16], &Corrections),
) -> Result<(), Error> {
    Workspace::with(|Workspace { erasures, buffers }| {
        let erasures = erasures.set(&tables.engine.checks, missing, buffers.scratch())?;
        for_each_word(tables, shards, columns, |column, word| {
            let corrections = tables.engine.decode(word, erasures, Policy::default(), buffers)?;
            found(column, word, corrections);
            Ok(())
        })
    })
}
