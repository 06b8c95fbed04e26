//! The field.

use alloc::{boxed::Box, sync::Arc};
use core::{fmt, hash};

use once_cell::race::OnceBox;

use crate::{
    Backend, Error,
    arith::ProductTable,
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
pub struct Field(Arc<Tables>);

struct Tables {
    ops: FieldOps,
    /// For values in one, two and four bytes.
    products: [OnceBox<ProductTable>; 3],
}

impl Field {
    /// The field modulo `polynomial`, whose bit i is the coefficient of x^i.
    ///
    /// # Errors
    ///
    /// [`Error::UnsupportedBits`] or [`Error::Reducible`].
    pub fn new(polynomial: u64) -> Result<Field, Error> {
        let ops = FieldOps::new(Modulus::new(polynomial)?, Cpu::new(Backend::active())?);
        Ok(Field(Arc::new(Tables { ops, products: Default::default() })))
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
        let ops = FieldOps::new(self.ops().modulus.clone(), Cpu::new(backend)?);
        Ok(Field(Arc::new(Tables { ops, products: Default::default() })))
    }

    /// The degree m.
    #[inline]
    pub fn bits(&self) -> u32 {
        self.ops().modulus.bits
    }

    /// The number of elements, 2^m.
    #[inline]
    pub fn size(&self) -> u64 {
        1 << self.bits()
    }

    /// The polynomial; bit i is the coefficient of x^i.
    #[inline]
    pub fn polynomial(&self) -> u64 {
        self.ops().modulus.polynomial
    }

    /// Whether the powers of x are all the nonzero elements.
    pub fn is_primitive(&self) -> bool {
        self.ops().modulus.generates(2)
    }

    /// The back end that computes with this field's vectors.
    pub fn backend(&self) -> Backend {
        self.ops().cpu().backend()
    }

    #[inline]
    pub(crate) fn check_value(&self, value: u32) -> Result<(), Error> {
        if value > self.ops().modulus.order() {
            let bits = self.bits();
            return Err(Error::ValueOutOfRange { value, bits });
        }
        Ok(())
    }

    /// Multiplication by each constant, on values of `size` bytes. The first call builds it.
    #[inline]
    pub(crate) fn products(&self, size: usize) -> &ProductTable {
        self.0.products[size / 2].get().unwrap_or_else(|| self.build_products(size))
    }

    #[cold]
    fn build_products(&self, size: usize) -> &ProductTable {
        let Tables { ops, products } = &*self.0;
        products[size / 2].get_or_init(|| {
            Box::new(ProductTable::new(ops.cpu(), ops.bits(), size, |a, b| ops.modulus.mul(a, b)))
        })
    }

    /// Refuses an operand from another field.
    #[doc(hidden)]
    #[inline]
    pub fn check_same(&self, other: &Field) -> Result<(), Error> {
        Error::check_fields(self.polynomial(), other.polynomial())
    }

    /// The arithmetic on working forms.
    #[doc(hidden)]
    #[inline]
    pub fn ops(&self) -> &FieldOps {
        &self.0.ops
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
