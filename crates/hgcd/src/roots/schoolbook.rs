//! Quadratic-time arithmetic on the coefficients of 1, x, x², ….
//!
//! A transform takes at least 64 points, whatever the degree. Here the only step is to add a
//! constant times a shifted polynomial, which for a short one costs about one field product.

use alloc::{vec, vec::Vec};
use core::mem::swap;

use gf2m::raw::{Arith, FieldOps, Kernel, LANES, Lanes, Line, Simd, Working, get};
use lch_basis::Poly;

/// The zeros on both sides of each byte plane: as many as the widest register holds.
const MARGIN: usize = LANES;

/// A polynomial in powers of x.
///
/// Each byte plane of the coefficients is one run of bytes, not cut into blocks, so that a product
/// with a power of x is a load from an earlier address.
#[derive(Clone)]
pub(super) struct Plain<'a> {
    ops: &'a FieldOps,
    /// A margin, and then each plane followed by a margin.
    bytes: Vec<u8>,
    /// From the start of one plane to the next, in bytes.
    stride: usize,
    /// The coefficients from this one on are zero. Between operations the one before is not.
    len: usize,
}

impl<'a> Plain<'a> {
    /// Room for `len` coefficients, all zero.
    fn zeros(ops: &'a FieldOps, len: usize) -> Self {
        let stride = len + MARGIN;
        Plain { ops, bytes: vec![0; MARGIN + ops.planes() * stride], stride, len }
    }

    /// From the constant term up.
    pub fn new(ops: &'a FieldOps, coefficients: impl ExactSizeIterator<Item = Working>) -> Self {
        let mut plain = Plain::zeros(ops, coefficients.len());
        coefficients.enumerate().for_each(|(power, value)| plain.add_term(power, value));
        plain.trim();
        plain
    }

    pub fn from_poly(poly: &'a Poly) -> Self {
        let (ops, coefficients) = (poly.field().ops(), poly.to_monomial());
        Plain::new(ops, (0..coefficients.len()).map(|power| ops.get(coefficients.lines(), power)))
    }

    /// x^`power`.
    pub fn power_of_x(ops: &'a FieldOps, power: usize) -> Self {
        let mut plain = Plain::zeros(ops, power + 1);
        plain.add_term(power, 1);
        plain
    }

    pub fn degree(&self) -> Option<usize> {
        self.len.checked_sub(1)
    }

    /// `power` is at most the degree.
    pub fn coefficient(&self, power: usize) -> Working {
        gf2m::with_planes!(self.ops.planes(), W => self.get::<W>(power))
    }

    pub fn plus_constant(mut self, constant: Working) -> Self {
        if self.len == 0 {
            return Plain::new(self.ops, [constant].into_iter());
        }
        self.add_term(0, constant);
        self.trim();
        self
    }

    /// The remainder modulo `divisor`, which is not zero.
    pub fn rem(mut self, divisor: &Plain<'_>) -> Self {
        self.ops.run(Divide { dividend: &mut self, divisor, quotient: None });
        self
    }

    /// The quotient by `divisor`, which is not zero and of no higher degree.
    pub fn div(mut self, divisor: &Plain<'_>) -> Self {
        let mut quotient = Plain::zeros(self.ops, self.len + 1 - divisor.len);
        self.ops.run(Divide { dividend: &mut self, divisor, quotient: Some(&mut quotient) });
        quotient
    }

    /// The monic GCD, by Euclid's algorithm. `self` is not zero.
    pub fn gcd(mut self, mut other: Self) -> Self {
        while other.len > 0 {
            self = self.rem(&other);
            swap(&mut self, &mut other);
        }
        self.monic()
    }

    /// The multiple with the leading coefficient 1. `self` is not zero.
    pub fn monic(self) -> Self {
        let (ops, leading) = (self.ops, self.coefficient(self.len - 1));
        if leading == 1 {
            return self;
        }
        let mut monic = Plain::zeros(ops, self.len);
        ops.run(AddScaled { target: &mut monic, source: &self, constant: ops.inv(leading) });
        monic
    }

    fn trim(&mut self) {
        while self.len > 0 && self.coefficient(self.len - 1) == 0 {
            self.len -= 1;
        }
    }

    #[inline(always)]
    fn add_term(&mut self, power: usize, value: Working) {
        for (plane, byte) in value.to_le_bytes().into_iter().enumerate().take(self.ops.planes()) {
            self.bytes[MARGIN + plane * self.stride + power] ^= byte;
        }
    }

    #[inline(always)]
    fn get<const W: usize>(&self, power: usize) -> Working {
        let mut value = 0;
        for plane in 0..W {
            value |= u32::from(self.bytes[MARGIN + plane * self.stride + power]) << (8 * plane);
        }
        value
    }

    /// The coefficients of x^`shift`·`self` from x^`first` on, which reach at least one of its own.
    #[inline(always)]
    fn load<S: Simd, const W: usize>(&self, simd: S, shift: usize, first: usize) -> Lanes<S, W> {
        let mut lanes = Lanes::zero(simd);
        for plane in 0..W {
            let start = MARGIN + plane * self.stride + first - shift;
            lanes.planes[plane] = simd.load(&self.bytes[start..]);
        }
        lanes
    }

