//! The [steps of a short word](super::word), without vectors or a workspace.
//!
//! The shortest words take fewer instructions in all than a few kernels take to start. Here the
//! products with a matrix are [looked up](super::lookup), and the other steps go one product at a
//! time. That wins the rows of (7,5), (10,8) and (15,11) under `short/`.

use gf2m::raw::{FieldOps, Unsigned, Working};

use super::{lookup::OUTPUT_BYTES, tables::ShortCode};
use crate::{Corrections, Error, corrections::Erratum, definition::Definition};

/// Power sums, or the coefficients of a polynomial.
type Terms = [Working; OUTPUT_BYTES + 1];

// The parity must fit a lookup's outputs.
impl ShortCode {
    /// [`ShortCode::encode`].
    #[inline]
    pub fn encode_plainly<S: Unsigned>(
        &self,
        definition: &Definition,
        data: &[S],
        parity: &mut [S],
    ) -> Result<(), Error> {
        let generator = self.parity_lookup(definition)?;
        let outputs = generator.multiply(data);
        for (index, symbol) in parity.iter_mut().enumerate() {
            *symbol = S::truncate(generator.output(outputs, index));
        }
        Ok(())
    }

    /// Corrects `word` and sets `corrections`, or fails with the word unchanged.
    #[inline]
    pub fn decode_plainly<S: Unsigned>(
        &self,
        definition: &Definition,
        word: &mut [S],
        erased: &[u32],
        max_errors: usize,
        corrections: &mut Corrections,
    ) -> Result<(), Error> {
        let checks = self.sum_lookup(definition)?;
        let outputs = checks.multiply(word);
        if outputs == 0 && erased.is_empty() {
            return corrections.clear_for(0);
        }
        let (sums, room) = (&mut Terms::default()[..self.parity_len], &mut Default::default());
        sums.iter_mut().enumerate().for_each(|(index, sum)| *sum = checks.output(outputs, index));
        let errata = self.plain_errata(definition, sums, erased, max_errors, room);
        let too_many = || definition.shape.too_many_errors(erased.len(), max_errors);
        corrections.correct(definition.shape, errata, word, too_many)
    }

    /// Steps 2 to 4, as [`ShortCode::find_errata`] has them. The result lies in `room`.
    fn plain_errata<'r>(
        &self,
        definition: &Definition,
        sums: &[Working],
        erased: &[u32],
        max_errors: usize,
        room: &'r mut [Erratum; OUTPUT_BYTES],
    ) -> Option<&'r [Erratum]> {
        let ops = definition.ops();
        let erased_points = erased.iter().map(|&position| self.columns[position as usize].point);
        let (taps, len) = recurrence(ops, sums, erased_points);
        if len - erased.len() > max_errors.min((sums.len() - erased.len()) / 2) {
            return None;
        }
        let mut count = 0;
        for (position, column) in (0..).zip(&self.columns) {
            if count == len {
                break;
            }
            let horner = |value, term| ops.mul(value, column.point) ^ term;
            if taps[1..=len].iter().fold(1, |value, &tap| horner(value, tap)) != 0 {
                continue;
            }
            // Only the odd powers of the locator have a derivative.
            let (mut numerator, mut slope) = (0, 0);
            for degree in 0..len {
                numerator = horner(numerator, product_term(ops, &taps, sums, degree));
                slope = horner(slope, if (len - degree) % 2 == 1 { taps[degree] } else { 0 });
            }
            let value = ops.mul(numerator, ops.inv(ops.mul(slope, column.multiplier)));
            room[count] = Erratum { position, value: definition.symbols.to_symbol.apply(value) };
            count += 1;
        }
        (count == len).then_some(&room[..count])
    }
}

/// The term of this degree in the product of λ, whose coefficients are `taps`, with the sums.
#[inline]
fn product_term(ops: &FieldOps, taps: &[Working], sums: &[Working], degree: usize) -> Working {
    let pairs = taps[1..].iter().zip(sums[..degree].iter().rev());
    pairs.fold(sums[degree], |term, (&tap, &sum)| term ^ ops.mul(tap, sum))
}

/// λ and L, as [`recurrence`](super::recurrence) defines them.
fn recurrence(
    ops: &FieldOps,
    sums: &[Working],
    mut erased_points: impl ExactSizeIterator<Item = Working>,
) -> (Terms, usize) {
    let (mut taps, mut len, erased) = (Terms::default(), 0, erased_points.len());
    taps[0] = 1;
    // An earlier λ, the inverse of its discrepancy, and the steps since it had that.
    let (mut earlier, mut earlier_inverse, mut shift) = (taps, 1, 0);
    for step in 0..sums.len() {
        let point = erased_points.next();
        let discrepancy = point.unwrap_or_else(|| product_term(ops, &taps[..=len], sums, step));
        shift += 1;
        if point.is_none() && discrepancy == 0 {
            continue;
        }
        let (before, multiple) = (taps, ops.mul(discrepancy, earlier_inverse));
        for (tap, &term) in taps[shift..].iter_mut().zip(&earlier[..=len]) {
            *tap ^= ops.mul(multiple, term);
        }
        if point.is_some() {
            (len, earlier, shift) = (len + 1, taps, 0);
        } else if 2 * len <= step + erased {
            (len, earlier, shift) = (step + erased + 1 - len, before, 0);
            earlier_inverse = ops.inv(discrepancy);
        }
    }
    (taps, len)
}
