//! Single elements.

use core::{fmt, ops};

use crate::{Error, Field, arith::Working};

/// An element of a [`Field`], which it borrows.
///
/// Subtraction is the same as addition. The operators panic on a zero divisor and on operands
/// from different fields; each has a `checked_` twin that returns the error.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Element<'f> {
    pub(crate) field: &'f Field,
    pub(crate) working: Working,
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

    /// The element with this working form.
    #[doc(hidden)]
    #[inline]
    pub fn element_from_working(&self, working: Working) -> Element<'_> {
        Element { field: self, working }
    }

    /// The working form of an element of this field.
    #[doc(hidden)]
    #[inline]
    pub fn working_form(&self, element: Element<'_>) -> Result<Working, Error> {
        self.check_same(element.field)?;
        Ok(element.working)
    }
}

impl<'f> Element<'f> {
    /// The field that it belongs to.
    pub fn field(self) -> &'f Field {
        self.field
    }

    /// The integer whose bit i is the coefficient of x^i.
    #[inline]
    pub fn value(self) -> u32 {
        self.field.ops().to_value.apply(self.working)
    }

    /// Whether it is 0.
    #[inline]
    pub fn is_zero(self) -> bool {
        self.working == 0
    }

    /// The element whose product with this one is 1, or `None` for zero.
    #[inline]
    pub fn inverse(self) -> Option<Self> {
        (self.working != 0)
            .then(|| self.field.element_from_working(self.field.ops().inv(self.working)))
    }

    /// The element raised to `exponent`, in O(lg exponent) products. 0^0 is 1.
    #[must_use]
    pub fn pow(self, exponent: u64) -> Self {
        self.field.element_from_working(self.field.ops().pow(self.working, exponent))
    }

    /// The one element whose square is this one, in O(m) products.
    #[must_use]
    pub fn sqrt(self) -> Self {
        self.pow(self.field.size() / 2)
    }

    /// The sum, which is also the difference.
    ///
    /// # Errors
    ///
    /// [`Error::FieldMismatch`].
    #[inline]
    pub fn checked_add(self, other: Element<'_>) -> Result<Self, Error> {
        Ok(self.field.element_from_working(self.working ^ self.field.working_form(other)?))
    }

    /// The product.
    ///
    /// # Errors
    ///
    /// [`Error::FieldMismatch`].
    #[inline]
    pub fn checked_mul(self, other: Element<'_>) -> Result<Self, Error> {
        let product = self.field.ops().mul(self.working, self.field.working_form(other)?);
        Ok(self.field.element_from_working(product))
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
