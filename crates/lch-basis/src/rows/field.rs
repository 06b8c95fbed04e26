//! The constants of transforms on rows, one at a time.
//!
//! A symbol is the index of its point. In the Cantor basis of GF(2^16) the first 256 are the
//! subfield GF(2^8), and the *split form* of a symbol is its coordinates (a, b) in a + b·v_8 over
//! that subfield. So all the tables have about 256 entries, and most twiddles are narrow.

use alloc::{vec, vec::Vec};
use core::{array, iter::successors, ops};

use gf2m::raw::{ByteMaps, Cpu, Factor, LinearMap};

use crate::units::{PointIndex, Subspace};

/// The logarithm of the byte 0. It is so large that any sum with it finds a zero in `exp`.
const LOG_OF_ZERO: u16 = 511;
/// v_7, for which v_8² = v_8 + v_7.
const NU: usize = 1 << 7;

/// A nonzero element of a [`RowField`], held as its logarithm modulo 65535. In GF(2^8) that is
/// 257 times the usual one, as it is in the subfield of GF(2^16).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Nonzero(u16);

impl Nonzero {
    /// 1.
    pub const ONE: Nonzero = Nonzero(0);

    /// A power.
    #[inline]
    pub fn pow(self, exponent: u16) -> Nonzero {
        // 2^16 is 1, so the halves of the product are added.
        let product = u32::from(self.0) * u32::from(exponent);
        Nonzero((product >> 16) as u16) * Nonzero(product as u16)
    }
}

impl ops::Mul for Nonzero {
    type Output = Nonzero;

    #[inline]
    fn mul(self, other: Nonzero) -> Nonzero {
        self / Nonzero(!other.0)
    }
}

impl ops::Div for Nonzero {
    type Output = Nonzero;

    #[inline]
    fn div(self, other: Nonzero) -> Nonzero {
        Nonzero(self.0.wrapping_sub(other.0).wrapping_sub(u16::from(self.0 < other.0)))
    }
}

/// GF(2^8) or GF(2^16) with a basis, in a few kilobytes of tables.
#[derive(Debug)]
pub struct RowField {
    is_cantor: bool,
    /// Logarithms of bytes, to the base x in GF(2^8) and x^257 in GF(2^16).
    log: [u16; 256],
    exp: [u8; 1024],
    /// From a symbol's high byte to what its low byte gains in the split form.
    shear: [u8; 256],
    /// The logarithms of the split form of x^i.
    powers: [[u16; 2]; 257],
    /// i + v_8.
    monic: [Nonzero; 256],
    /// For each j: from i to s̄_j(ω_i), and the derivative of s̄_j.
    layers: Vec<(LinearMap, Nonzero)>,
}

impl RowField {
    /// The field of a primitive `polynomial` of degree 8 or 16, in its Cantor basis if `is_cantor`.
    /// Otherwise the basis is 1, x, x², …, and the degree must be 8.
    pub fn new(polynomial: u32, is_cantor: bool) -> RowField {
        let bits = polynomial.ilog2();
        debug_assert!(bits == 8 || (bits == 16 && is_cantor));
        let times = |a: u32, b: u32| {
            let doubled = |sum: u32| (sum << 1) ^ ((sum >> (bits - 1)) * polynomial);
            (0..bits).rev().fold(0, |sum, bit| doubled(sum) ^ (a * (b >> bit & 1)))
        };
        let roots = LinearMap::inverse((1..bits).map(|bit| times(1 << bit, 1 << bit | 1)));
        let next = |&v: &u32| Some(if is_cantor { roots.apply(v) << 1 } else { v << 1 });
        let basis = || successors(Some(1), next).take(bits as usize);
        let (point, index) = (LinearMap::new(basis()), LinearMap::inverse(basis()));
        let product = |a, b| index.apply(times(point.apply(a), point.apply(b)));
        let powers_of = |base| {
            let map = LinearMap::new((0..bits).map(|bit| product(1 << bit, base)));
            Vec::from_iter(successors(Some(1), |&power| Some(map.apply(power))).take(258))
        };

        let of_x = powers_of(index.apply(2));
        let mut field = RowField {
            is_cantor,
            log: [LOG_OF_ZERO; 256],
            exp: [0; 1024],
            shear: [0; 256],
            powers: [[0, LOG_OF_ZERO]; 257],
            monic: [Nonzero::ONE; 256],
            layers: Vec::new(),
        };
        for (log, &power) in (0..255).zip(&powers_of(of_x[if bits == 8 { 1 } else { 257 }])) {
            field.log[power as usize] = log as u16;
            (field.exp[log], field.exp[log + 255]) = (power as u8, power as u8);
        }
        if bits == 16 {
            let times_v8 = LinearMap::new((0..8).map(|bit| product(1 << bit, 1 << 8)));
            field.shear = array::from_fn(|high| times_v8.apply(high as u32) as u8);
            for (log, &power) in (1..257).zip(&of_x[1..]) {
                let [low, high] = field.logs(power);
                field.powers[usize::from(log)] = [low, high];
                field.monic[usize::from(field.byte(low + 255 - high))] =
                    Nonzero(log) / Nonzero(257 * high);
            }
        }
        // s̄_j at each vector, and its derivative, by s_(j+1) = s̄_j·(s̄_j + 1).
        let (mut values, mut slope) = (Vec::from_iter((0..bits).map(|j| 1 << j)), Nonzero::ONE);
        for j in 0..bits as usize {
            let inverse = Nonzero::ONE / field.nonzero(values[j]);
            slope = slope * inverse;
            values.iter_mut().for_each(|value| *value = product(*value, field.symbol(inverse)));
            field.layers.push((LinearMap::new(values.iter().copied()), slope));
            values.iter_mut().for_each(|value| *value = product(*value, *value ^ 1));
        }
        field
    }

