//! Running a program: strips, and the bytes left over after them.

use core::{mem::MaybeUninit, ops::Range};

use super::{
    butterflies,
    packing::{Packing, RUN, UNIT},
    program::{Program, Use},
    step::{Kernel, Store},
    strip::{Buffers, STACK_ROWS, Strip, Table, cut, table_lines},
    tile,
    work::Work,
};
use crate::lines::Line;

/// Buffers of more bytes than this in all are prefetched.
const CACHED_BYTES: usize = 2 << 20;

/// Strips narrow to keep the scratch within twice this many bytes.
const MOST_SCRATCH: usize = 32 << 20;

/// What is done about the bytes after the last whole granule.
#[derive(PartialEq)]
enum Tail {
    /// There are none, or the last strip takes them with registers that overlap.
    Joined,
    /// The last granule of the buffers is a strip of its own, which computes some bytes again.
    Overlapping,
    /// They are copied to whole granules in scratch.
    Padded,
}

impl Program {
    /// The bytes of each row in a strip. A strip stays in the second-level cache from step to step
    /// if it can, but narrower rows lose more in scattered reads of the buffers than that saves.
    #[inline]
    fn strip_width(&self) -> usize {
        if self.steps.len() == 1 && !self.needs_scratch {
            return usize::MAX / 2;
        }
        let rows = self.scratch_rows.ilog2();
        ((2 << 20) >> rows).clamp(1024, 4096).min((MOST_SCRATCH >> rows).max(UNIT))
    }

    #[inline]
    fn tail(&self, len: usize, store: Store) -> Tail {
        let has_short_run = self.packing == Packing::Runs && !len.is_multiple_of(RUN);
        let repeats = store == Store::Replace && !has_short_run;
        let joins = repeats && self.repeatable && 2 * len >= self.granule;
        if joins || len & (self.granule - 1) == 0 {
            Tail::Joined
        } else if repeats && len >= self.granule {
            Tail::Overlapping
        } else {
            Tail::Padded
        }
    }

    /// The scratch that [`Program::run`] needs. It is bounded whatever `len` is, and a small
    /// matrix needs none unless it has to pad.
    #[inline]
    pub fn scratch_lines(&self, len: usize, store: Store) -> usize {
        let rows = self.buffers() + self.scratch_rows;
        let widest = self.strip_width() + if self.repeatable { self.granule } else { 0 };
        let widest = if self.needs_scratch { widest } else { 0 };
        let padded = if self.tail(len, store) == Tail::Padded { rows * self.granule } else { 0 };
        table_lines(rows)
            + (self.scratch_rows * len.min(widest)).max(padded).div_ceil(size_of::<Line>())
    }

    /// Runs the steps on every column. [`Store::Add`] adds the result to what the sinks hold, and is
    /// for a program of one [matrix](Program::matrix).
    ///
    /// It panics if it has to write a source, or if a buffer that it uses or the scratch is short.
    pub fn run(&self, buffers: &mut Buffers<'_, '_>, store: Store, scratch: &mut [Line]) {
        debug_assert_eq!(buffers.sources.len() + buffers.sinks.len(), self.buffers());
        debug_assert!(store == Store::Replace || !self.needs_scratch);
        let near = &mut [MaybeUninit::uninit(); STACK_ROWS];
        let (table, bytes) = cut(scratch, self.buffers() + self.scratch_rows, near);
        let (len, width, granule) = (buffers.len, self.strip_width(), self.granule);
        let cold = len.saturating_mul(self.buffers()) > CACHED_BYTES;
        let (tail, run) =
            (self.tail(len, store), &mut Run { program: self, store, cold, table, bytes });
        let whole = if tail == Tail::Joined { len } else { len & !(granule - 1) };
        let mut start = 0;
        while start < whole {
            let end = if whole - start < width + granule { whole } else { start + width };
            run.strip(buffers, start..end);
            start = end;
        }
        match tail {
            Tail::Joined => {}
            Tail::Overlapping => run.strip(buffers, len - granule..len),
            Tail::Padded => run.padded(buffers, whole),
        }
    }
}

