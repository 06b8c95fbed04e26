//! Writing a program.

use alloc::{vec, vec::Vec};

use super::{
    factors::{ByteMaps, Factor},
    packing::{Packing, RUN, UNIT},
    work::{Row, Step, StepKernel},
};

/// A row that reads as zeros, and forgets what is written to it.
pub const ABSENT: Row = Row::MAX;

/// Strips narrow to keep the scratch within twice this many bytes.
const MOST_SCRATCH: usize = 32 << 20;

/// A linear map from some buffers to others, the same in every column.
#[derive(Debug)]
pub struct Program {
    pub(super) packing: Packing,
    pub(super) maps: ByteMaps,
    /// The bytes in a kernel's register.
    pub(super) lanes: usize,
    /// The bytes of a row that every kernel can take: two registers, and at least a run.
    pub(super) granule: usize,
    /// The bytes of each row in a strip.
    pub(super) strip_width: usize,
    pub(super) steps: Vec<Step>,
    /// The kernels of the steps, each with how many in turn it runs.
    pub(super) batches: Vec<(StepKernel, usize)>,
    /// Each step's inputs, and then its outputs.
    pub(super) rows: Vec<Row>,
    pub(super) factors: Vec<Factor>,
    /// By buffer.
    pub(super) uses: Vec<Use>,
    /// The buffers before this one are not written.
    pub(super) first_written: Row,
    /// Unless there are none: a row that is never read, a row of zeros, and those that were asked for.
    pub(super) scratch_rows: usize,
    pub(super) reads_zeros: bool,
    /// Whether each step may run twice on some bytes, with the same result.
    pub(super) is_repeatable: bool,
    is_out_of_memory: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Use {
    None,
    Read,
    Written,
}

/// The argument of [`Program::push`].
#[derive(Clone, Copy, Debug)]
pub struct NewStep<'a> {
    /// Up to 255 rows to read.
    pub inputs: &'a [Row],
    /// Up to 255 rows to write.
    pub outputs: &'a [Row],
    /// How many consecutive rows each of those stands for. Above 1 they must be scratch.
    pub span: u32,
    /// Its constants.
    pub factors: &'a [Factor],
    /// Whatever its kernel needs to know besides.
    pub options: u8,
    /// Whether it may run twice on some bytes, as it reads nothing that it writes, and its kernel
    /// takes any length of at least a register.
    pub is_repeatable: bool,
}

impl Program {
    /// An empty program for this many buffers.
    pub fn new(maps: &ByteMaps, packing: Packing, buffers: usize) -> Program {
        let lanes = maps.cpu.lanes();
        Program {
            packing,
            maps: maps.clone(),
            lanes,
            granule: RUN.max(2 * lanes),
            strip_width: UNIT,
            steps: Vec::new(),
            batches: Vec::new(),
            rows: Vec::new(),
            factors: Vec::new(),
            uses: vec![Use::None; buffers],
            first_written: Row::MAX,
            scratch_rows: 0,
            reads_zeros: false,
            is_repeatable: packing == Packing::Bytes && lanes > 8,
            is_out_of_memory: false,
        }
    }

    /// The program, or roughly the bytes that it wanted if there was no memory for a step.
    pub fn finish(mut self) -> Result<Program, u64> {
        // A strip stays in the second-level cache from step to step if it can, but narrower rows lose
        // more in scattered reads of the buffers than that saves. A single step needs no strips.
        self.strip_width = match (self.steps.len(), self.scratch_rows.max(1).ilog2()) {
            (1, 0) => usize::MAX / 2,
            (_, rows) => {
                ((2 << 20) >> rows).clamp(1024, 4096).min((MOST_SCRATCH >> rows).max(UNIT))
            }
        };
        let bytes = size_of_val(&self.steps[..]) + 4 * (self.rows.len() + self.factors.len());
        if self.is_out_of_memory { Err(2 * bytes as u64) } else { Ok(self) }
    }

