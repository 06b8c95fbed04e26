//! An element's place in its field: its order, logarithm, trace and minimal polynomial.

use alloc::vec;

use crate::{Element, Error, Field, linear::Span, modulus::for_each_prime_factor};

impl Field {
    /// The element of least value whose powers are all the nonzero elements. It is x if the field
    /// [is primitive](Field::is_primitive).
    ///
    /// Each value that is tried costs one [`Element::order`].
    #[inline]
    pub fn primitive_element(&self) -> Element<'_> {
        let value = self.ops().modulus.least_generator();
        self.element_from_working(self.ops().to_working.apply(value))
    }
}

impl Element<'_> {
    /// The least n > 0 for which the n-th power is 1, or `None` for zero. It divides 2^m − 1.
    ///
    /// It takes O(m) products for each prime factor of 2^m − 1, which it finds by trial division.
    #[inline]
    pub fn order(self) -> Option<u64> {
        (!self.is_zero()).then(|| {
            let mut order = (1 << self.polynomial().ilog2()) - 1;
            for_each_prime_factor(order, &mut |prime| {
                if self.pow(order / prime).word() == 1 {
                    order /= prime;
                }
            });
            order
        })
    }

    /// The discrete logarithm: the least n for which `base`^n is this element.
    ///
    /// It takes O(m + √p) products for each prime factor p of the base's order. The most is about
    /// 100,000, in GF(2^31).
    ///
    /// ```
    /// let field = gf2m::Field::with_bits(32)?;
    /// let x = field.primitive_element();
    /// assert_eq!(x.pow(3_000_000_000).log(x)?, 3_000_000_000);
    /// # Ok::<(), gf2m::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::NoLogarithm`] if there is none or `base` is zero, or [`Error::FieldMismatch`].
    #[inline]
    pub fn log(self, base: Element<'_>) -> Result<u64, Error> {
        let base = self.with_word(self.word_of(base)?);
        let Some(order) = base.order().filter(|&order| self.pow(order).word() == 1) else {
            return Err(Error::NoLogarithm { value: self.value(), base: base.value() });
        };
        // Pohlig and Hellman's method: each prime gives one more digit, in a subgroup of that order.
        let (mut log, mut place) = (0, 1);
        for_each_prime_factor(order, &mut |prime| {
            let rest = self.with_word(self.product(self.word(), base.pow(order - log).word()));
            log += place * rest.pow(order / place / prime).search(base.pow(order / prime), prime);
            place *= prime;
        });
        Ok(log)
    }

    /// The logarithm, which exists, to a base of this order and form, by baby steps and giant steps.
    #[inline]
    fn search(self, base: Self, order: u64) -> u64 {
        let steps = order.isqrt();
        // A hash table of the first powers and their exponents. No power is zero.
        let mut table = vec![[0; 2]; 2 * steps as usize];
        let slot_of = |table: &[[u32; 2]], word: u32| {
            let mut slot = word.wrapping_mul(0x9E37_79B9) as usize % table.len();
            while table[slot][0] != 0 && table[slot][0] != word {
                slot = (slot + 1) % table.len();
            }
            slot
        };
        let mut power = 1;
        for exponent in 0..steps as u32 {
            let slot = slot_of(&table, power);
            table[slot] = [power, exponent];
            power = self.product(power, base.word());
        }
        let (giant_step, mut rest, mut log) = (base.pow(order - steps).word(), self.word(), 0);
        loop {
            if let [1..=u32::MAX, exponent] = table[slot_of(&table, rest)] {
                return log + u64::from(exponent);
            }
            (rest, log) = (self.product(rest, giant_step), log + steps);
        }
    }

    /// The trace over GF(2), a + a² + a⁴ + … with m terms, in O(m) products. It is 0 or 1.
    ///
    /// y² + y = a has a solution exactly if the trace of a is 0.
    #[must_use]
    #[inline]
    pub fn trace(self) -> Self {
        let square_and_add = |sum, _| self.product(sum, sum) ^ self.word();
        self.with_word((0..self.polynomial().ilog2()).fold(0, square_and_add))
    }

    /// The polynomial over GF(2) of least degree that has this element as a root, in O(m)
    /// products. Bit i is the coefficient of x^i, as for [`Field::new`].
    ///
    /// It is irreducible, and its degree divides m.
    #[inline]
    pub fn minimal_polynomial(self) -> u64 {
        // The first power that is a sum of lower ones gives the polynomial.
        let mut lower_powers = Span::default();
        let (mut power, mut degree) = (1, 0);
        while lower_powers.push(power.into()) {
            power = self.product(power, self.word());
            degree += 1;
        }
        1 << degree | lower_powers.reduce(power.into()).generators
    }
}
