//! Packed sequences of elements.

use alloc::{vec, vec::Vec};
use core::fmt;

use crate::{
    Element, Error, Field, Value,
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
    #[inline]
    pub fn from_values(field: &Field, values: &[u32]) -> Result<Vector, Error> {
        Vector::from_slice(field, values)
    }

    /// [`Vector::from_values`] for a slice of `u8`, `u16` or `u32`.
    ///
    /// # Errors
    ///
    /// [`Error::ValueOutOfRange`].
    pub fn from_slice<V: Value>(field: &Field, values: &[V]) -> Result<Vector, Error> {
        Error::check_values(field.bits(), values)?;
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
            field.ops().set(&mut vector.lines, index, element.word());
        }
        vector
    }

    /// The [values](Element::value) of the elements.
    #[inline]
    pub fn to_values(&self) -> Vec<u32> {
        self.to_vec().expect("every value fits in 32 bits")
    }

    /// The values as `u8`, `u16` or `u32`.
    ///
    /// # Errors
    ///
    /// [`Error::NarrowType`] if `V` has fewer than m bits.
    pub fn to_vec<V: Value>(&self) -> Result<Vec<V>, Error> {
        let mut values = vec![V::truncate(0); self.len];
        self.copy_to_slice(&mut values).map(|()| values)
    }

    /// Overwrites `values` with those of the elements.
    ///
    /// # Errors
    ///
    /// [`Error::LengthMismatch`], or [`Error::NarrowType`] if `V` has fewer than m bits.
    pub fn copy_to_slice<V: Value>(&self, values: &mut [V]) -> Result<(), Error> {
        Error::check_size(self.field.bits(), size_of::<V>())?;
        Error::check_lengths(self.len, values.len())?;
        let mut lines = self.lines.clone();
        self.field.ops().to_value.apply_all(&mut lines);
        self.field.ops().unpack(&lines, 0, values);
        Ok(())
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

    /// Element `index`, or `None` past the end. It does not borrow the vector:
    ///
    /// ```
    /// use gf2m::{Field, Vector};
    ///
    /// let field = Field::with_bits(8)?;
    /// let pivot = Vector::from_values(&field, &[1, 2])?;
    /// let mut row = Vector::from_values(&field, &[3, 7])?;
    /// row.add_scaled(&pivot, row.get(0).unwrap())?;
    /// assert_eq!(row.to_values(), [0, 1]);
    /// # Ok::<(), gf2m::Error>(())
    /// ```
    ///
    /// For that, up to 255 fields are kept until the program ends. In any others the element has no
    /// tables, and its products are slower.
    pub fn get(&self, index: usize) -> Option<Element<'static>> {
        (index < self.len).then(|| self.field.detached(self.at(index).word()))
    }

    /// The sum of the elements. Like that of [`Vector::get`], it borrows nothing.
    pub fn sum(&self) -> Element<'static> {
        self.field.detached(self.field.ops().sum(&self.lines))
    }

    /// The sum of the products of matching elements. It too borrows nothing.
    ///
    /// # Errors
    ///
    /// [`Error::FieldMismatch`] or [`Error::LengthMismatch`].
    pub fn dot(&self, other: &Vector) -> Result<Element<'static>, Error> {
        const PIECE: usize = 32;
        self.check_matches(other)?;
        let (ops, mut sums) = (self.field.ops(), [Line::ZERO; PIECE]);
        for (piece, factors) in self.lines.chunks(PIECE).zip(other.lines.chunks(PIECE)) {
            ops.add_product(&mut sums, piece, factors);
        }
        Ok(self.field.detached(ops.sum(&sums[..self.lines.len().min(PIECE)])))
    }

    pub(crate) fn at(&self, index: usize) -> Element<'_> {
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
        Error::check_lengths(self.len, other.len)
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
