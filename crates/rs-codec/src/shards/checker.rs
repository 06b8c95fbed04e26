//! Rebuilding lost shards without trust: the parity that is left over checks each column.
//!
//! Any k shards give the other r. Those that are not lost must then equal what is stored.

use alloc::{sync::Arc, vec, vec::Vec};
use core::ops::Range;

use gf2m::raw::{Job, Line, Packing, Program, Row, Store, UNIT};

use super::{
    parts::Part,
    plan::plan,
    scratch::Scratch,
    tables::{Tables, union},
};
use crate::{Error, memory};

/// The most that the computed shards of a strip take, so that a thread can keep all its scratch.
const MOST_BYTES: usize = 8 << 20;

/// All that depends only on which shards are lost.
pub(super) struct Checker {
    /// The r shards that are computed: first those that are lost, which ascend.
    pub computed: Vec<usize>,
    lost_count: usize,
    packing: Packing,
    /// Its buffers are the k data shards if it is the encoder, or else all n, and then the r computed.
    program: Arc<Program>,
}

impl Checker {
    /// `lost` ascends, and has at most r positions.
    pub fn new(tables: &Tables, lost: &[usize]) -> Result<Checker, Error> {
        let (computed, n) = (tables.all_but_k(lost), tables.shape.word_len());
        let mut outputs = vec![None; n];
        (n as Row..).zip(&computed).for_each(|(row, &position)| outputs[position] = Some(row));
        let unread = union(&computed, &[]);
        let program = Arc::new(plan(tables, &unread, &outputs, n + computed.len())?);
        Ok(Checker { computed, lost_count: lost.len(), packing: tables.packing, program })
    }

    /// The one for nothing lost, which encodes the data again.
    pub fn intact(tables: &Tables, encoder: Arc<Program>) -> Checker {
        Checker {
            computed: tables.all_but_k(&[]),
            lost_count: 0,
            packing: tables.packing,
            program: encoder,
        }
    }

    pub fn lost(&self) -> &[usize] {
        &self.computed[..self.lost_count]
    }

    /// The strips in which to check shards of `len` bytes. The r that are computed should fit the
    /// second-level cache, but a strip under 1 KiB loses more in scattered reads than that saves.
    pub fn strips(&self, len: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        let rows = self.computed.len().next_power_of_two();
        let width = ((1 << 20) / rows).clamp(1024, 4096).min(MOST_BYTES / rows);
        (0..len).step_by(width).map(move |start| start..len.min(start + width))
    }

    /// Checks one strip of the `part`'s sources, which are a whole stripe. Lost ones may be empty.
    /// It leaves that strip of each computed shard in the scratch's `strips`, and gives the columns
    /// that the losses do not explain. Those ascend, and count from the strip's start.
    pub fn check(
        &self,
        part: &Part<'_>,
        bytes: &Range<usize>,
        scratch: &mut Scratch,
    ) -> Result<Vec<usize>, Error> {
        let (width, r) = (bytes.len(), self.computed.len());
        let lines = ((r + 1) * width).div_ceil(size_of::<Line>());
        let strips = Line::bytes_mut(memory::grow(&mut scratch.strips, lines, Line::ZERO)?);
        let (expected, marks) = strips[..(r + 1) * width].split_at_mut(r * width);
        let stored =
            |position: usize| part.sources[position].get(bytes.clone()).unwrap_or_default();
        let job = &mut Job::new(&self.program, width);
        job.read((0..self.program.buffers() - r).map(stored));
        job.write(expected.chunks_mut(width));
        job.run(Store::Replace, || &mut scratch.rows).map_err(Error::lacking)?;

        let mut is_marked = false;
        for index in self.lost_count..r {
            let (stored, computed) =
                (stored(self.computed[index]), &expected[index * width..][..width]);
            if stored != computed {
                if !core::mem::replace(&mut is_marked, true) {
                    marks.fill(0);
                }
                for ((mark, stored), computed) in marks.iter_mut().zip(stored).zip(computed) {
                    *mark |= stored ^ computed;
                }
            }
        }
        Ok(if is_marked { marked_columns(self.packing, marks) } else { Vec::new() })
    }
}

/// The columns that are not zero in `marks`.
fn marked_columns(packing: Packing, marks: &[u8]) -> Vec<usize> {
    let (size, mut columns) = (packing.symbol_bytes(), vec![]);
    for (number, unit) in marks.chunks(UNIT).enumerate() {
        if unit.iter().fold(0, |union, byte| union | byte) != 0 {
            let is_marked =
                |&column: &usize| packing.read(unit, packing.offsets(column, unit.len())) != 0;
            let marked = (0..unit.len() / size).filter(is_marked);
            columns.extend(marked.map(|column| number * UNIT / size + column));
        }
    }
    columns
}
