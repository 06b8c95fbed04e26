//! `gf2m`.

use std::hint::black_box;

use anyhow::Result;
use criterion::{Criterion, Throughput};
use gf2m::{Field, Vector};
use rs_harness::random::{fixed_random, nonzero_value};
use rs_harness::words::symbols;

const LEN: usize = 4096;

pub fn benchmarks(criterion: &mut Criterion) -> Result<()> {
    let mut rng = fixed_random();
    for bits in crate::FIELD_BITS {
        let field = Field::with_bits(bits)?;
        let mut group = criterion.benchmark_group(format!("gf2m/m{bits}"));
        let a = field.element(nonzero_value(&mut rng, bits))?;
        let b = field.element(nonzero_value(&mut rng, bits))?;
        group.bench_function("multiply", |t| t.iter(|| black_box(a) * black_box(b)));
        group.bench_function("divide", |t| t.iter(|| black_box(a) / black_box(b)));

        let values: Vec<u32> = symbols(&mut rng, bits, LEN);
        let vector = Vector::from_values(&field, &values)?;
        group.throughput(Throughput::Elements(LEN as u64));
        group.bench_function("pack", |t| {
            t.iter(|| Vector::from_values(&field, &values).unwrap());
        });
        group.bench_function("unpack", |t| t.iter(|| vector.to_values()));
    }
    Ok(())
}
