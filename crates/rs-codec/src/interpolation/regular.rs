//! The base case without division, for CPUs with a quick product of vectors. With GFNI it wins
//! `decode/65536-32768` over [the general one](super::base_case).
//!
//! It meets two points a and b in a step. One new row is the combination of the old ones that
//! vanishes at a, times x + b. The other vanishes at b, and is multiplied by x + a. Neither waits
//! for the other, and nothing is inverted. The step is *regular* if the two combinations are
//! independent, as all but one in about 2^m are.
//!
//! After regular steps, the matrix is x^h times a constant matrix, plus lower terms. Dividing by
//! that *leading* matrix, once, gives the result of the [plain method](super). The
//! matrix is kept as values, and only its left column, since the residuals imply the right one.

use gf2m::raw::{Arith, Kernel, LANES, Lanes, Line, Simd, Single, get};
use lch_basis::raw::{Domain, Values};

use super::{
    base_case::POINTS,
    progress::{Progress, Residuals},
};

/// A row has four blocks. The first two are its residuals on the 128 points.
type Row<const W: usize> = [[Line; W]; 4];
/// The block with the row's left entry in the matrix, as values on the right half of the points.
const LEFT_ENTRY: usize = 2;
/// The block whose first two lanes are the row's entries in the leading matrix.
const LEADING: usize = 3;

/// The first row counts as stalled if it has no residual at this many points running.
const STALL_POINTS: usize = 4;

/// Meets the points of V_7 from `skipped` on, which is even, as far as the steps are regular.
///
/// `None` leaves the work to the general base case, with the residuals unchanged.
pub(super) struct RegularCase<'a> {
    pub domain: &'a Domain,
    pub skipped: usize,
    pub residuals: Residuals<'a>,
    /// Receives each row's two entries, as values on the right half of the points.
    pub matrix: [&'a mut Values; 2],
}

impl Kernel for RegularCase<'_> {
    type Output = Option<Progress>;

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) -> Option<Progress> {
        if const { !(S::NATIVE_PRODUCT && A::TOWER && W > 1) } {
            return None;
        }
        let simd = arith.simd();
        let Residuals { first, second } = self.residuals;
        let (first, second) = (first.as_chunks_mut::<W>().0, second.as_chunks::<W>().0);
        let mut rows = [[[Line::ZERO; W]; 4]; 2];
        rows[0][..2].copy_from_slice(first);
        rows[1][..2].copy_from_slice(second);
        rows[0][LEFT_ENTRY][0] = Line([1; LANES]);
        (rows[0][LEADING][0].0[0], rows[1][LEADING][0].0[1]) = (1, 1);

        let (points, mut point) = (&self.domain.ramp().as_chunks::<W>().0[..2], self.skipped);
        while point < POINTS {
            let at_pair = Square::at(arith, &rows, point);
            if at_pair.determinant().value() == 0 {
                break;
            }
            meet_pair(arith, &mut rows, at_pair, points, point);
            point += 2;
        }
        divide_by_leading(arith, &mut rows);

        let [upper, lower] = self.matrix;
        let mut matrix = [upper.as_chunks_mut::<W>().0, lower.as_chunks_mut().0];
        for part in 0..S::PARTS {
            // A row's residual is its left entry times the first of the old ones, plus its right
            // entry times the second. That gives the right entry.
            let divisor = Lanes::load(simd, &second[1], part);
            let reciprocal = arith.invert(divisor)?;
            if divisor.zeros() != 0 {
                return None;
            }
            for (entries, row) in matrix.iter_mut().zip(&rows) {
                let left = Lanes::load(simd, &row[LEFT_ENTRY], part);
                let share = arith.mul(left, Lanes::load(simd, &first[1], part));
                let right = arith.mul(share ^ Lanes::load(simd, &row[1], part), reciprocal);
                left.store(&mut entries[0], part);
                right.store(&mut entries[1], part);
            }
        }
        if point == POINTS {
            return Some(Progress::Balanced);
        }
        if (point..POINTS.min(point + STALL_POINTS)).any(|next| get(&rows[0], next) != 0) {
            return None;
        }
        first.copy_from_slice(&rows[0][..2]);
        Some(Progress::Stalled { points_left: POINTS - point })
    }
}

