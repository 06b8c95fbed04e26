//! The 128 points of V_7, by Euclid's algorithm.
//!
//! With the residuals f and g, a row (λ, z) meets the points if z = λ·f/g modulo s_7. That is a
//! small key equation, and the two rows on either side of half the degree are its matrix. They are
//! kept as coefficients, where multiplying by x is two shuffles and needs no product of vectors.

use gf2m::raw::{Arith, Kernel, LANES, Lanes, Line, Simd, Single, Working, get, take};
use hgcd::raw::Matrix;
use lch_basis::raw::{Coefficients, Domain, PointIndex, Subspace};

use super::{
    prefix::make_roots,
    progress::{Progress, Residuals},
};

/// The points of a base case.
pub(super) const BASE_SPACE: Subspace = Subspace { dimension: 7 };
pub(super) const POINTS: usize = 1 << BASE_SPACE.dimension;

/// Here x is translated by this point, so that the points come in reverse and those that are not
/// skipped come first.
pub(super) const TRANSLATION: PointIndex = POINTS as PointIndex - 1;

/// A row is the one polynomial z + s̄_7·λ, so that one loop updates both.
type Row<const W: usize> = [[Line; W]; ROW_BLOCKS];
const ROW_BLOCKS: usize = 2 * POINTS / LANES;

/// The scratch for residuals of `lines`: two rows.
pub(super) const fn scratch_lines(lines: usize) -> usize {
    2 * ROW_BLOCKS * lines / (POINTS / LANES)
}

/// The base case's table for one standard basis.
#[derive(Debug)]
pub(super) struct BaseCase {
    /// For each j, the leading coefficient of x·X̄_(i−1) where i has j trailing zeros.
    carries: [Working; 8],
    /// Their inverses.
    inverse_carries: [Working; 8],
}

impl BaseCase {
    pub fn new(domain: &Domain) -> BaseCase {
        let (mut carries, mut inverse_carries) = ([1; 8], [1; 8]);
        for j in 1..8 {
            carries[j] = domain.ops().mul(carries[j - 1], domain.carry(j as u32 - 1));
            inverse_carries[j] = domain.ops().inv(carries[j]);
        }
        BaseCase { carries, inverse_carries }
    }

    /// Meets the points from `skipped` on, which is even, and sets `matrix` to its coefficients
    /// below degree 64, in the [translated](TRANSLATION) x. `None` is an imbalance that is no
    /// stall. The residuals are lost.
    pub fn solve(
        &self,
        domain: &Domain,
        skipped: usize,
        mut residuals: Residuals<'_>,
        matrix: &mut Matrix<'_>,
        mut scratch: &mut [Line],
    ) -> Option<Progress> {
        debug_assert!(skipped < POINTS && skipped.is_multiple_of(2));
        let (ops, count) = (domain.ops(), POINTS - skipped);
        let (block, lines) = (ops.planes(), BASE_SPACE.lines(ops));
        let rows = take(&mut scratch, scratch_lines(lines));
        let mixed = divide_residuals(domain, &mut residuals, skipped, rows);
        let ratio = domain.ifft(residuals.first, BASE_SPACE.shifted(TRANSLATION));

        // The rows begin as (0, P) and (1, f/g mod P), where P has the points as its roots.
        rows.fill(Line::ZERO);
        let (earlier, later) = rows.split_at_mut(2 * lines);
        ops.set(earlier, count, 1);
        if skipped > 0 {
            make_roots(domain, Coefficients::of_mut(&mut earlier[..lines]), count);
            later[..lines].copy_from_slice(ratio);
            make_roots(domain, ratio, count);
        }
        ops.add(later, ratio);
        ops.set(later, POINTS, 1);
        let degree = ops.run(Euclid { tables: self, domain, count, earlier, later })?;

        let [first, second] = matrix.rows().both();
        for (target, row) in [(&mut *first, &*later), (&mut *second, &*earlier)] {
            let (left, right) = target.split_at_mut(block);
            left.copy_from_slice(&row[lines..][..block]);
            right.copy_from_slice(&row[..block]);
            ops.add_scaled(left, right, mixed);
        }
        if 2 * degree < count {
            // The least row has fallen behind. It is the first one if λ sets its rank.
            let stalled = ops.trimmed_len(&later[..lines]) <= degree;
            return stalled.then_some(Progress::Stalled { points_left: 0 });
        }
        // The diagonal becomes monic, and the other entries lower in degree.
        let leading = domain.norm(BASE_SPACE.half().dimension);
        ops.scale(first, ops.mul(leading, ops.inv(ops.get(later, POINTS + degree))));
        ops.scale(second, ops.mul(leading, ops.inv(ops.get(earlier, degree))));
        ops.add_scaled(second, first, mixed);
        Some(Progress::Balanced)
    }
}

