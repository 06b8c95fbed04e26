//! Finding corrupt shards from all the columns together, where no column could alone.
//!
//! 1. The syndromes of failing columns go into a [`SyndromeSpan`], which locates the shards.
//! 2. Those are rebuilt as if they were lost, and the parity left over must verify every column.
//!
//! Shards that are corrupt throughout fill the span within a few columns, so this is tried as soon
//! as the span stops growing. If that fails, it is tried once more with all the columns.

use alloc::vec::Vec;

use super::{
    checker::{Checked, Checker},
    columns::word,
    parts::{Part, Threads},
    repair::review,
    scratch::Scratch,
    stripe::StripeCode,
    tables::union,
};
use crate::{
    Corrections, Error, Workspace,
    engine::{Buffers, SyndromeSpan},
    thread_cache::ThreadCached,
};

/// The span counts as full after this many failing columns in a row that add nothing to it. By
/// chance, one in 256 adds nothing to a span that is not.
const PATIENCE: usize = 3;

impl StripeCode {
    pub fn repair_jointly(
        &self,
        threads: Threads,
        shards: &mut [&mut [u8]],
        missing: &[usize],
        max_errors: usize,
    ) -> Result<Corrections, Error> {
        let (len, trusting) = (self.shard_len(shards)?, self.checker(missing)?);
        let by_columns = self.correct(threads, shards, &[], &|part, record, scratch| {
            self.examine(&trusting, max_errors, part, record, scratch)
        });
        let Err(refusal @ Error::TooManyErrors { .. }) = by_columns else { return by_columns };

        let (engine, Workspace { erasures, buffers, .. }) =
            (self.decoder()?, &mut Workspace::default());
        let mut span =
            SyndromeSpan::new(engine, erasures.set(&engine.checks, missing, buffers.scratch())?);
        for patience in [PATIENCE, usize::MAX] {
            let (rank, sources) = (span.rank(), shards.iter().map(|shard| &**shard).collect());
            let whole = Part { len, sources, sinks: Vec::new() };
            self.fill_span(&trusting, &whole, patience, &mut span, buffers)?;
            // A full span locates nothing, and one that has not grown was tried already.
            if span.rank() == span.sum_count() || span.rank() == rank {
                break;
            }
            let Some(corrupt) = span.locate().filter(|found| found.len() <= max_errors) else {
                continue;
            };
            let checker = self.checker(&union(missing, &corrupt))?;
            let rebuilt = self.correct(threads, shards, &[], &|part, record, scratch| {
                checker.strips(part.len).try_for_each(|bytes| {
                    let failing = checker.check(part, &bytes, scratch)?;
                    if !failing.is_empty() {
                        return Err(refusal.clone());
                    }
                    review(
                        part,
                        &checker,
                        &Checked { bytes, expected: &mut scratch.strips, failing },
                        record,
                    )
                    .map(drop)
                })
            });
            if rebuilt.as_ref() != Err(&refusal) {
                return rebuilt;
            }
        }
        Err(refusal)
    }

    /// Adds failing columns to the span, until it is everything or `patience` in a row have added
    /// nothing.
    fn fill_span(
        &self,
        trusting: &Checker,
        whole: &Part<'_>,
        patience: usize,
        span: &mut SyndromeSpan<'_>,
        buffers: &mut Buffers,
    ) -> Result<(), Error> {
        let (packing, mut idle) = (self.tables.packing, 0);
        for bytes in trusting.strips(whole.len) {
            for column in Scratch::with(|scratch| trusting.check(whole, &bytes, scratch))? {
                let word = word(packing, whole, bytes.start / packing.symbol_bytes() + column);
                idle = if span.add(&word, buffers)? { 0 } else { idle + 1 };
                if idle == patience || span.rank() == span.sum_count() {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}
