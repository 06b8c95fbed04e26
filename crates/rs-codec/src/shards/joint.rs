//! Finding corrupt shards from all the columns together, where no column could alone.
//!
//! 1. The syndromes of failing columns go into a [`SyndromeSpan`], which locates the shards.
//! 2. Those are rebuilt as if they were lost, and the parity left over must verify every column.
//!
//! Shards that are corrupt throughout fill the span within a few columns, so this is tried as soon
//! as the span stops growing. If that fails, it is tried once more with all the columns.

use super::{
    checker::Checker,
    columns::for_each_word,
    parts::Split,
    plan::lost_positions,
    repair::{correct, examine, union},
    stripe::StripeCode,
    tables::Tables,
};
use crate::{
    Corrections, Error, Workspace,
    engine::{Buffers, SyndromeSpan},
};

/// The span counts as full after this many failing columns in a row that add nothing to it.
const PATIENCE: usize = 3;

/// Why a pass over the columns ended early.
enum Stop {
    /// The rest could not change the outcome.
    Early,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::Failed(error)
    }
}

/// The result of a pass that reached the end, or `None` if it stopped early.
fn if_complete<T>(pass: Result<T, Stop>) -> Result<Option<T>, Error> {
    match pass {
        Ok(result) => Ok(Some(result)),
        Err(Stop::Early) => Ok(None),
        Err(Stop::Failed(error)) => Err(error),
    }
}

impl StripeCode {
    pub fn repair_jointly<P: Split>(
        &self,
        shards: &mut [&mut [u8]],
        missing: &[usize],
        max_errors: usize,
    ) -> Result<Corrections, Error> {
        self.shard_len(shards)?;
        let tables = &self.tables;
        let by_columns = self.with_checker(missing, |trusting| {
            correct::<P, _>(tables, shards, &[], |part, record| {
                examine(tables, trusting, max_errors, part, record)
            })
        });
        let refusal = match by_columns {
            Err(refusal @ Error::TooManyErrors { .. }) => refusal,
            result => return result,
        };
        let trusting = Checker::new(tables, lost_positions(tables, missing)?)?;
        let Workspace { erasures, buffers } = &mut Workspace::default();
        let erasures = erasures.set(&tables.engine.checks, missing, buffers.scratch())?;
        let mut span = SyndromeSpan::new(&tables.engine, erasures);
        for patience in [PATIENCE, usize::MAX] {
            let rank = span.rank();
            if_complete(fill_span(tables, &trusting, shards, patience, &mut span, buffers))?;
            // A full span locates nothing, and one that has not grown was tried already.
            if span.rank() == span.sum_count() || span.rank() == rank {
                break;
            }
            let Some(corrupt) = span.locate().filter(|found| found.len() <= max_errors) else {
                continue;
            };
            let checker = Checker::new(tables, union(&trusting.lost, &corrupt))?;
            if let Some(corrections) = if_complete(rebuild_all::<P>(tables, &checker, shards))? {
                return Ok(corrections);
            }
        }
        Err(refusal)
    }
}

/// Adds failing columns to the span, until it is everything or `patience` in a row have added
/// nothing.
fn fill_span(
    tables: &Tables,
    trusting: &Checker,
    shards: &[&mut [u8]],
    patience: usize,
    span: &mut SyndromeSpan<'_>,
    buffers: &mut Buffers,
) -> Result<(), Stop> {
    let mut idle = 0;
    for bytes in Checker::strips(tables, shards[0].len()) {
        let failing = trusting.check(tables, shards, bytes, &mut [])?.columns;
        for_each_word(tables, shards, shards[0].len(), &failing, |_, word| {
            idle = if span.add(word, buffers)? { 0 } else { idle + 1 };
            if idle == patience || span.rank() == span.sum_count() {
                Err(Stop::Early)
            } else {
                Ok(())
            }
        })?;
    }
    Ok(())
}

/// Rebuilds the checker's lost shards. It stops at a column that fails, with nothing changed.
fn rebuild_all<P: Split>(
    tables: &Tables,
    checker: &Checker,
    shards: &mut [&mut [u8]],
) -> Result<Corrections, Stop> {
    correct::<P, _>(tables, shards, &[], |part, record| {
        for bytes in Checker::strips(tables, part.len) {
            let draft = record.draft(checker.lost.len() * bytes.len())?;
            if !checker.check(tables, &part.sources, bytes.clone(), draft)?.columns.is_empty() {
                return Err(Stop::Early);
            }
            record.review(&checker.lost, &[], &bytes, part)?;
        }
        Ok(())
    })
}
