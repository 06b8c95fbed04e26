//! The three matrices of a code.

use alloc::vec::Vec;
use core::ops::Range;

use gf2m::raw::{FieldOps, Line, Working};

use super::{
    matrix::{Entry, Matrix},
    squeezed::SqueezedMatrix,
};
use crate::{Error, memory};

/// The point and the multiplier of one position, which fix its column of the check matrix.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CheckColumn {
    pub point: Working,
    pub multiplier: Working,
}

/// A code, prepared for rows. Its size is proportional to n·r.
pub(crate) struct LaneCode {
    /// One for each position: data, then parity.
    pub(super) columns: Vec<CheckColumn>,
    pub(super) parity_len: usize,
    /// From data to parity.
    generator: Generator,
    /// From the parity symbols w_i of a word with no data to its r power sums, Σ w_i·u_i·a_i^j.
    pub(super) power_sums: Matrix,
    /// From the r + 1 coefficients of a polynomial to its value at each point, times u there.
    pub(super) evaluation: Matrix,
}

/// The largest matrix that a word meets, in the form that is faster for its field.
enum Generator {
    Plain(Matrix),
    Squeezed(SqueezedMatrix),
}

impl LaneCode {
    /// A degree is kept in a byte.
    pub const MAX_PARITY: usize = u8::MAX as usize;
    /// A position is kept in two.
    pub const MAX_LEN: usize = 1 << u16::BITS;

    /// The code with these columns, whose points are distinct and whose multipliers are not zero.
    pub fn new(
        ops: &FieldOps,
        columns: Vec<CheckColumn>,
        parity_len: usize,
    ) -> Result<LaneCode, Error> {
        let (n, r) = (columns.len(), parity_len);
        assert!(n <= Self::MAX_LEN && r <= Self::MAX_PARITY, "({n}, {r}) is not a short code");
        let (data, parity) = columns.split_at(n - r);

        // u_i·a_i^j, as a packed vector over i for each j.
        let points = packed(ops, &columns, |column| column.point)?;
        let mut power = packed(ops, &columns, |column| column.multiplier)?;
        let mut powers = memory::with_capacity((r + 1) * points.len())?;
        for _ in 0..=r {
            powers.extend_from_slice(&power);
            ops.multiply(&mut power, &points);
        }
        let check = |j: usize, position| ops.get(&powers[j * points.len()..], position);

        Ok(LaneCode {
            generator: generator(ops, data, parity)?,
            power_sums: Matrix::new(ops, Entry { output: r, input: r }, |entry| {
                check(entry.output, data.len() + entry.input)
            })?,
            evaluation: Matrix::new(ops, Entry { output: n, input: r + 1 }, |entry| {
                check(entry.input, entry.output)
            })?,
            columns,
            parity_len,
        })
    }

    /// Adds to the r rows of `parity` the share of the data in a `band`, which it uses up. That has
    /// [`BAND_ROWS`](super::BAND_ROWS) rows, of which the `positions` fill the first.
    ///
    /// The sum over all the data is its parity. Added to the received parity, it is the
    /// *remainder*, which is zero exactly for a codeword.
    pub fn add_parity(
        &self,
        ops: &FieldOps,
        positions: Range<usize>,
        band: &mut [Line],
        parity: &mut [Line],
    ) {
        match &self.generator {
            Generator::Plain(matrix) => {
                let first = Entry { output: 0, input: positions.start };
                matrix.add_image(ops, first, &band[..positions.len() * ops.planes()], parity);
            }
            Generator::Squeezed(matrix) => matrix.add_image(positions, band, parity),
        }
    }
}

fn packed(
    ops: &FieldOps,
    columns: &[CheckColumn],
    element: impl Fn(&CheckColumn) -> Working,
) -> Result<Vec<Line>, Error> {
    let mut lines = memory::filled(ops.lines_for(columns.len()), Line::ZERO)?;
    for (index, column) in columns.iter().enumerate() {
        ops.set(&mut lines, index, element(column));
    }
    Ok(lines)
}

/// A codeword has Σ c_i·u_i·f(a_i) = 0 for every f of degree below r. Let f be the product of x + a
/// over all parity points but that of position p. Then c_p = Σ c_i·u_i·f(a_i) / (u_p·f(a_p)), over
/// the data.
fn generator(
    ops: &FieldOps,
    data: &[CheckColumn],
    parity: &[CheckColumn],
) -> Result<Generator, Error> {
    let points = packed(ops, data, |column| column.point)?;
    let lines = points.len();
    // First a_i + a_p for each p. Dividing their product by one of them gives f(a_i).
    let mut vectors = memory::filled(parity.len() * lines, Line::ZERO)?;
    let mut product = packed(ops, data, |column| column.multiplier)?;
    for (differences, own) in vectors.chunks_mut(lines).zip(parity) {
        ops.fill(differences, own.point);
        ops.add(differences, &points);
        ops.multiply(&mut product, differences);
        for padding in data.len()..ops.elements_in(differences) {
            ops.set(differences, padding, 1);
        }
    }
    let mut scratch = memory::filled(vectors.len(), Line::ZERO)?;
    let count = ops.elements_in(&vectors);
    ops.invert(&mut vectors, count, &mut scratch);
    ops.multiply(&mut vectors, &product);
    for (vector, own) in vectors.chunks_mut(lines).zip(parity) {
        let others = parity.iter().filter(|other| other.point != own.point);
        let divisor = others.fold(own.multiplier, |f, other| ops.mul(f, own.point ^ other.point));
        ops.scale(vector, ops.inv(divisor));
    }
    let end = Entry { output: parity.len(), input: data.len() };
    let constant = |entry: Entry| ops.get(&vectors[entry.output * lines..], entry.input);
    Ok(match SqueezedMatrix::new(ops, end, constant)? {
        Some(matrix) => Generator::Squeezed(matrix),
        None => Generator::Plain(Matrix::new(ops, end, constant)?),
    })
}
