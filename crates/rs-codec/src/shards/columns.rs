//! Decoding single columns of a stripe as words.

use alloc::{vec, vec::Vec};

use gf2m::raw::Packing;

use super::{
    checker::{Checked, Checker},
    parts::Part,
    record::Record,
    stripe::StripeCode,
};
use crate::{Error, Workspace, engine::Policy, memory, thread_cache::ThreadCached};

/// This many columns are gathered in one trip through the shards.
const GATHERED: usize = 32;

/// The word in a column of the part's sources. An empty shard gives 0.
pub(super) fn word(packing: Packing, part: &Part<'_>, column: usize) -> Vec<u16> {
    let offsets = packing.offsets(column, part.len);
    let symbol = |shard: &&[u8]| if shard.is_empty() { 0 } else { packing.read(shard, offsets) };
    part.sources.iter().map(symbol).collect()
}

/// What every column of a repair is decoded with.
#[derive(Clone, Copy)]
pub(super) struct Columns<'a> {
    pub code: &'a StripeCode,
    /// Ascending.
    pub missing: &'a [usize],
    pub max_errors: usize,
}

impl Columns<'_> {
    /// The most errors that a column may have.
    pub fn capacity(self) -> usize {
        self.max_errors.min((self.code.tables.shape.parity_len - self.missing.len()) / 2)
    }

    fn policy(self) -> Policy {
        Policy { max_errors: self.max_errors, ..Policy::default() }
    }

    /// The ascending positions of a column's errors.
    pub fn errors(self, part: &Part<'_>, column: usize) -> Result<Vec<usize>, Error> {
        let (engine, word) =
            (self.code.decoder()?, &mut word(self.code.tables.packing, part, column));
        Workspace::with(|Workspace { erasures, buffers, .. }| {
            let erasures = erasures.set(&engine.checks, self.missing, buffers.scratch())?;
            let mut errors =
                engine.decode(word, erasures, self.policy(), buffers)?.positions().to_vec();
            errors.retain(|position| self.missing.binary_search(position).is_err());
            Ok(errors)
        })
    }

    /// Decodes each failing column of a strip. That corrects what is expected of the checker's lost
    /// shards, and the errors of the others go to the record.
    ///
    /// The expected column is a codeword, so its difference from the stored one has the same errors.
    /// That difference is zero in the k shards which the checker read, so only r are gathered.
    pub fn correct(
        self,
        part: &Part<'_>,
        checker: &Checker,
        strip: &mut Checked<'_>,
        record: &mut Record,
    ) -> Result<(), Error> {
        let (engine, packing, width) =
            (self.code.decoder()?, self.code.tables.packing, strip.bytes.len());
        let (n, first_column) = (part.sources.len(), strip.bytes.start / packing.symbol_bytes());
        let (mut word, mut is_lost) = (vec![0; n], vec![false; n]);
        checker.lost().iter().for_each(|&position| is_lost[position] = true);
        let mut differences = memory::filled(checker.computed.len(), [0; GATHERED])?;
        Workspace::with(|Workspace { erasures, buffers, .. }| {
            let erasures = erasures.set(&engine.checks, self.missing, buffers.scratch())?;
            for columns in strip.failing.chunks(GATHERED) {
                let offsets =
                    Vec::from_iter(columns.iter().map(|&column| packing.offsets(column, width)));
                let rows = checker.computed.iter().zip(strip.expected.chunks(width));
                for ((&position, expected), differences) in rows.zip(&mut differences) {
                    // A missing shard may count as anything.
                    let stored =
                        part.sources[position].get(strip.bytes.clone()).unwrap_or(expected);
                    for (difference, &offsets) in differences.iter_mut().zip(&offsets) {
                        *difference =
                            packing.read(stored, offsets) ^ packing.read(expected, offsets);
                    }
                }
                for (index, &column) in columns.iter().enumerate() {
                    word.fill(0);
                    checker
                        .computed
                        .iter()
                        .zip(&differences)
                        .for_each(|(&position, row)| word[position] = row[index]);
                    let corrections = engine.decode(&mut word, erasures, self.policy(), buffers)?;
                    for (&position, expected) in
                        checker.lost().iter().zip(strip.expected.chunks_mut(width))
                    {
                        packing.add(expected, column, word[position]);
                    }
                    for (&position, &value) in
                        corrections.positions().iter().zip(corrections.values())
                    {
                        if !is_lost[position] {
                            record.correct_symbol(position, first_column + column, value)?;
                        }
                    }
                }
            }
            Ok(())
        })
    }
}
