//! One short word, in four steps.
//!
//! 1. The word times the matrix of checks gives its r power sums, Σ c_i·u_i·a_i^j. They are the
//!    coefficients of S.
//! 2. Their shortest [recurrence](super::recurrence) λ, of length L, gives the *locator*
//!    Ψ = x^L·λ(1/x), whose roots are the points of the *errata*: the errors and the erasures.
//! 3. Evaluating Ψ at every point gives their places.
//! 4. The L lowest terms of λ·S, reversed in the same way, are the *evaluator* Ω. By Forney's
//!    formula, the value at a root a is Ω(a) / (u·Ψ′(a)).
//!
//! λ generates all r sums from the first L. If Ψ has L roots among the positions, those sums are
//! therefore the sums of some values at the roots, and removing these leaves a codeword. With
//! 2L − f ≤ r, no other codeword is as near.

use alloc::vec::Vec;

use gf2m::{
    raw::{FieldOps, Line, Unsigned, get, set, take},
    with_planes,
};

use super::{matrix::Matrix, recurrence::Recurrence, tables::ShortCode};
use crate::{
    Error,
    corrections::Erratum,
    definition::{Definition, Shape},
    index_set::IndexSet,
    memory,
};

/// The memory for one word. Only the power sums outlast a call: `sum_powers` leaves them for
/// `find_errata`.
#[derive(Default)]
pub(crate) struct WordBuffers {
    /// The result of the first product, and then that of the recurrence.
    product: Vec<Line>,
    scratch: Vec<Line>,
    roots: IndexSet<u32>,
    errata: Vec<Erratum>,
}

impl WordBuffers {
    /// Makes room for any word of this shape. The power sums are kept.
    #[inline]
    pub fn reserve(&mut self, ops: &FieldOps, shape: Shape) -> Result<(), Error> {
        let (n, r) = (shape.word_len(), shape.parity_len);
        let largest = Recurrence { sum_count: r, erased_count: r, max_len: r };
        if let Some(more @ 1..) = largest.product_lines(ops).checked_sub(self.product.len()) {
            memory::make_room(&mut self.product, more)?;
            self.product.resize(largest.product_lines(ops), Line::ZERO);
        }
        // Erased points or a polynomial, beside the recurrence's scratch or two sets of values.
        let lines = ops.lines_for(r + 1) + largest.scratch_lines(ops).max(2 * ops.lines_for(n));
        memory::grow(&mut self.scratch, lines, Line::ZERO)?;
        memory::clear_for(&mut self.errata, r)?;
        self.roots.reserve(n, r)
    }

    /// The memory that it holds.
    #[cfg(feature = "std")]
    pub fn bytes(&self) -> usize {
        let WordBuffers { product, scratch, roots, errata } = self;
        memory::bytes(product) + memory::bytes(scratch) + roots.bytes() + memory::bytes(errata)
    }

    /// Sets the product to `matrix` times `symbols`, which are its last inputs before `end`. Says
    /// whether that is zero.
    #[inline(always)]
    fn multiply<S: Unsigned>(
        &mut self,
        definition: &Definition,
        matrix: &Matrix,
        end: usize,
        symbols: &[S],
    ) -> Result<bool, Error> {
        let ops = definition.ops();
        let weights = memory::grow(&mut self.scratch, ops.lines_for(end), Line::ZERO)?;
        let product = memory::grow(&mut self.product, matrix.image_lines(), Line::ZERO)?;
        definition.symbols.load_front(ops, symbols, weights);
        Ok(matrix.multiply(ops, end - symbols.len()..end, weights, product))
    }
}

// These take a word that leaves out its first data symbols as one that has zeros there.
impl ShortCode {
    /// Overwrites `parity` with that of `data`.
    #[inline]
    pub fn encode<S: Unsigned>(
        &self,
        definition: &Definition,
        data: &[S],
        parity: &mut [S],
        buffers: &mut WordBuffers,
    ) -> Result<(), Error> {
        let (ops, generator) = (definition.ops(), self.generator(definition.ops())?);
        buffers.multiply(definition, generator, self.data_len(), data)?;
        definition.symbols.store(ops, &mut buffers.product[..generator.image_lines()], 0, parity);
        Ok(())
    }

