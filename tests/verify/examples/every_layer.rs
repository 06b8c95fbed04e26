//! Uses words, batches, shards and polynomials, in each working form, on each back end and on a
//! small stack. `cargo xtask check-footprint` runs its debug build, and counts its kernels.

use std::thread;

use gf2m::{Backend, Field, Vector};
use lch_basis::{Basis, Poly};
use rs_codec::{Code, ShardCode, ShardFormat, Solver, Symbol};

type Outcome = Result<(), Box<dyn std::error::Error + Send + Sync>>;

const STACK_BYTES: usize = 256 << 10;

fn main() -> Outcome {
    for backend in Backend::available() {
        backend.select()?;
        // If the stack overflows, the message has the thread's name.
        let thread = thread::Builder::new().name(backend.to_string()).stack_size(STACK_BYTES);
        thread.spawn(everything)?.join().expect("the results are right")?;
    }
    Ok(())
}

fn everything() -> Outcome {
    words(Code::<u8>::new(40, 8)?, 64)?;
    words(Code::<u16>::with_symbol_bits(10, 40, 8)?, 64)?;
    words(Code::<u16>::new(300, 300)?, 1)?;
    for bits in [20, 32] {
        let long = Code::<u32>::with_symbol_bits(bits, 600, 600)?;
        words(long.clone().with_solver(Solver::HalfGcd), 1)?;
        words(long, 1)?;
        words(Code::<u32>::with_symbol_bits(bits, 20, 8)?, 64)?;
    }
    shards(ShardCode::new(40, 40)?)?;
    shards(ShardCode::with_format(ShardFormat::Backblaze, 10, 4)?)?;
    [8, 16, 20, 32].into_iter().try_for_each(polynomials)
}

/// Corrects one word at full load, with two erasures, and then a batch of `count`.
fn words<S: Symbol + From<u8> + Copy + Eq>(code: Code<S>, count: usize) -> Outcome {
    let len = code.word_len();
    let mut sent: Vec<S> = (0..count * len).map(|i| S::from((i % 251) as u8)).collect();
    code.encode_batch(&mut sent)?;
    let mut received = sent.clone();
    for word in received.chunks_mut(len) {
        word[..=code.parity_len() / 2].fill(S::from(255));
    }
    let mut first = received[..len].to_vec();
    code.decode(&mut first, &[0, 1])?;
    let _report = code.decode_batch(&mut received, &[0, 1])?;
    assert!(first == sent[..len] && received == sent);
    Ok(())
}

fn shards(code: ShardCode) -> Outcome {
    let count = code.data_shards() + code.parity_shards();
    let mut stored: Vec<Vec<u8>> = (0..count).map(|i| vec![i as u8; 130]).collect();
    let (data, parity) = stored.split_at_mut(code.data_shards());
    code.encode(data, parity)?;
    let mut shards = stored.clone();
    shards[0].fill(0xFF);
    code.recover(&mut shards, &[0])?;
    shards[3].fill(0xFF);
    code.repair(&mut shards, &[])?;
    assert_eq!(shards, stored);
    Ok(())
}

fn polynomials(bits: u32) -> Outcome {
    let field = Field::with_bits(bits)?;
    let basis = Basis::standard(&field);
    let vector = |len: u32, step: u32| {
        Vector::from_values(&field, &Vec::from_iter((0..len).map(|i| i * step % 251 + 1)))
    };
    let (points, values) = (vector(100, 1)?, vector(100, 7)?);
    let a = poly_div::interpolate(&basis, &points, &values)?;
    assert_eq!(poly_div::evaluate(&a, &points)?, values);
    let b = Poly::from_monomial(&basis, &vector(200, 11)?)?;
    assert_eq!(poly_div::div_rem(&(&a * &b), &a)?.0, b);
    assert_eq!(
        hgcd::extended_gcd(&(&a * &b), &(&b * &b))?.gcd.degree(),
        (&b * &hgcd::gcd(&a, &b)?).degree()
    );
    let linear = |root| Poly::from_monomial(&basis, &Vector::from_values(&field, &[root, 1])?);
    assert_eq!(hgcd::roots(&(&(&linear(2)? * &linear(3)?) * &linear(5)?))?.len(), 3);
    Ok(())
}
