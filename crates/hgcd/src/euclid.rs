//! The base case: Euclid's algorithm, one vector division at a time.
//!
//! The remainders stay in the basis. The cofactors are kept as values at the first points, where
//! multiplying by a quotient is one product a lane, and where the recursion wants them.

use core::mem::swap;

use gf2m::raw::{Arith, Kernel, LANES, Lanes, Line, Simd, get};
use lch_basis::raw::{Coefficients, Domain, RAMP_LOG, Values};
use poly_div::raw::eliminate;

use crate::pair::Pair;

/// Divides until the later remainder's degree is below `stop`, and does the same to the cofactors.
pub(crate) struct Euclid<'a> {
    pub domain: &'a Domain,
    /// The earlier has at least the later's degree.
    pub remainders: Pair<'a, Coefficients>,
    pub stop: usize,
    /// Any number for each remainder, side by side.
    pub cofactors: Pair<'a, Values>,
    /// The lines of one cofactor.
    pub cofactor_lines: usize,
    /// As long as a remainder for each degree above `stop`.
    pub scratch: &'a mut [Line],
}

/// The number of coefficients, given that it is at most `len`.
#[inline(always)]
fn significant<const W: usize>(blocks: &[[Line; W]], mut len: usize) -> usize {
    while len > 0 && get(blocks, len - 1) == 0 {
        len -= 1;
    }
    len
}

impl Kernel for Euclid<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        let Euclid { domain, remainders, stop, cofactors, cofactor_lines, scratch } = self;
        let ([a, b], [upper, lower]) = (remainders.both(), cofactors.both());
        let (mut a_len, mut b_len) = (domain.ops().trimmed_len(a), domain.ops().trimmed_len(b));
        let (mut a, mut b) = (a.as_chunks_mut::<W>().0, b.as_chunks_mut::<W>().0);
        let (mut upper, mut lower) = (upper.as_chunks_mut().0, lower.as_chunks_mut().0);
        let (ramp, scratch) =
            (domain.ramp()[..cofactor_lines].as_chunks().0, scratch.as_chunks_mut().0);
        let mut quotient = [0; 1 << RAMP_LOG];
        let mut swapped = false;
        while b_len > stop {
            let (used, quotient) = (a_len.div_ceil(LANES), &mut quotient[..=a_len - b_len]);
            eliminate(arith, domain, &mut a[..used], &b[..used], b_len - 1, quotient, scratch);
            add_multiple(arith, upper, lower, quotient, ramp);
            (a_len, b_len) = (b_len, significant(a, b_len - 1));
            swap(&mut a, &mut b);
            swap(&mut upper, &mut lower);
            swapped = !swapped;
        }
        if swapped {
            a.swap_with_slice(b);
            upper.swap_with_slice(lower);
        }
    }
}

/// Adds the quotient, in powers of X̄_1, times each cofactor of `lower` to that of `upper`.
#[inline(always)]
fn add_multiple<S: Simd, const W: usize, A: Arith<S, W>>(
    arith: A,
    upper: &mut [[Line; W]],
    lower: &[[Line; W]],
    quotient: &[u32],
    ramp: &[[Line; W]],
) {
    let simd = arith.simd();
    let (leading, second, rest) = match *quotient {
        [ref rest @ .., second, leading] => (leading, second, rest),
        _ => (0, quotient[0], &[][..]),
    };
    let (leading, second) = (arith.factor(leading), Lanes::splat(simd, second));
    for (first, points) in ramp.iter().enumerate() {
        for part in 0..S::PARTS {
            let x = Lanes::load(simd, points, part);
            let mut value = arith.scale(x, &leading) ^ second;
            for &coefficient in rest.iter().rev() {
                value = arith.mul(value, x) ^ Lanes::splat(simd, coefficient);
            }
            let mut block = first;
            while block < upper.len() {
                let product = arith.mul(Lanes::load(simd, &lower[block], part), value);
                (Lanes::load(simd, &upper[block], part) ^ product).store(&mut upper[block], part);
                block += ramp.len();
            }
        }
    }
}
