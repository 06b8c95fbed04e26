//! libfec: classical cyclic codes, decoded by Berlekamp-Massey.

use std::process::Command;
use std::time::Duration;

use anyhow::{Result, ensure};
use rs_codec::{Code, Cyclic};

use super::driver::{Driver, Source, frame};
use super::peer::{Missing, Peer, debian_version};
use crate::products;
use crate::words::{Answer, Symbol, Transmission, widen};

/// Phil Karn's classical codec.
pub const PEER: Peer = Peer { name: "libfec", version: || debian_version("libfec-dev") };

const SOURCE: Source = Source {
    file: "libfec.c",
    header: "fec.h",
    missing: Missing { name: PEER.name, install: "apt-get install gcc libfec-dev" },
};

/// Which of libfec's codecs serves a code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// The `_char` calls for symbols of type `u8`, and the `_int` calls for wider ones.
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

    /// The field's polynomial.
    pub fn polynomial(self) -> u32 {
        match self {
            Self::General { polynomial, .. } => polynomial,
            Self::Ccsds | Self::CcsdsDual => 0x187,
        }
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
    fn request<S>(self, step: Step) -> Vec<u8> {
        let family = match self.family {
            Family::General { polynomial, first_root, root_step } => [
                (size_of::<S>() == 1).into(),
                polynomial.ilog2(),
                polynomial,
                first_root,
                root_step,
            ],
            Family::Ccsds => [2, 8, 0, 0, 0],
            Family::CcsdsDual => [3, 8, 0, 0, 0],
        };
        let lengths = [self.word_len as u32, self.parity_len() as u32];
        frame(&[&[step as u32], &family[..], &lengths].concat())
    }
}

/// What the driver does to each word.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// `encode_rs_`.
    Encode,
    /// `decode_rs_`.
    Decode,
    /// The same, with a code that is built and freed for each word.
    DecodeOnce,
}

/// Whose code answers the calls of the driver, which is a C program written for libfec.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Library {
    /// Debian's libfec.
    Debian,
    /// Ours, by `LD_PRELOAD` under the program that was built for Debian's.
    Preloaded,
    /// Our shared library, linked to the program as compiled with Debian's header.
    Relinked,
    /// Our static library, with our header.
    Static,
}

impl Library {
    fn command(self) -> Result<Command> {
        let ours = || Ok::<_, anyhow::Error>(products::c_library()?.display().to_string());
        match self {
            Self::Debian => SOURCE.build("libfec", &["-lfec"]),
            Self::Preloaded => {
                let mut command = Self::Debian.command()?;
                command.env("LD_PRELOAD", format!("{}/lib/libfec.so", ours()?));
                Ok(command)
            }
            Self::Relinked => {
                let lib = format!("{}/lib", ours()?);
                SOURCE.build(
                    "libfec-relinked",
                    &["-L", &lib, "-Xlinker", "-rpath", "-Xlinker", &lib, "-lfec"],
                )
            }
            Self::Static => {
                let prefix = ours()?;
                let (include, archive) =
                    (format!("-I{prefix}/include"), format!("{prefix}/lib/libfec.a"));
                SOURCE.build("libfec-static", &[&include, &archive, "-pthread", "-ldl", "-lm"])
            }
        }
    }
}

/// What a `decode_rs_` call gave back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded<S> {
    /// The word as the call left it.
    pub word: Vec<S>,
    /// The positions that it reported, as many as it returned, or `None` for a negative result.
    pub corrected: Option<Vec<u32>>,
}

impl<S: Symbol> Decoded<S> {
    /// The word, unless it was refused.
    pub fn answer(&self) -> Answer<S> {
        self.corrected.is_some().then(|| self.word.clone())
    }
}

/// A running program that calls libfec.
pub struct Libfec(Driver);

impl Libfec {
    /// Starts the driver, once the loader has confirmed whose code each of its calls reaches.
    pub fn start(library: Library) -> Result<Self> {
        let origins = xtask::output(library.command()?.arg("--origins"))?;
        let is_ours =
            |origin: &str| xtask::target_dir().to_str().is_some_and(|t| origin.starts_with(t));
        let right = origins.lines().all(|origin| is_ours(origin) != (library == Library::Debian));
        ensure!(right, "the calls of {library:?} reach the wrong library:\n{origins}");
        Driver::start(library.command()?).map(Self)
    }

    /// Returns the codeword that the library makes of each word's data, and the time for all.
    pub fn encode<S: Symbol>(
        &mut self,
        spec: Spec,
        words: &[Vec<S>],
    ) -> Result<(Vec<Vec<S>>, Duration)> {
        let mut values = widen(&words.concat());
        for word in values.chunks_mut(spec.word_len) {
            word[spec.data_len..].fill(0);
        }
        let time =
            self.0.request(&[spec.request::<S>(Step::Encode), frame(&values), Vec::new()])?;
        Ok((self.words(spec)?, time))
    }

    /// Returns what the library makes of each received word, and the time for all.
    pub fn decode<S: Symbol>(
        &mut self,
        spec: Spec,
        batch: &[Transmission<S>],
    ) -> Result<(Vec<Decoded<S>>, Duration)> {
        self.decode_by(Step::Decode, spec, batch)
    }

    /// [`Libfec::decode`], by either of the steps that decode.
    pub fn decode_by<S: Symbol>(
        &mut self,
        step: Step,
        spec: Spec,
        batch: &[Transmission<S>],
    ) -> Result<(Vec<Decoded<S>>, Duration)> {
        let list_len = 1 + spec.parity_len();
        let (mut values, mut lists) = (Vec::new(), Vec::new());
        for case in batch {
            values.extend(widen(&case.received));
            lists.push(case.erasures.len() as u32);
            lists.extend(case.erasures.iter().map(|&i| i as u32));
            lists.resize(lists.len().next_multiple_of(list_len), 0);
        }
        let time = self.0.request(&[spec.request::<S>(step), frame(&values), frame(&lists)])?;
        let (words, lists) = (self.words(spec)?, self.0.values()?);
        ensure!(words.len() == batch.len(), "libfec left words out");
        let decoded = words.into_iter().zip(lists.chunks(list_len)).map(|(word, list)| {
            let count = usize::try_from(list[0].cast_signed()).ok();
            Decoded { word, corrected: count.map(|count| list[1..][..count].to_vec()) }
        });
        Ok((decoded.collect(), time))
    }

    fn words<S: Symbol>(&mut self, spec: Spec) -> Result<Vec<Vec<S>>> {
        let word = |values: &[u32]| values.iter().map(|&value| S::of(value)).collect();
        Ok(self.0.values()?.chunks(spec.word_len).map(word).collect())
    }
}
