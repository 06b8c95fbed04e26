//! Products of rows with constants.
//!
//! A stored symbol's low byte spans the subfield GF(2^8). Adding a function of the high byte to it
//! gives the *split form*, whose two bytes are coordinates over that subfield. Most twiddles lie in
//! the subfield, and in this form they cost two byte maps instead of four. Rows are kept in it.

use gf2m::raw::{Cpu, Lanes, ProductTable, Scale, Simd, Tabled};

/// The planes of a 16-bit symbol.
pub(super) const PLANES: usize = 2;

/// Products with any stored symbol.
pub(super) type Wide<'a, S> = Tabled<'a, S, PLANES>;

/// The tables of one back end.
pub(super) struct Products {
    wide: ProductTable,
    narrow: ProductTable,
    /// Its factor 1 maps a high byte to what the low byte gains in the split form.
    shear: ProductTable,
}

impl Products {
    /// Tabulates `product`, which multiplies stored symbols.
    pub fn new(cpu: Cpu, product: impl Fn(u32, u32) -> u32) -> Products {
        // In a Cantor basis, h·β_8 has the high byte h.
        let shear = |high: u32| product(high, 1 << 8) & 0xFF;
        let split = |x: u32| x ^ shear(x >> 8);
        Products {
            wide: ProductTable::new(cpu, 16, PLANES, |x, c| split(product(split(x), c))),
            narrow: ProductTable::new(cpu, 8, 1, &product),
            shear: ProductTable::new(cpu, 8, 1, |high, c| product(shear(high), c)),
        }
    }

    #[inline(always)]
    pub fn wide<S: Simd>(&self, simd: S) -> Wide<'_, S> {
        Tabled::new(simd, &self.wide)
    }

    #[inline(always)]
    pub fn narrow<S: Simd>(&self, simd: S) -> Narrow<'_, S> {
        Narrow(Tabled::new(simd, &self.narrow))
    }

    #[inline(always)]
    pub fn shear<S: Simd>(&self, simd: S) -> Shear<S> {
        Shear(Tabled::<S, 1>::new(simd, &self.shear).factor(1)[0][0])
    }
}

/// Whether the twiddles at `index` lie in the subfield, from `layer` up.
pub(super) fn is_narrow(layer: u32, index: usize) -> bool {
    index >> layer < 1 << 8
}

/// Products with the symbols of the subfield.
#[derive(Clone, Copy)]
pub(super) struct Narrow<'a, S>(Tabled<'a, S, 1>);

impl<S: Simd> Scale<S, PLANES> for Narrow<'_, S> {
    type Factor = S::Map;

    #[inline(always)]
    fn simd(self) -> S {
        self.0.simd()
    }

    #[inline(always)]
    fn factor(self, constant: u32) -> S::Map {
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
    ($products:expr, $simd:expr, $narrow:expr, |$arith:ident| $body:expr) => {
        if $narrow {
            let $arith = $products.narrow($simd);
            $body
        } else {
            let $arith = $products.wide($simd);
            $body
        }
    };
}
pub(super) use with_twiddles;
