//! Products: by x, by a subspace polynomial, of two polynomials, and of linear factors.

use alloc::vec::Vec;

use gf2m::raw::{Arith, Kernel, LANES, LOG_LANES, Lanes, Line, Simd, get, zeroed};

use super::Domain;
use crate::units::{Coefficients, Values};

/// A polynomial's values and its derivative's, on the same V_k.
#[derive(Clone, Copy, Debug)]
pub struct Jet<'a> {
    values: &'a Values,
    slopes: &'a Values,
}

impl<'a> Jet<'a> {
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
    pub(super) fn carry_blocks(&self) -> Vec<Line> {
        if self.cantor {
            return Vec::new();
        }
        let (ops, bits) = (self.ops(), self.field.bits());
        let mut products = [0; 33];
        products[0] = 1;
        for j in 0..bits {
            products[j as usize + 1] = ops.mul(products[j as usize], self.carry(j));
        }
        let mut blocks = zeroed(ops.planes());
        for lane in 1..LANES {
            ops.set(&mut blocks, lane, products[lane.trailing_zeros() as usize]);
        }
        blocks = blocks.repeat(bits.saturating_sub(LOG_LANES) as usize + 1);
        for (block, &product) in
            blocks.chunks_mut(ops.planes()).zip(&products[LOG_LANES as usize..])
        {
            ops.set(block, 0, product);
        }
        blocks
    }

    /// Register `index` of X̄_1 times `source`, within a kernel.
    ///
    /// X̄_1·X̄_i carries like i + 1, with s̄_j² = s̄_j + c_j·s̄_(j+1) leaving a term behind at each
    /// step. So coefficient i of the product is the sum of coefficients i − 1 and i | (i − 1),
    /// times the c_j for all j below the lowest set bit of i.
    #[inline(always)]
    pub fn times_x<S: Simd, const W: usize, A: Arith<S, W>>(
        &self,
        arith: A,
        source: &[[Line; W]],
        index: usize,
    ) -> Lanes<S, W> {
        let simd = arith.simd();
        gf2m::operation!(simd, {
            let mut carry = Lanes::zero(simd);
            if index > 0 {
                carry = Lanes::load_at(simd, source, index - 1);
                let ahead = index | (index - 1);
                if ahead < source.len() * S::PARTS {
                    carry = carry ^ Lanes::load_at(simd, source, ahead);
                }
            }
            let sums = Lanes::load_at(simd, source, index).neighbours(carry);
            if self.cantor {
                return sums;
            }
            let zeros = (index / S::PARTS).max(1).trailing_zeros() as usize;
            arith.mul(sums, Lanes::load(simd, &self.carries.as_chunks().0[zeros], index % S::PARTS))
        })
    }

    /// Multiplies 2^(j+1) coefficients by s̄_j, leaving coefficient i + 2^j of the product at i.
    pub fn times_subspace(&self, data: &mut Coefficients) {
        let (low, high) = data.halves_mut();
        self.ops().add(low, high);
        self.ops().scale(high, self.carry(self.log_len(low)));
    }

    /// The inverse of [`Domain::times_subspace`].
    pub fn over_subspace(&self, data: &mut Coefficients) {
        let (low, high) = data.halves_mut();
        self.ops().scale(high, self.ops().inv(self.carry(self.log_len(low))));
        self.ops().add(low, high);
    }

    /// Turns the polynomial in the first half of `room` into a [`Jet`] that fills it.
    pub fn jet<'a>(&self, room: &'a mut Coefficients) -> Jet<'a> {
        let (polynomial, derivative) = room.halves_mut();
        self.differentiate(derivative.copy_from(polynomial));
        Jet { values: self.evaluate(polynomial), slopes: self.evaluate(derivative) }
    }

    /// The [`Jet`] of a polynomial, in lines that are split off a scratch buffer.
    pub fn jet_in<'a>(&self, polynomial: &Coefficients, scratch: &mut &'a mut [Line]) -> Jet<'a> {
        let room = Coefficients::take(scratch, 2 * polynomial.len());
        room.front_mut(polynomial.len()).copy_from(polynomial);
        self.jet(room)
    }

    /// Replaces the 2^k coefficients of `data` with the quotient of its product with `factor` by
    /// σ_k, which is s_k scaled to have the derivative 1. `scratch` must be as long as `data`.
    ///
    /// The product is low + σ_k·high. On V_k, where σ_k is zero, it equals low, and its derivative
    /// equals low′ + high. So V_k is enough, even where it is the whole field.
    pub fn high_product(&self, data: &mut Coefficients, factor: Jet<'_>, mut scratch: &mut [Line]) {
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

    /// Sets `values` to those of the product of x + a over the first `count` elements a of
    /// `roots`. It must be a power of two long, with at least `count` points, and `scratch` twice
    /// as long.
    pub fn vanishing(
        &self,
        roots: &[Line],
        count: usize,
        values: &mut Values,
        mut scratch: &mut [Line],
    ) {
        let ops = self.ops();
        let least_lines = self.transform_lines(count);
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
            ops.run(Vanishing { domain: self, roots, count, values });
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

/// [`Domain::vanishing`] on one block, a factor at a time.
struct Vanishing<'a> {
    domain: &'a Domain,
    roots: &'a [Line],
    count: usize,
    values: &'a mut [Line],
}

impl Kernel for Vanishing<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        let (simd, roots) = (arith.simd(), self.roots.as_chunks::<W>().0);
        let first_vector = arith.factor(self.domain.vectors[0]);
        for part in 0..S::PARTS {
            let ramp = Lanes::load_at(simd, self.domain.ramp.as_chunks().0, part);
            let points = arith.scale(ramp, &first_vector);
            let mut product = Lanes::splat(simd, 1);
            for index in 0..self.count {
                product = arith.mul(product, points ^ Lanes::splat(simd, get(roots, index)));
            }
            product.store_at(self.values.as_chunks_mut().0, part);
        }
    }
}
