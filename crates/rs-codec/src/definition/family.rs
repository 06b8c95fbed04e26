//! The kinds of code.

use alloc::{sync::Arc, vec::Vec};

use gf2m::{Backend, raw::standard_polynomial};
use lch_basis::{Basis, raw::Subspace};

use super::shape::{Layout, Shape};
use crate::{Cyclic, Error};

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
    /// The standard basis of the field, if the family has a code of this shape.
    pub(super) fn basis(&self, shape: Shape, backend: Backend) -> Result<Basis, Error> {
        let lacks_zero = matches!(self, Family::Cyclic(_));
        shape.check(shape.field_size() - u64::from(lacks_zero))?;
        match self {
            Family::Subspace | Family::HighRate => {
                Error::basis(standard_polynomial(shape.bits).map_err(Error::Backend)?, backend)
            }
            Family::Cyclic(cyclic) => cyclic.basis(shape.word_len(), backend),
            Family::Extended(cyclic) => cyclic.basis(shape.word_len() - 1, backend),
            Family::Generalized(code) => Error::basis(code.polynomial, backend),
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
}
