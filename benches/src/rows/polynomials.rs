//! Transforms and polynomials.
//!
//! A name ends in the degree. `fft` and `poly` are over GF(2^16), and `ntl/gfM` over GF(2^M).
//! `with-conversion` starts and ends with ordinary coefficients in a `Vec<u32>`; the others stay in the
//! polynomial basis of `lch-basis`. `p3-binary-dft` chooses its instructions when it is compiled, so it
//! is built with `-C target-cpu=native`.

use rs_harness::polynomials::Operation;

use super::poly_work::{Task, fft, p3};
use crate::row::Row;

pub fn rows() -> Vec<Row> {
    long().into_iter().chain(by_degree()).collect()
}

/// As long as a codeword's.
fn long() -> Vec<Row> {
    let mut rows = vec![Row::new("fft/65536", fft()).beside(p3())];
    for (name, operation) in [
        ("multiply/32767", Operation::Multiply),
        ("divide/32767-16384", Operation::Divide),
        ("extended-gcd/32767", Operation::ExtendedGcd),
    ] {
        let (name, task) = (format!("poly/{name}"), Task::new(operation, 16, 32767));
        rows.push(Row::new(&name, task.in_basis()).beside(task.ntl()));
        rows.push(Row::new(name + "/with-conversion", task.converting()).beside(task.ntl()));
    }
    rows
}

fn by_degree() -> Vec<Row> {
    let operations = [
        ("multiply", Operation::Multiply, 4096),
        ("divide", Operation::Divide, 4096),
        ("gcd", Operation::Gcd, 4096),
        ("roots", Operation::Roots, 4096),
        ("evaluate", Operation::Evaluate, 4096),
        ("interpolate", Operation::Interpolate, 4096),
        #[cfg(feature = "factoring")]
        ("factor", Operation::Factor, 1024),
    ];
    let mut rows = Vec::new();
    for bits in [16, 32] {
        for (name, operation, longest) in operations {
            rows.extend([4, 32, 256, longest].map(|degree| {
                let (name, task) =
                    (format!("ntl/gf{bits}/{name}/{degree}"), Task::new(operation, bits, degree));
                Row::new(name, task.in_basis()).beside(task.ntl())
            }));
        }
    }
    rows
}
