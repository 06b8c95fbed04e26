//! libfec: classical cyclic codes, decoded by Berlekamp-Massey.

use std::time::Duration;

use anyhow::Result;
use rs_codec::{Code, Cyclic};

use super::Missing;
use super::driver::{Driver, Source, frame};
use crate::words::{Symbol, Transmission, widen};

const SOURCE: Source = Source {
    file: "libfec.c",
    compiler: "cc",
    header: "fec.h",
    link: &["-lfec"],
    missing: Missing { name: "libfec", install: "apt-get install gcc libfec-dev" },
};

/// Which of libfec's codecs serves a code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// `encode_rs_int` and `decode_rs_int`.
    General {
        /// The field's polynomial, which must be primitive.
        polynomial: u32,
        /// The exponent of the generator's first root, in steps.
        first_root: u32,
        /// The exponent between two roots.
        root_step: u32,
    },
    /// The codec that is specialised for CCSDS, with 32 parity symbols.
    Ccsds,
    /// The same in the dual basis.
    CcsdsDual,
}

impl Family {
    /// A code whose roots are consecutive powers of x.
    pub const fn consecutive(polynomial: u32, first_root: u32) -> Self {
        Self::General { polynomial, first_root, root_step: 1 }
    }

    /// Our name for the same codes.
    pub fn cyclic(self) -> Cyclic {
        match self {
            Self::General { polynomial, first_root, root_step } => {
                Cyclic::new(polynomial.into(), first_root, root_step)
            }
            Self::Ccsds => Cyclic::CCSDS,
            Self::CcsdsDual => Cyclic::CCSDS_DUAL,
        }
    }
}

/// A cyclic code that both libfec and we can build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spec {
    /// The field and the roots.
    pub family: Family,
    /// n.
    pub word_len: usize,
    /// k.
    pub data_len: usize,
}

impl Spec {
    /// The (`word_len`, `data_len`) code of a family.
    pub const fn new(family: Family, word_len: usize, data_len: usize) -> Self {
        Self { family, word_len, data_len }
    }

    /// The code of length 2^`bits` − 1, for `bits` from 6 to 16.
    pub fn full_length(bits: u32, parity_len: usize) -> Self {
        const PRIMITIVE: [u32; 11] =
            [0x43, 0x89, 0x11D, 0x211, 0x409, 0x805, 0x1053, 0x201B, 0x4443, 0x8003, 0x1100B];
        let family = Family::consecutive(PRIMITIVE[bits as usize - 6], 1);
        let word_len = (1 << bits) - 1;
        Self::new(family, word_len, word_len - parity_len)
    }

    /// r.
    pub fn parity_len(self) -> usize {
        self.word_len - self.data_len
    }

    /// Our implementation of the code.
    pub fn code<S: Symbol>(self) -> Result<Code<S>> {
        let cyclic = self.family.cyclic();
        Ok(Code::cyclic(cyclic, self.data_len, self.parity_len())?)
    }

    /// The driver's `struct request`.
    fn request(self, decode: bool) -> Vec<u8> {
        let family = match self.family {
            Family::General { polynomial, first_root, root_step } => {
                [0, polynomial.ilog2(), polynomial, first_root, root_step]
            }
            Family::Ccsds => [1, 8, 0, 0, 0],
            Family::CcsdsDual => [2, 8, 0, 0, 0],
        };
        let lengths = [self.word_len as u32, self.parity_len() as u32];
        frame(&[&[decode.into()], &family[..], &lengths].concat())
    }
}

/// A running libfec.
pub struct Libfec(Driver);

impl Libfec {
    /// Starts the driver.
    pub fn start() -> Result<Self> {
        SOURCE.start().map(Self)
    }

    /// Returns the codeword that libfec makes of each word's data, and the time for all.
    pub fn encode<S: Symbol>(
        &mut self,
        spec: Spec,
        words: &[Vec<S>],
    ) -> Result<(Vec<Vec<S>>, Duration)> {
        let mut values = widen(&words.concat());
        for word in values.chunks_mut(spec.word_len) {
            word[spec.data_len..].fill(0);
        }
        let (replies, time) = self.call(spec, false, &values, &[])?;
        Ok((replies.into_iter().flatten().collect(), time))
    }

    /// Returns what libfec makes of each received word, and the time for all.
    pub fn decode<S: Symbol>(
        &mut self,
        spec: Spec,
        batch: &[Transmission<S>],
    ) -> Result<(Vec<Answer<S>>, Duration)> {
        let (mut values, mut erasures) = (Vec::new(), Vec::new());
        for transmission in batch {
            values.extend(widen(&transmission.received));
            erasures.push(transmission.erasures.len() as u32);
            erasures.extend(transmission.erasures.iter().map(|&i| i as u32));
        }
        self.call(spec, true, &values, &erasures)
    }

    fn call<S: Symbol>(
        &mut self,
        spec: Spec,
        decode: bool,
        words: &[u32],
        erasures: &[u32],
    ) -> Result<(Vec<Answer<S>>, Duration)> {
        let request = [&spec.request(decode)[..], &frame(words), &frame(erasures)];
        let time = self.0.request(&request)?;
        let (words, returned) = (self.0.values()?, self.0.values()?);
        let answers = words.chunks(spec.word_len).zip(returned);
        let answers = answers.map(|(word, returned)| {
            (returned.cast_signed() >= 0).then(|| word.iter().map(|&v| S::of(v)).collect())
        });
        Ok((answers.collect(), time))
    }
}

/// A decoder's word, or `None` if it refused.
pub type Answer<S> = Option<Vec<S>>;
