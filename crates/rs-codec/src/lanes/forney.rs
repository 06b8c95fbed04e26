//! Step 4: the values of errors and erasures.
//!
//! With e_i those values, Σ s_j / x^(j+1) begins like Σ e_i·u_i / (x + a_i), which is Ω / Ψ for
//! some Ω. So Ω is the polynomial part of Ψ·Σ s_j / x^(j+1), and e_i = Ω(a_i) / (u_i·Ψ′(a_i)).

use gf2m::raw::{Arith, FieldOps, Kernel, LANES, Lanes, Line, Simd};

use super::{
    key_equation::Locators,
    rows::{Mask, Row, add_dot_product, constant_row, take_rows},
};

/// The rows that [`errata_values`] works in.
pub(super) fn scratch_rows(parity_len: usize) -> usize {
    parity_len + 1
}

/// The value at each root, in the place of its point. It uses the multipliers up.
pub(super) fn errata_values<'a, const W: usize>(
    ops: &FieldOps,
    sums: &[Row<W>],
    locators: &Locators<'_, W>,
    points: &'a mut [Row<W>],
    multipliers: &mut [Row<W>],
    mut scratch: &mut [Line],
) -> &'a mut [Line] {
    let degree = locators.coefficients.len() - 1;
    let evaluator = take_rows::<W>(&mut scratch, degree.next_multiple_of(2));
    for (j, term) in evaluator.iter_mut().enumerate() {
        *term = constant_row(0);
        add_dot_product(ops, term, &locators.coefficients[j + 1..], sums);
    }

    let (numerators, denominators) = (points, multipliers);
    ops.run(Fractions {
        evaluator: evaluator.as_flattened(),
        locator: locators.coefficients.as_flattened(),
        points: numerators.as_flattened_mut(),
        multipliers: denominators.as_flattened_mut(),
    });
    // The denominators of a lane are inverted together, so its unused ones must not be zero.
    for (index, row) in (0..=u8::MAX).zip(&mut *denominators) {
        Mask::from_fn(|lane| locators.degrees[lane] <= index).copy(&constant_row::<W>(1), row);
    }
    ops.invert(denominators.as_flattened_mut(), degree * LANES, evaluator.as_flattened_mut());
    ops.multiply(numerators.as_flattened_mut(), denominators.as_flattened());
    numerators.as_flattened_mut()
}

/// Replaces each point a with Ω(a), and its multiplier u with u·Ψ′(a).
///
/// Ψ′ is a polynomial in a², and so are the even and the odd half of Ω. Horner's rule runs on all
/// three together, so that they share the work on that factor and hide each other's latency.
struct Fractions<'a> {
    /// An even number of coefficients.
    evaluator: &'a [Line],
    locator: &'a [Line],
    points: &'a mut [Line],
    multipliers: &'a mut [Line],
}

impl Kernel for Fractions<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        let simd = arith.simd();
        let evaluator = self.evaluator.as_chunks::<W>().0.as_chunks::<2>().0;
        let locator = self.locator.as_chunks::<W>().0.as_chunks::<2>().0;
        let Some((top, lower)) = evaluator.split_last() else { return };
        let points = self.points.as_chunks_mut::<W>().0;
        for (points, multipliers) in points.iter_mut().zip(self.multipliers.as_chunks_mut().0) {
            for part in 0..S::PARTS {
                let point = Lanes::load(simd, points, part);
                let square = arith.mul(point, point);
                let mut even = Lanes::load(simd, &top[0], part);
                let mut odd = Lanes::load(simd, &top[1], part);
                let mut slope = Lanes::load(simd, &locator[lower.len()][1], part);
                for (pair, locator) in lower.iter().zip(locator).rev() {
                    even = arith.mul(even, square) ^ Lanes::load(simd, &pair[0], part);
                    odd = arith.mul(odd, square) ^ Lanes::load(simd, &pair[1], part);
                    slope = arith.mul(slope, square) ^ Lanes::load(simd, &locator[1], part);
                }
                (even ^ arith.mul(odd, point)).store(points, part);
                arith.mul(slope, Lanes::load(simd, multipliers, part)).store(multipliers, part);
            }
        }
    }
}
