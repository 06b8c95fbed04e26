//! Divide and conquer over the points.
//!
//! A node has the N points of a coset. It solves its left half, applies that half's matrix to the
//! residuals on the right half, solves that, and multiplies the two matrices. Nothing depends on
//! which coset it is, so each node translates x to make its own points the first ones.
//!
//! A balanced matrix for N points is s_k times the identity plus terms of degree below N/2 = 2^k.
//! So N/2 values fix it, and a node returns those on its right half. That costs 5N points of
//! transform, where half-GCD has 10N.

use gf2m::raw::Line;
use lch_basis::raw::{Coefficients, Domain, PointIndex, Subspace, Values};

use super::{
    base_case::{BASE_SPACE, BaseCase},
    progress::{Progress, Residuals},
};
use crate::{matrix::Matrix, pair::Pair};

/// A run of points to meet.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub space: Subspace,
    /// This many of the first points, an even number, are left out.
    pub skipped: usize,
    pub wanted: Wanted,
}

/// Which rows of a matrix are needed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    FirstRow,
    BothRows,
}

/// What a node left in its matrix.
#[derive(Clone, Copy)]
pub(super) struct Solved {
    pub progress: Progress,
    rows: Wanted,
    /// Whether the diagonal has the leading term s_k, which the 2^k values do not show.
    pub has_leading_term: bool,
}

impl Solved {
    fn new(node: Node, progress: Progress) -> Solved {
        let balanced = progress == Progress::Balanced;
        let rows = if balanced { node.wanted } else { Wanted::FirstRow };
        Solved { progress, rows, has_leading_term: balanced && node.skipped == 0 }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Recursion<'a> {
    pub domain: &'a Domain,
    /// See [`BaseCase::reciprocals`].
    pub reciprocals: &'a [Line],
}

impl Recursion<'_> {
    /// Meets the node's points, and sets `matrix` to its values on the right half of them. `None`
    /// is an imbalance that is no stall. `scratch` must hold three elements a point.
    pub fn solve(
        self,
        node: Node,
        mut residuals: Residuals<'_>,
        matrix: &mut Matrix<'_>,
        mut scratch: &mut [Line],
    ) -> Option<Solved> {
        if node.space == BASE_SPACE {
            return self.base_case(node, residuals, matrix);
        }
        let half = node.space.half();
        let (left_residuals, right_residuals) = residuals.halves();
        let mut child = Matrix::take(self.domain, &mut scratch, matrix.entry_lines() / 2);

        if let Some(skipped) = node.skipped.checked_sub(half.points()) {
            let right = Node { space: half, skipped, ..node };
            let right = self.solve(right, right_residuals, &mut child, scratch)?;
            self.extend_right_child(&child, right, matrix);
            return Some(Solved::new(node, right.progress));
        }

        let left = Node { space: half, wanted: Wanted::BothRows, ..node };
        let left = self.solve(left, left_residuals, &mut child, scratch)?;
        self.extend_left_child(&child, left, matrix);
        let column = Pair { earlier: right_residuals.first, later: right_residuals.second };
        self.apply(matrix, left.rows, column);
        if let Progress::Stalled { points_left } = left.progress {
            let points_left = points_left + half.points();
            return Some(Solved::new(node, Progress::Stalled { points_left }));
        }

        let right = Node { space: half, skipped: 0, ..node };
        let right = self.solve(right, right_residuals, &mut child, scratch)?;
        let mut later = Matrix::take(self.domain, &mut scratch, matrix.entry_lines());
        self.extend_right_child(&child, right, &mut later);
        self.apply(&later, right.rows, matrix.rows());
        Some(Solved::new(node, right.progress))
    }

    fn base_case(
        self,
        node: Node,
        residuals: Residuals<'_>,
        matrix: &mut Matrix<'_>,
    ) -> Option<Solved> {
        let Recursion { domain, reciprocals } = self;
        let kernel = BaseCase {
            domain,
            reciprocals,
            skipped: node.skipped,
            residuals,
            matrix: matrix.rows().both().map(|row| &mut row[..]),
        };
        let solved = Solved::new(node, domain.ops().run(kernel)?);
        for (entry, has_leading_term) in entries(matrix, solved) {
            self.evaluate(Coefficients::of_mut(entry), has_leading_term, BASE_SPACE.half(), 1);
        }
        Some(solved)
    }

    /// From values on the second quarter of a node's points to those on its right half.
    fn extend_left_child(self, child: &Matrix<'_>, solved: Solved, matrix: &mut Matrix<'_>) {
        for (number, (entry, has_leading_term)) in entries(matrix, solved).enumerate() {
            let (third, fourth) = entry.halves_mut();
            let quarter = self.domain.subspace_of(third);
            third.copy_from_slice(child.entry(number / 2, number % 2));
            fourth.copy_from_slice(self.domain.interpolate(third));
            // That interpolated with x shifted by coset 1, so each coset's number is xored with 1.
            self.evaluate(Coefficients::of_mut(entry), has_leading_term, quarter, 3);
        }
    }

    /// From values on the fourth quarter of a node's points to those on its right half.
    fn extend_right_child(self, child: &Matrix<'_>, solved: Solved, matrix: &mut Matrix<'_>) {
        for (number, (entry, has_leading_term)) in entries(matrix, solved).enumerate() {
            let (third, fourth) = entry.halves_mut();
            let quarter = self.domain.subspace_of(third);
            fourth.copy_from_slice(child.entry(number / 2, number % 2));
            self.evaluate(
                self.domain.interpolate(third.copy_from(fourth)),
                has_leading_term,
                quarter,
                1,
            );
        }
    }

    /// Evaluates each of some polynomials, which lie back to back, on a coset of `space` = V_k: the
    /// i-th on the coset numbered `first_coset ^ i`. The leading term, if they have it, is s_k.
    fn evaluate(
        self,
        polynomials: &mut Coefficients,
        has_leading_term: bool,
        space: Subspace,
        first_coset: PointIndex,
    ) {
        let (domain, ops, k) = (self.domain, self.domain.ops(), space.dimension);
        if has_leading_term {
            // s_k is constant on a coset.
            for (i, polynomial) in (0..).zip(polynomials.chunks_mut(space.lines(ops))) {
                let term = ops.mul(domain.norm(k), domain.twiddle(k, (first_coset ^ i) << k));
                ops.set(polynomial, 0, ops.get(polynomial, 0) ^ term);
            }
        }
        domain.fft(polynomials, space.shifted(first_coset << k));
    }

    /// Multiplies each column by `matrix`, or by its first row, which leaves the lower entries
    /// alone.
    fn apply(self, matrix: &Matrix<'_>, rows: Wanted, columns: Pair<'_, Values>) {
        match rows {
            Wanted::BothRows => matrix.apply(columns),
            Wanted::FirstRow => {
                let [x, y] = columns.both();
                self.domain.ops().multiply(x, matrix.entry(0, 0));
                self.domain.ops().add_product(x, y, matrix.entry(0, 1));
            }
        }
    }
}

/// The entries of the rows that were solved for, in order, and whether each has a leading term.
fn entries<'m>(
    matrix: &'m mut Matrix<'_>,
    solved: Solved,
) -> impl Iterator<Item = (&'m mut Values, bool)> {
    let [first_row, second_row] = matrix.rows().both();
    let ((a, b), (c, d)) = (first_row.halves_mut(), second_row.halves_mut());
    let count = if solved.rows == Wanted::BothRows { 4 } else { 2 };
    let leading = solved.has_leading_term;
    [(a, leading), (b, false), (c, false), (d, leading)].into_iter().take(count)
}
