//! What a kernel is given: some steps, and their rows in one strip.

use core::{marker::PhantomData, slice};

use super::{
    factors::{ByteMaps, Factor, Products},
    packing::{Packing, RUN},
};
use crate::{
    lines::Line,
    simd::{Cpu, Lanes, Simd},
};

/// The number of a row: the buffers come first, and then the rows of scratch.
pub type Row = u32;

/// Runs some steps.
pub type StepKernel = fn(&Work<'_>);

/// What becomes of an output's old contents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Store {
    /// They are overwritten.
    Replace,
    /// The result is added to them.
    Add,
}

/// A [new step](super::NewStep), as its program keeps it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    /// The index of its first row, and that of its first factor.
    pub rows: u32,
    pub factors: u32,
    pub span: u32,
    /// These are for its inputs, and for its outputs.
    pub counts: [u8; 2],
    pub packings: [Packing; 2],
    pub options: u8,
}

/// Steps that have one kernel, and all that they work on.
#[derive(Debug)]
pub struct Work<'a> {
    pub(super) steps: &'a [Step],
    pub(super) rows: &'a [Row],
    pub(super) factors: &'a [Factor],
    pub(super) maps: &'a ByteMaps,
    /// For each row that a step names, a pointer to `width` bytes times its span. They may be
    /// written if it is an output.
    pub(super) table: &'a [*mut u8],
    pub(super) width: usize,
    /// Whether every tile adds to its outputs.
    pub(super) store: Store,
    pub(super) is_cold: bool,
}

/// One step, within a kernel.
#[derive(Debug)]
pub struct Operands<'a, S> {
    /// The rows that it reads.
    pub inputs: Rows<'a, S, false>,
    /// The rows that it writes.
    pub outputs: Rows<'a, S, true>,
    /// Its factors, and then those of later steps.
    pub factors: &'a [Factor],
    /// The bytes in each row, with its span.
    pub len: usize,
    /// As it was given.
    pub options: u8,
    /// Whether it may have buffers that are likely to come from main memory.
    pub is_cold: bool,
}

impl<'a> Work<'a> {
    /// The back end.
    #[inline]
    pub fn cpu(&self) -> Cpu {
        self.maps.cpu
    }

    /// The number of steps.
    #[inline]
    pub fn step_count(&self) -> usize {
        self.steps.len()
    }

    /// The maps that the factors name.
    #[inline(always)]
    pub fn products<S: Simd>(&self, simd: S) -> Products<'a, S> {
        Products::new(simd, self.maps)
    }

    /// The step with this number.
    #[inline(always)]
    pub fn step<S: Simd>(&self, simd: S, number: usize) -> Operands<'a, S> {
        let Step { rows, factors, span, counts, packings, options } = self.steps[number];
        let (len, table) = (self.width * span as usize, self.table);
        let (inputs, rest) = self.rows[rows as usize..].split_at(counts[0].into());
        let outputs = &rest[..counts[1].into()];
        assert!(len >= S::LANES, "a strip holds a register");
        Operands {
            inputs: Rows { simd, table, rows: inputs, len, packing: packings[0] },
            outputs: Rows { simd, table, rows: outputs, len, packing: packings[1] },
            factors: &self.factors[factors as usize..],
            len,
            options,
            is_cold: self.is_cold && span == 1,
        }
    }

    /// Hints that `len` bytes of a row will soon be used, from `at` on. It need not exist.
    #[inline(always)]
    pub fn prefetch<S: Simd>(&self, simd: S, row: Row, at: usize, len: usize) {
        if let Some(first) = self.table.get(row as usize) {
            for line in 0..len.div_ceil(size_of::<Line>()) {
                simd.prefetch(first.wrapping_add(at + line * size_of::<Line>()));
            }
        }
    }
}

/// The rows on one side of a step.
#[derive(Clone, Copy, Debug)]
pub struct Rows<'a, S, const WRITE: bool> {
    simd: S,
    table: &'a [*mut u8],
    rows: &'a [Row],
    len: usize,
    /// That of the buffers among them. It is `Bytes` for scratch, which needs no unpacking.
    pub packing: Packing,
}

