//! The high half of a product, and the product of linear factors.

use gf2m::raw::{Arith, Kernel, LANES, Lanes, Line, Simd, Working, get};

use super::Domain;
use crate::{
    scratch::pad,
    units::{Coefficients, Values},
};

/// A polynomial's values and its derivative's, on the same V_k.
#[derive(Clone, Copy, Debug)]
pub struct Jet<'a> {
    values: &'a Values,
    slopes: &'a Values,
}

impl<'a> Jet<'a> {
    /// The lines of the jet of a polynomial of `lines`.
    pub const fn lines_for(lines: usize) -> usize {
        2 * lines
    }

    /// Views what [`Domain::jet`] wrote.
    pub fn new(lines: &'a [Line]) -> Self {
        let (values, slopes) = Values::of(lines).halves();
        Jet { values, slopes }
    }

    /// The polynomial's values.
    pub fn values(self) -> &'a Values {
        self.values
    }
}

impl Domain {
    /// Sets `values`, a power of two long, to those of any `polynomial` at the first points.
    pub fn evaluate_into(&self, polynomial: &Coefficients, values: &mut Values) {
        // Modulo s_k, a polynomial is its first 2^k coefficients. A shorter one is repeated, which
        // is all that the layers above its length would do.
        let lines = polynomial.len().next_power_of_two().clamp(self.ops().planes(), values.len());
        values.chunks_mut(lines).for_each(|part| pad(part, polynomial));
        let coset = self.subspace_of(&values[..lines]).shifted(0);
        self.fft(Coefficients::of_mut(values), coset);
    }

    /// Fills `room` with the [`Jet`] of `polynomial` + `top`·σ_k, on the V_k that it has room for.
    /// σ_k is s_k scaled to have the derivative 1. Coefficients from the 2^k-th on are left out.
    pub fn jet<'a>(&self, polynomial: &[Line], top: Working, room: &'a mut [Line]) -> Jet<'a> {
        let (copy, derivative) = Coefficients::of_mut(room).halves_mut();
        pad(copy, polynomial);
        self.differentiate(derivative.copy_from(copy));
        self.add_constant(derivative, top);
        Jet { values: self.evaluate(copy), slopes: self.evaluate(derivative) }
    }

    /// Replaces the 2^k coefficients of `data` with the quotient of its product with `factor` by
    /// σ_k. `factor` is on V_k, and `scratch` is at least as long as `data`.
    ///
    /// The product is low + σ_k·high. On V_k, where σ_k is zero, it equals low, and its derivative
    /// equals low′ + high. So V_k is enough, even where it is the whole field.
    pub fn high_product(&self, data: &mut Coefficients, factor: Jet<'_>, mut scratch: &mut [Line]) {
        debug_assert!(factor.values.len() == data.len() && scratch.len() >= data.len());
        let (ops, values) = (self.ops(), self.evaluate(data.copy_in(&mut scratch)));
        self.differentiate(data);
        let slopes = self.evaluate(data);
        ops.multiply(slopes, factor.values);
        ops.add_product(slopes, values, factor.slopes);
        let derivative = self.interpolate(slopes);
        ops.multiply(values, factor.values);
        let low = self.interpolate(values);
        self.differentiate(low);
        ops.add(derivative, low);
    }

    /// The scratch lines of [`Domain::vanishing`]: those of a second factor, and less than as many
    /// again for all the levels below it.
    pub const fn vanishing_scratch(value_lines: usize) -> usize {
        2 * value_lines
    }

    /// Sets `values` to those of the product of x + a over the first `count` elements a of
    /// `roots`. It must be a power of two long, with at least `count` points.
    pub fn vanishing(
        &self,
        roots: &[Line],
        count: usize,
        values: &mut Values,
        mut scratch: &mut [Line],
    ) {
        let ops = self.ops();
        let least_lines = self.transform_lines(count);
        debug_assert!(values.len().is_power_of_two() && values.len() >= least_lines);
        debug_assert!(scratch.len() >= Domain::vanishing_scratch(least_lines));
        if least_lines < values.len() {
            self.vanishing(roots, count, values.front_mut(least_lines), scratch);
            let product = Coefficients::take(&mut scratch, 2 * least_lines);
            let (low, high) = product.halves_mut();
            self.interpolate(Values::of_mut(low).copy_from(values.front(least_lines)));
            high.fill(Line::ZERO);
            let leading = self.leading_term(self.subspace_of(low), count);
            leading.restore(product, 0);
            let product_lines = if leading.is_zero() { least_lines } else { 2 * least_lines };
            self.evaluate_span(product.front(product_lines), values, 0);
        } else if count <= LANES {
            values.copy_from_slice(&self.ramp[..least_lines]);
            ops.scale(values, self.vectors[0]);
            ops.run(Vanishing { roots, count, values });
        } else {
            let (left, right) = roots.split_at(least_lines / 2);
            let half = ops.elements_in(left);
            self.vanishing(left, half, values, scratch);
            let other = Values::take(&mut scratch, least_lines);
            self.vanishing(right, count - half, other, scratch);
            ops.multiply(values, other);
        }
    }
}

/// From a block of points to [`Domain::vanishing`] there. It wins `ntl/gf16/evaluate/4096` over a
/// call for each factor.
struct Vanishing<'a> {
    roots: &'a [Line],
    count: usize,
    values: &'a mut [Line],
}

impl Kernel for Vanishing<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        let (simd, block) = (arith.simd(), &mut self.values.as_chunks_mut().0[0]);
        for part in 0..S::PARTS {
            let (points, mut product) = (Lanes::load(simd, block, part), Lanes::splat(simd, 1));
            for index in 0..self.count {
                let root = get::<W>(self.roots.as_chunks().0, index);
                product = arith.mul(product, points ^ Lanes::splat(simd, root));
            }
            product.store(block, part);
        }
    }
}
