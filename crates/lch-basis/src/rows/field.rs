//! Products of rows with constants.
//!
//! A row is blocks of two planes. In GF(2^8) each plane is just 64 more symbols, as they are
//! stored. In GF(2^16) a stored symbol's low byte spans the subfield GF(2^8). Adding a function of
//! the high byte to it gives the *split form*, whose two bytes are coordinates over that subfield,
//! and rows are kept in that form.
//!
//! Either way a *narrow* constant, one in GF(2^8), acts on each plane alone: two byte maps, where
//! a *wide* one takes four. Most twiddles are narrow. Constants are in working form.

use gf2m::raw::{Cpu, Lanes, Packing, ProductTable, Scale, Simd, Tabled, Working};

use crate::{Basis, domain::Domain, units::PointIndex};

/// The planes of a row.
pub(super) const PLANES: usize = 2;

/// Products with any constant.
pub(super) type Wide<'a, S> = Tabled<'a, S, PLANES>;

/// The tables for rows of one kind of stored symbols.
#[derive(Debug)]
pub struct RowField {
    basis: Basis,
    pub(super) packing: Packing,
    wide: ProductTable,
    narrow: ProductTable,
    /// Its factor 1 maps a high byte to what the low byte gains in the split form.
    shear: ProductTable,
}

impl RowField {
    /// Tabulates `product`, which multiplies a stored symbol by a constant. A symbol of two bytes
    /// must be the index of its point in `basis`, which is a Cantor basis.
    pub fn new(basis: &Basis, packing: Packing, product: impl Fn(u32, Working) -> u32) -> RowField {
        assert!(basis.is_cantor() && basis.field().bits() as usize == 8 * packing.symbol_bytes());
        let (cpu, bytes) = (basis.field().ops().cpu(), packing == Packing::Bytes);
        // In a Cantor basis, the symbol h times v_8 has the high byte h.
        let shear =
            |high| if bytes { 0 } else { product(high, basis.domain().point(1 << 8)) & 0xFF };
        let split = |x: u32| x ^ shear(x >> 8);
        let wide = |x: u32, constant: Working| match bytes {
            true => product(x & 0xFF, constant & 0xFF) | product(x >> 8, constant & 0xFF) << 8,
            false => split(product(split(x), constant)),
        };
        RowField {
            basis: basis.clone(),
            packing,
            wide: ProductTable::new(cpu, 16, PLANES, wide),
            narrow: ProductTable::new(cpu, 8, 1, &product),
            shear: ProductTable::new(cpu, 8, 1, |high, constant| product(shear(high), constant)),
        }
    }

    /// The source of twiddles.
    #[inline(always)]
    pub(super) fn domain(&self) -> &Domain {
        self.basis.domain()
    }

    #[inline]
    pub(super) fn cpu(&self) -> Cpu {
        self.domain().ops().cpu()
    }

    #[inline(always)]
    pub(super) fn wide<S: Simd>(&self, simd: S) -> Wide<'_, S> {
        Tabled::new(simd, &self.wide)
    }

    #[inline(always)]
    pub(super) fn narrow<S: Simd>(&self, simd: S) -> Narrow<'_, S> {
        Narrow(Tabled::new(simd, &self.narrow))
    }

    #[inline(always)]
    pub(super) fn shear<S: Simd>(&self, simd: S) -> Shear<S> {
        Shear(Tabled::<S, 1>::new(simd, &self.shear).factor(1)[0][0])
    }
}

/// Whether the twiddles at a point are narrow, from `layer` up. In a Cantor basis the twiddle of
/// layer j at ω_i is ω_(i >> j), and the first 256 points are GF(2^8).
pub(super) fn is_narrow(layer: u32, index: PointIndex) -> bool {
    index >> layer < 1 << 8
}

/// Products with narrow constants.
#[derive(Clone, Copy)]
pub(super) struct Narrow<'a, S>(Tabled<'a, S, 1>);

impl<S: Simd> Scale<S, PLANES> for Narrow<'_, S> {
    type Factor = S::Map;

    #[inline(always)]
    fn simd(self) -> S {
        self.0.simd()
    }

    #[inline(always)]
    fn factor(self, constant: Working) -> S::Map {
        self.0.factor(constant)[0][0]
    }

    #[inline(always)]
    fn scale(self, x: Lanes<S, PLANES>, &factor: &S::Map) -> Lanes<S, PLANES> {
        let (simd, [low, high]) = (x.simd, x.planes);
        Lanes { simd, planes: [simd.apply(low, factor), simd.apply(high, factor)] }
    }
}

/// Takes stored symbols to the split form, and back.
#[derive(Clone, Copy)]
pub(super) struct Shear<S: Simd>(S::Map);

impl<S: Simd> Shear<S> {
    #[inline(always)]
    pub fn apply(self, x: Lanes<S, PLANES>) -> Lanes<S, PLANES> {
        let (simd, [low, high]) = (x.simd, x.planes);
        Lanes { simd, planes: [simd.xor(low, simd.apply(high, self.0)), high] }
    }
}

/// Evaluates `$body` with `$arith` as the cheapest products that hold the twiddles.
macro_rules! with_twiddles {
    ($field:expr, $simd:expr, $narrow:expr, |$arith:ident| $body:expr) => {
        if $narrow {
            let $arith = $field.narrow($simd);
            $body
        } else {
            let $arith = $field.wide($simd);
            $body
        }
    };
}
pub(super) use with_twiddles;
