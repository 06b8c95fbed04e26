//! Algorithms 1 and 2 and the derivative, as steps of a program on rows.
//!
//! The recursion is depth first, so small transforms stay in the cache. Buffers are read in the
//! first layers of an inverse transform and written in the last of a forward one, and cosets with
//! nothing to read or write are skipped.

use gf2m::raw::{ABSENT, Factor, Matrix, Packing, Program, Row, Store};

use super::{
    field::{Nonzero, RowField},
    pass::{self, End},
};
use crate::units::{PointIndex, Subspace};

/// A row at a point.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    /// The point.
    pub point: PointIndex,
    /// Its row in the program. The row of a shard that is read is its position.
    pub row: Row,
    /// What a value is multiplied by, after it is read or before it is written.
    pub scale: Nonzero,
}

/// One end of a transform.
#[derive(Clone, Copy, Debug)]
pub enum Side<'a> {
    /// Values at some ascending points of one coset. The others are zero, or not wanted.
    Values(&'a [Term]),
    /// The first of consecutive rows of scratch, one for each coefficient in X̄.
    Coefficients(Row),
}

impl Side<'_> {
    /// The first point of its coset, or 0 if it has no values.
    fn shift(self, dimension: u32) -> PointIndex {
        let Side::Values([first, ..]) = self else { return 0 };
        first.point >> dimension << dimension
    }
}

/// The scratch of [`Transforms::convert`].
#[derive(Clone, Copy)]
struct Blocks {
    addend: Option<Row>,
    work: Row,
}

/// Writes transforms of one size, at least two points, into a program.
#[derive(Debug)]
pub struct Transforms<'a> {
    /// The field whose [maps](RowField::maps) the program has.
    pub field: &'a RowField,
    /// The size.
    pub space: Subspace,
    /// Where the steps go.
    pub program: &'a mut Program,
}

