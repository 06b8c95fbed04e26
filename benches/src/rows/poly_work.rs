//! Sides that transform or compute with polynomials.

use anyhow::{Result, ensure};
use gf2m::{Element, Field, Vector};
use lch_basis::{Basis, Poly};
use rs_harness::peers::ntl::{self, Ntl};
use rs_harness::peers::p3::{self, P3};
use rs_harness::polynomials::{List, Operation, random, to_coefficients, to_poly, with_roots};
use rs_harness::random::{Random, distinct_values, fixed_random, value};
use rs_harness::words::symbols;

use crate::side::{Sample, Side, timed};

const BITS: u32 = 16;
const POINTS: usize = 1 << BITS;

fn fft_input() -> Vec<u32> {
    symbols(&mut fixed_random(), BITS, POINTS)
}

/// Our transform of 65,536 points.
pub fn fft() -> Side {
    Side::new(|| {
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

/// The same in `p3-binary-dft`.
pub fn p3() -> Side {
    let side = Side::new(|| {
        let (mut p3, input) = (P3::start()?, fft_input());
        Ok(move || p3.fft(&input))
    });
    side.of(p3::PEER)
}

/// An operation over GF(2^`bits`) at one degree.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    operation: Operation,
    bits: u32,
    degree: usize,
}

/// The operands of some cases of a task, and their results, which have been checked.
struct Solved {
    basis: Basis,
    operands: Vec<Vec<List>>,
    results: Vec<Vec<List>>,
}

impl Task {
    pub fn new(operation: Operation, bits: u32, degree: usize) -> Self {
        Self { operation, bits, degree }
    }

    /// From and to the types of our libraries.
    pub fn in_basis(self) -> Side {
        Side::new(move || {
            let Solved { basis, operands, .. } = self.solve()?;
            let load = |lists: &Vec<List>| self.operation.load(&basis, lists);
            let cases: Vec<_> = operands.iter().map(load).collect::<Result<_>>()?;
            let expected =
                cases.iter().map(|case| self.operation.apply(case)).collect::<Result<_>>()?;
            Ok(repeating(cases, expected, move |case| self.operation.apply(case)))
        })
    }

    /// From slices of ordinary coefficients to `Vec`s of them.
    pub fn converting(self) -> Side {
        Side::new(move || {
            let Solved { basis, operands, results } = self.solve()?;
            Ok(repeating(operands, results, move |case| self.operation.on_lists(&basis, case)))
        })
    }

    pub fn ntl(self) -> Side {
        let side = Side::new(move || {
            let (mut ntl, solved) = (Ntl::start()?, self.solve()?);
            Ok(move || {
                let (results, time) =
                    ntl.apply_to_each(self.operation, solved.basis.field(), &solved.operands)?;
                ensure!(results == solved.results, "its result differs from ours");
                Ok(Sample::per(time, results.len()))
            })
        });
        side.of(ntl::PEER).keyed(format!("{self:?}"))
    }

    /// Small cases come by the dozen, since one is too quick for the clock and too easy to predict.
    fn solve(self) -> Result<Solved> {
        let (basis, mut rng) = (Basis::standard(&Field::with_bits(self.bits)?), fixed_random());
        let (mut operands, mut results) = (Vec::new(), Vec::new());
        for _ in 0..256usize.div_ceil(self.degree) {
            let case = self.operands(&mut rng, &basis)?;
            let result = self.operation.on_lists(&basis, &case)?;
            for _ in 0..4 {
                ensure!(
                    self.holds(&mut rng, basis.field(), &case, &result)?,
                    "the result is wrong"
                );
            }
            operands.push(case);
            results.push(result);
        }
        Ok(Solved { basis, operands, results })
    }

    fn operands(self, rng: &mut Random, basis: &Basis) -> Result<Vec<List>> {
        let Self { bits, degree, .. } = self;
        let poly = random(rng, bits, degree);
        Ok(match self.operation {
            Operation::Divide => vec![poly, random(rng, bits, degree.div_ceil(2))],
            Operation::Gcd => {
                // Each gets the factor x + 1, by a constant term that makes its coefficients sum to
                // zero.
                let with_root = |mut poly: List| {
                    poly[0] = poly[1..].iter().fold(0, |sum, c| sum ^ c);
                    poly
                };
                vec![with_root(poly), with_root(random(rng, bits, degree))]
            }
            Operation::Roots => vec![with_roots(basis, &distinct_values(rng, bits, degree))?],
            Operation::Evaluate => vec![poly, distinct_values(rng, bits, degree + 1)],
            Operation::Interpolate => vec![distinct_values(rng, bits, degree + 1), poly],
            Operation::Factor => vec![poly],
            _ => vec![poly, random(rng, bits, degree)],
        })
    }

    /// Tests the operation's identity at a random point, or for a random one of its points.
    fn holds(
        self,
        rng: &mut Random,
        field: &Field,
        operands: &[List],
        results: &[List],
    ) -> Result<bool> {
        let x = value(rng, self.bits);
        let at = |poly: &[u32]| horner(field, poly, x);
        let maps = |poly: &List, points: &List, values: &[u32]| -> Result<bool> {
            let i = x as usize % points.len();
            Ok(points.len() == values.len() && horner(field, poly, points[i])?.value() == values[i])
        };
        Ok(match (self.operation, operands, results) {
            (Operation::Multiply, [a, b], [product]) => at(product)? == at(a)? * at(b)?,
            (Operation::Divide, [a, b], [q, r]) => {
                r.len() < b.len() && at(a)? == at(q)? * at(b)? + at(r)?
            }
            (Operation::Gcd, _, [gcd]) => *gcd == [1, 1],
            (Operation::ExtendedGcd, [a, b], [gcd, s, t]) => {
                at(gcd)? == at(s)? * at(a)? + at(t)? * at(b)?
            }
            (Operation::Roots, [a], [roots]) => maps(a, roots, &vec![0; self.degree])?,
            (Operation::Evaluate, [a, points], [values]) => maps(a, points, values)?,
            (Operation::Interpolate, [points, values], [a]) => maps(a, points, values)?,
            (Operation::Factor, [a], factors) => {
                let leading = field.element(a[self.degree])?;
                at(a)?
                    == factors.iter().try_fold(leading, |product, factor| {
                        at(factor).map(|value| product * value)
                    })?
            }
            _ => false,
        })
    }
}

/// A run that times `call` on each case, and compares what it gives.
fn repeating<C, R: PartialEq>(
    cases: Vec<C>,
    expected: Vec<R>,
    call: impl Fn(&C) -> Result<R>,
) -> impl FnMut() -> Result<Sample> {
    move || {
        let (results, time) = timed(|| cases.iter().map(&call).collect::<Result<Vec<R>>>());
        ensure!(results? == expected, "the result is wrong");
        Ok(Sample::per(time, cases.len()))
    }
}

fn horner<'f>(field: &'f Field, coefficients: &[u32], x: u32) -> Result<Element<'f>> {
    let x = field.element(x)?;
    (coefficients.iter().rev()).try_fold(field.zero(), |sum, &c| Ok(sum * x + field.element(c)?))
}
