//! The tower fields, a vector at a time: Karatsuba's method over byte products.
//!
//! With y² = y + ν, (x0 + x1·y)(c0 + c1·y) has the constant term x0·c0 + x1·ν·c1, and the term
//! x0·c0 + (x0 + x1)(c0 + c1) in y.

use super::{
    Arith, Scale,
    tower::{self, MU, NU, times_nu},
};
use crate::{
    operation,
    simd::{Lanes, Simd},
    unrolled,
};

#[derive(Clone, Copy)]
pub(crate) struct Tower<S>(pub S);

/// A constant's three Karatsuba factors c0, ν·c1 and c0 + c1, in the field below.
#[derive(Clone, Copy)]
pub(crate) struct Triple<F> {
    factors: [F; 3],
    /// Whether c1 is zero, as it is for most twiddles of a Cantor basis.
    narrow: bool,
}

impl<S: Simd> Scale<S, 1> for Tower<S> {
    type Factor = S::Map;

    #[inline(always)]
    fn simd(self) -> S {
        self.0
    }

    #[inline(always)]
    fn factor(self, constant: u32) -> S::Map {
        self.0.factor(constant as u8)
    }

    #[inline(always)]
    fn scale(self, mut x: Lanes<S, 1>, factor: &S::Map) -> Lanes<S, 1> {
        x.planes[0] = self.0.apply(x.planes[0], *factor);
        x
    }
}

impl<S: Simd> Arith<S, 1> for Tower<S> {
    const TOWER: bool = true;

    #[inline(always)]
    fn mul(self, mut x: Lanes<S, 1>, y: Lanes<S, 1>) -> Lanes<S, 1> {
        x.planes[0] = self.0.mul(x.planes[0], y.planes[0]);
        x
    }

    #[inline(always)]
    fn invert(self, mut x: Lanes<S, 1>) -> Option<Lanes<S, 1>> {
        x.planes[0] = self.0.invert(x.planes[0])?;
        Some(x)
    }

    #[inline(always)]
    fn product(self, a: u32, b: u32) -> u32 {
        tower::product::<1>(a, b)
    }

    #[inline(always)]
    fn inverse(self, a: u32) -> u32 {
        tower::inverse::<1>(a)
    }
}

#[inline(always)]
fn split<S: Simd, const W: usize, const H: usize>(x: Lanes<S, W>) -> [Lanes<S, H>; 2] {
    let mut halves = [Lanes::zero(x.simd); 2];
    unrolled!(plane < W, halves[plane / H].planes[plane % H] = x.planes[plane]);
    halves
}

#[inline(always)]
fn join<S: Simd, const W: usize, const H: usize>(halves: [Lanes<S, H>; 2]) -> Lanes<S, W> {
    let mut x = Lanes::zero(halves[0].simd);
    unrolled!(plane < W, x.planes[plane] = halves[plane / H].planes[plane % H]);
    x
}

/// The field of `$planes` bytes over that of `$half`, with y² + y = `$constant`.
macro_rules! extension {
    ($planes:literal over $half:literal, $constant:expr, $times_constant:expr) => {
        impl<S: Simd> Scale<S, $planes> for Tower<S> {
            type Factor = Triple<<Self as Scale<S, $half>>::Factor>;

            #[inline(always)]
            fn simd(self) -> S {
                self.0
            }

            #[inline(always)]
            fn factor(self, constant: u32) -> Self::Factor {
                operation!(self.0, {
                    let (low, high) = (constant % (1 << (8 * $half)), constant >> (8 * $half));
                    Triple {
                        factors: [
                            Scale::<S, $half>::factor(self, low),
                            Scale::<S, $half>::factor(self, $times_constant(high)),
                            Scale::<S, $half>::factor(self, low ^ high),
                        ],
                        narrow: high == 0,
                    }
                })
            }

            #[inline(always)]
            fn scale(self, x: Lanes<S, $planes>, factor: &Self::Factor) -> Lanes<S, $planes> {
                operation!(self.0, {
                    let [x0, x1] = split::<S, $planes, $half>(x);
                    let [c0, c1, sum] = &factor.factors;
                    let low = self.scale(x0, c0);
                    if !S::NATIVE_PRODUCT && factor.narrow {
                        return join([low, self.scale(x1, c0)]);
                    }
                    join([low ^ self.scale(x1, c1), low ^ self.scale(x0 ^ x1, sum)])
                })
            }
        }

        impl<S: Simd> Arith<S, $planes> for Tower<S> {
            const TOWER: bool = true;

            #[inline(always)]
            fn mul(self, x: Lanes<S, $planes>, y: Lanes<S, $planes>) -> Lanes<S, $planes> {
                operation!(self.0, {
                    let [x0, x1] = split::<S, $planes, $half>(x);
                    let [y0, y1] = split::<S, $planes, $half>(y);
                    let y1_scaled = self.scale(y1, &Scale::<S, $half>::factor(self, $constant));
                    let low = self.mul(x0, y0);
                    join([low ^ self.mul(x1, y1_scaled), low ^ self.mul(x0 ^ x1, y0 ^ y1)])
                })
            }

            #[inline(always)]
            fn mul_narrow(self, x: Lanes<S, $planes>, narrow: S::Reg, c: u32) -> Lanes<S, $planes> {
                operation!(self.0, {
                    let [x0, x1] = split::<S, $planes, $half>(x);
                    let (c0, c1) = (c % (1 << (8 * $half)), c >> (8 * $half));
                    let low = self.mul_narrow(x0, narrow, c0);
                    let high = self.mul_narrow(x1, narrow, c0);
                    if c1 == 0 {
                        return join([low, high]);
                    }
                    let into_low = Scale::<S, $half>::factor(self, $times_constant(c1));
                    let into_high = Scale::<S, $half>::factor(self, c1);
                    join([low ^ self.scale(x1, &into_low), high ^ self.scale(x0 ^ x1, &into_high)])
                })
            }

            #[inline(always)]
            fn invert(self, x: Lanes<S, $planes>) -> Option<Lanes<S, $planes>> {
                operation!(self.0, {
                    if !S::NATIVE_PRODUCT {
                        return None;
                    }
                    let [x0, x1] = split::<S, $planes, $half>(x);
                    let x1_scaled = self.scale(x1, &Scale::<S, $half>::factor(self, $constant));
                    let scale = self.invert(self.mul(x0, x0 ^ x1) ^ self.mul(x1_scaled, x1))?;
                    Some(join([self.mul(scale, x0 ^ x1), self.mul(scale, x1)]))
                })
            }

            #[inline(always)]
            fn product(self, a: u32, b: u32) -> u32 {
                tower::product::<$planes>(a, b)
            }

            #[inline(always)]
            fn inverse(self, a: u32) -> u32 {
                tower::inverse::<$planes>(a)
            }
        }
    };
}

extension!(2 over 1, NU.into(), times_nu);
extension!(4 over 2, MU, times_mu);

/// νy·(a0 + a1·y) = ν²·a1 + ν·(a0 + a1)·y.
#[inline(always)]
fn times_mu(a: u32) -> u32 {
    times_nu(times_nu(a >> 8)) | times_nu(a ^ a >> 8) << 8
}
