//! Small matrices.

use alloc::{boxed::Box, vec::Vec};
use core::fmt;

use once_cell::race::OnceBox;

use crate::{
    Error, Field, Vector,
    buffers::{BufferMatrix, Packing},
};

/// A matrix over a [`Field`], with at least one row and one column.
///
/// Its rank, inverse and solutions are found by Gaussian elimination, in O(n³) for n rows and
/// columns.
///
/// ```
/// use gf2m::{Field, Matrix};
///
/// let mix = Matrix::from_values(&Field::with_bits(8)?, 2, 2, &[1, 1, 1, 2])?;
/// let (mut mixed, mut unmixed) = ([[0; 4]; 2], [[0; 4]; 2]);
/// mix.apply(&[b"ping", b"pong"], &mut mixed)?;
/// mix.inverse()?.apply(&mixed, &mut unmixed)?;
/// assert_eq!(unmixed, [*b"ping", *b"pong"]);
/// # Ok::<(), gf2m::Error>(())
/// ```
pub struct Matrix {
    /// Of one field and length.
    rows: Vec<Vector>,
    /// The first [`Matrix::apply`] prepares it.
    kernel: OnceBox<BufferMatrix>,
}

impl Matrix {
    /// The matrix with these [values](crate::Element::value), row after row.
    ///
    /// # Errors
    ///
    /// [`Error::WrongShape`], [`Error::EmptyMatrix`] or [`Error::ValueOutOfRange`].
    #[inline]
    pub fn from_values(
        field: &Field,
        rows: usize,
        columns: usize,
        values: &[u32],
    ) -> Result<Matrix, Error> {
        check_count("values", rows.saturating_mul(columns), values.len())?;
        let mut rows = Vec::new();
        for row in values.chunks(columns.max(1)) {
            rows.push(Vector::from_values(field, row)?);
        }
        Matrix::from_rows(rows)
    }

    /// The matrix with these rows.
    ///
    /// # Errors
    ///
    /// [`Error::EmptyMatrix`], [`Error::FieldMismatch`] or [`Error::LengthMismatch`].
    #[inline]
    pub fn from_rows(rows: Vec<Vector>) -> Result<Matrix, Error> {
        let first = rows.first().filter(|row| !row.is_empty()).ok_or(Error::EmptyMatrix)?;
        for row in &rows {
            first.check_matches(row)?;
        }
        Ok(Matrix { rows, kernel: OnceBox::new() })
    }

    /// The rows.
    #[inline]
    pub fn rows(&self) -> &[Vector] {
        &self.rows
    }

    /// The most rows that are independent.
    #[inline]
    pub fn rank(&self) -> usize {
        eliminate(&mut self.rows.clone(), self.columns())
    }

    /// The matrix whose product with this one is the identity.
    ///
    /// # Errors
    ///
    /// [`Error::Singular`], or [`Error::WrongShape`] unless it is square.
    #[inline]
    pub fn inverse(&self) -> Result<Matrix, Error> {
        let (size, mut rows) = (self.columns(), self.rows.clone());
        check_count("rows", size, rows.len())?;
        for (index, row) in rows.iter_mut().enumerate() {
            row.resize(2 * size);
            row.set(size + index, self.field().one())?;
        }
        self.reduce_to_identity(&mut rows)?;
        for row in &mut rows {
            *row = Vector::from_values(self.field(), &row.to_values()[size..])?;
        }
        Matrix::from_rows(rows)
    }

    /// The one vector whose dot product with each row is the matching element of `image`. There may
    /// be more rows than columns.
    ///
    /// # Errors
    ///
    /// [`Error::Singular`] if the columns are not independent, and otherwise [`Error::Inconsistent`]
    /// if there is no such vector. [`Error::LengthMismatch`] or [`Error::FieldMismatch`].
    #[inline]
    pub fn solve(&self, image: &Vector) -> Result<Vector, Error> {
        Error::check_lengths(self.rows.len(), image.len())?;
        let (columns, mut rows) = (self.columns(), self.rows.clone());
        for (index, row) in rows.iter_mut().enumerate() {
            row.push(image.at(index))?;
        }
        self.reduce_to_identity(&mut rows)?;
        let mut solution = Vector::zeros(self.field(), columns);
        for (index, row) in rows.iter().enumerate() {
            if index < columns {
                solution.set(index, row.at(columns))?;
            } else if !row.at(columns).is_zero() {
                return Err(Error::Inconsistent);
            }
        }
        Ok(solution)
    }

