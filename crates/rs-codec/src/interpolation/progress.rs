//! What the solver works on, and how a run of points can end.

use lch_basis::raw::Values;

/// Each row's residuals on a run of points. Only their ratio at a point matters.
pub(super) struct Residuals<'a> {
    pub first: &'a mut Values,
    pub second: &'a mut Values,
}

impl Residuals<'_> {
    /// Those on the left half of the points, and those on the right.
    pub fn halves(&mut self) -> (Residuals<'_>, Residuals<'_>) {
        let (first, second) = (self.first.halves_mut(), self.second.halves_mut());
        (
            Residuals { first: first.0, second: second.0 },
            Residuals { first: first.1, second: second.1 },
        )
    }
}

/// How the rows stand after a run of points that they entered balanced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Progress {
    /// Every point was met, and the rows are balanced again.
    Balanced,
    /// The first row fell behind, so it may be finished. Only that row of the matrix is then
    /// right, and its residuals are up to date at the last `points_left` points, which were not
    /// met.
    Stalled { points_left: usize },
}