/// Replaces the first residual f with f / (g + c·f), and returns c. It is 0 unless g has a zero.
///
/// A row (λ, z) for that ratio is the row (λ + c·z, z) for the true one.
fn divide_residuals(
    domain: &Domain,
    Residuals { first, second }: &mut Residuals<'_>,
    skipped: usize,
    scratch: &mut [Line],
) -> Working {
    let (ops, mut mixed, mut zeros) = (domain.ops(), 0, [0; POINTS / LANES]);
    // Both are zero at the skipped points, where any ratio will do.
    for (number, block) in second.chunks_mut(ops.planes()).enumerate() {
        block[0].0[..skipped.saturating_sub(number * LANES).min(LANES)].fill(1);
    }
    ops.find_zeros(second, &mut zeros);
    // The rows never both vanish at a point that is still to be met, so each rules out one c.
    while zeros != [0; POINTS / LANES] {
        assert!(mixed < POINTS as Working, "both residuals vanish at a point");
        ops.add_scaled(second, first, mixed ^ (mixed + 1));
        mixed += 1;
        ops.find_zeros(second, &mut zeros);
    }
    ops.invert(second, POINTS, scratch);
    ops.multiply(first, second);
    mixed
}

/// Euclid's algorithm on two [`Row`]s, until the later one's z has a degree below half of `count`,
/// which is the earlier one's at the start. Returns the degree of its λ, or `None` in a field of
/// bytes, for which it is not compiled.
struct Euclid<'a> {
    tables: &'a BaseCase,
    domain: &'a Domain,
    count: usize,
    earlier: &'a mut [Line],
    later: &'a mut [Line],
}

impl Kernel for Euclid<'_> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) -> Option<usize> {
        if const { W == 1 } {
            return None;
        }
        let Euclid { tables, domain, count, earlier, later } = self;
        let (simd, earlier, later) = (arith.simd(), row::<W>(earlier), row::<W>(later));
        let (mut a, mut b, mut swapped) = (&mut *earlier, &mut *later, false);
        let (mut a_len, mut b_len) = (count + 1, trim(b, count));
        while 2 * b_len > count {
            // Each pass adds (β·x + γ)·x^k·b, which cancels a's coefficients `top` + 1 and `top`.
            let (top, raised) = (a_len.max(b_len + 1) - 2, &mut None);
            let divisor = if top < b_len { &*b } else { raise(domain, b, top + 1 - b_len, raised) };
            // The top two coefficients of a, the divisor's highest, and the second of x times it.
            let (mut a0, a1) = (Single::load(arith, a, top + 1), Single::load(arith, a, top));
            let b0 = Single::load(arith, divisor, top);
            let mut x1 = Single::load(arith, divisor, top - 1);
            if top % 2 == 1 {
                x1 = x1.plus(b0);
            }
            // A tower's standard basis is Cantor's, where every carry is 1.
            if const { !A::TOWER } {
                a0 = a0.times(Single::new(arith, tables.inverse_carries[trailing_zeros(top + 1)]));
                x1 = x1.times(Single::new(arith, tables.carries[trailing_zeros(top)]));
            }
            let unit = b0.inverse();
            let beta = unit.times(a0);
            let gamma = beta.times(unit.times(x1)).plus(unit.times(a1));
            let factors = [beta.factor(), gamma.factor()];
            // The next pass waits for the top of z, so that comes first.
            let z_registers = (top + 1).min(POINTS - 1) / S::LANES + 1;
            let lambda_registers = (count + 1 - b_len) / S::LANES + 1;
            for i in 0..z_registers + lambda_registers {
                let index = z_registers.checked_sub(i + 1);
                let index = index.unwrap_or(POINTS / S::LANES + i - z_registers);
                let high = beta.scale(domain.times_x(arith, divisor, index), &factors[0]);
                let low = gamma.scale(Lanes::load_at(simd, divisor, index), &factors[1]);
                (Lanes::load_at(simd, a, index) ^ high ^ low).store_at(a, index);
            }
            a_len = trim(a, top);
            if a_len < b_len {
                (a, b, a_len, b_len, swapped) = (b, a, b_len, a_len, !swapped);
            }
        }
        if swapped {
            core::mem::swap(a, b);
        }
        Some(count + 1 - a_len)
    }
}

#[inline(always)]
fn trailing_zeros(index: usize) -> usize {
    index.trailing_zeros() as usize % 8
}

#[inline(always)]
fn row<const W: usize>(lines: &mut [Line]) -> &mut Row<W> {
    lines.as_chunks_mut().0.try_into().expect("a row has its blocks")
}

/// The length of a row's z, which is at most `len`.
#[inline(always)]
fn trim<const W: usize>(row: &Row<W>, mut len: usize) -> usize {
    while len > 0 && get(row, len - 1) == 0 {
        len -= 1;
    }
    len
}

/// A row times x^`exponent`, kept in `room`. Only one quotient in about 2^m needs it.
#[cold]
fn raise<'r, const W: usize>(
    domain: &Domain,
    row: &Row<W>,
    exponent: usize,
    room: &'r mut Option<[Row<W>; 2]>,
) -> &'r Row<W> {
    let rows = room.insert([*row; 2]);
    for _ in 0..exponent {
        rows[0] = rows[1];
        domain.fill_multiples(rows.as_flattened_mut().as_flattened_mut(), ROW_BLOCKS * W);
    }
    &rows[1]
}
