//! The plain method, on the 128 points of V_7.
//!
//! The residuals are values, a point in each lane. The matrix that takes the old rows to the new is
//! kept as coefficients, where multiplying by x is two shuffles and needs no product.

use alloc::vec::Vec;

use gf2m::raw::{Arith, Kernel, LANES, Lanes, Line, Simd, Single, get, zeroed};
use lch_basis::raw::{Domain, PointIndex, Subspace};

use super::progress::{Progress, Residuals};

/// The points of a base case.
pub(super) const BASE_SPACE: Subspace = Subspace { dimension: 7 };
pub(super) const POINTS: usize = 1 << BASE_SPACE.dimension;
const BLOCKS: usize = POINTS / LANES;

/// A first row this many degrees behind the second has all but surely stopped for good.
const STALL_DEGREES: usize = 4;

/// For each even i below 64, the values of 1 / (x + ω_i) on V_7, with 0 at the pole.
pub(super) fn reciprocal_table(domain: &Domain) -> Vec<Line> {
    let (ops, lines) = (domain.ops(), BASE_SPACE.lines(domain.ops()));
    let mut reciprocals = domain.ramp()[..lines].to_vec();
    ops.set(&mut reciprocals, 0, 1);
    ops.invert(&mut reciprocals, POINTS, &mut zeroed(lines));
    ops.set(&mut reciprocals, 0, 0);
    let mut table = Vec::with_capacity(LANES / 2 * lines);
    for pole in (0..LANES).step_by(2) {
        let translate = |line: &Line| Line(core::array::from_fn(|lane| line.0[lane ^ pole]));
        table.extend(reciprocals.iter().map(translate));
    }
    table
}

/// Meets the points from `skipped` on, which is even. `None` is an imbalance that is no stall.
pub(super) struct BaseCase<'a> {
    pub domain: &'a Domain,
    /// From [`reciprocal_table`].
    pub reciprocals: &'a [Line],
    pub skipped: usize,
    pub residuals: Residuals<'a>,
    /// Receives each row's two entries, as a block of coefficients each. That leaves out the
    /// leading term of a diagonal entry of degree 64.
    pub matrix: [&'a mut [Line]; 2],
}

impl Kernel for BaseCase<'_> {
    type Output = Option<Progress>;

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) -> Option<Progress> {
        let Residuals { first, second } = self.residuals;
        let mut residuals = ResidualBlocks::<S, W, A> {
            arith,
            domain: self.domain,
            reciprocals: self.reciprocals.as_chunks::<W>().0.as_chunks().0,
            rows: [blocks(first), blocks(second)],
            simd: arith.simd(),
        };
        let mut matrix = Rows::identity(arith, self.domain);
        let mut point = self.skipped;
        while point < POINTS && matrix.degrees[1] < matrix.degrees[0] + STALL_DEGREES {
            // Balanced rows have met an even number of points.
            let balanced = matrix.degrees[0] == matrix.degrees[1];
            if balanced && let Some(multiples) = residuals.regular_pair(point) {
                residuals.meet_pair(point, multiples);
                matrix.step(0, multiples[0], point);
                matrix.step(1, multiples[1], point + 1);
                point += 2;
            } else {
                let lower_rank = usize::from(matrix.degrees[0] > matrix.degrees[1]);
                let (pivot, multiple) = residuals.meet_one(point, lower_rank);
                matrix.step(pivot, multiple, point);
                point += 1;
            }
        }
        let progress = match matrix.degrees[0].cmp(&matrix.degrees[1]) {
            core::cmp::Ordering::Less => Progress::Stalled { points_left: POINTS - point },
            core::cmp::Ordering::Equal => Progress::Balanced,
            core::cmp::Ordering::Greater => return None,
        };
        matrix.clear_corner();
        for (target, row) in self.matrix.into_iter().zip(&matrix.entries) {
            target.copy_from_slice(row.as_flattened());
        }
        Some(progress)
    }
}

#[inline(always)]
fn blocks<const W: usize>(lines: &mut [Line]) -> &mut [[Line; W]; BLOCKS] {
    lines.as_chunks_mut().0.try_into().expect("a base case has two blocks of points")
}

struct ResidualBlocks<'a, S, const W: usize, A> {
    arith: A,
    simd: S,
    domain: &'a Domain,
    reciprocals: &'a [[[Line; W]; BLOCKS]],
    rows: [&'a mut [[Line; W]; BLOCKS]; 2],
}