    /// Makes room for some steps, with this many `entries` in all: rows, and as many factors. That
    /// saves growing by copies. Says whether there is room.
    #[inline(never)]
    pub fn reserve(&mut self, steps: usize, entries: usize) -> bool {
        self.is_out_of_memory = self.is_out_of_memory
            || self.steps.try_reserve(steps).is_err()
            || self.batches.try_reserve(1).is_err()
            || self.rows.try_reserve(entries).is_err()
            || self.factors.try_reserve(entries).is_err();
        !self.is_out_of_memory
    }

    /// The number of buffers.
    #[inline]
    pub fn buffers(&self) -> usize {
        self.uses.len()
    }

    /// How symbols lie in them.
    #[inline]
    pub fn packing(&self) -> Packing {
        self.packing
    }

    /// The first of `count` new rows of scratch.
    pub fn scratch(&mut self, count: usize) -> Row {
        let first = self.buffers() + self.scratch_rows.max(2);
        let end = first.checked_add(count).filter(|&end| end < ABSENT as usize);
        self.scratch_rows = end.expect("rows have numbers of 32 bits") - self.buffers();
        first as Row
    }

    /// Whether a kernel has to [unpack](super::Products::unpack) these rows.
    #[inline]
    pub fn is_packed(&self, rows: &[Row]) -> bool {
        self.packing != Packing::Bytes && rows.iter().any(|&row| (row as usize) < self.buffers())
    }

    /// Adds a step. Rows that its kernel unpacks together must be all buffers or all scratch.
    ///
    /// # Panics
    ///
    /// If it has a row that does not exist.
    #[inline(always)]
    pub fn push(&mut self, kernel: StepKernel, step: &NewStep<'_>) {
        let NewStep { inputs, outputs, span, factors, options, is_repeatable } = *step;
        assert!(inputs.len().max(outputs.len()) <= u8::MAX.into() && span > 0);
        let has_room = self.steps.len() < self.steps.capacity()
            && self.batches.len() < self.batches.capacity()
            && self.rows.len() + inputs.len() + outputs.len() <= self.rows.capacity()
            && self.factors.len() + factors.len() <= self.factors.capacity();
        if !has_room && !self.reserve(1, factors.len().max(inputs.len() + outputs.len())) {
            return;
        }
        let step = Step {
            rows: self.rows.len().try_into().expect("a program has under 2^32 entries"),
            factors: self.factors.len() as u32,
            span,
            counts: [inputs.len() as u8, outputs.len() as u8],
            packings: [self.list(inputs, span, Use::Read), self.list(outputs, span, Use::Written)],
            options,
        };
        self.steps.push(step);
        self.factors.extend_from_slice(factors);
        self.is_repeatable &= is_repeatable;
        match self.batches.last_mut() {
            Some((last, count)) if core::ptr::fn_addr_eq(*last, kernel) => *count += 1,
            _ => self.batches.push((kernel, 1)),
        }
    }

    /// Appends one side of a step to the rows, and says how it is stored.
    #[inline(always)]
    fn list(&mut self, rows: &[Row], span: u32, used: Use) -> Packing {
        let (first, buffers, mut packing) = (self.rows.len(), self.buffers(), Packing::Bytes);
        self.rows.extend_from_slice(rows);
        for row in &mut self.rows[first..] {
            if let Some(earlier) = self.uses.get_mut(*row as usize) {
                assert!(span == 1, "buffers lie apart");
                (*earlier, packing) = (used.max(*earlier), self.packing);
                if used == Use::Written {
                    self.first_written = self.first_written.min(*row);
                }
                continue;
            }
            if *row == ABSENT {
                self.scratch_rows = self.scratch_rows.max(2);
                self.reads_zeros |= used == Use::Read;
                *row = buffers as Row + Row::from(used == Use::Read);
            }
            let end = u64::from(*row) + u64::from(span);
            assert!(end <= (buffers + self.scratch_rows) as u64, "a step has no such row");
        }
        packing
    }
}
