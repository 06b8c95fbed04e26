//! What every method needs of a code.

use alloc::boxed::Box;

use gf2m::{
    Backend,
    raw::{FieldOps, Packing, ProductTable, Working},
};
use lch_basis::raw::RowField;
use once_cell::race::OnceBox;

use super::{
    format::ShardFormat,
    method::{ShardMethod, Transforms},
};
use crate::{
    Error,
    engine::{Engine, Shape},
};

/// The code of a column, and products of its stored symbols. Each method's products are built when
/// it first runs.
pub(super) struct Tables {
    pub format: ShardFormat,
    pub engine: Engine,
    /// The method to use whatever it costs.
    pub forced: Option<ShardMethod>,
    for_matrices: OnceBox<ProductTable>,
    for_transforms: OnceBox<RowField>,
}

impl Tables {
    pub fn new(
        format: ShardFormat,
        shape: Shape,
        backend: Backend,
        forced: Option<ShardMethod>,
    ) -> Result<Tables, Error> {
        let engine = Engine::new(format.family(shape)?, shape, backend)?;
        let (for_matrices, for_transforms) = (OnceBox::new(), OnceBox::new());
        Ok(Tables { format, engine, forced, for_matrices, for_transforms })
    }

    #[inline]
    pub fn shape(&self) -> Shape {
        self.engine.shape()
    }

    #[inline]
    pub fn ops(&self) -> &FieldOps {
        self.engine.checks.ops()
    }

    #[inline]
    pub fn packing(&self) -> Packing {
        self.format.packing()
    }

    /// The way to compute `outputs` shards.
    pub fn method(&self, outputs: usize, transforms: Transforms) -> ShardMethod {
        let cheaper = || ShardMethod::cheaper(&self.engine, outputs, transforms);
        // Transforms need something to compute, and an empty matrix costs nothing.
        self.forced.filter(|_| outputs > 0).unwrap_or_else(cheaper)
    }

    pub fn for_matrices(&self) -> &ProductTable {
        self.for_matrices.get_or_init(|| {
            let (bits, planes) = (self.shape().bits, self.packing().symbol_bytes());
            Box::new(ProductTable::new(self.ops().cpu(), bits, planes, |x, c| self.product(x, c)))
        })
    }

    pub fn for_transforms(&self) -> &RowField {
        self.for_transforms.get_or_init(|| {
            let basis = self.engine.checks.basis();
            Box::new(RowField::new(basis, self.packing(), |x, c| self.product(x, c)))
        })
    }

    /// A stored symbol times a constant.
    fn product(&self, symbol: u32, constant: Working) -> u32 {
        let maps = &self.engine.symbols;
        maps.to_symbol.apply(self.ops().mul(maps.to_working.apply(symbol), constant))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shards::by_transform::decoding_space;

    #[test]
    fn one_shard_takes_one_row_of_a_matrix_in_every_format_and_at_every_size() {
        let sizes = [(1, 1), (4, 2), (32, 32), (128, 128), (254, 2), (3, 128), (32768, 32768)];
        for &format in ShardFormat::ALL {
            for shape in sizes.into_iter().filter_map(|(k, r)| format.shape(k, r).ok()) {
                let tables = Tables::new(format, shape, Backend::active(), None).unwrap();
                let method = tables.method(1, Transforms::Decoding(decoding_space(1)));
                assert_eq!(method, ShardMethod::Matrix, "{format} {shape:?}");
            }
        }
    }
}