    /// Adds to the coefficients from x^`first` on.
    #[inline(always)]
    fn add_lanes<S: Simd, const W: usize>(&mut self, first: usize, lanes: Lanes<S, W>) {
        for plane in 0..W {
            let (simd, bytes) =
                (lanes.simd, &mut self.bytes[MARGIN + plane * self.stride + first..]);
            let sum = simd.xor(simd.load(bytes), lanes.planes[plane]);
            simd.store(bytes, sum);
        }
    }

    /// Adds `constant`·x^`shift`·`source`, for which there is room.
    ///
    /// The registers of `self` keep their places whatever the shift, since a load that straddles
    /// two recent stores has to wait for both to reach the cache.
    #[inline(always)]
    fn add_scaled<S: Simd, const W: usize, A: Arith<S, W>>(
        &mut self,
        arith: A,
        source: &Plain<'_>,
        constant: Working,
        shift: usize,
    ) {
        let factor = arith.factor(constant);
        let mut first = shift - shift % S::LANES;
        while first < shift + source.len {
            self.add_lanes(first, arith.scale(source.load(arith.simd(), shift, first), &factor));
            first += S::LANES;
        }
    }
}

/// Squares modulo one polynomial. Squaring is additive, so the square of Σ c_i·x^i is
/// Σ c_i²·x^(2i), and only the upper half of those powers need reducing.
pub(super) struct Squarer<'a> {
    degree: usize,
    /// The remainders of the even powers of x from the degree on, up to twice the degree.
    even_powers: Vec<Plain<'a>>,
}

impl<'a> Squarer<'a> {
    /// `modulus` is not constant.
    pub fn new(modulus: &Plain<'a>) -> Self {
        let (ops, degree) = (modulus.ops, modulus.len - 1);
        let mut even_powers = Vec::with_capacity(degree / 2);
        for _ in 0..degree / 2 {
            let power = match even_powers.last() {
                None => Plain::power_of_x(ops, degree.next_multiple_of(2)),
                Some(previous) => Self::times_x_squared(previous),
            };
            even_powers.push(power.rem(modulus));
        }
        Squarer { degree, even_powers }
    }

    /// The remainder of s·(s + `constant`), where `s` is a remainder.
    pub fn square_plus_multiple(&self, s: &Plain<'a>, constant: Working) -> Plain<'a> {
        let mut sum = Plain::zeros(s.ops, self.degree);
        s.ops.run(SquarePlusMultiple { squarer: self, sum: &mut sum, s, constant });
        sum.trim();
        sum
    }

    fn times_x_squared(plain: &Plain<'a>) -> Plain<'a> {
        let mut product = Plain::zeros(plain.ops, plain.len + 2);
        for plane in 0..plain.ops.planes() {
            let source = &plain.bytes[MARGIN + plane * plain.stride..][..plain.len];
            product.bytes[MARGIN + plane * product.stride + 2..][..plain.len]
                .copy_from_slice(source);
        }
        product.trim();
        product
    }
}

struct AddScaled<'k, 'a> {
    target: &'k mut Plain<'a>,
    source: &'k Plain<'k>,
    constant: Working,
}

impl Kernel for AddScaled<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        self.target.add_scaled(arith, self.source, self.constant, 0);
    }
}

/// Long division, which leaves the remainder in `dividend`.
struct Divide<'k, 'a> {
    dividend: &'k mut Plain<'a>,
    divisor: &'k Plain<'k>,
    quotient: Option<&'k mut Plain<'a>>,
}

impl Kernel for Divide<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        let Divide { dividend, divisor, mut quotient } = self;
        let leading = divisor.get::<W>(divisor.len - 1);
        let inverse = if leading == 1 { 1 } else { arith.inverse(leading) };
        while let Some(shift) = dividend.len.checked_sub(divisor.len) {
            let top = dividend.get::<W>(dividend.len - 1);
            let term = if inverse == 1 { top } else { arith.product(top, inverse) };
            dividend.add_scaled(arith, divisor, term, shift);
            dividend.len -= 1;
            if let Some(quotient) = &mut quotient {
                quotient.add_term(shift, term);
            }
        }
        dividend.trim();
    }
}

struct SquarePlusMultiple<'k, 'a> {
    squarer: &'k Squarer<'k>,
    sum: &'k mut Plain<'a>,
    s: &'k Plain<'k>,
    constant: Working,
}

impl Kernel for SquarePlusMultiple<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        let SquarePlusMultiple { squarer, sum, s, constant } = self;
        let unreduced_terms = squarer.degree.div_ceil(2);
        let mut squares = [[Line::ZERO; W]];
        for first in (0..s.len).step_by(S::LANES) {
            let coefficients = s.load::<S, W>(arith.simd(), 0, first);
            arith.mul(coefficients, coefficients).store(&mut squares[0], 0);
            for power in first..s.len.min(first + S::LANES) {
                let square = get(&squares, power - first);
                match power.checked_sub(unreduced_terms) {
                    None => sum.add_term(2 * power, square),
                    Some(row) => sum.add_scaled(arith, &squarer.even_powers[row], square, 0),
                }
            }
        }
        sum.add_scaled(arith, s, constant, 0);
    }
}
