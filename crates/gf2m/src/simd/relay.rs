//! The one back end that an unoptimised build compiles kernels for.
//!
//! Without optimisation every operation is a call anyway, so a copy of each kernel for each
//! instruction set would only lengthen the build. Here a register is a whole line, and each
//! operation is relayed to the CPU's real back end.

use super::{
    cpu::Cpu,
    registers::{Simd, SimdKernel},
};
use crate::lines::{LANES, Line};

#[derive(Clone, Copy)]
pub(super) struct Relay(pub Cpu);

#[cfg(gf2m_unoptimized)]
pub(super) fn run<K: SimdKernel>(cpu: Cpu, kernel: K) -> K::Output {
    kernel.run(Relay(cpu))
}

/// The sum of a product and a stored map.
#[derive(Clone, Copy)]
pub(super) struct Map {
    factor: u8,
    /// As the real back end stores it, and then zeros.
    limbs: [u64; Relay::MAP_LIMBS],
}

#[derive(Clone, Copy)]
enum Operation {
    Xor,
    And,
    Mul,
    Apply(Map),
    Zip,
    Unzip,
    Neighbours,
}

/// An operation on two lines, in the registers of the real back end.
struct Relayed(Operation, [Line; 2]);

impl SimdKernel for Relayed {
    type Output = [Line; 2];

    fn run<S: Simd>(self, simd: S) -> [Line; 2] {
        let (Relayed(operation, operands), mut result) = (self, [Line::ZERO; 2]);
        // Registers are numbered through both lines.
        let load = |i: usize| simd.load(&operands[i / S::PARTS].0[i % S::PARTS * S::LANES..]);
        let mut store = |i: usize, x: S::Reg| {
            simd.store(&mut result[i / S::PARTS].0[i % S::PARTS * S::LANES..], x);
        };
        for i in 0..S::PARTS {
            match operation {
                Operation::Xor => store(i, simd.xor(load(i), load(S::PARTS + i))),
                Operation::And => store(i, simd.and(load(i), load(S::PARTS + i))),
                Operation::Mul => store(i, simd.mul(load(i), load(S::PARTS + i))),
                Operation::Apply(Map { factor, limbs }) => {
                    let map = simd.add_maps(simd.factor(factor), simd.load_map(&limbs));
                    store(i, simd.apply(load(i), map));
                }
                Operation::Zip => {
                    let (low, high) = simd.zip(load(i), load(S::PARTS + i));
                    store(2 * i, low);
                    store(2 * i + 1, high);
                }
                Operation::Unzip => {
                    let (even, odd) = simd.unzip(load(2 * i), load(2 * i + 1));
                    store(i, even);
                    store(S::PARTS + i, odd);
                }
                Operation::Neighbours => {
                    let carry = match i {
                        0 => load(2 * S::PARTS - 1),
                        _ => simd.xor(load(i - 1), load(i | (i - 1))),
                    };
                    store(i, simd.neighbours(load(i), carry));
                }
            }
        }
        result
    }
}

impl Relay {
    fn relay(self, operation: Operation, x: Line, y: Line) -> [Line; 2] {
        self.0.run_directly(Relayed(operation, [x, y]))
    }
}

impl Simd for Relay {
    type Reg = Line;
    type Map = Map;
    const LANES: usize = LANES;
    /// The most that any back end has.
    const MAP_LIMBS: usize = 4;

    fn splat(self, byte: u8) -> Line {
        Line([byte; LANES])
    }

    fn load(self, bytes: &[u8]) -> Line {
        Line(*bytes.first_chunk().expect("a register is loaded whole"))
    }

    fn store(self, bytes: &mut [u8], x: Line) {
        *bytes.first_chunk_mut().expect("a register is stored whole") = x.0;
    }

    fn xor(self, x: Line, y: Line) -> Line {
        self.relay(Operation::Xor, x, y)[0]
    }

    fn and(self, x: Line, y: Line) -> Line {
        self.relay(Operation::And, x, y)[0]
    }

    fn mul(self, x: Line, y: Line) -> Line {
        self.relay(Operation::Mul, x, y)[0]
    }

    fn factor(self, byte: u8) -> Map {
        Map { factor: byte, limbs: [0; Self::MAP_LIMBS] }
    }

    fn load_map(self, limbs: &[u64]) -> Map {
        Map { factor: 0, limbs: *limbs.first_chunk().expect("a map is loaded whole") }
    }

    fn add_maps(self, x: Map, y: Map) -> Map {
        Map {
            factor: x.factor ^ y.factor,
            limbs: core::array::from_fn(|i| x.limbs[i] ^ y.limbs[i]),
        }
    }

    fn apply(self, x: Line, map: Map) -> Line {
        self.relay(Operation::Apply(map), x, x)[0]
    }

    fn zip(self, x: Line, y: Line) -> (Line, Line) {
        self.relay(Operation::Zip, x, y).into()
    }

    fn unzip(self, x: Line, y: Line) -> (Line, Line) {
        self.relay(Operation::Unzip, x, y).into()
    }

    fn neighbours(self, x: Line, carry: Line) -> Line {
        self.relay(Operation::Neighbours, x, carry)[0]
    }

    fn zeros(self, x: Line) -> u64 {
        x.0.iter().rev().fold(0, |mask, &byte| mask << 1 | u64::from(byte == 0))
    }

    fn swap_runs(self, mut x: Line, mut y: Line) -> (Line, Line) {
        x.0[LANES / 2..].swap_with_slice(&mut y.0[..LANES / 2]);
        (x, y)
    }
}
