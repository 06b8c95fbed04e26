//! Writing a program.

use alloc::{vec, vec::Vec};

use super::{
    factors::{ByteMaps, Factor},
    packing::{Packing, RUN},
    step::{BYTES, Form, Kernel, NARROW, ONES, PAIRS, Step, Store, WIDE},
    strip::Row,
    tile::{Limits, MOST_INPUTS},
};

/// A row that reads as zeros, and forgets what is written to it.
pub const ABSENT: Row = Row::MAX;

/// A linear map from some buffers to others, the same in every column.
///
/// Of symbols of two bytes, the inputs of a step are all buffers or all scratch, and so are its
/// outputs. A step with a *span* above 1 also takes the rows that follow its own, which are scratch.
#[derive(Debug)]
pub struct Program {
    pub(super) packing: Packing,
    pub(super) maps: ByteMaps,
    pub(super) steps: Vec<Step>,
    /// The kernels of the steps, each with how many in turn it runs.
    pub(super) batches: Vec<(Kernel, u32)>,
    pub(super) rows: Vec<Row>,
    pub(super) factors: Vec<Factor>,
    /// By buffer.
    pub(super) uses: Vec<Use>,
    /// A row that is never read, a row of zeros, and those that were asked for.
    pub(super) scratch_rows: usize,
    /// Whether a step uses any of those.
    pub(super) needs_scratch: bool,
    pub(super) reads_zeros: bool,
    /// Whether a step may run twice on some bytes, with the same result.
    pub(super) repeatable: bool,
    /// The bytes of a row that every kernel can take: two registers, and at least a run.
    pub(super) granule: usize,
    most_outputs: [u8; 5],
    out_of_memory: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Use {
    None,
    Read,
    Written,
}

/// The operands of [`Program::matrix`].
#[derive(Clone, Copy, Debug)]
pub struct Matrix<'a> {
    /// A row for each column of the matrix. There may be none.
    pub inputs: &'a [Row],
    /// A row for each row of the matrix. None is among the inputs.
    pub outputs: &'a [Row],
    /// How many consecutive rows each stands for.
    pub span: u32,
    /// What becomes of the outputs.
    pub store: Store,
}

/// The inputs or the outputs of [`Program::butterflies`].
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct End<const N: usize> {
    /// The rows.
    pub rows: [Row; N],
    /// What to multiply each by, at the row.
    pub scales: [Factor; N],
    /// The transform whose values they are. Entry 1 is the twiddle of its top layer, entries 2 and
    /// 3 are those of the next, and so on.
    pub twiddles: [Factor; N],
    /// Whether the scales are used.
    pub is_scaled: bool,
    /// Whether the twiddles are used.
    pub is_transformed: bool,
}

impl<const N: usize> End<N> {
    /// These rows, as they are.
    #[inline(always)]
    pub fn of(rows: [Row; N]) -> Self {
        let (scales, twiddles) = ([Factor::ONE; N], [Factor::ZERO; N]);
        End { rows, scales, twiddles, is_scaled: false, is_transformed: false }
    }
}

impl Program {
    /// An empty program for this many buffers.
    pub fn new(maps: &ByteMaps, packing: Packing, buffers: usize) -> Program {
        let (lanes, most_outputs) = maps.cpu.run(Limits);
        Program {
            packing,
            maps: maps.clone(),
            steps: Vec::new(),
            batches: Vec::new(),
            rows: Vec::new(),
            factors: Vec::new(),
            uses: vec![Use::None; buffers],
            scratch_rows: 2,
            needs_scratch: false,
            reads_zeros: false,
            repeatable: packing == Packing::Bytes && lanes > 8,
            granule: RUN.max(2 * lanes),
            most_outputs,
            out_of_memory: false,
        }
    }

    /// The program, or roughly the bytes that it wanted if there was no memory for a step.
    pub fn finish(self) -> Result<Program, u64> {
        let bytes = size_of_val(&self.steps[..]) + 4 * (self.rows.len() + self.factors.len());
        if self.out_of_memory { Err(2 * bytes as u64) } else { Ok(self) }
    }

