//! Polynomials over GF(2) modulo a field's polynomial. Bit i is the coefficient of x^i.

use crate::{Error, linear::LinearMap};

/// The least primitive polynomial of each degree from 2 to 32, less its leading term.
const STANDARD: [u8; 31] = [
    0x03, 0x03, 0x03, 0x05, 0x03, 0x03, 0x1D, 0x11, 0x09, 0x05, 0x53, 0x1B, 0x2B, 0x03, 0x2D, 0x09,
    0x27, 0x27, 0x09, 0x05, 0x03, 0x21, 0x1B, 0x09, 0x47, 0x27, 0x09, 0x05, 0x53, 0x09, 0xAF,
];

/// The polynomial of [`Field::with_bits`](crate::Field::with_bits).
pub fn standard_polynomial(bits: u32) -> Result<u64, Error> {
    match bits {
        2..=32 => Ok(1 << bits | u64::from(STANDARD[bits as usize - 2])),
        _ => Err(Error::UnsupportedBits { bits }),
    }
}

/// An irreducible polynomial of degree 2 to 32.
#[derive(Clone, Debug)]
pub(crate) struct Modulus {
    pub polynomial: u64,
    pub bits: u32,
    /// Takes h to h·x^m, reduced.
    overflow: LinearMap,
}

impl Modulus {
    pub fn new(polynomial: u64) -> Result<Self, Error> {
        let bits = polynomial.checked_ilog2().unwrap_or(0);
        if !(2..=32).contains(&bits) {
            return Err(Error::UnsupportedBits { bits });
        }
        let overflow = (0..bits).map(|i| remainder(1 << (bits + i), polynomial) as u32);
        let modulus = Modulus { polynomial, bits, overflow: LinearMap::new(overflow) };
        // x^(2^d) + x is the product of the irreducible polynomials whose degree divides d.
        let mut power = 2;
        for _ in 0..bits / 2 {
            power = modulus.mul(power, power);
            if gcd(polynomial, u64::from(power ^ 2)) != 1 {
                return Err(Error::Reducible { polynomial });
            }
        }
        Ok(modulus)
    }

    /// 2^m − 1: the order of the multiplicative group, and the largest value.
    pub fn order(&self) -> u32 {
        u32::MAX >> (32 - self.bits)
    }

    /// Reduces a polynomial of degree below 2m.
    #[inline]
    pub fn reduce(&self, wide: u64) -> u32 {
        (wide as u32 & self.order()) ^ self.overflow.apply((wide >> self.bits) as u32)
    }

    pub fn mul(&self, a: u32, b: u32) -> u32 {
        self.reduce(carryless_product(a, b))
    }

    /// The inverse by Euclid's algorithm. Zero gives zero.
    pub fn inv(&self, a: u32) -> u32 {
        let (mut this, mut other) = ((u64::from(a), 1), (self.polynomial, 0_u64));
        while this.0 > 1 {
            if this.0 < other.0 {
                core::mem::swap(&mut this, &mut other);
            }
            let shift = this.0.ilog2() - other.0.ilog2();
            this = (this.0 ^ other.0 << shift, this.1 ^ other.1 << shift);
        }
        (this.0 * this.1) as u32
    }

    /// The number of distinct powers of `a`, which is not zero.
    pub fn order_of(&self, a: u32) -> u64 {
        let mut order = u64::from(self.order());
        for_each_prime_factor(order, &mut |prime| {
            if power(a, order / prime, |a, b| self.mul(a, b)) == 1 {
                order /= prime;
            }
        });
        order
    }

    /// Whether the powers of `a` are all the nonzero elements.
    pub fn generates(&self, a: u32) -> bool {
        a != 0 && self.order_of(a) == u64::from(self.order())
    }

    /// The least value that [generates](Modulus::generates).
    pub fn least_generator(&self) -> u32 {
        (2..=self.order()).find(|&a| self.generates(a)).expect("the multiplicative group is cyclic")
    }
}

/// Visits the prime factors of an odd number, with their repeats, by trial division.
pub(crate) fn for_each_prime_factor(mut unfactored: u64, visit: &mut dyn FnMut(u64)) {
    let mut prime = 3;
    while unfactored > 1 {
        if prime * prime > unfactored {
            prime = unfactored;
        }
        if unfactored.is_multiple_of(prime) {
            visit(prime);
            unfactored /= prime;
        } else {
            prime += 2;
        }
    }
}

/// Square and multiply, in any form of a field that writes one as 1.
pub(crate) fn power(mut base: u32, mut exponent: u64, mul: impl Fn(u32, u32) -> u32) -> u32 {
    let mut result = 1;
    while exponent != 0 {
        if exponent & 1 == 1 {
            result = mul(result, base);
        }
        base = mul(base, base);
        exponent >>= 1;
    }
    result
}

/// Integer products of every fourth bit: a column sums at most eight ones, so no carry reaches
/// the next bit that is kept.
fn carryless_product(a: u32, b: u32) -> u64 {
    const COMB: u64 = 0x1111_1111_1111_1111;
    let mut product = 0;
    for i in 0..4 {
        for j in 0..4 {
            let terms = (u64::from(a) & COMB << i) * (u64::from(b) & COMB << j);
            product ^= terms & COMB << ((i + j) % 4);
        }
    }
    product
}

fn remainder(mut a: u64, b: u64) -> u64 {
    while a.leading_zeros() <= b.leading_zeros() {
        a ^= b << (a.ilog2() - b.ilog2());
    }
    a
}

fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, remainder(a, b));
    }
    a
}
