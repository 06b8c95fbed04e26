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
use hgcd::raw::{Matrix, Pair};
use lch_basis::raw::{Coefficients, Domain, PointIndex, Subspace, Values};

use super::{
    base_case::{self, BASE_SPACE, BaseCase, TRANSLATION},
    progress::{Progress, Residuals},
    regular::RegularCase,
};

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
    /// Whether it holds a [`BaseCase`]'s coefficients, and not values on the right half.
    pub in_coefficients: bool,
}

impl Solved {
    fn new(node: Node, progress: Progress) -> Solved {
        let balanced = progress == Progress::Balanced;
        let rows = if balanced { node.wanted } else { Wanted::FirstRow };
        Solved {
            progress,
            rows,
            has_leading_term: balanced && node.skipped == 0,
            in_coefficients: false,
        }
    }

    /// The entries of the rows that were solved for.
    fn entry_count(self) -> usize {
        if self.rows == Wanted::BothRows { 4 } else { 2 }
    }

    /// Whether the entry with this number, counted row by row, has the leading term.
    fn leads(self, number: usize) -> bool {
        self.has_leading_term && matches!(number, 0 | 3)
    }
}

/// A quarter of a node's points, and the number of its coset.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Quarter {
    Second = 1,
    Third = 2,
    Fourth = 3,
}

#[derive(Clone, Copy)]
pub(super) struct Recursion<'a> {
    pub domain: &'a Domain,
    pub base_case: &'a BaseCase,
}