    /// Makes room for about this many steps of butterflies, which saves growing by copies. Says
    /// whether there is room, which is then enough for any one step.
    #[inline]
    pub fn reserve(&mut self, steps: usize) -> bool {
        self.out_of_memory = self.out_of_memory
            || self.steps.try_reserve(steps).is_err()
            || self.batches.try_reserve(1).is_err()
            || self.rows.try_reserve(10 * steps + 2 * MOST_INPUTS).is_err()
            || self.factors.try_reserve(10 * steps + 8 * MOST_INPUTS).is_err();
        !self.out_of_memory
    }

    /// The number of buffers.
    #[inline]
    pub fn buffers(&self) -> usize {
        self.uses.len()
    }

    /// The first of `count` new rows of scratch.
    pub fn scratch(&mut self, count: usize) -> Row {
        (self.scratch_rows, self.needs_scratch) = (self.scratch_rows + count, true);
        (self.buffers() + self.scratch_rows - count) as Row
    }

    /// Adds steps that store in each output the sum of `entry(output, input)` times each input.
    ///
    /// With `twiddles`, for the inputs and for the outputs, two rows in turn are one input or one
    /// output. They take an inverse butterfly before the matrix, and a forward one after it. That
    /// is for symbols of one byte, and not for the portable back end.
    pub fn matrix(
        &mut self,
        matrix: Matrix<'_>,
        twiddles: Option<[&[Factor]; 2]>,
        entry: &dyn Fn(usize, usize) -> Factor,
    ) {
        let (form, each) = match (twiddles, self.packing) {
            (Some(_), _) => (PAIRS, 2),
            (None, Packing::Bytes) => (BYTES, 1),
            (None, _) => (NARROW, 1),
        };
        let most_outputs = self.most_outputs[form as usize].into();
        debug_assert!(most_outputs > 0 && (form != PAIRS || self.packing == Packing::Bytes));
        for inputs in pieces(matrix.inputs.len() / each, MOST_INPUTS / each) {
            for outputs in pieces(matrix.outputs.len() / each, most_outputs) {
                if outputs.is_empty() || !self.reserve(1) {
                    return;
                }
                let first = self.factors.len();
                for input in inputs.clone() {
                    self.factors.extend(outputs.clone().map(|output| entry(output, input)));
                }
                if let Some([from, to]) = twiddles {
                    self.factors.extend_from_slice(&from[inputs.clone()]);
                    self.factors.extend_from_slice(&to[outputs.clone()]);
                }
                let store = if inputs.start > 0 { Store::Add } else { matrix.store };
                let inputs = &matrix.inputs[each * inputs.start..each * inputs.end];
                let outputs = &matrix.outputs[each * outputs.start..each * outputs.end];
                self.tile(Matrix { inputs, outputs, store, ..matrix }, first, form == PAIRS);
            }
        }
    }

    /// [`Program::matrix`] for one row and at most 16 inputs, which is quicker to plan.
    pub fn sum(&mut self, inputs: &[Row], factors: &[Factor], to: Row, span: u32, store: Store) {
        debug_assert!(inputs.len() == factors.len() && factors.len() <= 16);
        let first = self.factors.len();
        if self.reserve(1) {
            self.factors.extend_from_slice(factors);
            self.tile(Matrix { inputs, outputs: &[to], span, store }, first, false);
        }
    }

    /// Adds a tile whose factors are those from `first` on.
    fn tile(&mut self, matrix: Matrix<'_>, first: usize, is_paired: bool) {
        let Matrix { inputs, outputs, span, store } = matrix;
        let (rows, factors) = (self.rows.len() as u32, first as u32);
        let packings = [self.list(inputs, Use::Read), self.list(outputs, Use::Written)];
        let (entries, count) = (&self.factors[first..], outputs.len() as u8);
        let is_sum =
            packings[0] == packings[1] && entries.iter().all(|&entry| entry == Factor::ONE);
        let kernel = match (is_paired, count) {
            (true, _) => Kernel::Tile(PAIRS, count / 2),
            (false, 1) if is_sum => Kernel::Tile(ONES, 1),
            _ => Kernel::Tile(form_of(Factor::are_narrow(entries), packings), count),
        };
        let (inputs, adds, no) = (inputs.len() as u8, store == Store::Add, [false; 2]);
        self.repeatable &= !adds;
        let step = Step { rows, factors, span, inputs, packings, adds, at_origin: no, scaled: no };
        self.push(kernel, step);
    }

