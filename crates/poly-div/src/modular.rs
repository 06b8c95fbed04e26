//! Products and powers modulo a divisor.

use alloc::borrow::Cow;

use lch_basis::{Poly, Scratch};

use crate::{Divisor, Error};

impl Divisor {
    /// The remainder of `a`·`b`. The factors may have any degrees.
    ///
    /// Where they are below the divisor's degree d, it takes O(d lg d).
    ///
    /// # Errors
    ///
    /// [`Error::Basis`] for a polynomial of another basis, or if the product of the two remainders
    /// has too high a degree for a [`Poly`].
    #[inline]
    pub fn mul_mod(&self, a: &Poly, b: &Poly) -> Result<Poly, Error> {
        let (a, b) = (self.reduced(a)?, self.reduced(b)?);
        let (mut product, scratch) = (Poly::zero(a.basis()), &mut Scratch::new());
        product.set_product(&a, &b, scratch)?;
        self.reduce_in_place(&mut product, scratch)?;
        Ok(product)
    }

    /// The remainder of `base` raised to `exponent`, in at most 2·lg `exponent` calls of
    /// [`Divisor::mul_mod`]. 0^0 is 1, and modulo a constant every power is 0.
    ///
    /// # Errors
    ///
    /// As for [`Divisor::mul_mod`].
    #[inline]
    pub fn pow_mod(&self, base: &Poly, exponent: u64) -> Result<Poly, Error> {
        let base = self.reduced(base)?;
        let Some(top_bit) = exponent.checked_ilog2() else {
            return self.reduce(&Poly::one(base.basis()));
        };
        let mut power = Poly::clone(&base);
        for bit in (0..top_bit).rev() {
            power = self.mul_mod(&power, &power)?;
            if exponent >> bit & 1 == 1 {
                power = self.mul_mod(&power, &base)?;
            }
        }
        Ok(power)
    }

    /// The remainder, without a copy if `poly` is its own.
    fn reduced<'a>(&self, poly: &'a Poly) -> Result<Cow<'a, Poly>, Error> {
        self.poly().basis().check_same(poly.basis())?;
        if poly.degree() < self.poly().degree() {
            Ok(Cow::Borrowed(poly))
        } else {
            self.reduce(poly).map(Cow::Owned)
        }
    }
}