    /// Overwrites output i with the sum of the inputs, each times its entry in row i.
    ///
    /// There is an input for each column, and all the buffers have one length. A value is a byte if
    /// m ≤ 8, and two bytes with the low one first if m ≤ 16.
    ///
    /// # Errors
    ///
    /// [`Error::WrongShape`], [`Error::ValueOutOfRange`], or [`Error::NarrowType`] if m > 16. The
    /// outputs are then unchanged.
    #[inline]
    pub fn apply(
        &self,
        inputs: &[impl AsRef<[u8]>],
        outputs: &mut [impl AsMut<[u8]>],
    ) -> Result<(), Error> {
        let inputs = Vec::from_iter(inputs.iter().map(AsRef::as_ref));
        self.apply_to_slices(&inputs, &mut Vec::from_iter(outputs.iter_mut().map(AsMut::as_mut)))
    }

    #[inline]
    fn apply_to_slices(&self, inputs: &[&[u8]], outputs: &mut [&mut [u8]]) -> Result<(), Error> {
        let (field, size) = (self.field(), self.field().bits().div_ceil(8) as usize);
        Error::check_size(field.bits(), 2)?;
        check_count("inputs", self.columns(), inputs.len())?;
        check_count("outputs", self.rows.len(), outputs.len())?;
        let len = inputs[0].len().next_multiple_of(size);
        for input in inputs {
            check_count("bytes in an input", len, input.len())?;
            if size == 1 {
                Error::check_values(field.bits(), input)?;
            } else if field.bits() < 16 {
                let values = input.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair));
                field.check_value(values.fold(0, u16::max).into())?;
            }
        }
        for output in &*outputs {
            check_count("bytes in an output", len, output.len())?;
        }
        let kernel = self.kernel.get_or_init(|| {
            let packing = if size == 1 { Packing::Bytes } else { Packing::LittleEndian };
            let entry = |row: usize, column| self.rows[row].at(column).value();
            let sizes = [self.rows.len(), self.columns()];
            Box::new(BufferMatrix::new(field.products(size), packing, sizes, &entry))
        });
        kernel.apply(inputs, outputs);
        Ok(())
    }

    #[inline]
    fn field(&self) -> &Field {
        self.rows[0].field()
    }

    #[inline]
    fn columns(&self) -> usize {
        self.rows[0].len()
    }

    /// Eliminates in `rows`, which start with this matrix's own.
    #[inline]
    fn reduce_to_identity(&self, rows: &mut [Vector]) -> Result<(), Error> {
        let (rank, columns) = (eliminate(rows, self.columns()), self.columns());
        if rank < columns { Err(Error::Singular { rank, columns }) } else { Ok(()) }
    }
}

/// Brings the first `columns` of `rows` to reduced echelon form, and returns their rank.
#[inline]
fn eliminate(rows: &mut [Vector], columns: usize) -> usize {
    let (field, mut rank) = (rows[0].field().clone(), 0);
    let (ops, entry) = (field.ops(), |row: &Vector, column| row.at(column).word());
    for column in 0..columns {
        let Some(found) = (rank..rows.len()).find(|&row| entry(&rows[row], column) != 0) else {
            continue;
        };
        rows.swap(rank, found);
        let inverse = ops.inv(entry(&rows[rank], column));
        ops.scale(rows[rank].lines_mut(), inverse);
        for other in 0..rows.len() {
            if let Ok([row, pivot]) = rows.get_disjoint_mut([other, rank]) {
                let factor = entry(row, column);
                ops.add_scaled(row.lines_mut(), pivot.lines(), factor);
            }
        }
        rank += 1;
    }
    rank
}

#[inline]
fn check_count(what: &'static str, expected: usize, actual: usize) -> Result<(), Error> {
    if expected == actual { Ok(()) } else { Err(Error::WrongShape { what, expected, actual }) }
}

impl Clone for Matrix {
    fn clone(&self) -> Matrix {
        Matrix { rows: self.rows.clone(), kernel: OnceBox::new() }
    }
}

impl PartialEq for Matrix {
    fn eq(&self, other: &Matrix) -> bool {
        self.rows == other.rows
    }
}

impl Eq for Matrix {}

impl fmt::Debug for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rows.fmt(f)
    }
}
