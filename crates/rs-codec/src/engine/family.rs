//! The kinds of code, each reduced to a field, a check matrix and a way to store symbols.

use alloc::{sync::Arc, vec::Vec};

use gf2m::{
    Field,
    raw::{FieldOps, Working},
};
use lch_basis::{Basis, raw::Subspace};

use super::{
    check_matrix::CheckMatrix,
    shape::{Layout, Shape},
};
use crate::{Cyclic, Error, cyclic::DENSE_POINTS, lanes::CheckColumn, memory};

#[derive(Clone, Debug)]
pub(crate) enum Family {
    /// On the first points of the field's standard basis. A symbol is the index of a point.
    Subspace,
    /// The same in the high-rate layout, whatever the rate. That layout must fit in the field.
    HighRate,
    Cyclic(Cyclic),
    /// A cyclic code with one parity symbol fewer, and then that code's next check as a symbol.
    Extended(Cyclic),
    Generalized(Arc<Generalized>),
}

/// Any code. The entries are values: polynomials modulo `polynomial`.
pub(crate) struct Generalized {
    pub polynomial: u64,
    /// One for each position, all distinct.
    pub points: Vec<u32>,
    /// One for each position, none zero.
    pub multipliers: Vec<u32>,
}

impl core::fmt::Debug for Generalized {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "{:#x}", self.polynomial)
    }
}

impl Family {
    /// The field, if the family has a code of this shape.
    pub(super) fn field(&self, shape: Shape) -> Result<Field, Error> {
        let lacks_zero = matches!(self, Family::Cyclic(_));
        shape.check(shape.field_size() - u64::from(lacks_zero))?;
        match self {
            Family::Subspace | Family::HighRate => {
                Field::with_bits(shape.bits).map_err(Error::Backend)
            }
            Family::Cyclic(cyclic) => cyclic.field(shape.word_len()),
            Family::Extended(cyclic) => cyclic.field(shape.word_len() - 1),
            Family::Generalized(code) => Error::irreducible_field(code.polynomial),
        }
    }

    /// How a code on the first points lies there. Other codes have no layout.
    pub fn layout(&self, shape: Shape) -> Option<Layout> {
        match self {
            Family::HighRate if shape.parity_len > 0 => {
                Some(Layout::HighRate { parity_space: Subspace::holding(shape.parity_len) })
            }
            Family::Subspace | Family::HighRate => Some(shape.layout()),
            _ => None,
        }
    }

    /// The working form of each bit of a stored symbol.
    pub(super) fn symbol_basis(&self, basis: &Basis) -> Vec<Working> {
        let (domain, bits) = (basis.domain(), basis.field().bits());
        let units = (0..bits).map(|bit| 1 << bit);
        match self {
            Family::Subspace | Family::HighRate => units.map(|unit| domain.point(unit)).collect(),
            Family::Cyclic(cyclic) | Family::Extended(cyclic) => cyclic.symbol_basis(basis.field()),
            Family::Generalized(_) => {
                units.map(|unit| domain.ops().to_working.apply(unit)).collect()
            }
        }
    }

    pub(super) fn check_matrix(&self, shape: Shape, basis: Basis) -> Result<CheckMatrix, Error> {
        let ops = basis.domain().ops();
        let (columns, dense_points) = match self {
            Family::Subspace | Family::HighRate => {
                let layout = self.layout(shape).expect("these families have a layout");
                return CheckMatrix::on_subspace(shape, layout, basis);
            }
            Family::Cyclic(cyclic) => (cyclic_columns(ops, cyclic, shape)?, cyclic.dense_points),
            Family::Extended(cyclic) => (extended_columns(ops, cyclic, shape)?, DENSE_POINTS),
            Family::Generalized(code) => (code.columns(ops)?, DENSE_POINTS),
        };
        CheckMatrix::on_points(shape, basis, &columns, dense_points)
    }
}

impl Generalized {
    fn columns(&self, ops: &FieldOps) -> Result<Vec<CheckColumn>, Error> {
        memory::collect(self.points.iter().zip(&self.multipliers).map(|(&point, &multiplier)| {
            CheckColumn {
                point: ops.to_working.apply(point),
                multiplier: ops.to_working.apply(multiplier),
            }
        }))
    }
}

/// With g the generator of the roots, a_i = g^(n − 1 − i) and u_i = a_i^first_root.
fn cyclic_columns(
    ops: &FieldOps,
    cyclic: &Cyclic,
    shape: Shape,
) -> Result<Vec<CheckColumn>, Error> {
    let point = cyclic.root_generator(ops);
    let ratio = CheckColumn { point, multiplier: ops.pow(point, cyclic.first_root.into()) };
    let mut columns = reserve_columns(shape)?;
    push_falling_powers(ops, ratio, shape.word_len(), &mut columns);
    Ok(columns)
}

/// The last symbol appears in the last check alone, as if its point were at infinity. Taking the
/// checks in reverse, by a → 1/a and u → u·a^(r−1), moves it to 0.
fn extended_columns(
    ops: &FieldOps,
    cyclic: &Cyclic,
    shape: Shape,
) -> Result<Vec<CheckColumn>, Error> {
    let generator = cyclic.root_generator(ops);
    let last_root = u64::from(cyclic.first_root) + shape.parity_len.saturating_sub(1) as u64;
    let ratio =
        CheckColumn { point: ops.inv(generator), multiplier: ops.pow(generator, last_root) };
    let mut columns = reserve_columns(shape)?;
    push_falling_powers(ops, ratio, shape.word_len() - 1, &mut columns);
    columns.push(CheckColumn { point: 0, multiplier: 1 });
    Ok(columns)
}

/// Room for the columns. Filling it takes time, so this first makes sure of the memory for the
/// least that is built from them: an index, a point and a multiplier for each.
fn reserve_columns(shape: Shape) -> Result<Vec<CheckColumn>, Error> {
    let columns = memory::with_capacity(shape.word_len())?;
    memory::probe(shape.word_len() as u64 * 3 * size_of::<Working>() as u64)?;
    Ok(columns)
}

/// Fills the empty `columns` with the powers of `ratio` from `count` − 1 down to 0.
fn push_falling_powers(
    ops: &FieldOps,
    ratio: CheckColumn,
    count: usize,
    columns: &mut Vec<CheckColumn>,
) {
    let mut power = CheckColumn { point: 1, multiplier: 1 };
    for _ in 0..count {
        columns.push(power);
        power.point = ops.mul(power.point, ratio.point);
        power.multiplier = ops.mul(power.multiplier, ratio.multiplier);
    }
    columns.reverse();
}
