//! The transforms of a matrix whose rows are [`Vector`]s.

use gf2m::{
    Element, Vector,
    raw::{LANES, Line, zeroed},
};

use crate::{
    Basis, Error,
    domain::{Direction, Domain},
    units::Coset,
};

/// The columns are taken in strips of about this many lines in all (256 KiB), to stay in the cache.
const STRIP_LINES: usize = 4096;

impl Basis {
    /// [`Basis::fft`] of every column at once. Row i holds coefficient i of each polynomial, and
    /// then its value at `shift` + ω_i.
    ///
    /// The work is that of one transform a column, but even the shortest fill the vector registers.
    ///
    /// ```
    /// use lch_basis::{Basis, Field, Vector};
    ///
    /// // The columns are 5 + x, 7 + 2x and 9, at the points 0 and 1.
    /// let field = Field::with_bits(8)?;
    /// let row = |values| Vector::from_values(&field, values);
    /// let mut rows = [row(&[5, 7, 9])?, row(&[1, 2, 0])?];
    /// Basis::standard(&field).fft_columns(&mut rows, field.zero())?;
    /// assert_eq!(rows.map(|row| row.to_values()), [[5, 7, 9], [4, 5, 9]]);
    /// # Ok::<(), lch_basis::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::TransformLength`] unless the number of rows is a power of two up to 2^m, or
    /// [`Error::Field`] for rows of unequal length or an argument of another field. Nothing is
    /// changed then.
    #[inline]
    pub fn fft_columns(&self, rows: &mut [Vector], shift: Element<'_>) -> Result<(), Error> {
        self.transform_columns(rows, shift, Direction::Forward)
    }

    /// The inverse of [`Basis::fft_columns`], at the same cost.
    ///
    /// # Errors
    ///
    /// As for [`Basis::fft_columns`].
    #[inline]
    pub fn ifft_columns(&self, rows: &mut [Vector], shift: Element<'_>) -> Result<(), Error> {
        self.transform_columns(rows, shift, Direction::Inverse)
    }

    #[inline]
    fn transform_columns(
        &self,
        rows: &mut [Vector],
        shift: Element<'_>,
        direction: Direction,
    ) -> Result<(), Error> {
        let coset = self.transform_space(rows.len())?.shifted(self.index(shift)?);
        self.field().check_same(rows[0].field())?;
        rows.iter().try_for_each(|row| rows[0].check_matches(row))?;

        let (planes, row_lines) = (self.field().ops().planes(), rows[0].lines().len());
        let width = (STRIP_LINES / rows.len()).max(planes);
        let mut strip = zeroed(rows.len() * width.min(row_lines));
        for start in (0..row_lines).step_by(width) {
            let lines = start..row_lines.min(start + width);
            let strip = &mut strip[..rows.len() * lines.len()];
            for (copy, row) in strip.chunks_mut(lines.len()).zip(&*rows) {
                copy.copy_from_slice(&row.lines()[lines.clone()]);
            }
            transform(self.domain(), strip, coset, direction);
            for (copy, row) in strip.chunks(lines.len()).zip(&mut *rows) {
                row.lines_mut()[lines.clone()].copy_from_slice(copy);
            }
        }
        Ok(())
    }
}

/// Algorithm 1 or 2 on rows that lie back to back, one for each point of the coset.
#[inline]
fn transform(domain: &Domain, rows: &mut [Line], coset: Coset, direction: Direction) {
    if coset.dimension == 0 {
        return;
    }
    let layers = coset.dimension.min(2);
    let top = coset.dimension - layers..coset.dimension;
    let width = (rows.len() >> coset.dimension) / domain.ops().planes() * LANES;
    let top_layers =
        |rows: &mut [Line]| domain.layers(rows, direction, top.clone(), width, coset.shift);
    if direction == Direction::Forward {
        top_layers(rows);
    }
    for (rows, part) in coset.parts(rows, layers) {
        transform(domain, rows, part, direction);
    }
    if direction == Direction::Inverse {
        top_layers(rows);
    }
}
