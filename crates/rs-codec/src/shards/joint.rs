//! Finding corrupt shards from all the columns together, where no column could alone.
//!
//! 1. The syndromes of failing columns go into a [`SyndromeSpan`], which locates the shards.
//! 2. Those are rebuilt as if they were lost, and the parity left over must verify every column.
//!
//! Shards that are corrupt throughout fill the span within a few columns, so this is tried as soon
//! as the span stops growing. If that fails, it is tried once more with all the columns.

use alloc::vec::Vec;

use super::{
    parts::Part,
    repair::{Repair, review},
    scratch::Scratch,
    tables::union,
};
use crate::{Corrections, Error, Workspace, engine::SyndromeSpan, thread_cache::ThreadCached};

/// The span counts as full after this many failing columns in a row that add nothing to it. By
/// chance, one in 256 adds nothing to a span that is not.
const PATIENCE: usize = 3;

impl Repair<'_> {
    #[inline]
    pub fn jointly(&self, shards: &mut [&mut [u8]]) -> Result<Corrections, Error> {
        let by_columns = self.correct(shards, &[], &|part, scratch| self.examine(part, scratch));
        let Err(refusal @ Error::TooManyErrors { .. }) = by_columns else { return by_columns };

        let (engine, packing) = (self.code.decoder()?.tables.engine()?, self.code.tables.packing);
        let Workspace { erasures, buffers, .. } = &mut Workspace::default();
        let erasures = erasures.set(&engine.checks, self.trusting.lost(), buffers.scratch())?;
        let mut span = SyndromeSpan::new(engine, erasures);
        for patience in [PATIENCE, usize::MAX] {
            let (rank, sources) = (span.rank(), shards.iter().map(|shard| &**shard).collect());
            let (whole, mut idle) = (Part { len: shards[0].len(), sources, sinks: Vec::new() }, 0);
            'strips: for bytes in self.trusting.strips(whole.len) {
                let first = bytes.start / packing.symbol_bytes();
                for at in self.trusting.check(&whole, &bytes, &mut Scratch::of_thread())? {
                    let has_grown = span.add(&whole.word(packing, first + at), buffers)?;
                    idle = if has_grown { 0 } else { idle + 1 };
                    if idle == patience || span.rank() == span.sum_count() {
                        break 'strips;
                    }
                }
            }
            // A full span locates nothing, and one that has not grown was tried already.
            if span.rank() == span.sum_count() || span.rank() == rank {
                break;
            }
            let corrupt = span.locate().filter(|corrupt| corrupt.len() <= self.max_errors);
            let Some(corrupt) = corrupt else { continue };
            let checker = self.code.checker(&union(self.trusting.lost(), &corrupt))?;
            let rebuilt = self.correct(shards, &[], &|part, scratch| {
                checker.strips(part.len).try_for_each(|bytes| {
                    match checker.check(part, &bytes, scratch)?[..] {
                        [] => review(part, &checker, &bytes, scratch).map(drop),
                        _ => Err(refusal.clone()),
                    }
                })
            });
            if rebuilt.as_ref() != Err(&refusal) {
                return rebuilt;
            }
        }
        Err(refusal)
    }
}