    /// Step 1: leaves the power sums in `buffers`, and says whether they are those of a codeword.
    #[inline]
    pub fn sum_powers<S: Unsigned>(
        &self,
        definition: &Definition,
        word: &[S],
        buffers: &mut WordBuffers,
    ) -> Result<bool, Error> {
        buffers.multiply(definition, &self.checks, self.columns.len(), word)
    }

    /// Steps 2 to 4, after [`ShortCode::sum_powers`]: the errata by ascending position, or `None` if
    /// the word has more than `max_errors` errors, or more than the parity allows.
    ///
    /// `erased` is at most r ascending positions.
    pub fn find_errata<'b>(
        &self,
        definition: &Definition,
        erased: &[u32],
        max_errors: usize,
        buffers: &'b mut WordBuffers,
    ) -> Result<Option<&'b [Erratum]>, Error> {
        buffers.reserve(definition.ops(), definition.shape)?;
        let max_len = erased.len() + max_errors.min((self.parity_len - erased.len()) / 2);
        let recurrence =
            Recurrence { sum_count: self.parity_len, erased_count: erased.len(), max_len };
        Ok(
            with_planes!(definition.ops().planes(), W => self.solve::<W>(definition, erased, recurrence, buffers)),
        )
    }

    fn solve<'b, const W: usize>(
        &self,
        definition: &Definition,
        erased: &[u32],
        recurrence: Recurrence,
        buffers: &'b mut WordBuffers,
    ) -> Option<&'b [Erratum]> {
        let (ops, WordBuffers { product, scratch, roots, errata }) = (definition.ops(), buffers);
        let (product, mut scratch) =
            (&mut product[..recurrence.product_lines(ops)], &mut scratch[..]);
        let elements =
            take(&mut scratch, ops.lines_for(self.parity_len + 1)).as_chunks_mut::<W>().0;

        for (index, &position) in erased.iter().enumerate() {
            set(elements, index, self.columns[position as usize].point);
        }
        let len = recurrence.solve(ops, product, elements.as_flattened(), scratch)?;

        // Sets `values` to u times the polynomial of `count` terms that run down from `top` in the
        // product. Terms whose power has a bit of `skipped` are left out.
        let product = product.as_chunks::<W>().0;
        let mut evaluate = |top: usize, count: usize, skipped: usize, values: &mut [Line]| {
            for power in 0..count {
                set(
                    elements,
                    power,
                    if power & skipped == 0 { get(product, top - power) } else { 0 },
                );
            }
            self.evaluation.multiply(ops, 0..count, elements.as_flattened(), values);
        };
        let lines = self.evaluation.image_lines();
        let (slopes, values) = (take(&mut scratch, lines), take(&mut scratch, lines));
        let (locator, mut positions) = (recurrence.taps_start() + len, erased);
        if len > erased.len() {
            evaluate(locator, len + 1, 0, values);
            ops.find_zeros(values, &mut roots.masks);
            positions = roots.list_masks(self.columns.len());
        }
        if positions.len() != len {
            return None;
        }

        if len > 0 {
            // Ψ′: the odd terms of Ψ move down one place, and the even ones vanish.
            evaluate(locator - 1, len, 1, slopes);
            evaluate(len - 1, len, 0, values);
        }
        let (slopes, values) = (slopes.as_chunks::<W>().0, values.as_chunks::<W>().0);
        errata.extend(positions.iter().map(|&position| {
            let index = position as usize;
            let denominator = ops.mul(get(slopes, index), self.columns[index].multiplier);
            let value = ops.mul(get(values, index), ops.inv(denominator));
            Erratum { position, value: definition.symbols.to_symbol.apply_in::<W>(value) }
        }));
        Some(errata)
    }
}
