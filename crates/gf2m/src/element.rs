//! Single elements.

use core::{fmt, hash, ops};

use crate::{Backend, Error, Field, arith::Working, kept, modulus::power};

/// An element of a [`Field`], which it borrows. One from [`Vector::get`](crate::Vector::get)
/// borrows nothing.
///
/// Subtraction is the same as addition. The operators panic on a zero divisor and on operands
/// from different fields; each has a `checked_` twin that returns the error.
#[derive(Clone, Copy)]
pub struct Element<'f>(Form<'f>);

#[derive(Clone, Copy)]
enum Form<'f> {
    Tabled(&'f Field, Working),
    /// For a field that is not [`kept`]. It computes on values, without tables.
    Bare {
        polynomial: u64,
        backend: Backend,
        value: u32,
    },
}

impl Field {
    /// The element whose coefficient of x^i is bit i of `value`.
    ///
    /// # Errors
    ///
    /// [`Error::ValueOutOfRange`] if `value` has more than m bits.
    #[inline]
    pub fn element(&self, value: u32) -> Result<Element<'_>, Error> {
        self.check_value(value)?;
        Ok(self.element_from_working(self.ops().to_working.apply(value)))
    }

    /// The element 0.
    pub fn zero(&self) -> Element<'_> {
        self.element_from_working(0)
    }

    /// The element 1.
    pub fn one(&self) -> Element<'_> {
        self.element_from_working(1)
    }

    /// A uniformly random element.
    #[cfg(feature = "rand")]
    pub fn random(&self, rng: &mut (impl rand::Rng + ?Sized)) -> Element<'_> {
        self.element_from_working(
            self.ops().to_working.apply(rng.next_u32() & self.ops().modulus.order()),
        )
    }

    /// The sum of any number of elements.
    ///
    /// # Errors
    ///
    /// [`Error::FieldMismatch`].
    pub fn sum<'e>(
        &self,
        elements: impl IntoIterator<Item = Element<'e>>,
    ) -> Result<Element<'_>, Error> {
        elements.into_iter().try_fold(self.zero(), Element::checked_add)
    }

    /// The element with this working form, borrowing nothing.
    pub(crate) fn detached(&self, working: Working) -> Element<'static> {
        Element(match kept::if_room(self) {
            Some(field) => Form::Tabled(field, working),
            None => {
                let value = self.ops().to_value.apply(working);
                Form::Bare { polynomial: self.polynomial(), backend: self.backend(), value }
            }
        })
    }

    /// The element with this working form.
    #[doc(hidden)]
    #[inline]
    pub fn element_from_working(&self, working: Working) -> Element<'_> {
        Element(Form::Tabled(self, working))
    }

    /// The working form of an element of this field.
    #[doc(hidden)]
    #[inline]
    pub fn working_form(&self, element: Element<'_>) -> Result<Working, Error> {
        Error::check_fields(self.polynomial(), element.polynomial())?;
        Ok(match element.0 {
            Form::Tabled(_, working) => working,
            Form::Bare { value, .. } => self.ops().to_working.apply(value),
        })
    }
}

