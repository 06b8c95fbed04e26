//! Each operation of each back end that the CPU has, against the model at the same width.

use alloc::{vec, vec::Vec};

use rand::{RngExt, SeedableRng, rngs::StdRng};

use super::{Cpu, Simd, SimdKernel, maps::affine, model::Model, relay::Relay};
use crate::Backend;

struct Operands {
    x: [u8; 128],
    y: [u8; 128],
    byte: u8,
    /// The images of the eight bits under a linear map.
    columns: [u8; 8],
}

/// Every operation once. `stored_map` is the operands' map in the back end's form.
struct Trial<'a> {
    operands: &'a Operands,
    stored_map: &'a [u64],
}

/// Each operation's name and result.
type Results = Vec<(&'static str, Vec<u8>)>;

impl SimdKernel for Trial<'_> {
    type Output = Results;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Results {
        let Trial { operands, stored_map } = self;
        let (x, y) = (simd.load(&operands.x[1..]), simd.load(&operands.y));
        let (map, factor) = (simd.load_map(stored_map), simd.factor(operands.byte));
        let (zipped, unzipped, runs) = (simd.zip(x, y), simd.unzip(x, y), simd.swap_runs(x, y));
        let mut registers = vec![
            ("load", x),
            ("splat", simd.splat(operands.byte)),
            ("xor", simd.xor(x, y)),
            ("and", simd.and(x, y)),
            ("mul", simd.mul(x, y)),
            ("factor", simd.apply(x, factor)),
            ("load_map", simd.apply(x, map)),
            ("add_maps", simd.apply(x, simd.add_maps(map, factor))),
            ("zip, first", zipped.0),
            ("zip, second", zipped.1),
            ("unzip, first", unzipped.0),
            ("unzip, second", unzipped.1),
            ("swap_runs, first", runs.0),
            ("swap_runs, second", runs.1),
            ("neighbours", simd.neighbours(x, y)),
        ];
        let mut results = vec![("zeros", simd.zeros(x).to_le_bytes().to_vec())];
        // Last, since only some back ends have it.
        registers.extend(simd.invert(x).map(|inverse| ("invert", inverse)));
        for (name, register) in registers {
            let mut bytes = operands.y;
            simd.store(&mut bytes[1..], register);
            results.push((name, bytes.to_vec()));
        }
        results
    }
}

fn by_the_model(lanes: usize, operands: &Operands) -> Results {
    let trial = Trial { operands, stored_map: &[affine(operands.columns)] };
    match lanes {
        8 => trial.run(Model::<8>),
        16 => trial.run(Model::<16>),
        32 => trial.run(Model::<32>),
        _ => trial.run(Model::<64>),
    }
}

#[test]
fn every_operation_agrees_with_the_model() {
    let rng = &mut StdRng::seed_from_u64(1);
    for backend in Backend::available() {
        let cpu = Cpu::new(backend).unwrap();
        for byte in 0..=u8::MAX {
            let mut operands =
                Operands { x: rng.random(), y: rng.random(), byte, columns: rng.random() };
            operands.x.iter_mut().filter(|_| rng.random_ratio(1, 8)).for_each(|x| *x = 0);
            let mut stored_map = Vec::new();
            cpu.store_maps(&operands.columns.map(u32::from), 1, &mut stored_map);
            let results = cpu.run(Trial { operands: &operands, stored_map: &stored_map });
            for (result, expected) in results.iter().zip(&by_the_model(cpu.lanes(), &operands)) {
                assert_eq!(result, expected, "{backend}");
            }
            stored_map.resize(Relay::MAP_LIMBS, 0);
            let results = Trial { operands: &operands, stored_map: &stored_map }.run(Relay(cpu));
            for (result, expected) in results.iter().zip(&by_the_model(Relay::LANES, &operands)) {
                assert_eq!(result, expected, "relayed to {backend}");
            }
        }
    }
}

#[test]
fn the_model_inverts() {
    for byte in 0..=u8::MAX {
        let inverse = Model.invert([byte]).unwrap();
        assert_eq!(Model.mul([byte], inverse), [byte.min(1)]);
        assert_eq!(inverse == [0], byte == 0);
    }
}
