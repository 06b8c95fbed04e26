//! The [steps of a short word](super::word), without vectors or a workspace.
//!
//! The shortest words take fewer instructions in all than a few kernels take to start. Here the
//! products with a matrix are [looked up](super::lookup), and the other steps go one product at a
//! time. That wins the rows of (7,5), (10,8) and (15,11) under `short/`.

use gf2m::raw::{FieldOps, Unsigned, Working};

use super::{lookup::OUTPUT_BYTES, tables::ShortCode};
use crate::{
    Corrections, Error,
    corrections::Erratum,
    definition::{CheckColumn, Definition},
};

/// Power sums, or the coefficients of a polynomial.
type Terms = [Working; OUTPUT_BYTES + 1];

impl ShortCode {
    /// [`ShortCode::encode`], for at most 64 parity symbols.
    #[inline]
    pub fn encode_plainly<S: Unsigned>(
        &self,
        definition: &Definition,
        data: &[S],
        mut parity: &mut [S],
    ) -> Result<(), Error> {
        for lookup in self.parity_lookups(definition)? {
            let (outputs, some) = (lookup.multiply(data), lookup.output_count().min(parity.len()));
            for (index, symbol) in parity.split_off_mut(..some).into_iter().flatten().enumerate() {
                *symbol = S::truncate(lookup.output(outputs, index));
            }
        }
        Ok(())
    }

    /// Corrects `word` and sets `corrections`, or fails with the word unchanged. `sums` is its product
    /// with the [lookup of power sums](ShortCode::sum_lookup), which must hold them all.
    pub fn decode_plainly<S: Unsigned>(
        &self,
        definition: &Definition,
        (word, sums): (&mut [S], u64),
        erased: &[u32],
        max_errors: usize,
        corrections: &mut Corrections,
    ) -> Result<(), Error> {
        let (checks, terms) =
            (self.sum_lookup(definition)?, &mut Terms::default()[..self.parity_len]);
        terms.iter_mut().enumerate().for_each(|(index, term)| *term = checks.output(sums, index));
        let room = &mut Default::default();
        let errata = self.plain_errata(definition, terms, erased, max_errors, room);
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
        let (ops, mul) = (definition.ops(), definition.ops().multiplier());
        let erased_points = erased.iter().map(|&position| self.columns[position as usize].point);
        let taps = &mut Terms::default();
        let len = recurrence(ops, sums, erased_points, taps);
        if len - erased.len() > max_errors.min((sums.len() - erased.len()) / 2) {
            return None;
        }
        let (mut count, mut sum_of_rest) = (0, taps[1]);
        for (position, &CheckColumn { point, multiplier }) in (0..).zip(&self.columns) {
            let horner = |value, term| mul(value, point) ^ term;
            let is_root = match len - count {
                0 => break,
                // The roots sum to λ_1, so the last one needs no evaluation.
                1 => point == sum_of_rest,
                _ => {
                    taps[2..=len].iter().fold(point ^ taps[1], |value, &tap| horner(value, tap))
                        == 0
                }
            };
            if is_root {
                // Only the odd powers of the locator have a derivative.
                let (mut numerator, mut slope) = (sums[0], len as Working % 2);
                for degree in 1..len {
                    numerator = horner(numerator, product_term(mul, taps, sums, degree));
                    slope = horner(slope, if (len - degree) % 2 == 1 { taps[degree] } else { 0 });
                }
                let value = mul(numerator, ops.inv(mul(slope, multiplier)));
                room[count] =
                    Erratum { position, value: definition.symbols.to_symbol.apply(value) };
                (count, sum_of_rest) = (count + 1, sum_of_rest ^ point);
            }
        }
        (count == len).then_some(&room[..count])
    }
}

/// The term of this degree in the product of λ, whose coefficients are `taps`, with the sums.
#[inline(always)]
fn product_term(
    mul: impl Fn(Working, Working) -> Working,
    taps: &[Working],
    sums: &[Working],
    degree: usize,
) -> Working {
    (1..taps.len().min(degree + 1))
        .fold(sums[degree], |term, i| term ^ mul(taps[i], sums[degree - i]))
}

/// Sets `taps`, which are zeros, to λ and returns L, as [`recurrence`](super::recurrence) defines them.
fn recurrence(
    ops: &FieldOps,
    sums: &[Working],
    mut erased_points: impl ExactSizeIterator<Item = Working>,
    taps: &mut Terms,
) -> usize {
    let (mul, mut len, erased) = (ops.multiplier(), 0, erased_points.len());
    taps[0] = 1;
    // An earlier λ, the inverse of its discrepancy, and the steps since it had that.
    let (mut earlier, mut earlier_inverse, mut shift) = ([1, 0, 0, 0, 0, 0, 0, 0, 0], 1, 0);
    for step in 0..sums.len() {
        let point = erased_points.next();
        let discrepancy = point.unwrap_or_else(|| product_term(mul, &taps[..=len], sums, step));
        shift += 1;
        if point.is_none() && discrepancy == 0 {
            continue;
        }
        let (before, multiple) = (*taps, mul(discrepancy, earlier_inverse));
        for (tap, &term) in taps[shift..].iter_mut().zip(&earlier[..=len]) {
            *tap ^= mul(multiple, term);
        }
        if point.is_some() {
            (len, earlier, shift) = (len + 1, *taps, 0);
        } else if 2 * len <= step + erased {
            (len, earlier, shift) = (step + erased + 1 - len, before, 0);
            earlier_inverse = ops.inv(discrepancy);
        }
    }
    len
}
