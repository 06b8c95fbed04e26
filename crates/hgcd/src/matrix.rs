//! A 2×2 matrix of polynomials, kept as its entries' values at the first points.

use gf2m::raw::{Arith, Kernel, Lanes, Line, Simd, take};
use lch_basis::raw::Domain;

/// The four entries, row by row, each a power of two long.
pub(crate) struct Matrix<'a> {
    domain: &'a Domain,
    entries: &'a mut [Line],
}

impl<'a> Matrix<'a> {
    /// Takes room for entries of `span` lines.
    pub fn take<'s: 'a>(domain: &'a Domain, scratch: &mut &'s mut [Line], span: usize) -> Self {
        Matrix { domain, entries: take(scratch, 4 * span) }
    }

    /// The lines of an entry.
    pub fn span(&self) -> usize {
        self.entries.len() / 4
    }

    pub fn entry(&self, row: usize, column: usize) -> &[Line] {
        &self.entries[(2 * row + column) * self.span()..][..self.span()]
    }

    pub fn rows(&mut self) -> (&mut [Line], &mut [Line]) {
        self.entries.split_at_mut(2 * self.span())
    }

    pub fn set_identity(&mut self) {
        let span = self.span();
        for (entry, value) in self.entries.chunks_mut(span).zip([1, 0, 0, 1]) {
            self.domain.ops().fill(entry, value);
        }
    }

    /// Becomes the same matrix as `known`, which has half as many points or as many.
    pub fn extend_from(&mut self, known: &Matrix<'_>) {
        let span = self.span();
        for (entry, known) in self.entries.chunks_mut(span).zip(known.entries.chunks(known.span()))
        {
            self.domain.old_extend(known, entry);
        }
    }

    /// Follows a division whose quotient has these values: rows (u, v) become (v, u + q·v).
    pub fn divide(&mut self, quotient: &[Line]) {
        let ops = self.domain.ops();
        let (upper, lower) = self.rows();
        ops.add_product(upper, lower, quotient);
        ops.swap(upper, lower);
    }

    /// Multiplies each column (x, y) of values by the matrix. There may be several side by side.
    pub fn apply(&self, (x, y): (&mut [Line], &mut [Line])) {
        self.domain.ops().run(Apply { entries: self.entries, x, y });
    }
}

struct Apply<'a> {
    entries: &'a [Line],
    x: &'a mut [Line],
    y: &'a mut [Line],
}

impl Kernel for Apply<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        let (simd, entries) = (arith.simd(), self.entries.as_chunks::<W>().0);
        let span = entries.len() / 4;
        let columns = self.x.as_chunks_mut().0.iter_mut().zip(self.y.as_chunks_mut().0);
        for (index, (x, y)) in columns.enumerate() {
            let index = index & (span - 1);
            for part in 0..S::PARTS {
                let (first, second) = (Lanes::load(simd, x, part), Lanes::load(simd, y, part));
                for (row, target) in [(0, &mut *x), (2 * span, &mut *y)] {
                    let left = Lanes::load(simd, &entries[row + index], part);
                    let right = Lanes::load(simd, &entries[row + span + index], part);
                    (arith.mul(left, first) ^ arith.mul(right, second)).store(target, part);
                }
            }
        }
    }
}
