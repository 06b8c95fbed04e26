//! The base case: Euclid's algorithm, one vector division at a time.
//!
//! The remainders stay in the basis. The cofactors are kept as values at the first points, where
//! multiplying by a quotient is one product a lane, and where the recursion wants them.

use core::mem::swap;

use gf2m::raw::{Arith, Kernel, LANES, Lanes, Line, Simd, Single, get};
use lch_basis::raw::{Coefficients, Domain, RAMP_LOG, Values};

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
}

impl Euclid<'_> {
    /// The scratch lines for remainders of `lines`, whose degrees fall by at most `drop`.
    pub const fn scratch(lines: usize, drop: usize) -> usize {
        lines * drop
    }

    #[inline(never)]
    pub fn run(mut self, scratch: &mut [Line]) {
        let (ops, Pair { earlier, later }) = (self.domain.ops(), &self.remainders);
        let lens = (ops.trimmed_len(earlier), ops.trimmed_len(later));
        if ops.run(Divisions(&mut self, lens, scratch)) {
            ops.swap(self.remainders.earlier, self.remainders.later);
            ops.swap(self.cofactors.earlier, self.cofactors.later);
        }
    }
}

/// With the remainders' numbers of coefficients, and the scratch. It says whether the divisions
/// were odd in number, which leaves the earlier and the later in each other's places.
struct Divisions<'a, 'b>(&'a mut Euclid<'b>, (usize, usize), &'a mut [Line]);

impl Kernel for Divisions<'_, '_> {
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) -> bool {
        let Divisions(job, (mut a_len, mut b_len), scratch) = self;
        let (domain, stop) = (job.domain, job.stop);
        let ([a, b], [u, v]) = (job.remainders.reborrow().both(), job.cofactors.reborrow().both());
        let (mut a, mut b) = (a.as_chunks_mut::<W>().0, b.as_chunks_mut::<W>().0);
        let (mut u, mut v) = (u.as_chunks_mut().0, v.as_chunks_mut().0);
        let ramp = domain.ramp()[..job.cofactor_lines].as_chunks().0;
        let multiples = scratch.as_chunks_mut().0;
        let (mut quotient, mut swapped) = ([0; 1 << RAMP_LOG], false);
        while b_len > stop {
            let (used, quotient) = (a_len.div_ceil(LANES), &mut quotient[..a_len + 1 - b_len]);
            eliminate(arith, domain, &mut a[..used], &b[..used], b_len - 1, quotient, multiples);
            add_multiple(arith, u, v, quotient, ramp);
            swap(&mut a, &mut b);
            swap(&mut u, &mut v);
            (a_len, b_len, swapped) = (b_len, b_len - 1, !swapped);
            while b_len > stop && get(b, b_len - 1) == 0 {
                b_len -= 1;
            }
        }
        swapped
    }
}

/// Reduces `a` modulo `b`, and sets `quotient` to the coefficients of the powers
/// of X̄_1.
///
/// `b` has degree `degree`, and `a` at most `degree + quotient.len() − 1`. They are equally long.
/// `multiples` must be as long as they are for each term of the quotient after the first.
#[inline(always)]
fn eliminate<S: Simd, const W: usize, A: Arith<S, W>>(
    arith: A,
    domain: &Domain,
    a: &mut [[Line; W]],
    b: &[[Line; W]],
    degree: usize,
    quotient: &mut [u32],
    multiples: &mut [[Line; W]],
) {
    let (simd, len) = (arith.simd(), b.len());
    let registers = len * S::PARTS;
    for power in 1..quotient.len() {
        let (earlier, next) = multiples.split_at_mut((power - 1) * len);
        let source = multiple(b, earlier, power - 1);
        for index in 0..registers {
            domain.times_x(arith, source, index).store_at(next, index);
        }
    }
    let unit = Single::load(arith, b, degree).inverse();
    // Two terms go in each trip through `a`. An odd one out goes last, with a zero.
    let mut terms = quotient.len();
    while terms > 0 {
        let (upper, lower) = (terms - 1, terms.saturating_sub(2));
        let (x, y) = (multiple(b, multiples, upper), multiple(b, multiples, lower));
        let (mut x_unit, mut y_unit) = (unit, unit);
        if !domain.is_cantor() {
            x_unit = Single::new(arith, inverse_at(domain, x.as_flattened(), degree + upper));
            y_unit = Single::new(arith, inverse_at(domain, y.as_flattened(), degree + lower));
        }
        let first = x_unit.times(Single::load(arith, a, degree + upper));
        let cancelled = first.times(Single::load(arith, x, degree + lower));
        let second = cancelled.plus(Single::load(arith, a, degree + lower)).times(y_unit);
        (quotient[lower], quotient[upper]) = (second.value(), first.value());
        let factors = (first.factor(), second.factor());
        for block in 0..len {
            let (a, x, y) = (&mut a[block], &x[block], &y[block]);
            for part in 0..S::PARTS {
                let sum = Lanes::load(simd, a, part)
                    ^ first.scale(Lanes::load(simd, x, part), &factors.0)
                    ^ second.scale(Lanes::load(simd, y, part), &factors.1);
                sum.store(a, part);
            }
        }
        terms = lower;
    }
}

/// The inverse of a coefficient. It is apart so that the usual, Cantor, bases have compact kernels.
#[inline(never)]
fn inverse_at(domain: &Domain, polynomial: &[Line], index: usize) -> u32 {
    domain.ops().inv(domain.ops().get(polynomial, index))
}

#[inline(always)]
fn multiple<'a, T>(b: &'a [T], multiples: &'a [T], power: usize) -> &'a [T] {
    match power.checked_sub(1) {
        None => b,
        Some(row) => &multiples[row * b.len()..][..b.len()],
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
