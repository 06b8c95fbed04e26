//! A code as libfec describes it.

use std::ffi::c_int;

use rs_codec::{Code, Corrections, Cyclic, Symbol};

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

    /// `None` for too much damage or a bad argument. `word` is then unchanged.
    pub fn decode(&self, word: &mut [S], erasures: &[c_int]) -> Option<Corrections> {
        let erasures = erasures.iter().map(|&position| usize::try_from(position).ok());
        self.code.decode(word, &erasures.collect::<Option<Vec<_>>>()?).ok()
    }

    /// Fills `list` with the corrected positions, in the order that libfec gives them.
    ///
    /// That order is not promised, but a program's output may show it. A position is a root α^i of
    /// the locator, and they come by ascending i, from 1 to 2^m − 1.
    pub fn list_positions(&self, corrections: &Corrections, list: &mut [c_int]) {
        let full_len = (1 << self.code.symbol_bits()) - 1;
        let pad = full_len - self.code.word_len() as u64;
        let exponent_less_one = |position: &c_int| {
            let product = (pad + *position as u64 + 1) * u64::from(self.root_step);
            ((product - 1) % full_len) as u32
        };
        for (entry, &position) in list.iter_mut().zip(corrections.positions()) {
            *entry = position as c_int;
        }
        if self.root_step != 1 {
            list.sort_by_cached_key(exponent_less_one);
        }
    }
}
