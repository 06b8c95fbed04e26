//! What a code is, apart from any way to compute with it.
//!
//! A code gives each *position* i of a word a *point* a_i and a *multiplier* u_i, such that
//! codewords have Σ c_i·u_i·a_i^j = 0 for all j < r. Those r sums are a word's *power sums*. No
//! encoder or decoder knows more of a code than that, and how its symbols are stored.

// Each module uses only those before it.
mod shape;
mod family;
mod symbols;
mod columns;

use gf2m::{
    Backend,
    raw::{FieldOps, LaneMap, LinearMap},
};
use lch_basis::Basis;

pub(crate) use self::{
    columns::{CheckColumn, range_locator},
    family::{Family, Generalized},
    shape::{Layout, Shape},
    symbols::SymbolMaps,
};
use crate::Error;

/// A code whose parameters have been checked. It has no table of its own, so it is quick to build.
pub(crate) struct Definition {
    pub family: Family,
    pub shape: Shape,
    /// The standard basis of its field.
    pub basis: Basis,
    pub symbols: SymbolMaps,
}

impl Definition {
    /// The shape's symbols must have from 2 to 32 bits.
    pub fn new(family: Family, shape: Shape, backend: Backend) -> Result<Definition, Error> {
        let basis = family.basis(shape, backend)?;
        let (domain, ops) = (basis.domain(), basis.field().ops());
        let (to_working, to_symbol) = match &family {
            Family::Subspace | Family::HighRate => (domain.points.clone(), domain.indices.clone()),
            Family::Cyclic(cyclic) | Family::Extended(cyclic) if cyclic.dual_basis => {
                let dual = crate::cyclic::ccsds_dual_basis(basis.field());
                let prepare = |map| LaneMap::new(&map, ops.cpu(), ops.planes());
                (prepare(LinearMap::new(dual)), prepare(LinearMap::inverse(dual)))
            }
            _ => (ops.to_working.clone(), ops.to_value.clone()),
        };
        Ok(Definition { family, shape, basis, symbols: SymbolMaps { to_working, to_symbol } })
    }

    #[inline]
    pub fn ops(&self) -> &FieldOps {
        self.basis.domain().ops()
    }
}
