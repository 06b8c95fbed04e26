//! The field.

use alloc::sync::Arc;
use core::{fmt, hash};

use crate::{
    Backend, Error,
    modulus::{Modulus, standard_polynomial},
    ops::FieldOps,
    simd::Cpu,
};

/// GF(2^m): the polynomials over GF(2) modulo an irreducible one of degree m, from 2 to 32.
///
/// Building a field takes microseconds, and clones share its tables. Two fields are equal if
/// their polynomials are, whatever their back ends. Arithmetic is fastest where m is 2, 4, 8, 16
/// or 32, for any polynomial. It is not constant-time.
#[derive(Clone)]
pub struct Field(Arc<FieldOps>);

impl Field {
    /// The field modulo `polynomial`, whose bit i is the coefficient of x^i.
    ///
    /// # Errors
    ///
    /// [`Error::UnsupportedBits`] or [`Error::Reducible`].
    pub fn new(polynomial: u64) -> Result<Field, Error> {
        let ops = FieldOps::new(Modulus::new(polynomial)?, Cpu::new(Backend::active())?);
        Ok(Field(Arc::new(ops)))
    }

    /// GF(2^`bits`) modulo the numerically least primitive polynomial of that degree: 0x11D for
    /// 8 bits and 0x1002D for 16.
    ///
    /// # Errors
    ///
    /// [`Error::UnsupportedBits`].
    pub fn with_bits(bits: u32) -> Result<Field, Error> {
        Field::new(standard_polynomial(bits)?)
    }

    /// The same field, computing with `backend`.
    ///
    /// # Errors
    ///
    /// [`Error::UnavailableBackend`].
    pub fn with_backend(&self, backend: Backend) -> Result<Field, Error> {
        let ops = FieldOps::new(self.0.modulus.clone(), Cpu::new(backend)?);
        Ok(Field(Arc::new(ops)))
    }

    /// The degree m.
    #[inline]
    pub fn bits(&self) -> u32 {
        self.0.modulus.bits
    }

    /// The number of elements, 2^m.
    #[inline]
    pub fn size(&self) -> u64 {
        1 << self.bits()
    }

    /// The polynomial; bit i is the coefficient of x^i.
    #[inline]
    pub fn polynomial(&self) -> u64 {
        self.0.modulus.polynomial
    }

    /// Whether the powers of x are all the nonzero elements.
    pub fn is_primitive(&self) -> bool {
        self.0.modulus.generates(2)
    }

    /// The back end that computes with this field's vectors.
    pub fn backend(&self) -> Backend {
        self.0.cpu().backend()
    }

    #[inline]
    pub(crate) fn check_value(&self, value: u32) -> Result<(), Error> {
        if value > self.0.modulus.order() {
            let bits = self.bits();
            return Err(Error::ValueOutOfRange { value, bits });
        }
        Ok(())
    }

    /// Refuses an operand from another field.
    #[doc(hidden)]
    #[inline]
    pub fn check_same(&self, other: &Field) -> Result<(), Error> {
        let (left, right) = (self.polynomial(), other.polynomial());
        if left != right {
            return Err(Error::FieldMismatch { left, right });
        }
        Ok(())
    }

    /// The arithmetic on working forms.
    #[doc(hidden)]
    #[inline]
    pub fn ops(&self) -> &FieldOps {
        &self.0
    }
}

impl PartialEq for Field {
    fn eq(&self, other: &Field) -> bool {
        self.polynomial() == other.polynomial()
    }
}

impl Eq for Field {}

impl hash::Hash for Field {
    fn hash<H: hash::Hasher>(&self, state: &mut H) {
        self.polynomial().hash(state);
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GF(2^{}) mod {:#x}", self.bits(), self.polynomial())
    }
}
