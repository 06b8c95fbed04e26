//! Bringing the parity up to date with a change to one data shard.
//!
//! The code is linear, so the parity changes by the parity of the change: one column of the
//! generator times the old bytes xor the new.

use alloc::vec::Vec;

use gf2m::raw::{Job, Store, UNIT};
use lch_basis::raw::Term;

use super::{parts::common_len, plan, scratch::Scratch, stripe::StripeCode};
use crate::{Error, thread_cache::ThreadCached};

/// The change is formed this many bytes at a time.
const PIECE: usize = 32 * UNIT;

/// A change to a range of a data shard.
pub(super) struct Change<'a> {
    pub shard: usize,
    pub offset: usize,
    /// `None` for zeros.
    pub old: Option<&'a [u8]>,
    pub new: &'a [u8],
}

impl StripeCode {
    pub fn update(&self, change: Change<'_>, parity: &mut [&mut [u8]]) -> Result<(), Error> {
        let (tables, Change { shard, offset, old, new }) = (&self.tables, change);
        let (k, r) = (tables.shape.data_len, tables.shape.parity_len);
        Error::check_indices(&[shard], k)?;
        Error::check_len("parity shards", r, parity.len())?;
        Error::check_len("new bytes, as many as the old", old.unwrap_or(new).len(), new.len())?;
        let shard_len =
            common_len(tables.packing, (k..).zip(parity.iter().map(|shard| shard.len())))?;
        if r == 0 {
            // Without parity there is no length to check the range against.
            return Ok(());
        }
        let Some(end) = offset.checked_add(new.len()).filter(|&end| end <= shard_len) else {
            return Err(Error::ShardRange { offset, len: new.len(), shard_len });
        };

        // The change is row 0, and the parity follows it.
        let (sum, mut column) = (self.generator(), tables.program(1 + r));
        let outputs = sum.unknown.iter().map(|term| Term { row: term.row + 1 - k as u32, ..*term });
        let input = Term { row: 0, ..sum.known[shard] };
        plan::by_matrix(tables, &[input], &Vec::from_iter(outputs), &mut column);
        let column = column.finish().map_err(Error::lacking)?;
        // A symbol's bytes lie in one unit, so whole units hold all the parity that changes.
        let units = offset / UNIT * UNIT..end.next_multiple_of(UNIT).min(shard_len);
        let mut difference = [0; PIECE];
        // Only the last piece can need scratch. It goes first, so that a lack of memory changes nothing.
        for start in units.clone().step_by(PIECE).rev() {
            let piece = start..units.end.min(start + PIECE);
            let changed = offset.max(piece.start) - offset..end.min(piece.end) - offset;
            let difference = &mut difference[..piece.len()];
            if changed.len() < piece.len() {
                difference.fill(0);
            }
            let bytes = &mut difference[offset.saturating_sub(start)..][..changed.len()];
            bytes.copy_from_slice(&new[changed.clone()]);
            if let Some(old) = old {
                bytes.iter_mut().zip(&old[changed]).for_each(|(byte, old)| *byte ^= old);
            }
            let job = &mut Job::new(&column, piece.len());
            job.read([&*difference].into_iter());
            job.write(parity.iter_mut().map(|shard| &mut shard[piece.clone()]));
            job.run(Store::Add, Scratch::of_thread).map_err(Error::lacking)?;
        }
        Ok(())
    }
}
