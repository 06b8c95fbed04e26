//! A field's tables, its single products, and the choice of arithmetic for a kernel.

use alloc::boxed::Box;
use core::sync::atomic::{AtomicBool, Ordering};

use super::LaneMap;
use crate::{
    arith::{Kernel, Residue, ResidueTables, Tower, Working, isomorphism, tower},
    linear::LinearMap,
    modulus::{Modulus, power},
    simd::{Cpu, Simd, SimdKernel},
};

#[derive(Debug)]
enum Form {
    Tower,
    Residue(Box<ResidueTables>),
}

/// A field's operations on working forms, single or packed, without checks.
#[derive(Debug)]
pub struct FieldOps {
    pub(crate) modulus: Modulus,
    cpu: Cpu,
    planes: usize,
    form: Form,
    /// Set once [`FieldOps::is_primitive`] has found it so.
    is_known_primitive: AtomicBool,
    /// From an element's value to its working form.
    pub to_working: LaneMap,
    /// From the working form to the value.
    pub to_value: LaneMap,
}

impl FieldOps {
    pub(crate) fn new(modulus: Modulus, cpu: Cpu) -> Self {
        let bits = modulus.bits;
        let bytes = bits.div_ceil(8).next_power_of_two() as usize;
        let (planes, form, to_working) = if bits.is_power_of_two() {
            (bytes, Form::Tower, isomorphism::into_tower(&modulus))
        } else {
            let planes = bytes.max(2);
            let tables = Box::new(ResidueTables::new(&modulus, cpu, planes));
            let identity = LinearMap::new((0..bits).map(|bit| 1 << bit));
            (planes, Form::Residue(tables), identity)
        };
        let to_value = LinearMap::inverse((0..bits).map(|bit| to_working.apply(1 << bit)));
        FieldOps {
            modulus,
            cpu,
            planes,
            form,
            is_known_primitive: AtomicBool::new(false),
            to_working: LaneMap::new(&to_working, cpu, planes),
            to_value: LaneMap::new(&to_value, cpu, planes),
        }
    }

    /// The back end.
    #[inline]
    pub fn cpu(&self) -> Cpu {
        self.cpu
    }

    /// m.
    #[inline]
    pub fn bits(&self) -> u32 {
        self.modulus.bits
    }

    /// Whether the powers of x are all the nonzero elements. It is quick after the first yes.
    pub fn is_primitive(&self) -> bool {
        if !self.is_known_primitive.load(Ordering::Relaxed) {
            self.is_known_primitive.store(self.modulus.generates(2), Ordering::Relaxed);
        }
        self.is_known_primitive.load(Ordering::Relaxed)
    }

    /// The number of lines in a block: 1, 2 or 4.
    #[inline]
    pub fn planes(&self) -> usize {
        self.planes
    }

    /// The product of two elements.
    #[inline]
    pub fn mul(&self, a: Working, b: Working) -> Working {
        match (&self.form, self.planes) {
            (Form::Tower, 1) => tower::product::<1>(a, b),
            (Form::Tower, 2) => tower::product::<2>(a, b),
            (Form::Tower, _) => tower::product::<4>(a, b),
            (Form::Residue(tables), _) => tables.product(a, b),
        }
    }

    /// [`FieldOps::mul`] for a loop, which in a small field then has its tables at hand.
    #[inline]
    pub fn multiplier(&self) -> impl Fn(Working, Working) -> Working + Copy {
        #[cold]
        fn without_tables(ops: &FieldOps, a: Working, b: Working) -> Working {
            ops.mul(a, b)
        }

        let [logs, powers] = match &self.form {
            Form::Tower => tower::logarithms(),
            Form::Residue(tables) => tables.logarithms(),
        };
        move |a, b| match (logs.get(a as usize), logs.get(b as usize)) {
            (Some(a), Some(b)) => powers[usize::from(a + b)].into(),
            _ => without_tables(self, a, b),
        }
    }

    /// The inverse of an element. Zero gives zero.
    #[inline]
    pub fn inv(&self, a: Working) -> Working {
        match (&self.form, self.planes) {
            (Form::Tower, 1) => tower::inverse::<1>(a),
            (Form::Tower, 2) => tower::inverse::<2>(a),
            (Form::Tower, _) => tower::inverse::<4>(a),
            (Form::Residue(tables), _) => tables.inverse(a),
        }
    }

    /// A power of an element.
    pub fn pow(&self, a: Working, exponent: u64) -> Working {
        power(a, exponent, |a, b| self.mul(a, b))
    }

    /// The value, with constant term 0, of a root of y² + y = c, if there is one. `c` is a value.
    pub fn quadratic_solver(&self) -> impl Fn(u32) -> Option<u32> {
        isomorphism::quadratic_solver(self.modulus.bits, |a, b| self.modulus.mul(a, b))
    }

    /// Runs a kernel with this field's arithmetic. See [`Cpu::run`] for who may call it.
    #[inline(always)]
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
