//! The choice of a way to find the errors.

use alloc::{vec, vec::Vec};

use gf2m::Field;
use rs_codec::{Code, Cyclic};

use crate::{Error, bit_order::for_each_one, few_errors::FewErrors, logarithms::MAX_FIELD_BITS};

/// The largest t for the classical decoder, which wins the rows of `bch/decode/` up to `16-128`.
const FEW_ERRORS: usize = 128;

pub(crate) enum Locator {
    Classical(FewErrors),
    /// The Reed-Solomon code with the same 2t roots. Its binary words are the BCH code, and within
    /// t errors of a binary word it has no others.
    ReedSolomon(Code<u32>),
}

impl Locator {
    pub fn new(
        field: &Field,
        errors: usize,
        data_bits: usize,
        parity_bits: usize,
    ) -> Result<Locator, Error> {
        if errors <= FEW_ERRORS && field.bits() <= MAX_FIELD_BITS {
            return Ok(Locator::Classical(FewErrors::new(field, errors, data_bits, parity_bits)));
        }
        let (cyclic, checks) = (Cyclic::new(field.polynomial(), 1, 1), 2 * errors);
        let code = Code::cyclic(cyclic, data_bits + parity_bits - checks, checks);
        code.map(Locator::ReedSolomon).map_err(Error::Decoder)
    }

    /// The positions, ascending, of at most t errors that leave this remainder modulo the
    /// generator, if there are any such.
    pub fn locate(&self, remainder: &[u64], data_bits: usize) -> Result<Option<Vec<usize>>, Error> {
        match self {
            Locator::Classical(decoder) => Ok(decoder.locate(remainder)),
            Locator::ReedSolomon(code) => {
                // The remainder differs from the word by a codeword, so it has the same errors.
                let mut word = vec![0; code.word_len()];
                for_each_one(remainder, |bit| word[data_bits + bit] = 1);
                match code.decode(&mut word, &[]) {
                    Ok(corrections) => Ok(Some(corrections.positions().to_vec())),
                    Err(rs_codec::Error::TooManyErrors { .. }) => Ok(None),
                    Err(error) => Err(Error::Decoder(error)),
                }
            }
        }
    }
}
