//! Vector products in the fields that no tower holds, by the Chinese remainder theorem.
//!
//! An element is a polynomial over GF(2). Its value at a point of the byte field is a linear map
//! of it, and values multiply. A point of degree 8 fixes the product modulo its minimal polynomial,
//! so ⌈(2m − 1)/8⌉ of them fix the whole product, and a last linear map rebuilds and reduces it.

use alloc::{vec, vec::Vec};
use core::iter::successors;

use super::{
    Arith, Scale,
    table::{ProductTable, Tabled},
};
use crate::{
    byte_field::byte_product,
    linear::Span,
    modulus::Modulus,
    simd::{Cpu, Lanes, Simd, apart},
    unrolled,
};

/// Fields up to this degree multiply single elements through logarithms.
pub const LOG_TABLE_BITS: u32 = 12;

#[derive(Debug)]
pub(crate) struct ResidueTables {
    modulus: Modulus,
    constants: ProductTable,
    /// For each point: the maps from each plane to the value, then those from it to each plane.
    points: Vec<u64>,
    /// Empty above [`LOG_TABLE_BITS`]. Zero's logarithm leads past the powers, to zeros.
    logs: Vec<u16>,
    powers: Vec<u16>,
}

/// Points of degree 8 with distinct minimal polynomials: the least of each set of conjugates.
fn points() -> impl Iterator<Item = u8> {
    (2..=u8::MAX).filter(|&point| {
        let conjugates = successors(Some(point), |&p| Some(byte_product(p, p)));
        conjugates.skip(1).take(7).all(|other| other > point)
    })
}

impl ResidueTables {
    pub fn new(modulus: &Modulus, cpu: Cpu, planes: usize) -> Self {
        let bits = modulus.bits as usize;
        let count = (2 * bits - 1).div_ceil(8);
        // Byte k of values[i] is x^i at point k.
        let mut values = vec![0_u64; 8 * count.max(planes)];
        for (k, point) in points().take(count).enumerate() {
            let powers = successors(Some(1), |&power| Some(byte_product(power, point)));
            for (value, power) in values.iter_mut().zip(powers) {
                *value |= u64::from(power) << (8 * k);
            }
        }
        let products: Span = values[..2 * bits - 1].iter().copied().collect();
        let mut points = Vec::new();
        for k in 0..count {
            let evaluate = values[..8 * planes].iter().map(|v| (v >> (8 * k)) as u32);
            cpu.store_maps(&evaluate.collect::<Vec<_>>(), 1, &mut points);
            let rebuild =
                (0..8).map(|bit| modulus.reduce(products.reduce(1 << (8 * k + bit)).generators));
            cpu.store_maps(&rebuild.collect::<Vec<_>>(), planes, &mut points);
        }
        let (logs, powers) = logarithms(modulus);
        ResidueTables {
            modulus: modulus.clone(),
            constants: ProductTable::new(cpu, modulus.bits, planes, |a, b| modulus.mul(a, b)),
            points,
            logs,
            powers,
        }
    }

    #[inline]
    pub fn logarithms(&self) -> [&[u16]; 2] {
        [&self.logs, &self.powers]
    }

    #[inline]
    pub fn product(&self, a: u32, b: u32) -> u32 {
        match (self.logs.get(a as usize), self.logs.get(b as usize)) {
            (Some(a), Some(b)) => self.powers[usize::from(a + b)].into(),
            _ => self.modulus.mul(a, b),
        }
    }

    #[inline]
    pub fn inverse(&self, a: u32) -> u32 {
        match self.logs.get(a as usize) {
            Some(&log) if a != 0 => self.powers[self.logs.len() - 1 - usize::from(log)].into(),
            _ => self.modulus.inv(a),
        }
    }
}

fn logarithms(modulus: &Modulus) -> (Vec<u16>, Vec<u16>) {
    if modulus.bits > LOG_TABLE_BITS {
        return Default::default();
    }
    let order = modulus.order() as usize;
    let generator = modulus.least_generator();
    let (mut logs, mut powers) = (vec![2 * order as u16; order + 1], vec![0; 4 * order + 1]);
    let mut power = 1;
    for log in 0..order {
        logs[power as usize] = log as u16;
        (powers[log], powers[log + order]) = (power as u16, power as u16);
        power = modulus.mul(power, generator);
    }
    (logs, powers)
}

#[derive(Clone, Copy)]
pub(crate) struct Residue<'a, S, const W: usize> {
    constants: Tabled<'a, S, W>,
    tables: &'a ResidueTables,
}

impl<'a, S: Simd, const W: usize> Residue<'a, S, W> {
    #[inline(always)]
    pub fn new(simd: S, tables: &'a ResidueTables) -> Self {
        let constants = Tabled::new(simd, &tables.constants);
        Residue { constants, tables }
    }

    /// Few programs use a field of 17 to 31 bits, and without GFNI its arithmetic, inlined, would
    /// make a third of all the kernels' code. Calling it costs them up to a third of their speed.
    #[inline(always)]
    fn call<R>(self, body: impl FnOnce() -> R) -> R {
        if const { W > 2 && !S::NATIVE_PRODUCT } {
            apart(self.simd(), body)
        } else {
            self.simd().call(body)
        }
    }
}

impl<S: Simd, const W: usize> Scale<S, W> for Residue<'_, S, W> {
    type Factor = [[S::Map; W]; W];

    #[inline(always)]
    fn simd(self) -> S {
        self.constants.simd()
    }

    #[inline(always)]
    fn factor(self, constant: u32) -> Self::Factor {
        let Residue { constants, .. } = self;
        if const { W > 2 } {
            apart(
                self.simd(),
                #[inline(always)]
                move || constants.factor(constant),
            )
        } else {
            constants.factor(constant)
        }
    }

    #[inline(always)]
    fn scale(self, x: Lanes<S, W>, factor: &Self::Factor) -> Lanes<S, W> {
        self.call(
            #[inline(always)]
            move || x.map(factor),
        )
    }
}

impl<S: Simd, const W: usize> Arith<S, W> for Residue<'_, S, W> {
    const TOWER: bool = false;

    #[inline(always)]
    fn mul(self, x: Lanes<S, W>, y: Lanes<S, W>) -> Lanes<S, W> {
        self.call(
            #[inline(always)]
            move || {
                let simd = self.simd();
                let mut product = Lanes::zero(simd);
                for limbs in self.tables.points.chunks_exact(2 * W * S::MAP_LIMBS) {
                    let evaluate = Lanes::load_maps(simd, limbs);
                    let rebuild = Lanes::<S, W>::load_maps(simd, &limbs[W * S::MAP_LIMBS..]);
                    let value = simd.mul(x.project(&evaluate), y.project(&evaluate));
                    let sums = &mut product.planes;
                    unrolled!(i < W, sums[i] = simd.xor(sums[i], simd.apply(value, rebuild[i])));
                }
                product
            },
        )
    }

    #[inline(always)]
    fn product(self, a: u32, b: u32) -> u32 {
        self.tables.product(a, b)
    }

    #[inline(always)]
    fn inverse(self, a: u32) -> u32 {
        self.tables.inverse(a)
    }
}
