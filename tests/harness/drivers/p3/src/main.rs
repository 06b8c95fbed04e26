//! Times the FFT of `p3-binary-dft` over GF(2^16), speaking the protocol of `../wire.h`.
//!
//! That crate picks its instruction set when it is compiled. It gets a program of its own so
//! that it can be built for this CPU while our libraries are built as users build them.
//!
//! The request is the coefficients, one 32-bit value each, and the reply is the time. The
//! field is not represented as ours is, so the result is checked here.

use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

use p3_binary_dft::{AdditiveNtt, LchNtt, domain_point, subspace_polynomial};
use p3_binary_field::{BinaryField16, TowerLevel};
use p3_matrix::dense::RowMajorMatrix;

/// The first runs bring the input, fresh from the pipe, into the cache.
const RUNS: usize = 10;

fn main() -> io::Result<()> {
    let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
    let mut length = [0; 4];
    while input.read_exact(&mut length).is_ok() {
        let mut frame = vec![0; u32::from_ne_bytes(length) as usize];
        input.read_exact(&mut frame)?;
        let coefficients: Vec<_> = (frame.as_chunks().0.iter())
            .map(|&bytes| BinaryField16::from_repr(u32::from_ne_bytes(bytes) as u16))
            .collect();
        let nanoseconds = best_time(&coefficients).as_nanos() as u64;
        output.write_all(&8u32.to_ne_bytes())?;
        output.write_all(&nanoseconds.to_ne_bytes())?;
        output.flush()?;
    }
    Ok(())
}

fn best_time(coefficients: &[BinaryField16]) -> Duration {
    let ntt = LchNtt::default();
    let mut column = RowMajorMatrix::new_col(coefficients.to_vec());
    let mut best = Duration::MAX;
    for _ in 0..RUNS {
        column.values.copy_from_slice(coefficients);
        let start = Instant::now();
        column = ntt.ntt_batch(column);
        best = best.min(start.elapsed());
    }
    for index in (0..coefficients.len()).step_by(9973) {
        let expected = evaluate(coefficients, domain_point(index));
        assert_eq!(column.values[index], expected, "value at point {index}");
    }
    best
}

/// The definition: coefficient `i` weighs the subspace polynomials that the bits of `i` name.
fn evaluate(coefficients: &[BinaryField16], x: BinaryField16) -> BinaryField16 {
    if let [constant] = coefficients {
        return *constant;
    }
    let (low, high) = coefficients.split_at(coefficients.len() / 2);
    evaluate(low, x) + subspace_polynomial(low.len().ilog2() as usize, x) * evaluate(high, x)
}