    /// The byte with this logarithm, or with this sum of two.
    #[inline]
    fn byte(&self, log: u16) -> u8 {
        self.exp[usize::from(log) % 1024]
    }

    #[inline]
    fn split(&self, symbol: u32) -> [u8; 2] {
        let high = (symbol >> 8) as u8;
        [symbol as u8 ^ self.shear[usize::from(high)], high]
    }

    /// The logarithms of a symbol's split form.
    #[inline]
    fn logs(&self, symbol: u32) -> [u16; 2] {
        let [low, high] = self.split(symbol);
        [self.log[usize::from(low)], self.log[usize::from(high)]]
    }

    #[inline]
    fn split_form(&self, Nonzero(log): Nonzero) -> [u8; 2] {
        let [low, high] = self.powers[usize::from(log % 257)];
        [self.byte(low + log / 257), self.byte(high + log / 257)]
    }

    /// The element that a symbol stands for. Zero gives 1, which leaves it out of a product.
    #[inline]
    pub fn nonzero(&self, symbol: u32) -> Nonzero {
        let [low, high] = self.logs(symbol);
        match (low, high) {
            (LOG_OF_ZERO, LOG_OF_ZERO) => Nonzero::ONE,
            (_, LOG_OF_ZERO) => Nonzero(257 * low),
            _ => Nonzero(257 * high) * self.monic[usize::from(self.byte(low + 255 - high))],
        }
    }

    /// The inverse of [`RowField::nonzero`]. The shear is its own inverse.
    pub fn symbol(&self, element: Nonzero) -> u32 {
        u16::from_le_bytes(self.split(u16::from_le_bytes(self.split_form(element)).into())).into()
    }

    /// The maps that the factors of this field refer to.
    pub fn maps(&self, cpu: Cpu) -> ByteMaps {
        let (mut of_bits, mut shear) = ([[0; 8]; 8], [0; 8]);
        for (map, images) in of_bits.iter_mut().enumerate() {
            shear[map] = self.shear[1 << map];
            for (bit, image) in images.iter_mut().enumerate() {
                *image = self.byte(self.log[1 << map] + self.log[1 << bit]);
            }
        }
        ByteMaps::of_field(cpu, &of_bits, shear)
    }

    /// An element as a constant of a program.
    #[inline]
    pub fn factor(&self, element: Nonzero) -> Factor {
        match element.0.to_le_bytes() {
            // Equal bytes make a multiple of 257, which is the logarithm of an element of the subfield.
            [log, same] if log == same => Factor::narrow(self.exp[usize::from(log)]),
            _ => self.factor_of(self.split_form(element)),
        }
    }

    /// (a + b·v)(x + y·v) = (a·x + ν·b·y) + (b·x + (a + b)·y)·v.
    #[inline]
    fn factor_of(&self, [low, high]: [u8; 2]) -> Factor {
        let carried = self.byte(self.log[usize::from(high)] + self.log[NU]);
        Factor([low, carried, high, low ^ high])
    }