impl Recursion<'_> {
    /// The scratch for a node whose residuals have `lines`.
    pub fn scratch_lines(lines: usize) -> usize {
        // A child's matrix, beside the right child's once it is extended. That room also holds all
        // that a child needs.
        let (child, later) = (4 * (lines / 4), 4 * (lines / 2));
        (child + later).max(base_case::scratch_lines(lines))
    }

    /// Meets the node's points, and sets `matrix`, whose entries have room for half of them. `None`
    /// is an imbalance that is no stall.
    pub fn solve(
        self,
        node: Node,
        mut residuals: Residuals<'_>,
        matrix: &mut Matrix<'_>,
        mut scratch: &mut [Line],
    ) -> Option<Solved> {
        debug_assert_eq!(residuals.first.len(), node.space.lines(self.domain.ops()));
        debug_assert_eq!(residuals.second.len(), 2 * matrix.entry_lines());
        if node.space == BASE_SPACE {
            return self.solve_base(node, residuals, matrix, scratch);
        }
        let half = node.space.half();
        let (left_residuals, right_residuals) = residuals.halves();
        let mut child = Matrix::take(self.domain, &mut scratch, matrix.entry_lines() / 2);

        if let Some(skipped) = node.skipped.checked_sub(half.points()) {
            let right = Node { space: half, skipped, ..node };
            let right = self.solve(right, right_residuals, &mut child, scratch)?;
            self.extend_right_child(&mut child, right, matrix);
            return Some(Solved::new(node, right.progress));
        }

        let left = Node { space: half, wanted: Wanted::BothRows, ..node };
        let left = self.solve(left, left_residuals, &mut child, scratch)?;
        self.extend_left_child(&mut child, left, matrix, scratch);
        let column = Pair { earlier: right_residuals.first, later: right_residuals.second };
        self.apply(matrix, left.rows, column);
        if let Progress::Stalled { points_left } = left.progress {
            let points_left = points_left + half.points();
            return Some(Solved::new(node, Progress::Stalled { points_left }));
        }

        let right = Node { space: half, skipped: 0, ..node };
        let right = self.solve(right, right_residuals, &mut child, scratch)?;
        let mut later = Matrix::take(self.domain, &mut scratch, matrix.entry_lines());
        self.extend_right_child(&mut child, right, &mut later);
        self.apply(&later, right.rows, matrix.rows());
        Some(Solved::new(node, right.progress))
    }

    fn solve_base(
        self,
        node: Node,
        residuals: Residuals<'_>,
        matrix: &mut Matrix<'_>,
        scratch: &mut [Line],
    ) -> Option<Solved> {
        let (domain, skipped) = (self.domain, node.skipped);
        let regular = RegularCase {
            domain,
            skipped,
            residuals: Residuals { first: residuals.first, second: residuals.second },
            matrix: matrix.rows().both(),
        };
        if let Some(progress) = domain.ops().run(regular) {
            return Some(Solved::new(node, progress));
        }
        let progress = self.base_case.solve(domain, skipped, residuals, matrix, scratch)?;
        Some(Solved { in_coefficients: true, ..Solved::new(node, progress) })
    }

    /// From a base case's coefficients to its values on the 128 points from its own ω_`first` on.
    fn evaluate_base(
        self,
        child: &mut Matrix<'_>,
        solved: Solved,
        first: usize,
        matrix: &mut Matrix<'_>,
    ) {
        let (domain, half) = (self.domain, BASE_SPACE.half());
        for number in 0..solved.entry_count() {
            let entry = Coefficients::of_mut(matrix.entry_mut(number));
            let (low, high) = entry.halves_mut();
            low.copy_from_slice(child.entry_mut(number));
            high.fill(Line::ZERO);
            if solved.leads(number) {
                domain.leading_term(half, half.points()).restore(entry, 0);
            }
            domain.fft(entry, BASE_SPACE.shifted(first as PointIndex ^ TRANSLATION));
        }
    }

    /// From values on the second quarter of a node's points to those on its right half.
    fn extend_left_child(
        self,
        child: &mut Matrix<'_>,
        solved: Solved,
        matrix: &mut Matrix<'_>,
        mut scratch: &mut [Line],
    ) {
        if solved.in_coefficients {
            return self.evaluate_base(child, solved, BASE_SPACE.points(), matrix);
        }
        let coefficients = self.interpolate(child, solved);
        let copy = coefficients.copy_in(&mut scratch);
        self.evaluate(copy, solved, Quarter::Second, Quarter::Third, matrix);
        self.evaluate(coefficients, solved, Quarter::Second, Quarter::Fourth, matrix);
    }

    /// From values on the fourth quarter of a node's points to those on its right half.
    fn extend_right_child(self, child: &mut Matrix<'_>, solved: Solved, matrix: &mut Matrix<'_>) {
        if solved.in_coefficients {
            return self.evaluate_base(child, solved, 0, matrix);
        }
        for number in 0..solved.entry_count() {
            matrix.entry_mut(number).halves_mut().1.copy_from(child.entry_mut(number));
        }
        let coefficients = self.interpolate(child, solved);
        self.evaluate(coefficients, solved, Quarter::Fourth, Quarter::Third, matrix);
    }

    /// Interpolates all of a child's entries in one transform, which takes entry i to be on coset
    /// i. That translates each one's x, and does no harm: [`Recursion::evaluate`] does the same,
    /// and needs only the step from one quarter to another.
    fn interpolate<'m>(self, child: &'m mut Matrix<'_>, solved: Solved) -> &'m mut Coefficients {
        let quarter = self.domain.subspace_of(child.entry(0, 0));
        self.domain.ifft(child.first_entries(solved.entry_count()), quarter.shifted(0))
    }

    /// Sets the values of `matrix` on the quarter `to`, from the `coefficients` that were
    /// interpolated on the quarter `from`.
    fn evaluate(
        self,
        coefficients: &mut Coefficients,
        solved: Solved,
        from: Quarter,
        to: Quarter,
        matrix: &mut Matrix<'_>,
    ) {
        let (domain, ops) = (self.domain, self.domain.ops());
        let quarter = domain.subspace_of(matrix.entry(0, 0)).half();
        let step = (from as PointIndex ^ to as PointIndex) << quarter.dimension;
        // The leading term is constant on each coset. The step changes it by this much.
        let leading = domain.leading_term(quarter, quarter.points()).at(step);
        for number in (0..solved.entry_count()).filter(|&number| solved.leads(number)) {
            let (_, entry) = coefficients.split_lines_mut(number * quarter.lines(ops));
            domain.add_constant(entry, leading);
        }
        let values = domain.fft(coefficients, quarter.shifted(step));
        for (number, values) in values.chunks(quarter.lines(ops)).enumerate() {
            let (third, fourth) = matrix.entry_mut(number).halves_mut();
            let target = if to == Quarter::Third { third } else { fourth };
            target.copy_from_slice(values);
        }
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