impl Transforms<'_> {
    /// New scratch with a row for each point.
    pub fn block(&mut self) -> Row {
        self.program.scratch(self.space.points())
    }

    /// Takes the polynomial that `from` gives, adds the coefficients at `addend`, and stores the
    /// result as `to` asks. At least one side is values. The block `work` is overwritten; it may
    /// hold either side, but not the addend.
    pub fn convert(&mut self, from: Side<'_>, addend: Option<Row>, to: Side<'_>, work: Row) {
        debug_assert!(self.space.dimension > 0 && addend != Some(work));
        self.recurse(self.space.dimension, from, to, Blocks { addend, work });
    }

    /// Stores as `to` asks the sum of the polynomials through the `terms` on each coset. `sum` and
    /// `work` are blocks, and `work` may hold `to`.
    pub fn sum_cosets(&mut self, terms: &[Term], to: Side<'_>, sum: Row, work: Row) {
        let dimension = self.space.dimension;
        let mut cosets = terms.chunk_by(|a, b| (a.point ^ b.point) >> dimension == 0);
        let (last, mut addend) = (cosets.next_back().unwrap_or_default(), None);
        for coset in cosets {
            let work = if addend.is_some() { work } else { sum };
            self.convert(Side::Values(coset), addend, Side::Coefficients(sum), work);
            addend = Some(sum);
        }
        self.convert(Side::Values(last), addend, to, work);
    }

    /// Adds each of the `terms` to the row of its point in a block, which has four or more.
    pub fn add_values(&mut self, terms: &[Term], block: Row) {
        debug_assert!(self.space.dimension >= 2);
        for terms in terms.chunk_by(|a, b| a.point ^ b.point < 4) {
            let rows = rows_from::<4>(block + (terms[0].point & !3), 0);
            let mut ends = [End::of([ABSENT; 4]), End::of(rows)];
            self.place(&mut ends[0], terms);
            pass::push(self.program, &ends, Some(rows[0]), 1);
        }
    }

    /// Adds the derivative of the coefficients at `from` to those at `to`, which may be the same.
    /// Coefficient i of it has a share of coefficient i + 2^j, for each bit j that is clear in i.
    pub fn add_derivative(&mut self, from: Row, to: Row) {
        let ([mut all, mut slopes], mut rows) = ([[Factor::ONE; 16]; 2], [0; 16]);
        for (j, slope) in (0..self.space.dimension).zip(&mut all) {
            *slope = self.field.factor(self.field.slope(j));
        }
        let last = self.space.points() as Row - 1;
        for i in 0..last {
            let (mut clear, mut count) = (last - i, 0);
            while clear != 0 {
                let j = clear.trailing_zeros();
                (rows[count], slopes[count]) = (from + i + (1 << j), all[j as usize]);
                (clear, count) = (clear & (clear - 1), count + 1);
            }
            let (inputs, outputs) = (&rows[..count], &[to + i][..]);
            self.program
                .tile(Matrix { inputs, outputs, span: 1, store: Store::Add }, &slopes[..count]);
        }
    }

    /// The top layers are one step, between the smaller transforms of each side.
    fn recurse(&mut self, dimension: u32, from: Side<'_>, to: Side<'_>, blocks: Blocks) {
        // Three layers fit in the registers unless they need two planes, as the lowest do for
        // symbols of two bytes, and any with a twiddle outside the first 256 points.
        let lowest = if self.program.packing() == Packing::Bytes { 3 } else { 2 };
        let shifts = from.shift(dimension) | to.shift(dimension);
        let layers = match dimension.saturating_sub(lowest) {
            0 => dimension,
            above @ (1 | 2) => above,
            // Two and two beat three and one.
            above if above == 4 || shifts >> (dimension - 3) >= 256 => 2,
            _ => 3,
        };
        let below = dimension - layers;
        let parts =
            (0..u32::from(below > 0) << layers).map(|part| (part, blocks.work + (part << below)));
        // How many terms at the front are in a part. Most often each of its points has one.
        let is_in = |term: &Term, part| term.point >> below & ((1 << layers) - 1) == part;
        let count = |terms: &[Term], part| match terms.get((1 << below) - 1) {
            Some(last) if is_in(last, part) => 1 << below,
            _ => terms.iter().take_while(|term| is_in(term, part)).count(),
        };
        if let Side::Values(mut rest) = from {
            for (part, work) in parts.clone() {
                let (rows, blocks) = (Side::Coefficients(work), Blocks { addend: None, work });
                match rest.split_off(..count(rest, part)).unwrap_or_default() {
                    [] => self.clear(work, 1 << below),
                    terms => self.recurse(below, Side::Values(terms), rows, blocks),
                }
            }
        }
        match layers {
            1 => self.step::<2>(below, from, to, blocks),
            2 => self.step::<4>(below, from, to, blocks),
            _ => self.step::<8>(below, from, to, blocks),
        }
        if let Side::Values(mut rest) = to {
            for (part, work) in parts {
                let (rows, blocks) = (Side::Coefficients(work), Blocks { addend: None, work });
                if let Some(terms @ [_, ..]) = rest.split_off(..count(rest, part)) {
                    self.recurse(below, rows, Side::Values(terms), blocks);
                }
            }
        }
    }

    fn clear(&mut self, first: Row, span: u32) {
        self.program
            .tile(Matrix { inputs: &[], outputs: &[first], span, store: Store::Replace }, &[]);
    }

    /// The lg `N` layers from `layer` up.
    #[inline(never)]
    fn step<const N: usize>(&mut self, layer: u32, from: Side<'_>, to: Side<'_>, blocks: Blocks) {
        let mut ends = [End::<N>::of([ABSENT; N]), End::of([ABSENT; N])];
        self.fill(&mut ends[0], from, layer, blocks.work);
        self.fill(&mut ends[1], to, layer, blocks.work);
        pass::push(self.program, &ends, blocks.addend, 1 << layer);
    }

    /// One end of such a step. Above the lowest layer, values are on their way through `work`.
    #[inline(always)]
    fn fill<const N: usize>(&self, end: &mut End<N>, side: Side<'_>, layer: u32, work: Row) {
        match side {
            Side::Coefficients(first) => return end.rows = rows_from(first, layer),
            Side::Values(_) if layer > 0 => end.rows = rows_from(work, layer),
            Side::Values(terms) => self.place(end, terms),
        }
        end.twiddles = Some(self.field.twiddles(layer, side.shift(layer + N.ilog2())));
    }

    /// Gives an end the rows and the scales of some terms.
    #[inline(always)]
    fn place<const N: usize>(&self, end: &mut End<N>, terms: &[Term]) {
        for &Term { point, row, scale } in terms {
            end.rows[point as usize % N] = row;
            if scale != Nonzero::ONE {
                end.scales.get_or_insert([Factor::ONE; N])[point as usize % N] =
                    self.field.factor(scale);
            }
        }
    }
}

/// The first rows of `N` parts of a block, each of 2^`layer`.
#[inline(always)]
fn rows_from<const N: usize>(first: Row, layer: u32) -> [Row; N] {
    let mut rows = [0; N];
    (0..).zip(&mut rows).for_each(|(part, row)| *row = first + (part << layer));
    rows
}