impl<'a, S: Simd, const WRITE: bool> Rows<'a, S, WRITE> {
    /// Their numbers.
    #[inline(always)]
    pub fn numbers(&self) -> &'a [Row] {
        self.rows
    }

    /// Splits off the first `N`, if there are as many.
    #[inline(always)]
    pub fn take<const N: usize>(&mut self) -> Option<Group<'a, S, WRITE, N>> {
        let rows = self.rows.split_off(..N)?;
        Some(self.group(rows))
    }

    /// Splits off the first `most`, or fewer but at least one, and counts them. The first is repeated
    /// up to `N`.
    #[inline(always)]
    pub fn take_some<const N: usize>(&mut self, most: usize) -> (Group<'a, S, WRITE, N>, usize) {
        let rows;
        (rows, self.rows) = self.rows.split_at(most.min(self.rows.len()));
        (self.group(rows), rows.len())
    }

    #[inline(always)]
    fn group<const N: usize>(&self, rows: &[Row]) -> Group<'a, S, WRITE, N> {
        let (Rows { simd, len, packing, .. }, mut firsts) = (*self, [core::ptr::null_mut(); N]);
        for index in 0..N {
            let row = rows[if index < rows.len() { index } else { 0 }];
            // SAFETY: `Program::push` checked that the row exists.
            firsts[index] = unsafe { *self.table.get_unchecked(row as usize) };
        }
        let is_in_runs = const { 2 * S::LANES < RUN } && packing == Packing::Runs;
        Group { simd, firsts, len, is_in_runs, strip: PhantomData }
    }
}

/// `N` of some [`Rows`], ready to be read or written.
#[derive(Clone, Copy, Debug)]
pub struct Group<'a, S, const WRITE: bool, const N: usize> {
    simd: S,
    firsts: [*mut u8; N],
    /// At least a register.
    len: usize,
    /// Whether a register of low bytes lies apart from that of their high bytes.
    is_in_runs: bool,
    strip: PhantomData<&'a ()>,
}

impl<S: Simd, const WRITE: bool, const N: usize> Group<'_, S, WRITE, N> {
    /// Where the first and the last of a row's `W` registers from byte `at` are. Each lies in the row.
    #[inline(always)]
    fn places<const W: usize>(&self, row: usize, at: usize) -> [*mut u8; 2] {
        let mut low = at.min(self.len.saturating_sub(W * S::LANES));
        let mut high = low + S::LANES;
        if self.is_in_runs {
            low -= low % RUN / 2;
            high = low + RUN / 2;
        }
        let first = self.firsts[row];
        [first.wrapping_add(low), first.wrapping_add(high.min(self.len - S::LANES))]
    }

    /// A row's `W` registers from byte `at`, which are one or two. Those that would pass its end
    /// overlap earlier ones.
    #[inline(always)]
    pub fn load<const W: usize>(&self, row: usize, at: usize) -> Lanes<S, W> {
        let (simd, places) = (self.simd, self.places::<W>(row, at));
        // SAFETY: each register lies in the row, and nothing is written while the slices last.
        unsafe {
            let mut planes = [simd.load(slice::from_raw_parts(places[0], S::LANES)); W];
            planes[W - 1] = simd.load(slice::from_raw_parts(places[W - 1], S::LANES));
            Lanes { simd, planes }
        }
    }

    /// The same for `M` rows, from `first` on.
    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "iterators would slow the build")]
    pub fn load_many<const W: usize, const M: usize>(
        &self,
        first: usize,
        at: usize,
    ) -> [Lanes<S, W>; M] {
        let mut x = [self.load(first, at); M];
        for row in 1..M {
            x[row] = self.load(first + row, at);
        }
        x
    }
}

impl<S: Simd, const N: usize> Group<'_, S, true, N> {
    /// The inverse of [`Group::load`].
    #[inline(always)]
    pub fn store<const W: usize>(&self, row: usize, at: usize, x: Lanes<S, W>) {
        let (simd, [low, high]) = (self.simd, self.places::<W>(row, at));
        // SAFETY: each register lies in a row that may be written, and no other slice of a row is alive.
        unsafe {
            simd.store(slice::from_raw_parts_mut(low, S::LANES), x.planes[0]);
            if const { W == 2 } {
                simd.store(slice::from_raw_parts_mut(high, S::LANES), x.planes[W - 1]);
            }
        }
    }
}
