//! The roots of a short polynomial, by Berlekamp's trace algorithm, in O(m·d²) for degree d.
//!
//! The trace Tr(y) = y + y² + y⁴ + … is 0 for half of the field and 1 for the rest. So a GCD with
//! Tr(β·x) splits the roots in two, and the m choices β = α^k tell any two apart. The powers
//! x^(2^j) are reduced once, modulo the whole polynomial, and serve every β and every factor.
//!
//! Coefficients go from the constant term up, and a monic polynomial leaves out its leading 1.
//! `hgcd::roots` searches the whole field at these degrees, which loses `bch/decode/13-8`.

use alloc::{vec, vec::Vec};
use core::{mem::swap, ops::Range};

use crate::logarithms::{Log, Logarithms, Value};

pub(crate) struct RootFinder {
    pub field: Logarithms,
    /// For each c, a root of y² + y = c other than 0 and 1, or else zero.
    quadratic_roots: Vec<Value>,
}

impl RootFinder {
    pub fn new(field: Logarithms) -> RootFinder {
        let mut quadratic_roots = vec![0; 1 << field.bits];
        for y in 1..field.order {
            quadratic_roots[usize::from(field.value(2 * y) ^ field.value(y))] = field.value(y);
        }
        RootFinder { field, quadratic_roots }
    }

    /// Replaces the coefficients of a monic polynomial with its roots. Fails unless it has as many
    /// distinct ones as its degree. It may also fail if zero is among them.
    pub fn solve(&self, poly: &mut [Value]) -> Option<()> {
        let (field, degree) = (&self.field, poly.len());
        if degree <= 2 {
            return self.solve_by_formula(poly);
        }
        let mut logs = vec![0; (field.bits + 1 + degree / 2) * degree];
        let mut values = vec![0; 3 * degree + 2];
        let (powers, logs) = logs.split_at_mut(field.bits * degree);
        self.repeated_squares(poly, powers, logs, &mut values)?;

        // Each factor takes the place of the coefficients that it came from.
        let mut unsolved: Vec<Range<usize>> = Vec::with_capacity(degree);
        unsolved.push(0..degree);
        let (trace, values) = values.split_at_mut(degree);
        for mut beta in 0..field.bits as Log {
            trace.fill(0);
            for power in powers.chunks_exact(degree) {
                field.add_scaled(trace, power, beta);
                beta = field.times(beta, beta);
            }
            for index in (0..unsolved.len()).rev() {
                let Range { start, end } = unsolved.swap_remove(index);
                let middle = start + self.split(&mut poly[start..end], trace, logs, values);
                for factor in [start..middle, middle..end] {
                    match factor.len() {
                        ..=2 => self.solve_by_formula(&mut poly[factor])?,
                        _ => unsolved.push(factor),
                    }
                }
            }
            if unsolved.is_empty() {
                return Some(());
            }
        }
        unreachable!("distinct elements differ in one of the traces")
    }

    /// [`RootFinder::solve`] up to degree 2.
    fn solve_by_formula(&self, poly: &mut [Value]) -> Option<()> {
        let field = &self.field;
        if let [constant, linear] = poly {
            // With x = b·y, x² + b·x + c becomes y² + y = c/b².
            let b = field.log(Some(*linear).filter(|&b| b != 0)?);
            let c = field.value(field.over(field.log(*constant), field.times(b, b)));
            let y = Some(self.quadratic_roots[usize::from(c)]).filter(|&y| y != 0)?;
            *constant = field.value(b + field.log(y));
            *linear ^= *constant;
        }
        Some(())
    }

    /// Sets `powers` to x^(2^j) modulo `poly`, for each j < m. Fails unless the next is x, which
    /// says that `poly` is a product of distinct linear factors.
    fn repeated_squares(
        &self,
        poly: &[Value],
        powers: &mut [Log],
        logs: &mut [Log],
        values: &mut [Value],
    ) -> Option<()> {
        let (field, degree) = (&self.field, poly.len());
        let (modulus, high_squares) = logs.split_at_mut(degree);
        let modulus = field.logs_of(poly, modulus);

        // The even powers from x^d on. A window slides down over them, which multiplies it by x.
        values[degree..2 * degree].copy_from_slice(poly);
        for excess in 0..degree - 1 {
            let (window, leading) = values[degree - excess - 1..].split_at_mut(degree);
            if (degree + excess).is_multiple_of(2) {
                let row = &mut high_squares[excess / 2 * degree..];
                field.logs_of(&window[1..], row);
                row[degree - 1] = field.log(leading[0]);
            }
            field.add_scaled(window, modulus, field.log(leading[0]));
        }

        let square = &mut values[..degree];
        square.fill(0);
        square[1] = 1;
        for j in 0..field.bits {
            let power = field.logs_of(square, &mut powers[j * degree..]);
            let (low, high) = power.split_at(degree.div_ceil(2));
            square.fill(0);
            for (i, &term) in low.iter().enumerate() {
                square[2 * i] = field.value(2 * term);
            }
            for (&term, row) in high.iter().zip(high_squares.chunks_exact(degree)) {
                if term < field.order {
                    field.add_scaled(square, row, field.times(term, term));
                }
            }
        }
        square[1] ^= 1;
        square.iter().all(|&term| term == 0).then_some(())
    }

    /// Replaces a monic `factor` with its GCD with `trace`, and then its quotient by that. Returns
    /// the degree of the GCD.
    fn split(
        &self,
        factor: &mut [Value],
        trace: &[Value],
        logs: &mut [Log],
        values: &mut [Value],
    ) -> usize {
        let (field, degree) = (&self.field, factor.len());
        let (mut earlier, mut later) = values.split_at_mut(trace.len() + 1);
        earlier[..trace.len()].copy_from_slice(trace);
        later[..degree].copy_from_slice(factor);
        later[degree] = 1;
        let (mut earlier_len, mut later_len) = (trace.len(), degree + 1);
        let gcd = loop {
            let divisor = field.logs_of(&later[..later_len], logs);
            self.divide(&mut earlier[..earlier_len], divisor);
            let Some(last) = earlier[..later_len - 1].iter().rposition(|&term| term != 0) else {
                break divisor;
            };
            (earlier_len, later_len) = (later_len, last + 1);
            swap(&mut earlier, &mut later);
        };

        let gcd_degree = gcd.len() - 1;
        earlier[..degree].copy_from_slice(factor);
        earlier[degree] = 1;
        self.divide(&mut earlier[..=degree], gcd);
        factor.copy_from_slice(&earlier[..degree]);
        for (term, &log) in factor.iter_mut().zip(&gcd[..gcd_degree]) {
            *term = field.value(field.over(log, gcd[gcd_degree]));
        }
        gcd_degree
    }

    /// Leaves the remainder, and above it the quotient by the monic multiple of `divisor`. Both
    /// operands include their leading terms.
    fn divide(&self, dividend: &mut [Value], divisor: &[Log]) {
        let (field, degree) = (&self.field, divisor.len() - 1);
        for top in (degree..dividend.len()).rev() {
            let factor = field.over(field.log(dividend[top]), divisor[degree]);
            field.add_scaled(&mut dividend[top - degree..top], divisor, factor);
        }
    }
}
