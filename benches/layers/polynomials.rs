//! `lch-basis`, `poly-div` and `hgcd`.

use anyhow::Result;
use criterion::{BenchmarkId, Criterion, Throughput};
use gf2m::{Field, Vector};
use lch_basis::{Basis, Poly};
use rs_harness::polynomials::{Operation, random};
use rs_harness::random::fixed_random;
use rs_harness::words::symbols;

fn lengths(bits: u32) -> impl Iterator<Item = usize> {
    let fitting = [8, 12, 16].into_iter().filter(move |&log| log <= bits);
    fitting.map(|log| 1 << log)
}

pub fn transforms(criterion: &mut Criterion) -> Result<()> {
    for bits in crate::FIELD_BITS {
        let field = Field::with_bits(bits)?;
        let basis = Basis::standard(&field);
        let mut group = criterion.benchmark_group(format!("lch-basis/m{bits}"));
        for len in lengths(bits) {
            let id = |name| BenchmarkId::new(name, len);
            let mut vector = Vector::from_values(&field, &symbols(&mut fixed_random(), bits, len))?;
            let poly = Poly::from_normalized(&basis, &vector)?;
            group.throughput(Throughput::Elements(len as u64));
            group.bench_function(id("fft"), |t| {
                t.iter(|| basis.fft(&mut vector, field.zero()).unwrap());
            });
            group.bench_function(id("ifft"), |t| {
                t.iter(|| basis.ifft(&mut vector, field.zero()).unwrap());
            });
            group.bench_function(id("from-monomial"), |t| {
                t.iter(|| Poly::from_monomial(&basis, &vector).unwrap());
            });
            group.bench_function(id("to-monomial"), |t| t.iter(|| poly.to_monomial()));
        }
    }
    Ok(())
}

pub fn arithmetic(criterion: &mut Criterion) -> Result<()> {
    let mut rng = fixed_random();
    for bits in crate::FIELD_BITS {
        let basis = Basis::standard(&Field::with_bits(bits)?);
        for len in lengths(bits) {
            let degree = len / 2 - 1;
            for (layer, name, operation, other) in [
                ("lch-basis", "multiply", Operation::Multiply, degree),
                ("poly-div", "long-quotient", Operation::Divide, len / 4),
                ("poly-div", "short-quotient", Operation::Divide, degree - 1),
                ("hgcd", "extended-gcd", Operation::ExtendedGcd, degree),
            ] {
                let lists = [degree, other].map(|degree| random(&mut rng, bits, degree));
                let operands = operation.load(&basis, &lists)?;
                criterion.bench_function(&format!("{layer}/m{bits}/{name}/{degree}"), |t| {
                    t.iter(|| operation.apply(&operands).unwrap());
                });
            }
        }
    }
    Ok(())
}
