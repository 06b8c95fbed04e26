//! The base case without division, for CPUs with a quick product of vectors.
//!
//! It meets two points a and b in a step. One new row is the combination of the old ones that
//! vanishes at a, times x + b. The other vanishes at b, and is multiplied by x + a. Neither waits
//! for the other, and nothing is inverted. The step is *regular* if the two combinations are
//! independent, as all but one in about 2^m are.
//!
//! After regular steps, the matrix is x^h times a constant matrix, plus lower terms. Dividing by
//! that *leading* matrix, once, gives the result of the [plain method](super::base_case). It is
//! singular if any step was not regular.

use gf2m::raw::{Arith, Kernel, LANES, Lanes, Line, Simd, Single};
use lch_basis::raw::{Domain, Values};

const POINTS: usize = 2 * LANES;

/// A row has four blocks. The first two are its residuals on the 128 points.
type Row<const W: usize> = [[Line; W]; 4];
/// The block with the row's left entry in the matrix, as values on the right half of the points.
const LEFT_ENTRY: usize = 2;
/// The block whose first two lanes are the row's entries in the leading matrix.
const LEADING: usize = 3;

/// A step is tested after this many points, so that a word with few errors wastes little time here.
const TEST_INTERVAL: usize = 16;

/// Meets the points of V_7 from `skipped` on, which is even. Returns whether it could.
pub(super) struct RegularCase<'a> {
    pub domain: &'a Domain,
    pub skipped: usize,
    /// Those of each row.
    pub residuals: [&'a Values; 2],
    /// Receives each row's two entries, as values on the right half of the points.
    pub matrix: [&'a mut Values; 2],
}

impl Kernel for RegularCase<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) -> bool {
        if !(S::NATIVE_PRODUCT && A::TOWER) || self.skipped > LANES {
            return false;
        }
        let simd = arith.simd();
        let [first, second] = self.residuals.map(|row| row.as_chunks::<W>().0);
        let mut rows = [[[Line::ZERO; W]; 4]; 2];
        rows[0][..2].copy_from_slice(first);
        rows[1][..2].copy_from_slice(second);
        rows[0][LEFT_ENTRY][0] = Line([1; LANES]);
        (rows[0][LEADING][0].0[0], rows[1][LEADING][0].0[1]) = (1, 1);

        let points = &self.domain.ramp().as_chunks::<W>().0[..2];
        for point in (self.skipped..POINTS).step_by(2) {
            let at_pair = Square::at(arith, &rows, point);
            if point % TEST_INTERVAL == TEST_INTERVAL / 2 && at_pair.determinant().value() == 0 {
                return false;
            }
            meet_pair(arith, &mut rows, at_pair, points, point);
        }

        let leading = Square::at(arith, &rows, LEADING * LANES);
        let determinant = leading.determinant();
        if determinant.value() == 0 {
            return false;
        }
        let (scale, [[a, b], [c, d]]) = (determinant.inverse(), leading.0);
        let inverse = [[d.times(scale), b.times(scale)], [c.times(scale), a.times(scale)]];
        let mut matrix = self.matrix.map(|row| row.as_chunks_mut::<W>().0);
        for part in 0..S::PARTS {
            // At a point that was met, each row of the matrix takes the first residuals to zero.
            // So their ratio there leads from a left entry to a right one.
            let divisor = Lanes::load(simd, &second[1], part);
            let (0, Some(reciprocal)) = (divisor.zeros(), arith.invert(divisor)) else {
                return false;
            };
            let ratio = arith.mul(Lanes::load(simd, &first[1], part), reciprocal);
            let column = load(simd, &rows, LEFT_ENTRY * S::PARTS + part);
            for (row, weights) in matrix.iter_mut().zip(inverse) {
                let left = combine(column, weights);
                left.store(&mut row[0], part);
                arith.mul(left, ratio).store(&mut row[1], part);
            }
        }
        true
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
        if (register + 1) * S::LANES <= point + 2 && register < LEFT_ENTRY * S::PARTS {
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
