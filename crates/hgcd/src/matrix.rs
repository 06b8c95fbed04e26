//! A 2×2 matrix of polynomials, kept as its entries' values at the first points.

use gf2m::raw::{Arith, Kernel, Lanes, Line, Simd};
use lch_basis::raw::{Domain, Values};

use crate::pair::Pair;

/// The four entries, row by row, each a power of two long.
#[derive(Debug)]
pub struct Matrix<'a> {
    domain: &'a Domain,
    entries: &'a mut Values,
}

impl<'a> Matrix<'a> {
    /// Takes room for entries of `entry_lines` lines: a power of two, and whole blocks.
    pub fn take<'s: 'a>(
        domain: &'a Domain,
        scratch: &mut &'s mut [Line],
        entry_lines: usize,
    ) -> Self {
        debug_assert!(entry_lines.is_power_of_two() && entry_lines >= domain.ops().planes());
        Matrix { domain, entries: Values::take(scratch, 4 * entry_lines) }
    }

    /// The lines of an entry.
    pub fn entry_lines(&self) -> usize {
        self.entries.len() / 4
    }

    /// An entry's values.
    pub fn entry(&self, row: usize, column: usize) -> &Values {
        Values::of(&self.entries[(2 * row + column) * self.entry_lines()..][..self.entry_lines()])
    }

    /// The entry with this number, counted row by row.
    pub fn entry_mut(&mut self, number: usize) -> &mut Values {
        let lines = self.entry_lines();
        Values::of_mut(&mut self.entries[number * lines..][..lines])
    }

    /// The first `count` entries, back to back.
    pub fn first_entries(&mut self, count: usize) -> &mut Values {
        self.entries.front_mut(count * self.entry_lines())
    }

    /// Each row is its two entries, side by side.
    pub fn rows(&mut self) -> Pair<'_, Values> {
        let (earlier, later) = self.entries.halves_mut();
        Pair { earlier, later }
    }

    pub(crate) fn set_identity(&mut self) {
        let entry_lines = self.entry_lines();
        for (entry, value) in self.entries.chunks_mut(entry_lines).zip([1, 0, 0, 1]) {
            self.domain.ops().fill(entry, value);
        }
    }

    /// Becomes the same matrix as `known`, which has half as many points or as many.
    pub fn extend_from(&mut self, known: &Matrix<'_>) {
        let entry_lines = self.entry_lines();
        for (entry, known) in
            self.entries.chunks_mut(entry_lines).zip(known.entries.chunks(known.entry_lines()))
        {
            self.domain.extend(Values::of(known), Values::of_mut(entry));
        }
    }

    /// Follows a division whose quotient has these values: rows (u, v) become (v, u + q·v).
    pub fn divide(&mut self, quotient: &Values) {
        let ops = self.domain.ops();
        let [upper, lower] = self.rows().both();
        ops.add_product(upper, lower, quotient);
        ops.swap(upper, lower);
    }

    /// Multiplies a column of values by the matrix. There may be several side by side, each
    /// as long as an entry.
    #[inline(never)]
    pub fn apply(&self, columns: Pair<'_, Values>) {
        let [x, y] = columns.both();
        debug_assert!(x.len() == y.len() && x.len().is_multiple_of(self.entry_lines()));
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
        let entry_lines = entries.len() / 4;
        let columns = self.x.as_chunks_mut().0.iter_mut().zip(self.y.as_chunks_mut().0);
        for (index, (x, y)) in columns.enumerate() {
            let index = index & (entry_lines - 1);
            for part in 0..S::PARTS {
                let (first, second) = (Lanes::load(simd, x, part), Lanes::load(simd, y, part));
                for (row, target) in [(0, &mut *x), (2 * entry_lines, &mut *y)] {
                    let left = Lanes::load(simd, &entries[row + index], part);
                    let right = Lanes::load(simd, &entries[row + entry_lines + index], part);
                    (arith.mul(left, first) ^ arith.mul(right, second)).store(target, part);
                }
            }
        }
    }
}