    /// Adds a step that reads the rows of one end, scales them and undoes their transform, adds the
    /// scratch from row `add` on, and does the opposite for the other end.
    ///
    /// A forward butterfly takes (a, b) to (a + t·b, a + t·b + b). `N` is 2 or 4, or 8 if the
    /// constants are narrow and no shear is needed. Only an end with twiddles may have scales or
    /// buffers, unless neither has twiddles.
    #[inline]
    pub fn butterflies<const N: usize>(&mut self, ends: &[End<N>; 2], add: Option<Row>, span: u32) {
        let ([from, to], true) = (ends, self.reserve(1)) else { return };
        let (rows, factors) = (self.rows.len() as u32, self.factors.len() as u32);
        let packings = [self.list(&from.rows, Use::Read), self.list(&to.rows, Use::Written)];
        if let Some(first) = add {
            debug_assert!(first as usize >= self.buffers());
            self.rows.extend((0..N as Row).map(|part| first + part * span));
        }
        let transforms = [from.is_transformed, to.is_transformed];
        let (mut is_narrow, mut at_origin) = (true, [false; 2]);
        for (side, End { scales, twiddles, is_scaled, .. }) in ends.iter().enumerate() {
            if transforms[side] || !transforms[1 - side] {
                self.factors.extend_from_slice(scales);
                self.factors.extend_from_slice(twiddles);
                is_narrow &= Factor::are_narrow(scales) && Factor::are_narrow(twiddles);
                at_origin[side] = (0..N.ilog2()).all(|layer| twiddles[1 << layer] == Factor::ZERO);
            } else {
                debug_assert!(!is_scaled && packings[side] == Packing::Bytes);
            }
        }
        let (scaled, adds) = ([from.is_scaled, to.is_scaled], add.is_some());
        let step = Step { rows, factors, span, inputs: N as u8, packings, adds, at_origin, scaled };
        self.repeatable = false;
        self.push(Kernel::Butterflies(form_of(is_narrow, packings), N as u8, transforms), step);
    }

    /// Appends one side of a step to the rows, and says how it is stored.
    #[inline(always)]
    fn list(&mut self, rows: &[Row], used: Use) -> Packing {
        let (first, buffers, mut packing) = (self.rows.len(), self.buffers(), Packing::Bytes);
        self.rows.extend_from_slice(rows);
        for row in &mut self.rows[first..] {
            if let Some(earlier) = self.uses.get_mut(*row as usize) {
                (*earlier, packing) = (used.max(*earlier), self.packing);
            } else if *row == ABSENT {
                self.needs_scratch = true;
                self.reads_zeros |= used == Use::Read;
                *row = buffers as Row + Row::from(used == Use::Read);
            }
        }
        let is_scratch = |row| (buffers as Row..ABSENT).contains(row);
        debug_assert!(packing == Packing::Bytes || !rows.iter().any(is_scratch));
        packing
    }

    #[inline]
    fn push(&mut self, kernel: Kernel, step: Step) {
        self.steps.push(step);
        match self.batches.last_mut() {
            Some((last, count)) if *last == kernel => *count += 1,
            _ => self.batches.push((kernel, 1)),
        }
    }
}

#[inline]
fn form_of(is_narrow: bool, packings: [Packing; 2]) -> Form {
    match is_narrow {
        true if packings == [Packing::Bytes; 2] => BYTES,
        true => NARROW,
        false => WIDE,
    }
}

/// The fewest ranges of at most `most` that make up `0..len`, evenly. There is at least one.
fn pieces(len: usize, most: usize) -> impl Iterator<Item = core::ops::Range<usize>> {
    let count = if len <= most { 1 } else { len.div_ceil(most) };
    let (size, larger) = if count == 1 { (len, 0) } else { (len / count, len % count) };
    let start = move |piece: usize| piece * size + piece.min(larger);
    (0..count).map(move |piece| start(piece)..start(piece + 1))
}
