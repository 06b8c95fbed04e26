//! The FFT against `p3-binary-dft`, and polynomials against NTL.

use rs_harness::polynomials::Operation;

use super::poly_work::{Task, fft, p3};
use crate::row::{Row, Target};

/// Over GF(2^16), as long as a codeword's.
pub fn long() -> Vec<Row> {
    let mut rows = vec![Row::new("fft/65536", fft(), p3(), Target::faster_with_gfni(40.0))];
    for (name, operation, target) in [
        ("multiply/32767", Operation::Multiply, 500.0),
        ("divide/32767-16384", Operation::Divide, 200.0),
        ("extended-gcd/32767", Operation::ExtendedGcd, 500.0),
    ] {
        let (name, task) = (format!("poly/{name}"), Task::new(operation, 16, 32767));
        rows.push(Row::new(&name, task.in_basis(), task.ntl(), Target::faster_with_gfni(target)));
        rows.push(Row::new(name + "/with-conversion", task.converting(), task.ntl(), Target::None));
    }
    rows
}

/// From tiny to long, where we must never lose.
pub fn by_degree() -> Vec<Row> {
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
                Row::new(name, task.in_basis(), task.ntl(), Target::faster(1.0, 1.0))
            }));
        }
    }
    rows
}
