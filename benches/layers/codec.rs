//! `rs-codec`.

use anyhow::Result;
use criterion::{BatchSize, Criterion, Throughput};
use rs_codec::{Code, Cyclic};
use rs_harness::random::{fixed_random, positions};
use rs_harness::stripes::{Shape, overwrite};
use rs_harness::words::{Symbol, Transmission};

pub fn codewords(criterion: &mut Criterion) -> Result<()> {
    let ccsds = Code::<u8>::cyclic(Cyclic::CCSDS, 223, 32)?;
    let ethernet = Code::<u16>::cyclic(Cyclic::ETHERNET, 514, 30)?;
    one_code(criterion, &ccsds)?;
    one_code(criterion, &ethernet)?;
    for (k, r) in [(9000, 3472), (65280, 256), (32768, 32768)] {
        one_code(criterion, &Code::<u16>::new(k, r)?)?;
    }
    one_code(criterion, &Code::<u32>::new(32768, 32768)?)
}

fn one_code<S: Symbol>(criterion: &mut Criterion, code: &Code<S>) -> Result<()> {
    let (n, k, r) = (code.word_len(), code.data_len(), code.parity_len());
    let mut group = criterion.benchmark_group(format!("rs-codec/m{}/{n}-{k}", code.symbol_bits()));
    group.throughput(Throughput::Elements(n as u64));
    let (mut rng, mut workspace) = (fixed_random(), code.workspace());

    let mut word = rs_harness::words::codeword(&mut rng, code)?;
    group.bench_function("encode", |t| {
        let (data, parity) = word.split_at_mut(k);
        t.iter(|| code.encode_with(data, parity, &mut workspace).unwrap());
    });
    group.bench_function("check", |t| {
        t.iter(|| assert!(code.check_with(&word, &mut workspace).unwrap()));
    });
    for (name, errors, erased) in
        [("decode-one-error", 1, 0), ("decode-errors", r / 2, 0), ("decode-erasures", 0, r)]
    {
        let case = Transmission::random(&mut rng, code, errors, erased)?;
        let mut decode = |word: &mut Vec<S>| {
            let result = code.decode_with(word, &case.erasures, &mut workspace);
            result.unwrap().positions().len()
        };
        group.bench_function(name, |t| {
            let received = || case.received.clone();
            t.iter_batched_ref(received, &mut decode, BatchSize::NumIterations(8));
        });
    }
    Ok(())
}

pub fn shards(criterion: &mut Criterion) -> Result<()> {
    let mut rng = fixed_random();
    for shape in Shape::MEASURED {
        let (code, mut stripe) = (shape.code()?, shape.stripe(&mut rng)?);
        let lost = positions(&mut rng, shape.data, shape.parity);
        let mut group = criterion.benchmark_group(format!("rs-codec/shards/{shape}"));
        group.throughput(Throughput::Bytes((shape.data * shape.bytes) as u64));
        group.bench_function("encode", |t| {
            let (data, parity) = stripe.split_at_mut(shape.data);
            t.iter(|| code.encode(data, parity).unwrap());
        });
        group.bench_function("recover", |t| {
            t.iter(|| code.recover(&mut stripe, &lost).unwrap());
        });
        overwrite(&mut rng, &mut stripe, &lost[..shape.parity / 2]);
        group.bench_function("repair", |t| {
            let repair = |stripe: &mut Vec<_>| code.repair(stripe, &[]).unwrap();
            t.iter_batched_ref(|| stripe.clone(), repair, BatchSize::PerIteration);
        });
    }
    Ok(())
}
