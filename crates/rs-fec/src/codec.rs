//! A code as libfec describes it.

use std::ffi::c_int;

use rs_codec::{Code, Cyclic, Symbol};

/// Whether to follow Karn's libfec rather than Debian's. `cargo xtask install-c --like karn` sets
/// it. As a Cargo feature, `--all-features` would change what the calls mean.
#[allow(unexpected_cfgs)]
const LIKE_KARN: bool = cfg!(fec_like_karn);

/// With more, a position would not fit in an `int`.
const MAX_SYMBOL_BITS: u32 = 31;

/// The arguments of `init_rs_char` and `init_rs_int`, unchecked.
#[derive(Clone, Copy)]
pub struct Parameters {
    pub symsize: c_int,
    pub gfpoly: c_int,
    pub fcr: c_int,
    pub prim: c_int,
    pub nroots: c_int,
    pub pad: c_int,
}

pub struct Codec<S> {
    pub code: Code<S>,
    root_step: u32,
}

impl<S: Symbol> Codec<S> {
    /// `None` if the parameters give no code, or there is no memory for it.
    pub fn new(parameters: Parameters) -> Option<Codec<S>> {
        let Parameters { symsize, gfpoly, fcr, prim, nroots, pad } = parameters;
        let at_most = |most: u32, value: c_int| u32::try_from(value).ok().filter(|&v| v <= most);
        let bits = at_most(MAX_SYMBOL_BITS, symsize)?;
        let full_len = (1 << bits) - 1;
        let word_len = full_len - at_most(full_len, pad)?;
        let parity_len = at_most(word_len, nroots)?;
        // Callers rely on libfec to supply the leading term.
        let polynomial = 1 << bits | gfpoly.cast_unsigned() & full_len;
        let root_step = at_most(full_len, prim).filter(|&step| step != 0)?;
        let cyclic = Cyclic::new(polynomial.into(), at_most(full_len, fcr)?, root_step);
        let code = Code::cyclic(cyclic, (word_len - parity_len) as usize, parity_len as usize);
        Some(Codec::from_code(code.ok()?, root_step))
    }

    /// `root_step` is that of the code's [`Cyclic`].
    pub fn from_code(code: Code<S>, root_step: u32) -> Codec<S> {
        Codec { code, root_step }
    }

    /// Corrects `word`, and lends `report` the positions to report: no more than `nroots`.
    ///
    /// `None` for too much damage or a bad argument. `word` is then unchanged.
    #[inline]
    pub fn decode<R>(
        &self,
        word: &mut [S],
        erasures: Vec<usize>,
        report: impl FnOnce(&[usize]) -> R,
    ) -> Option<R> {
        let mut positions = if LIKE_KARN {
            self.decode_like_karn(word, erasures)?
        } else {
            // Moving the corrections would add a fifth to the time of the shortest words.
            match &self.code.decode(word, &erasures) {
                Ok(corrections) if self.root_step == 1 => {
                    return Some(report(corrections.positions()));
                }
                Ok(corrections) => corrections.positions().to_vec(),
                Err(_) => return None,
            }
        };
        self.sort_like_libfec(&mut positions);
        Some(report(&positions))
    }

    /// Positions count from the start of the padding. They are the roots of the errata's locator,
    /// so they hold every erasure, unless the word is a codeword and no locator is sought.
    fn decode_like_karn(&self, word: &mut [S], mut erasures: Vec<usize>) -> Option<Vec<usize>> {
        let pad = self.pad();
        erasures.sort_unstable();
        erasures.dedup();
        let in_word = Vec::from_iter(erasures.iter().filter_map(|at| at.checked_sub(pad)));
        let corrections = if in_word.len() == erasures.len() {
            self.code.decode(word, &in_word)
        } else {
            // An erasure in the padding has nothing to correct, but takes a place in the list.
            let max_errors = self.code.parity_len().checked_sub(erasures.len())? / 2;
            self.code.clone().with_error_limit(max_errors).decode(word, &in_word)
        };
        let mut errata = Vec::from_iter(corrections.ok()?.positions().iter().map(|at| pad + at));
        if !errata.is_empty() {
            errata.extend(erasures);
            errata.sort_unstable();
            errata.dedup();
        }
        Some(errata)
    }

    /// Takes ascending positions to the order that libfec gives them in.
    ///
    /// That order is not promised, but a program's output may show it. A position is a root α^i of
    /// the locator, and they come by ascending i, from 1 to 2^m − 1.
    fn sort_like_libfec(&self, positions: &mut [usize]) {
        let uncounted = if LIKE_KARN { 0 } else { self.pad() };
        let exponent_less_one = |position: &usize| {
            let product = (uncounted + position + 1) as u64 * u64::from(self.root_step);
            ((product - 1) % self.full_len() as u64) as u32
        };
        if self.root_step != 1 {
            positions.sort_by_cached_key(exponent_less_one);
        }
    }

    fn full_len(&self) -> usize {
        (1 << self.code.symbol_bits()) - 1
    }

    fn pad(&self) -> usize {
        self.full_len() - self.code.word_len()
    }
}