impl<'f> Element<'f> {
    /// The field that it belongs to.
    ///
    /// For an element that borrows nothing, the field is then kept until the program ends.
    #[inline]
    pub fn field(self) -> &'f Field {
        match self.0 {
            Form::Tabled(field, _) => field,
            Form::Bare { polynomial, backend, .. } => kept::always(polynomial, backend),
        }
    }

    #[inline]
    pub(crate) fn polynomial(self) -> u64 {
        match self.0 {
            Form::Tabled(field, _) => field.polynomial(),
            Form::Bare { polynomial, .. } => polynomial,
        }
    }

    /// The integer that it computes on. In either form 0 is zero, 1 is one, and a sum is an xor.
    #[inline]
    pub(crate) fn word(self) -> u32 {
        let (Form::Tabled(_, word) | Form::Bare { value: word, .. }) = self.0;
        word
    }

    /// The element of the same field and form with another [word](Element::word).
    #[inline]
    pub(crate) fn with_word(mut self, new: u32) -> Self {
        let (Form::Tabled(_, word) | Form::Bare { value: word, .. }) = &mut self.0;
        *word = new;
        self
    }

    /// The word of `other` in this one's form.
    #[inline]
    pub(crate) fn word_of(self, other: Element<'_>) -> Result<u32, Error> {
        match self.0 {
            Form::Tabled(field, _) => field.working_form(other),
            Form::Bare { polynomial, .. } => {
                Error::check_fields(polynomial, other.polynomial()).map(|()| other.value())
            }
        }
    }

    /// The product of two words in this one's form.
    #[inline]
    pub(crate) fn product(self, a: u32, b: u32) -> u32 {
        match self.0 {
            Form::Tabled(field, _) => field.ops().mul(a, b),
            Form::Bare { polynomial, .. } => bare_product(polynomial, a, b),
        }
    }

    /// The integer whose bit i is the coefficient of x^i.
    #[inline]
    pub fn value(self) -> u32 {
        match self.0 {
            Form::Tabled(field, working) => field.ops().to_value.apply(working),
            Form::Bare { value, .. } => value,
        }
    }

    /// Whether it is 0.
    #[inline]
    pub fn is_zero(self) -> bool {
        self.word() == 0
    }

    /// The element whose product with this one is 1, or `None` for zero.
    #[inline]
    pub fn inverse(self) -> Option<Self> {
        (!self.is_zero()).then(|| match self.0 {
            Form::Tabled(field, working) => self.with_word(field.ops().inv(working)),
            Form::Bare { polynomial, .. } => self.pow((1 << polynomial.ilog2()) - 2),
        })
    }

    /// The element raised to `exponent`, in O(lg exponent) products. 0^0 is 1.
    #[must_use]
    pub fn pow(self, exponent: u64) -> Self {
        self.with_word(power(self.word(), exponent, |a, b| self.product(a, b)))
    }

    /// The one element whose square is this one, in O(m) products.
    #[must_use]
    pub fn sqrt(self) -> Self {
        self.pow(1 << (self.polynomial().ilog2() - 1))
    }

    /// The sum, which is also the difference.
    ///
    /// # Errors
    ///
    /// [`Error::FieldMismatch`].
    #[inline]
    pub fn checked_add(self, other: Element<'_>) -> Result<Self, Error> {
        Ok(self.with_word(self.word() ^ self.word_of(other)?))
    }

    /// The product.
    ///
    /// # Errors
    ///
    /// [`Error::FieldMismatch`].
    #[inline]
    pub fn checked_mul(self, other: Element<'_>) -> Result<Self, Error> {
        Ok(self.with_word(self.product(self.word(), self.word_of(other)?)))
    }

    /// The quotient.
    ///
    /// # Errors
    ///
    /// [`Error::DivisionByZero`] or [`Error::FieldMismatch`].
    #[inline]
    pub fn checked_div(self, other: Element<'_>) -> Result<Self, Error> {
        self.checked_mul(other.inverse().ok_or(Error::DivisionByZero)?)
    }
}

/// Shift and add.
#[cold]
fn bare_product(polynomial: u64, a: u32, b: u32) -> u32 {
    let (bits, mut sum) = (polynomial.ilog2(), 0);
    for bit in (0..bits).rev() {
        sum = (sum << 1) ^ ((sum >> (bits - 1)) * polynomial) ^ u64::from(a * (b >> bit & 1));
    }
    sum as u32
}

impl PartialEq for Element<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.word_of(*other).is_ok_and(|word| word == self.word())
    }
}

impl Eq for Element<'_> {}

impl hash::Hash for Element<'_> {
    fn hash<H: hash::Hasher>(&self, state: &mut H) {
        (self.polynomial(), self.value()).hash(state);
    }
}

macro_rules! operators {
    ($($op:ident $method:ident, $assign:ident $assign_method:ident => $checked:ident;)*) => {$(
        impl<'f> ops::$op<Element<'_>> for Element<'f> {
            type Output = Element<'f>;

            #[inline]
            #[track_caller]
            fn $method(self, other: Element<'_>) -> Element<'f> {
                match self.$checked(other) {
                    Ok(result) => result,
                    Err(error) => panic!("{error}"),
                }
            }
        }

        impl ops::$assign<Element<'_>> for Element<'_> {
            #[inline]
            #[track_caller]
            fn $assign_method(&mut self, other: Element<'_>) {
                *self = ops::$op::$method(*self, other);
            }
        }
    )*};
}

operators! {
    Add add, AddAssign add_assign => checked_add;
    Sub sub, SubAssign sub_assign => checked_add;
    Mul mul, MulAssign mul_assign => checked_mul;
    Div div, DivAssign div_assign => checked_div;
}

impl ops::Neg for Element<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        self
    }
}

impl From<Element<'_>> for u32 {
    fn from(element: Element<'_>) -> u32 {
        element.value()
    }
}

macro_rules! formats {
    ($($format:ident),*) => {$(
        /// Formats the [value](Element::value).
        impl fmt::$format for Element<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::$format::fmt(&self.value(), f)
            }
        }
    )*};
}
formats!(Debug, Display, LowerHex, UpperHex, Binary);
