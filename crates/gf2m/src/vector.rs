//! Packed sequences of elements.

use alloc::{vec, vec::Vec};
use core::fmt;

use crate::{
    Element, Error, Field,
    lines::{LANES, Line, zeroed},
};

/// A sequence of elements of one field, packed for the vector kernels.
///
/// Every operation on a whole vector takes linear time. One that fails changes nothing.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Vector {
    field: Field,
    len: usize,
    /// Just enough blocks, with zeros past `len`.
    lines: Vec<Line>,
}

impl Vector {
    /// `len` zeros.
    pub fn zeros(field: &Field, len: usize) -> Vector {
        Vector { field: field.clone(), len, lines: zeroed(field.ops().lines_for(len)) }
    }

    /// The elements with these [values](Element::value).
    ///
    /// # Errors
    ///
    /// [`Error::ValueOutOfRange`].
    pub fn from_values(field: &Field, values: &[u32]) -> Result<Vector, Error> {
        // An or is quicker than a maximum, which only the error needs.
        if field.check_value(values.iter().fold(0, |all, value| all | value)).is_err() {
            field.check_value(values.iter().copied().max().unwrap_or(0))?;
        }
        let mut vector = Vector::zeros(field, values.len());
        field.ops().pack(&mut vector.lines, 0, values);
        field.ops().to_working.apply_all(&mut vector.lines);
        Ok(vector)
    }

    /// Collects elements of `field`.
    ///
    /// # Errors
    ///
    /// [`Error::FieldMismatch`].
    pub fn from_elements<'f>(
        field: &Field,
        elements: impl IntoIterator<Item = Element<'f>>,
    ) -> Result<Vector, Error> {
        let mut vector = Vector::zeros(field, 0);
        for element in elements {
            vector.push(element)?;
        }
        Ok(vector)
    }

    /// `len` independent, uniformly random elements.
    #[cfg(feature = "rand")]
    pub fn random(field: &Field, len: usize, rng: &mut (impl rand::Rng + ?Sized)) -> Vector {
        let mut vector = Vector::zeros(field, len);
        for index in 0..len {
            let element = field.random(rng);
            field.ops().set(&mut vector.lines, index, element.working);
        }
        vector
    }

    /// The [values](Element::value) of the elements.
    pub fn to_values(&self) -> Vec<u32> {
        let (mut lines, mut values) = (self.lines.clone(), vec![0; self.len]);
        self.field.ops().to_value.apply_all(&mut lines);
        self.field.ops().unpack(&lines, 0, &mut values);
        values
    }

    /// The field of the elements.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no elements.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Element `index`, or `None` past the end.
    pub fn get(&self, index: usize) -> Option<Element<'_>> {
        (index < self.len).then(|| self.at(index))
    }

    fn at(&self, index: usize) -> Element<'_> {
        self.field.element_from_working(self.field.ops().get(&self.lines, index))
    }

    /// The elements in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Element<'_>> + ExactSizeIterator + Clone {
        (0..self.len).map(|index| self.at(index))
    }

    /// Replaces element `index`.
    ///
    /// # Errors
    ///
    /// [`Error::IndexOutOfRange`] or [`Error::FieldMismatch`].
    pub fn set(&mut self, index: usize, element: Element<'_>) -> Result<(), Error> {
        let len = self.len;
        if index >= len {
            return Err(Error::IndexOutOfRange { index, len });
        }
        let working = self.field.working_form(element)?;
        self.field.ops().set(&mut self.lines, index, working);
        Ok(())
    }

    /// Appends an element.
    ///
    /// # Errors
    ///
    /// [`Error::FieldMismatch`].
    pub fn push(&mut self, element: Element<'_>) -> Result<(), Error> {
        let (ops, value) = (self.field.ops(), self.field.working_form(element)?);
        self.lines.resize(ops.lines_for(self.len + 1), Line::ZERO);
        ops.set(&mut self.lines, self.len, value);
        self.len += 1;
        Ok(())
    }

    /// Drops the elements from `len` on, or appends zeros up to it.
    pub fn resize(&mut self, len: usize) {
        let ops = self.field.ops();
        self.lines.resize(ops.lines_for(len), Line::ZERO);
        ops.truncate(&mut self.lines, len);
        self.len = len;
    }

    /// Multiplies every element by `factor`.
    ///
    /// # Errors
    ///
    /// [`Error::FieldMismatch`].
    pub fn scale(&mut self, factor: Element<'_>) -> Result<(), Error> {
        let factor = self.field.working_form(factor)?;
        self.field.ops().scale(&mut self.lines, factor);
        Ok(())
    }

    /// Adds `factor` times each element of `other` to the matching one here.
    ///
    /// # Errors
    ///
    /// [`Error::FieldMismatch`] or [`Error::LengthMismatch`].
    pub fn add_scaled(&mut self, other: &Vector, factor: Element<'_>) -> Result<(), Error> {
        self.check_matches(other)?;
        let (ops, factor) = (self.field.ops(), self.field.working_form(factor)?);
        ops.add_scaled(&mut self.lines, &other.lines, factor);
        Ok(())
    }

    /// Multiplies each element by the matching one of `other`.
    ///
    /// # Errors
    ///
    /// [`Error::FieldMismatch`] or [`Error::LengthMismatch`].
    pub fn multiply(&mut self, other: &Vector) -> Result<(), Error> {
        self.check_matches(other)?;
        self.field.ops().multiply(&mut self.lines, &other.lines);
        Ok(())
    }

    /// Inverts every element, for three products each and at most 64 inversions in all.
    ///
    /// # Errors
    ///
    /// [`Error::ZeroElement`].
    pub fn invert(&mut self) -> Result<(), Error> {
        let ops = self.field.ops();
        let mut zeros = vec![0; self.len.div_ceil(LANES)];
        ops.find_zeros(&self.lines, &mut zeros);
        if let Some(block) = zeros.iter().position(|&mask| mask != 0) {
            let index = block * LANES + zeros[block].trailing_zeros() as usize;
            if index < self.len {
                return Err(Error::ZeroElement { index });
            }
        }
        let mut scratch = zeroed(self.lines.len());
        ops.invert(&mut self.lines, self.len, &mut scratch);
        Ok(())
    }

    /// Refuses a vector of another field or length.
    #[doc(hidden)]
    pub fn check_matches(&self, other: &Vector) -> Result<(), Error> {
        self.field.check_same(&other.field)?;
        let (left, right) = (self.len, other.len);
        if left != right {
            return Err(Error::LengthMismatch { left, right });
        }
        Ok(())
    }

    /// The first `len` of some packed working forms, with zeros if they are fewer.
    #[doc(hidden)]
    pub fn from_lines(field: &Field, lines: Vec<Line>, len: usize) -> Vector {
        let field = field.clone();
        let mut vector = Vector { field, len, lines };
        vector.resize(len);
        vector
    }

    /// The packed working forms.
    #[doc(hidden)]
    pub fn lines(&self) -> &[Line] {
        &self.lines
    }

    /// The packed working forms. Lanes past the length must be left zero.
    #[doc(hidden)]
    pub fn lines_mut(&mut self) -> &mut [Line] {
        &mut self.lines
    }
}

impl fmt::Debug for Vector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
