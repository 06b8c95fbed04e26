//! Calls that older commits lack, each with what a user of those would call instead.

pub use self::batches::*;

#[cfg(feature = "batches")]
mod batches {
    use rs_codec::Error;
    use rs_harness::words::Symbol;

    use crate::rows::word_work::Batch;

    pub fn encode_batch<S: Symbol>(batch: &mut Batch<S>) -> Result<(), Error> {
        batch.code.encode_batch(&mut batch.words)
    }

    /// A word that is refused stays damaged, which fails the row.
    pub fn decode_batch<S: Symbol>(batch: &mut Batch<S>) -> Result<(), Error> {
        batch.code.decode_batch(&mut batch.words, &batch.erasures).map(drop)
    }

    pub fn encode_batches_of_one<S: Symbol>(batch: &mut Batch<S>) -> Result<(), Error> {
        let mut words = batch.words.chunks_mut(batch.code.word_len());
        words.try_for_each(|word| batch.code.encode_batch(word))
    }

    pub fn decode_batches_of_one<S: Symbol>(batch: &mut Batch<S>) -> Result<(), Error> {
        let mut words = batch.words.chunks_mut(batch.code.word_len());
        words.try_for_each(|word| batch.code.decode_batch(word, &batch.erasures).map(drop))
    }
}

#[cfg(not(feature = "batches"))]
mod batches {
    use rs_codec::Error;
    use rs_harness::words::Symbol;

    use crate::rows::word_work::Batch;
    pub use crate::rows::word_work::{
        decode_each as decode_batch, decode_plainly as decode_batches_of_one,
        encode_each as encode_batch,
    };

    pub fn encode_batches_of_one<S: Symbol>(batch: &mut Batch<S>) -> Result<(), Error> {
        batch.words.chunks_mut(batch.code.word_len()).try_for_each(|word| {
            let (data, parity) = word.split_at_mut(batch.code.data_len());
            batch.code.encode(data, parity)
        })
    }
}

/// The same code, decoded by the paper's half-GCD.
#[cfg(feature = "solvers")]
pub fn with_half_gcd(code: rs_codec::Code<u16>) -> rs_codec::Code<u16> {
    code.with_solver(rs_codec::Solver::HalfGcd)
}

#[cfg(not(feature = "solvers"))]
pub use std::convert::identity as with_half_gcd;
