//! Field arithmetic on the *working form* of elements, which users never see.
//!
//! Where m divides 32 the working form is a [`tower`] over the byte field, whatever the
//! polynomial. Elsewhere it is the polynomial itself, multiplied through [`residue`]s.
//! In both, zero is 0, one is 1 and addition is xor.

mod isomorphism;
mod residue;
mod single;
mod table;
mod tower;
mod tower_lanes;

use alloc::boxed::Box;

pub use single::Single;
pub use table::{ProductTable, Tabled};
pub(crate) use tower::byte_product;

use crate::{
    linear::LinearMap,
    modulus::{Modulus, power},
    ops::LaneMap,
    simd::{Cpu, Lanes, Simd, SimdKernel},
};
use residue::{Residue, ResidueTables};
use tower_lanes::Tower;

/// Multiplication of vectors of `W` planes by constants.
pub trait Scale<S: Simd, const W: usize>: Copy {
    /// A constant, prepared for [`Scale::scale`].
    type Factor: Copy;
    /// The token of the instruction set.
    fn simd(self) -> S;
    /// Prepares a constant.
    fn factor(self, constant: u32) -> Self::Factor;
    /// Each lane times the constant.
    fn scale(self, x: Lanes<S, W>, factor: &Self::Factor) -> Lanes<S, W>;
}

/// All the arithmetic of one field, for kernels.
pub trait Arith<S: Simd, const W: usize>: Scale<S, W> {
    /// Whether the values below 256 are the byte field, and each plane is a coordinate over it.
    const TOWER: bool;
    /// The product in each lane.
    fn mul(self, x: Lanes<S, W>, y: Lanes<S, W>) -> Lanes<S, W>;
    /// x·(narrow + constant), where the lanes of `narrow` are below 256. In a tower this is
    /// cheaper than [`Arith::mul`].
    #[inline(always)]
    fn mul_narrow(self, x: Lanes<S, W>, narrow: S::Reg, constant: u32) -> Lanes<S, W> {
        let mut y = Lanes::splat(self.simd(), constant);
        y.planes[0] = self.simd().xor(y.planes[0], narrow);
        self.mul(x, y)
    }
    /// The inverse in each lane, where the CPU has an instruction for it. Zero gives zero.
    #[inline(always)]
    fn invert(self, _x: Lanes<S, W>) -> Option<Lanes<S, W>> {
        None
    }
    /// The product of two elements.
    fn product(self, a: u32, b: u32) -> u32;
    /// The inverse of an element. Zero gives zero.
    fn inverse(self, a: u32) -> u32;
}

/// A computation in a field. `run` must be `#[inline(always)]`.
pub trait Kernel {
    /// The result.
    type Output;
    /// Computes it with one instruction set and one form of arithmetic.
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) -> Self::Output;
}

#[derive(Debug)]
enum Form {
    Tower,
    Residue(Box<ResidueTables>),
}

/// A field's arithmetic on the working form, without checks.
#[derive(Debug)]
pub struct Raw {
    pub(crate) modulus: Modulus,
    cpu: Cpu,
    planes: usize,
    form: Form,
    /// From an element's value to its working form.
    pub import: LaneMap,
    /// From the working form to the value.
    pub export: LaneMap,
}

impl Raw {
    pub(crate) fn new(modulus: Modulus, cpu: Cpu) -> Self {
        let bits = modulus.bits;
        let bytes = bits.div_ceil(8).next_power_of_two() as usize;
        let (planes, form, import) = if bits.is_power_of_two() {
            (bytes, Form::Tower, isomorphism::into_tower(&modulus))
        } else {
            let planes = bytes.max(2);
            let tables = Box::new(ResidueTables::new(&modulus, cpu, planes));
            let identity = LinearMap::new((0..bits).map(|bit| 1 << bit));
            (planes, Form::Residue(tables), identity)
        };
        let export = LinearMap::inverse((0..bits).map(|bit| import.apply(1 << bit)));
        Raw {
            modulus,
            cpu,
            planes,
            form,
            import: LaneMap::new(import, cpu, planes),
            export: LaneMap::new(export, cpu, planes),
        }
    }

    /// The back end.
    #[inline]
    pub fn cpu(&self) -> Cpu {
        self.cpu
    }

    /// The number of lines in a block: 1, 2 or 4.
    #[inline]
    pub fn planes(&self) -> usize {
        self.planes
    }

    /// The product of two elements.
    #[inline]
    pub fn mul(&self, a: u32, b: u32) -> u32 {
        match (&self.form, self.planes) {
            (Form::Tower, 1) => tower::product::<1>(a, b),
            (Form::Tower, 2) => tower::product::<2>(a, b),
            (Form::Tower, _) => tower::product::<4>(a, b),
            (Form::Residue(tables), _) => tables.product(a, b),
        }
    }

    /// The inverse of an element. Zero gives zero.
    #[inline]
    pub fn inv(&self, a: u32) -> u32 {
        match (&self.form, self.planes) {
            (Form::Tower, 1) => tower::inverse::<1>(a),
            (Form::Tower, 2) => tower::inverse::<2>(a),
            (Form::Tower, _) => tower::inverse::<4>(a),
            (Form::Residue(tables), _) => tables.inverse(a),
        }
    }

    /// A power of an element.
    pub fn pow(&self, a: u32, exponent: u64) -> u32 {
        power(a, exponent, |a, b| self.mul(a, b))
    }

    /// The value, with constant term 0, of a root of y² + y = c, if there is one. `c` is a value.
    pub fn quadratic_solver(&self) -> impl Fn(u32) -> Option<u32> {
        isomorphism::quadratic_solver(self.modulus.bits, |a, b| self.modulus.mul(a, b))
    }

    /// Runs a kernel with this field's arithmetic.
    #[inline]
    pub fn run<K: Kernel>(&self, kernel: K) -> K::Output {
        let kernel = Lent(&mut Some(kernel));
        match (&self.form, self.planes) {
            (Form::Tower, 1) => self.cpu.run(InTower::<K, 1>(kernel)),
            (Form::Tower, 2) => self.cpu.run(InTower::<K, 2>(kernel)),
            (Form::Tower, _) => self.cpu.run(InTower::<K, 4>(kernel)),
            (Form::Residue(tables), 2) => self.cpu.run(InResidues::<K, 2>(kernel, tables)),
            (Form::Residue(tables), _) => self.cpu.run(InResidues::<K, 4>(kernel, tables)),
        }
    }
}

/// A kernel behind a pointer. Moving a new one into a wrapper would copy it with loads wider than
/// the stores that built it, which stalls the CPU for as long as a short kernel runs.
struct Lent<'a, K>(&'a mut Option<K>);

impl<K> Lent<'_, K> {
    #[inline(always)]
    fn take(self) -> K {
        self.0.take().expect("a kernel runs once")
    }
}

struct InTower<'a, K, const W: usize>(Lent<'a, K>);

macro_rules! in_tower {
    ($($planes:literal),*) => {$(
        impl<K: Kernel> SimdKernel for InTower<'_, K, $planes> {
            type Output = K::Output;

            #[inline(always)]
            fn run<S: Simd>(self, simd: S) -> K::Output {
                self.0.take().run::<S, $planes, _>(Tower(simd))
            }
        }
    )*};
}
in_tower!(1, 2, 4);

struct InResidues<'a, K, const W: usize>(Lent<'a, K>, &'a ResidueTables);

impl<K: Kernel, const W: usize> SimdKernel for InResidues<'_, K, W> {
    type Output = K::Output;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> K::Output {
        self.0.take().run::<S, W, _>(Residue::new(simd, self.1))
    }
}