/// Evaluates `$body` with the [`copy`] for `$len` bytes, from 1 to 128. A call of `memcpy` for each
/// shard would take longer than coding it: this wins `storage/jam/encode/342+681x2`.
macro_rules! by_size {
    ($len:expr, $copy:ident => $body:expr) => {
        by_size!($len, $copy => $body, 64 32 16 8 4 2 1)
    };
    ($len:expr, $copy:ident => $body:expr, $($size:literal)*) => {
        $(if $len >= $size {
            let $copy = copy::<$size>;
            $body
        } else)* {}
    };
}

/// A program with its scratch.
struct Run<'a> {
    program: &'a Program,
    store: Store,
    cold: bool,
    table: &'a mut Table,
    bytes: &'a mut [u8],
}

impl Run<'_> {
    fn strip(&mut self, buffers: &mut Buffers<'_, '_>, bytes: Range<usize>) {
        let Program { steps, batches, rows, factors, maps, .. } = self.program;
        if self.program.reads_zeros {
            let padded = self.program.buffers() - buffers.sources.len() - buffers.sinks.len();
            self.bytes[(padded + 1) * bytes.len()..][..bytes.len()].fill(0);
        }
        let strip = &Strip::new(buffers, bytes, self.table, self.bytes);
        let (mut rest, adds) = (&steps[..], self.store == Store::Add);
        for &(kernel, count) in batches {
            let steps;
            (steps, rest) = rest.split_at(count as usize);
            let work = &Work { steps, rows, factors, maps, strip, adds, cold: self.cold };
            match kernel {
                Kernel::Tile(form, outputs) => tile::run(form, outputs, work),
                Kernel::Butterflies(form, rows, ends) => butterflies::run(form, rows, ends, work),
            }
        }
    }

    /// Runs on the bytes from `start` on, with every buffer as a granule at the front of scratch.
    /// Columns do not mix, so the padding may hold anything.
    fn padded(&mut self, buffers: &mut Buffers<'_, '_>, start: usize) {
        let Program { packing, granule, ref uses, .. } = *self.program;
        // A short run has its high bytes straight after its low ones, and a padded one does not.
        let len = buffers.len - start;
        let high = if packing == Packing::Runs { len % RUN / 2 } else { 0 };
        let pieces =
            [(start, 0, len - high), (start + len - high, len / RUN * RUN + RUN / 2, high)];
        let (uses, adds) = (uses.split_at(buffers.sources.len()), self.store == Store::Add);
        for (first, mut at, len) in pieces {
            by_size!(len, copy => {
                let mut pad = |buffer: &[u8], used| {
                    if used == Use::Read || (used == Use::Written && adds) {
                        copy(&mut self.bytes[at..][..len], &buffer[first..][..len]);
                    }
                    at += granule;
                };
                buffers.sources.iter().zip(uses.0).for_each(|(row, &used)| pad(row, used));
                buffers.sinks.iter().zip(uses.1).for_each(|(row, &used)| pad(row, used));
            });
        }
        self.strip(&mut Buffers { sources: &[], sinks: &mut [], len: 0 }, 0..granule);
        for (first, place, len) in pieces {
            let sinks = buffers.sinks.iter_mut().zip(uses.1).zip(uses.0.len()..);
            by_size!(len, copy => for ((sink, &used), row) in sinks {
                if used == Use::Written {
                    copy(&mut sink[first..][..len], &self.bytes[row * granule + place..][..len]);
                }
            });
        }
    }
}

/// Copies from `SIZE` to twice as many bytes, in two moves that overlap.
#[inline(always)]
fn copy<const SIZE: usize>(to: &mut [u8], from: &[u8]) {
    if let (Some(first), Some(last)) = (from.first_chunk::<SIZE>(), from.last_chunk::<SIZE>()) {
        to[..SIZE].copy_from_slice(first);
        to[from.len() - SIZE..].copy_from_slice(last);
    }
}