impl<S: Simd, const W: usize, A: Arith<S, W>> ResidualBlocks<'_, S, W, A> {
    #[inline(always)]
    fn at(&self, row: usize, point: usize) -> Single<S, W, A> {
        Single::load(self.arith, &self.rows[row][..], point)
    }

    /// The multiples of the pivots at an even `point` and the next, if the first row and then the
    /// second are the pivots. Neither multiple waits for the other.
    #[inline(always)]
    fn regular_pair(&self, point: usize) -> Option<[Single<S, W, A>; 2]> {
        let (first, first_next) = (self.at(0, point), self.at(0, point + 1));
        let (second, second_next) = (self.at(1, point), self.at(1, point + 1));
        let determinant = first.times(second_next).plus(second.times(first_next));
        if get(&self.rows[0][..], point) == 0 || determinant.value() == 0 {
            return None;
        }
        let next_multiple = determinant.inverse().times(first.times(first_next));
        Some([first.inverse().times(second), next_multiple])
    }

    /// Two steps, whose points a and b differ by 1. Dividing both rows by x + a keeps their ratio,
    /// and (x + b) / (x + a) = 1 + 1 / (x + a), so one product of vectors does for both.
    #[inline(always)]
    fn meet_pair(&mut self, point: usize, multiples: [Single<S, W, A>; 2]) {
        let (arith, simd) = (self.arith, self.simd);
        let factors = [multiples[0].factor(), multiples[1].factor()];
        let reciprocals = &self.reciprocals[point % LANES / 2];
        let [firsts, seconds] = &mut self.rows;
        for register in (point + 2) / S::LANES..POINTS / S::LANES {
            let first = Lanes::load_at(simd, &firsts[..], register);
            let second = Lanes::load_at(simd, &seconds[..], register);
            let second = second ^ multiples[0].scale(first, &factors[0]);
            let reciprocal =
                Lanes::load_at(simd, reciprocals, register ^ (point / LANES * S::PARTS));
            let quotient = times_small(arith, second, reciprocal);
            (first ^ multiples[1].scale(quotient, &factors[1])).store_at(&mut firsts[..], register);
            (second ^ quotient).store_at(&mut seconds[..], register);
        }
    }

    /// One step in any circumstances. Returns the pivot, and its multiple that the other row gains.
    #[inline(always)]
    fn meet_one(&mut self, point: usize, lower_rank: usize) -> (usize, Single<S, W, A>) {
        let (arith, simd) = (self.arith, self.simd);
        // The rows never both vanish at a point that is still to be met.
        let pivot = lower_rank ^ usize::from(get(&self.rows[lower_rank][..], point) == 0);
        let multiple = self.at(pivot, point).inverse().times(self.at(1 - pivot, point));
        let factor = multiple.factor();
        let root = Lanes::splat(simd, self.domain.point(point as PointIndex));
        for register in (point + 1) / S::LANES..POINTS / S::LANES {
            let old = Lanes::load_at(simd, &self.rows[pivot][..], register);
            let other = Lanes::load_at(simd, &self.rows[1 - pivot][..], register);
            let x = Lanes::load_at(simd, self.domain.ramp().as_chunks().0, register);
            (other ^ multiple.scale(old, &factor))
                .store_at(&mut self.rows[1 - pivot][..], register);
            times_small(arith, old, x ^ root).store_at(&mut self.rows[pivot][..], register);
        }
        (pivot, multiple)
    }
}

/// The product with points of V_7, or with their inverses. In a tower those lie in the byte field.
#[inline(always)]
fn times_small<S: Simd, const W: usize, A: Arith<S, W>>(
    arith: A,
    x: Lanes<S, W>,
    small: Lanes<S, W>,
) -> Lanes<S, W> {
    if A::TOWER { arith.mul_narrow(x, small.planes[0], 0) } else { arith.mul(x, small) }
}

/// The matrix that takes the rows at the start to the present ones. Its diagonal stays monic.
struct Rows<'a, S: Simd, const W: usize, A> {
    arith: A,
    domain: &'a Domain,
    /// The coefficients below degree 64. A row that passes that degree is lost, but it has the
    /// higher rank from then on, and so is never added to the other.
    entries: [[[Line; W]; 2]; 2],
    /// Those of the diagonal entries. No entry's degree exceeds its row's.
    degrees: [usize; 2],
    /// The coefficient of x^`degrees[1]` in the lower left entry.
    corner: Single<S, W, A>,
}

impl<'a, S: Simd, const W: usize, A: Arith<S, W>> Rows<'a, S, W, A> {
    #[inline(always)]
    fn identity(arith: A, domain: &'a Domain) -> Self {
        let mut entries = [[[Line::ZERO; W]; 2]; 2];
        let corner = Single::load(arith, &entries[1], 0);
        (entries[0][0][0].0[0], entries[1][1][0].0[0]) = (1, 1);
        Rows { arith, domain, entries, degrees: [0; 2], corner }
    }

    /// Adds `multiple` times the pivot to the other row, and multiplies the pivot by x + ω_`point`.
    #[inline(always)]
    fn step(&mut self, pivot: usize, multiple: Single<S, W, A>, point: usize) {
        let (arith, simd) = (self.arith, self.arith.simd());
        if pivot == 0 && self.degrees[0] == self.degrees[1] {
            self.corner = self.corner.plus(multiple);
        }
        self.degrees[pivot] += 1;
        let (factor, root) =
            (multiple.factor(), arith.factor(self.domain.point(point as PointIndex)));
        for column in 0..2 {
            let old = [self.entries[pivot][column]];
            for part in 0..S::PARTS {
                if part * S::LANES > self.degrees[pivot] {
                    break;
                }
                let x = Lanes::load(simd, &old[0], part);
                let other = &mut self.entries[1 - pivot][column];
                (Lanes::load(simd, other, part) ^ multiple.scale(x, &factor)).store(other, part);
                let product = self.domain.times_x(arith, &old, part) ^ arith.scale(x, &root);
                product.store(&mut self.entries[pivot][column], part);
            }
        }
    }

    /// Lowers the degree of the lower left entry, so that a balanced matrix is x^h times the
    /// identity plus lower terms. So then is a product of such matrices.
    #[inline(always)]
    fn clear_corner(&mut self) {
        let (simd, factor) = (self.arith.simd(), self.corner.factor());
        let [first, second] = &mut self.entries;
        for (first, second) in first.iter().zip(second) {
            for part in 0..S::PARTS {
                let multiple = self.corner.scale(Lanes::load(simd, first, part), &factor);
                (Lanes::load(simd, second, part) ^ multiple).store(second, part);
            }
        }
    }
}
