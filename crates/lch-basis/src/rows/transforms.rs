//! Algorithms 1 and 2 and the derivative, as steps of a program on rows.
//!
//! The recursion is depth first, so small transforms stay in the cache. Buffers are read in the
//! first layers of an inverse transform and written in the last of a forward one, and cosets with
//! nothing to read or write are skipped.

use gf2m::raw::{ABSENT, End, Factor, Matrix, Packing, Program, Row, Store};

use super::field::{Nonzero, RowField};
use crate::units::{PointIndex, Subspace};

/// A row at a point.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    /// The point.
    pub point: PointIndex,
    /// The row.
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
    /// The first point of its coset, if it has values.
    fn shift(self, space: Subspace) -> Option<PointIndex> {
        let Side::Values([first, ..]) = self else { return None };
        Some(first.point >> space.dimension << space.dimension)
    }
}

/// Writes transforms of one size, at least two points, into a program.
#[derive(Debug)]
pub struct Transforms<'a> {
    /// The field whose [maps](RowField::maps) the program has.
    pub field: &'a RowField,
    /// That of the program.
    pub packing: Packing,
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
        self.recurse(self.space, [from, to], addend, work);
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

    /// Adds each of the `terms`, which lie in a subspace of four or more, to the row of its point in a block.
    pub fn add_values(&mut self, terms: &[Term], block: Row) {
        debug_assert!(self.space.dimension >= 2);
        for terms in terms.chunk_by(|a, b| a.point ^ b.point < 4) {
            let rows = rows_from::<4>(block + (terms[0].point & !3), 0);
            let mut ends = [End::of([ABSENT; 4]), End::of(rows)];
            self.place(&mut ends[0], terms);
            self.program.butterflies(&ends, Some(&rows), 1);
        }
    }

    /// Adds the derivative of the coefficients at `from` to those at `to`, which may be the same.
    /// Coefficient i of it has a share of coefficient i + 2^j, for each bit j that is clear in i.
    pub fn add_derivative(&mut self, from: Row, to: Row) {
        let ([mut all, mut slopes], mut rows) = ([[Factor::ONE; 16]; 2], [0; 16]);
        (0..self.space.dimension)
            .for_each(|j| all[j as usize] = self.field.factor(self.field.slope(j)));
        let last = self.space.points() as Row - 1;
        for i in 0..last {
            let (mut clear, mut count) = (last - i, 0);
            while clear != 0 {
                let j = clear.trailing_zeros();
                (rows[count], slopes[count]) = (from + i + (1 << j), all[j as usize]);
                (clear, count) = (clear & (clear - 1), count + 1);
            }
            let sum =
                Matrix { inputs: &rows[..count], outputs: &[to + i], span: 1, store: Store::Add };
            self.program.sum(sum, &slopes[..count]);
        }
    }

    /// The top layers are one step, between the smaller transforms of each side.
    fn recurse(&mut self, space: Subspace, sides: [Side<'_>; 2], addend: Option<Row>, work: Row) {
        let layers = self.top_layers(space, sides);
        let part = Subspace { dimension: space.dimension - layers };
        let (count, span) = (1 << layers, part.points() as Row);
        let number = |term: &Term| (term.point >> part.dimension) & (count - 1);
        if let (Side::Values(mut rest), true) = (sides[0], span > 1) {
            for index in 0..count {
                let (rows, terms) =
                    (work + index * span, take_part(&mut rest, index, part, number));
                if terms.is_empty() {
                    self.program.sum(
                        Matrix { inputs: &[], outputs: &[rows], span, store: Store::Replace },
                        &[],
                    );
                } else {
                    self.recurse(part, [Side::Values(terms), Side::Coefficients(rows)], None, rows);
                }
            }
        }
        match layers {
            1 => self.step::<2>(sides, addend, part.dimension, work),
            2 => self.step::<4>(sides, addend, part.dimension, work),
            _ => self.step::<8>(sides, addend, part.dimension, work),
        }
        if let (Side::Values(mut rest), true) = (sides[1], span > 1) {
            while let Some(index) = rest.first().map(number) {
                let (rows, terms) =
                    (work + index * span, take_part(&mut rest, index, part, number));
                self.recurse(part, [Side::Coefficients(rows), Side::Values(terms)], None, rows);
            }
        }
    }

    /// The lg `N` layers from `layer` up.
    fn step<const N: usize>(
        &mut self,
        [from, to]: [Side<'_>; 2],
        addend: Option<Row>,
        layer: u32,
        work: Row,
    ) {
        let (mut ends, addends) =
            ([End::<N>::of([ABSENT; N]); 2], rows_from(addend.unwrap_or(0), layer));
        self.fill(&mut ends[0], from, layer, work);
        self.fill(&mut ends[1], to, layer, work);
        self.program.butterflies(&ends, addend.and(Some(&addends)), 1 << layer);
    }

    /// One end of such a step. Above the lowest layer, values are on their way through `work`.
    #[inline(always)]
    fn fill<const N: usize>(&self, end: &mut End<N>, side: Side<'_>, layer: u32, work: Row) {
        let terms = match side {
            Side::Coefficients(first) => return end.rows = rows_from(first, layer),
            Side::Values(terms) => terms,
        };
        let top = layer + N.ilog2();
        let shift = side.shift(Subspace { dimension: top }).unwrap_or(0);
        // Entries 1, 2 and 3, 4 to 7 are for the whole coset, its halves and its quarters.
        for depth in 0..N.ilog2() {
            for part in 0..1 << depth {
                end.twiddles[(1 << depth) + part as usize] =
                    self.field.twiddle(top - 1 - depth, shift + (part << (top - depth)));
            }
        }
        end.is_transformed = true;
        if layer > 0 { end.rows = rows_from(work, layer) } else { self.place(end, terms) }
    }

    /// Gives an end the rows and the scales of some terms.
    #[inline(always)]
    fn place<const N: usize>(&self, end: &mut End<N>, terms: &[Term]) {
        for term in terms {
            end.rows[term.point as usize % N] = term.row;
            if term.scale != Nonzero::ONE {
                (end.scales[term.point as usize % N], end.is_scaled) =
                    (self.field.factor(term.scale), true);
            }
        }
    }

    /// The layers in the top step. Three fit in the registers unless they need two planes, as the
    /// lowest do for symbols of two bytes, and any with a twiddle outside the first 256 points.
    fn top_layers(&self, Subspace { dimension }: Subspace, sides: [Side<'_>; 2]) -> u32 {
        let lowest = if self.packing == Packing::Bytes { 3 } else { 2 };
        let shifts = sides.map(|side| side.shift(Subspace { dimension }).unwrap_or(0));
        match dimension.saturating_sub(lowest) {
            0 => dimension,
            above @ (1 | 2) => above,
            above if above == 4 || (shifts[0] | shifts[1]) >> (dimension - 3) >= 256 => 2,
            _ => 3,
        }
    }
}

/// Splits the terms of part `index` off the front. Most often each of its points has one.
#[inline(always)]
fn take_part<'a>(
    terms: &mut &'a [Term],
    index: u32,
    part: Subspace,
    number: impl Fn(&Term) -> u32,
) -> &'a [Term] {
    let len = match terms.get(part.points() - 1) {
        Some(last) if number(last) == index => part.points(),
        _ => terms.iter().take_while(|term| number(term) == index).count(),
    };
    terms.split_off(..len).unwrap_or_default()
}

/// The first rows of `N` parts of a block, each of 2^`layer`.
#[inline(always)]
fn rows_from<const N: usize>(first: Row, layer: u32) -> [Row; N] {
    let mut rows = [0; N];
    (0..).zip(&mut rows).for_each(|(part, row)| *row = first + (part << layer));
    rows
}
