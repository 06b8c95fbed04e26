//! Products of higher degree than the field has points for.
//!
//! Past the field, each run of 2^m coefficients is a *digit* of the polynomial in powers of
//! y = s_m. The product of two digits is low + y·high. On the field y is 0 and y′ is 1, so there the
//! product equals low, and its derivative equals low′ + high. The digits are therefore multiplied
//! as in the schoolbook, each as its values and slopes on the field.

use gf2m::raw::{LANES, LOG_LANES, Line, take};

use super::Domain;
use crate::{
    scratch::pad,
    units::{Coefficients, Coset, Values},
};

/// [`Domain::digit_product`] takes a product for each pair of digits. From this many in the shorter
/// factor, transforms in an extension field are quicker. Below, it wins `poly/gf8/multiply/255`.
pub const MANY_DIGITS: usize = 1024;

impl Domain {
    /// The lines of the fewest whole digits that hold `len` coefficients.
    pub fn digit_lines(&self, len: usize) -> usize {
        self.ops().lines_for(len.next_multiple_of(1 << self.field.bits()))
    }

    /// The scratch lines of [`Domain::digit_product`], for factors of these many coefficients.
    pub fn digit_product_scratch(&self, a_len: usize, b_len: usize) -> usize {
        let spread = a_len.div_ceil(1 << self.field.bits()) * self.digit_lines(1);
        let product = self.digit_lines(a_len) + self.digit_lines(b_len);
        // Values and slopes of the product and of each factor. Then the derivative of low.
        2 * product + (2 * spread + 2 * self.digit_lines(b_len)).max(product)
    }

    /// The product of nonzero polynomials of any degrees, in lines that are split off `scratch`. It is
    /// quicker if `a` is the shorter.
    pub fn digit_product<'s>(
        &self,
        a: &[Line],
        b: &[Line],
        scratch: &mut &'s mut [Line],
    ) -> &'s mut Coefficients {
        let (ops, bits, unit) = (self.ops(), self.field.bits(), self.digit_lines(1));
        let (a_len, b_len) = (ops.trimmed_len(a), ops.trimmed_len(b));
        debug_assert!(a_len > 0 && b_len > 0);
        debug_assert!(scratch.len() >= self.digit_product_scratch(a_len, b_len));
        let (digits, b_lines) = (a_len.div_ceil(1 << bits), self.digit_lines(b_len));
        let low = Values::take(scratch, self.digit_lines(a_len) + b_lines);
        let mut scratch = &mut **scratch;
        let high = Values::take(&mut scratch, low.len());

        let mut rest = &mut *scratch;
        let (a_room, b_room) = (take(&mut rest, 2 * digits * unit), take(&mut rest, 2 * b_lines));
        // In a field of fewer than 64 elements, each digit of a gets a block, along which its
        // values repeat. Those of b stay packed.
        self.spread_digits(&mut a_room[..digits * unit], a);
        pad(&mut b_room[..b_lines], b);
        let (a_values, a_slopes) = self.digit_jets(a_room, bits.max(LOG_LANES));
        let (b_values, b_slopes) = self.digit_jets(b_room, bits);

        low.fill(Line::ZERO);
        high.fill(Line::ZERO);
        // Horner's rule over the places of a digit within a block.
        let places = (LANES >> bits).max(1);
        for place in (0..places.min(digits)).rev() {
            for digit in (place..digits).step_by(places) {
                let (own, first) = (digit * unit..(digit + 1) * unit, digit / places * unit);
                ops.add_product(&mut low[first..], b_values, &a_values[own.clone()]);
                ops.add_product(&mut high[first..], b_slopes, &a_values[own.clone()]);
                ops.add_product(&mut high[first..], b_values, &a_slopes[own]);
            }
            if place > 0 {
                self.times_y(low);
                self.times_y(high);
            }
        }

        let field = Coset { dimension: bits, shift: 0 };
        let (low, high) = (self.ifft(low, field), self.ifft(high, field));
        let derivative = low.copy_in(&mut scratch);
        self.differentiate_each(derivative, bits);
        ops.add(high, derivative);
        self.times_y(high);
        ops.add(low, high);
        low
    }

    /// Copies each digit to the start of its own lines.
    fn spread_digits(&self, target: &mut [Line], source: &[Line]) {
        let (size, planes) = (1 << self.field.bits(), self.ops().planes());
        if size >= LANES {
            return pad(target, source);
        }
        for (index, line) in target.iter_mut().enumerate() {
            let (first, plane) = (index / planes * size, index % planes);
            let digit = &source[first / LANES * planes + plane].0[first % LANES..][..size];
            *line = Line::ZERO;
            line.0[..size].copy_from_slice(digit);
        }
    }

    /// From the digits in the first half of `room`, 2^`dimension` apart, to their values and slopes.
    fn digit_jets<'a>(&self, room: &'a mut [Line], dimension: u32) -> (&'a Values, &'a Values) {
        let room = Coefficients::of_mut(room);
        let (digits, derivatives) = room.halves_mut();
        self.differentiate_each(derivatives.copy_from(digits), self.field.bits());
        self.fft(room, Coset { dimension, shift: 0 }).halves()
    }

    /// Moves each digit up one place. The last is dropped.
    fn times_y(&self, data: &mut [Line]) {
        let (size, unit) = (1 << self.field.bits(), self.digit_lines(1));
        for index in (0..data.len()).rev() {
            let below = index.checked_sub(unit).map_or(Line::ZERO, |below| data[below]);
            let both = [below.0, data[index].0];
            data[index].0.copy_from_slice(&both.as_flattened()[LANES - size.min(LANES)..][..LANES]);
        }
    }
}
