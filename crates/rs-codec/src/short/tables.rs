//! The three matrices of a short code.

use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;

use gf2m::raw::{FieldOps, Line, Working};
use once_cell::race::OnceBox;

use super::{
    lookup::Lookup,
    matrix::{Entry, Matrix},
    squeezed::SqueezedMatrix,
};
use crate::{
    Error,
    definition::{CheckColumn, Definition},
    memory,
};

/// A code, prepared for products with matrices. Its size is proportional to n·max(r, 64).
pub(crate) struct ShortCode {
    /// One for each position: data, then parity.
    pub columns: Vec<CheckColumn>,
    pub parity_len: usize,
    /// From the r + 1 coefficients of a polynomial to its value at each point, times u there.
    pub evaluation: Matrix,
    /// From a word to its r power sums.
    pub checks: Matrix,
    /// From data to parity. A decoder of single words never needs it.
    generator: OnceBox<Matrix>,
    /// The same for rows of 64 words, where that form suits the field.
    squeezed: OnceBox<Option<SqueezedMatrix>>,
    /// The checks and the generator again, for the [plain](super::plain) method.
    lookups: (OnceBox<Lookup>, OnceBox<Vec<Lookup>>),
}

impl ShortCode {
    pub fn new(definition: &Definition) -> Result<ShortCode, Error> {
        let (ops, columns, r) =
            (definition.ops(), definition.columns()?, definition.shape.parity_len);
        let points = packed(ops, &columns, |column| column.point)?;
        let mut evaluation = Matrix::zeros(ops, Entry { output: columns.len(), input: r + 1 })?;
        let mut previous: Option<&[Line]> = None;
        for power in evaluation.images_mut() {
            match previous {
                Some(previous) => ops.add_product(power, previous, &points),
                None => power.copy_from_slice(&packed(ops, &columns, |column| column.multiplier)?),
            }
            previous = Some(power);
        }
        let checks = evaluation.transposed(ops, r)?;
        let (generator, squeezed, lookups) = Default::default();
        Ok(ShortCode { columns, parity_len: r, evaluation, checks, generator, squeezed, lookups })
    }

    /// From a word to its power sums. The first call builds it.
    #[inline]
    pub fn sum_lookup(&self, definition: &Definition) -> Result<&Lookup, Error> {
        self.lookups
            .0
            .get_or_try_init(|| Lookup::new(definition, &self.checks, 0, None).map(Box::new))
    }

    /// From data to the symbols of its parity, a few at a time. The first call builds them.
    #[inline]
    pub fn parity_lookups(&self, definition: &Definition) -> Result<&Vec<Lookup>, Error> {
        self.lookups.1.get_or_try_init(|| {
            let (generator, map) =
                (self.generator(definition.ops())?, &definition.symbols.to_symbol);
            let (mut lookups, mut first) = (Vec::new(), 0);
            while first < self.parity_len {
                let lookup = Lookup::new(definition, generator, first, Some(map))?;
                first += lookup.output_count();
                lookups.push(lookup);
            }
            Ok(Box::new(lookups))
        })
    }

    /// k.
    pub fn data_len(&self) -> usize {
        self.columns.len() - self.parity_len
    }

    /// The matrix from data to parity, which the first call builds.
    #[inline]
    pub fn generator(&self, ops: &FieldOps) -> Result<&Matrix, Error> {
        self.generator.get_or_try_init(|| self.build_generator(ops))
    }

    /// A codeword has Σ c_i·u_i·f(a_i) = 0 for every f of degree below r. Let f be the product of
    /// x + a over all parity points but that of position p. Then, summing over the data,
    /// c_p = Σ c_i·u_i·f(a_i) / (u_p·f(a_p)).
    fn build_generator(&self, ops: &FieldOps) -> Result<Box<Matrix>, Error> {
        let (data, parity) = self.columns.split_at(self.data_len());
        let points = packed(ops, data, |column| column.point)?;
        let mut product = packed(ops, data, |column| column.multiplier)?;
        // First a_i + a_p for each p. Dividing their product by one of them gives f(a_i).
        let mut weights = Matrix::zeros(ops, Entry { output: data.len(), input: parity.len() })?;
        for (differences, own) in weights.images_mut().zip(parity) {
            ops.copy_adding(differences, &points, own.point);
            ops.multiply(&mut product, differences);
            (data.len()..ops.elements_in(&points)).for_each(|spare| ops.set(differences, spare, 1));
        }
        let (all, count) = (&mut weights.images, parity.len() * ops.elements_in(&points));
        let mut scratch = memory::filled(all.len(), Line::ZERO)?;
        ops.invert(all, count, &mut scratch);
        ops.multiply(all, &product);
        for (weights, own) in weights.images_mut().zip(parity) {
            let others = parity.iter().filter(|other| other.point != own.point);
            let divisor =
                others.fold(own.multiplier, |f, other| ops.mul(f, own.point ^ other.point));
            ops.scale(weights, ops.inv(divisor));
        }
        weights.transposed(ops, parity.len()).map(Box::new)
    }

    /// Adds to the r rows of `parity` the share of the data in a `band` of rows, which it uses up.
    /// The `positions` fill its first rows. They begin at a multiple of eight, and the band has rows
    /// up to the next such multiple after their end.
    ///
    /// The sum over all the data is its parity. Added to the received parity, it is the
    /// *remainder*, which is zero exactly for a codeword.
    pub fn add_parity_rows(
        &self,
        ops: &FieldOps,
        positions: Range<usize>,
        band: &mut [Line],
        parity: &mut [Line],
    ) -> Result<(), Error> {
        let generator = self.generator(ops)?;
        let end = Entry { output: self.parity_len, input: self.data_len() };
        let squeeze = || SqueezedMatrix::new(ops, generator, end).map(Box::new);
        if let Some(squeezed) = self.squeezed.get_or_try_init(squeeze)? {
            squeezed.add_to_rows(positions, band, parity);
        } else {
            let first = Entry { output: 0, input: positions.start };
            generator.add_to_rows(ops, first, &band[..positions.len() * ops.planes()], parity);
        }
        Ok(())
    }
}

fn packed(
    ops: &FieldOps,
    columns: &[CheckColumn],
    element: fn(&CheckColumn) -> Working,
) -> Result<Vec<Line>, Error> {
    let mut lines = memory::filled(ops.lines_for(columns.len()), Line::ZERO)?;
    for (index, column) in columns.iter().enumerate() {
        ops.set(&mut lines, index, element(column));
    }
    Ok(lines)
}
