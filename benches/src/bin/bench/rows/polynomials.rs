//! The FFT, and arithmetic on polynomials over GF(2^16).

use anyhow::{Result, ensure};
use gf2m::{Element, Field, Vector};
use lch_basis::{Basis, Poly};
use rs_benches::fixed_random;
use rs_benches::peers::Peer;
use rs_benches::peers::ntl::Ntl;
use rs_benches::peers::p3::P3;
use rs_benches::polynomials::{self, Coefficients, Operation, to_coefficients, to_poly};
use rs_benches::words::{symbols, value};

use crate::measure::{Row, Side, Target, timed};

const BITS: u32 = 16;
const POINTS: usize = 1 << BITS;

pub fn rows() -> Vec<Row> {
    let mut rows = vec![Row::new("fft/65536", fft(), p3(), Target::Faster(40.0))];
    for (name, operation, degrees, target) in [
        ("multiply/32767", Operation::Multiply, [32767, 32767], 500.0),
        ("divide/32767-16384", Operation::Divide, [32767, 16384], 200.0),
        ("extended-gcd/32767", Operation::ExtendedGcd, [32767, 32767], 500.0),
    ] {
        let task = Task { operation, degrees };
        let (name, target) = (format!("poly/{name}"), Target::Faster(target));
        rows.push(Row::new(&name, task.in_basis(), task.ntl(), target));
        let name = name + "/with-conversion";
        rows.push(Row::new(name, task.converting(), task.ntl(), Target::None));
    }
    rows
}

fn fft_input() -> Vec<u32> {
    symbols(&mut fixed_random(), BITS, POINTS)
}

fn fft() -> Side {
    Side::ours(|| {
        let field = Field::with_bits(BITS)?;
        let basis = Basis::standard(&field);
        let input = Vector::from_values(&field, &fft_input())?;
        let expected = checked_transform(&basis, &input)?;
        let mut vector = input.clone();
        Ok(move || {
            vector.clone_from(&input);
            let (result, time) = timed(|| basis.fft(&mut vector, field.zero()));
            result?;
            ensure!(vector == expected, "the transform is wrong");
            Ok(time)
        })
    })
}

/// The transform of `input`, compared with Horner's rule at some points.
fn checked_transform(basis: &Basis, input: &Vector) -> Result<Vector> {
    let field = basis.field();
    // The values of the polynomial x are the points themselves.
    let mut x = to_poly(basis, &[0, 1])?.to_normalized().to_values();
    x.resize(POINTS, 0);
    let (mut points, mut output) = (Vector::from_values(field, &x)?, input.clone());
    basis.fft(&mut points, field.zero())?;
    basis.fft(&mut output, field.zero())?;

    let coefficients = to_coefficients(&Poly::from_normalized(basis, input)?);
    let pairs = points.to_values().into_iter().zip(output.to_values());
    for (point, value) in pairs.step_by(9973) {
        let expected = horner(field, &coefficients, point)?;
        ensure!(value == expected.value(), "the transform is wrong");
    }
    Ok(output)
}

fn p3() -> Side {
    Side::peer(Peer::P3, || {
        let (mut p3, input) = (P3::start()?, fft_input());
        Ok(move || p3.fft(&input))
    })
}

#[derive(Clone, Copy, Debug)]
struct Task {
    operation: Operation,
    degrees: [usize; 2],
}

/// A task's operands, and its results checked by evaluation.
struct Solved {
    basis: Basis,
    a: Coefficients,
    b: Coefficients,
    results: Vec<Coefficients>,
}

impl Task {
    fn solve(self) -> Result<Solved> {
        let field = Field::with_bits(BITS)?;
        let basis = Basis::standard(&field);
        let mut rng = fixed_random();
        let [a, b] = (self.degrees).map(|degree| polynomials::random(&mut rng, BITS, degree));
        let results = self.operation.on_coefficients(&basis, &a, &b)?;
        for _ in 0..4 {
            let x = value(&mut rng, BITS);
            let at = |coefficients: &[u32]| horner(&field, coefficients, x);
            let holds = match &results[..] {
                [product] => at(product)? == at(&a)? * at(&b)?,
                [q, r] => r.len() < b.len() && at(&a)? == at(q)? * at(&b)? + at(r)?,
                [gcd, s, t] => at(gcd)? == at(s)? * at(&a)? + at(t)? * at(&b)?,
                _ => false,
            };
            ensure!(holds, "the result fails its identity at {x}");
        }
        Ok(Solved { basis, a, b, results })
    }

    fn in_basis(self) -> Side {
        Side::ours(move || {
            let solved = self.solve()?;
            let poly = |coefficients: &Coefficients| to_poly(&solved.basis, coefficients);
            let (a, b) = (poly(&solved.a)?, poly(&solved.b)?);
            let expected: Vec<Poly> = solved.results.iter().map(poly).collect::<Result<_>>()?;
            Ok(move || {
                let (results, time) = timed(|| self.operation.apply(&a, &b));
                ensure!(results? == expected, "the result is wrong");
                Ok(time)
            })
        })
    }

    /// From a slice of ordinary coefficients to a `Vec` of them.
    fn converting(self) -> Side {
        Side::ours(move || {
            let task = self.solve()?;
            Ok(move || {
                let (results, time) =
                    timed(|| (self.operation).on_coefficients(&task.basis, &task.a, &task.b));
                ensure!(results? == task.results, "the result is wrong");
                Ok(time)
            })
        })
    }

    fn ntl(self) -> Side {
        let side = Side::peer(Peer::Ntl, move || {
            let (mut ntl, task) = (Ntl::start()?, self.solve()?);
            Ok(move || {
                let field = task.basis.field();
                let (results, time) = ntl.apply(self.operation, field, &task.a, &task.b)?;
                ensure!(results == task.results, "its result differs from ours");
                Ok(time)
            })
        });
        side.keyed(format!("{self:?}"))
    }
}

fn horner<'f>(field: &'f Field, coefficients: &[u32], x: u32) -> Result<Element<'f>> {
    let x = field.element(x)?;
    (coefficients.iter().rev()).try_fold(field.zero(), |sum, &c| Ok(sum * x + field.element(c)?))
}