    /// s̄_`layer`(ω_`index`), for a layer below m.
    #[inline]
    fn twiddle(&self, layer: u32, index: PointIndex) -> Factor {
        let symbol = if self.is_cantor {
            index >> layer
        } else {
            self.layers[layer as usize].0.apply(index)
        };
        if symbol < 256 { Factor::narrow(symbol as u8) } else { self.factor_of(self.split(symbol)) }
    }

    /// Those of the lg `N` layers from `layer` up, on the coset from ω_`first`, as a heap.
    #[inline(always)]
    pub(super) fn twiddles<const N: usize>(&self, layer: u32, first: PointIndex) -> [Factor; N] {
        let (mut twiddles, top) = ([Factor::ZERO; N], layer + N.ilog2());
        for node in 1..N as u32 {
            let (depth, part) = (node.ilog2(), node - (1 << node.ilog2()));
            twiddles[node as usize] =
                self.twiddle(top - 1 - depth, first + (part << (top - depth)));
        }
        twiddles
    }

    /// The derivative of s̄_j.
    pub(super) fn slope(&self, j: u32) -> Nonzero {
        self.layers[j as usize].1
    }

    /// σ(ω_`index`), for a point outside `space`. σ has the roots `space`, and the derivative 1.
    #[inline]
    pub fn vanishing(&self, space: Subspace, index: PointIndex) -> Nonzero {
        debug_assert!(!space.contains(index));
        let (twiddles, slope) = &self.layers[space.dimension as usize];
        self.nonzero(twiddles.apply(index)) / *slope
    }
}

/// Products of the distances between the points of a subspace.
///
/// In logarithms they are a convolution by xor, which the Walsh-Hadamard transform takes to a
/// product, in O(n lg n) sums.
#[derive(Debug)]
pub struct Distances {
    /// The transform of the points' logarithms, over n. The transform is its own inverse but for
    /// that factor.
    spectrum: Vec<i16>,
}

impl Distances {
    /// Those within `space`, which has at least four points.
    pub fn new(field: &RowField, space: Subspace) -> Distances {
        let log = |point| i32::from(folded(field.nonzero(point).0.into()));
        let mut logs = Vec::from_iter((0..space.points() as u32).map(log));
        walsh_hadamard(&mut logs);
        let over_n = |sum| folded(i32::from(folded(sum)) << (16 - space.dimension));
        Distances { spectrum: logs.into_iter().map(over_n).collect() }
    }

    /// For each point a, the product of a + b over the other points b among `roots`, which are
    /// distinct. So at a root it is the derivative of their polynomial.
    pub fn products(&self, roots: &[PointIndex]) -> Vec<Nonzero> {
        if roots.is_empty() {
            return vec![Nonzero::ONE; self.spectrum.len()];
        }
        let mut logs = vec![0; self.spectrum.len()];
        roots.iter().for_each(|&root| logs[root as usize] = 1);
        walsh_hadamard(&mut logs);
        for (log, &point) in logs.iter_mut().zip(&self.spectrum) {
            *log = folded(i32::from(folded(*log)) * i32::from(point)).into();
        }
        walsh_hadamard(&mut logs);
        Vec::from_iter(
            logs.iter()
                .map(|&log| folded(log))
                .map(|log| Nonzero((log as u16).wrapping_sub(u16::from(log < 0)))),
        )
    }
}

/// The same number modulo 65535, in which 2^16 is 1. Sums of 2^16 of these fit in 32 bits.
#[inline(always)]
fn folded(x: i32) -> i16 {
    let fold = |x: i32| (x >> 16) + (x >> 15 & 1) + i32::from(x as i16);
    fold(fold(x)) as i16
}

fn walsh_hadamard(values: &mut [i32]) {
    let fours = values.as_chunks_mut::<4>().0;
    for four in &mut *fours {
        let [a, b, c, d] = *four;
        *four = [(a + b) + (c + d), (a - b) + (c - d), (a + b) - (c + d), (a - b) - (c - d)];
    }
    for layer in 0..fours.len().ilog2() {
        for group in fours.chunks_exact_mut(2 << layer) {
            let (low, high) = group.split_at_mut(1 << layer);
            for (low, high) in low.iter_mut().zip(high) {
                let (a, b) = (*low, *high);
                *low = [a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]];
                *high = [a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]];
            }
        }
    }
}