/// Multiplies the rows by the inverse of their leading matrix.
#[inline(always)]
fn divide_by_leading<S: Simd, const W: usize, A: Arith<S, W>>(arith: A, rows: &mut [Row<W>; 2]) {
    let leading = Square::at(arith, rows, LEADING * LANES);
    let (scale, [[a, b], [c, d]]) = (leading.determinant().inverse(), leading.0);
    let inverse = [[d.times(scale), b.times(scale)], [c.times(scale), a.times(scale)]];
    for register in 0..LEADING * S::PARTS {
        let old = load(arith.simd(), rows, register);
        for (row, weights) in rows.iter_mut().zip(inverse) {
            combine(old, weights).store_at(row, register);
        }
    }
}

/// One step, at `point` and the next, where the rows have the residuals `at_pair`.
#[inline(always)]
fn meet_pair<S: Simd, const W: usize, A: Arith<S, W>>(
    arith: A,
    rows: &mut [Row<W>; 2],
    at_pair: Square<S, W, A>,
    points: &[[Line; W]],
    point: usize,
) {
    let (simd, [first, second]) = (arith.simd(), at_pair.0);
    let weights = [[second[0], first[0]], [second[1], first[1]]];
    // The points of V_7 lie in the byte field, so plane 0 is all of them. And b is a + 1.
    let a = simd.splat(points[point / LANES][0].0[point % LANES]);
    let roots = [simd.xor(a, simd.splat(1)), a];
    for register in 0..LEADING * S::PARTS {
        if (register + 1) * S::LANES <= point {
            // These residuals are all zero by now.
            continue;
        }
        let old = load(simd, rows, register);
        let x = Lanes::load(simd, &points[(register / S::PARTS).min(1)], register % S::PARTS);
        for row in 0..2 {
            let linear = simd.xor(x.planes[0], roots[row]);
            let new = arith.mul_narrow(combine(old, weights[row]), linear, 0);
            new.store_at(&mut rows[row], register);
        }
    }
    let old = load(simd, rows, LEADING * S::PARTS);
    for row in 0..2 {
        combine(old, weights[row]).store(&mut rows[row][LEADING], 0);
    }
}

/// A register of each row.
#[inline(always)]
fn load<S: Simd, const W: usize>(simd: S, rows: &[Row<W>; 2], register: usize) -> [Lanes<S, W>; 2] {
    [Lanes::load_at(simd, &rows[0], register), Lanes::load_at(simd, &rows[1], register)]
}

#[inline(always)]
fn combine<S: Simd, const W: usize, A: Arith<S, W>>(
    [x, y]: [Lanes<S, W>; 2],
    [u, v]: [Single<S, W, A>; 2],
) -> Lanes<S, W> {
    u.scale(x, &u.factor()) ^ v.scale(y, &v.factor())
}

/// Two adjacent elements of each row.
#[derive(Clone, Copy)]
struct Square<S: Simd, const W: usize, A>([[Single<S, W, A>; 2]; 2]);

impl<S: Simd, const W: usize, A: Arith<S, W>> Square<S, W, A> {
    #[inline(always)]
    fn at(arith: A, [first, second]: &[Row<W>; 2], index: usize) -> Self {
        Square([
            [Single::load(arith, first, index), Single::load(arith, first, index + 1)],
            [Single::load(arith, second, index), Single::load(arith, second, index + 1)],
        ])
    }

    #[inline(always)]
    fn determinant(self) -> Single<S, W, A> {
        let [[a, b], [c, d]] = self.0;
        a.times(d).plus(b.times(c))
    }
}
