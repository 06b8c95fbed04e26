//! Words of any symbol type, and the decoding contract.

use rand::{RngExt, rngs::StdRng};
use rs_codec::{Backend, Code, Corrections, Cyclic, Error, Solver, Symbol};

use crate::{
    differences, pick,
    reference::{Family, Spec},
};

/// Up to this many products, a word is shown to be a codeword by the reference and not the encoder.
const REFERENCE_BUDGET: usize = 1 << 12;

/// With less parity, every [`Solver`] is half-GCD.
const LEAST_PARITY_WITH_TWO_SOLVERS: usize = 8;

/// The library's code for a [`Spec`], taking `u32` symbols whatever its own type.
#[derive(Clone, Debug)]
pub struct Codec {
    /// What it was built from.
    pub spec: Spec,
    code: Typed,
    limit: usize,
}

#[derive(Clone, Debug)]
enum Typed {
    U8(Code<u8>),
    U16(Code<u16>),
    U32(Code<u32>),
}

macro_rules! typed {
    ($typed:expr, |$code:ident| $body:expr) => {
        match $typed {
            Typed::U8($code) => $body,
            Typed::U16($code) => $body,
            Typed::U32($code) => $body,
        }
    };
}

/// The library's code for `spec`.
pub fn build<S: Symbol>(spec: Spec) -> Code<S> {
    let code = match spec.family {
        Family::Subspace(bits) => Code::with_symbol_bits(bits, spec.k, spec.r),
        Family::Cyclic(polynomial, first, step) => {
            Code::cyclic(Cyclic::new(polynomial, first, step), spec.k, spec.r)
        }
    };
    code.unwrap_or_else(|error| panic!("{spec:?}: {error}"))
}

/// The same symbols in another type.
pub fn convert<A: Copy + Into<u32>, B: TryFrom<u32>>(symbols: &[A]) -> Vec<B> {
    symbols.iter().map(|&symbol| B::try_from(symbol.into()).ok().expect("it fits")).collect()
}

/// `len` random symbols of the code.
pub fn random_symbols(rng: &mut StdRng, spec: Spec, len: usize) -> Vec<u32> {
    let max = spec.max_symbol();
    (0..len).map(|_| rng.random::<u32>() & max).collect()
}

/// `word` with `errors` symbols changed and `erasures` others redrawn, and the list of the latter.
pub fn damage(
    rng: &mut StdRng,
    spec: Spec,
    word: &[u32],
    (errors, erasures): (usize, usize),
) -> (Vec<u32>, Vec<usize>) {
    let (mut received, mut positions) = (word.to_vec(), pick(rng, word.len(), errors + erasures));
    let max = spec.max_symbol();
    for position in positions.split_off(erasures) {
        received[position] ^= rng.random_range(1..=max);
    }
    for &position in &positions {
        received[position] = rng.random_range(0..=max);
    }
    (received, positions)
}

impl Codec {
    /// With the narrowest symbol type and the active back end.
    pub fn new(spec: Spec) -> Codec {
        Codec::with_type_bits(spec, spec.field().bits())
    }

    /// With the narrowest symbol type that has `bits` bits.
    pub fn with_type_bits(spec: Spec, bits: u32) -> Codec {
        let code = match bits {
            ..=8 => Typed::U8(build(spec)),
            9..=16 => Typed::U16(build(spec)),
            _ => Typed::U32(build(spec)),
        };
        Codec { spec, code, limit: usize::MAX }
    }

    /// The same code on each back end that the CPU has, the scalar one first.
    pub fn on_every_backend(&self) -> Vec<Codec> {
        let on = |backend| {
            let mut codec = self.clone();
            typed!(&mut codec.code, |code| {
                *code = code.clone().with_backend(backend).unwrap();
                assert_eq!(code.backend(), backend);
            });
            codec
        };
        Backend::available().map(on).collect()
    }

    /// The same code with an error limit.
    pub fn with_error_limit(mut self, limit: usize) -> Codec {
        typed!(&mut self.code, |code| *code = code.clone().with_error_limit(limit));
        Codec { limit, ..self }
    }

    /// The parity of `data`, written over a buffer that is not clean.
    pub fn parity(&self, data: &[u32]) -> Vec<u32> {
        typed!(&self.code, |code| {
            let mut parity = vec![!0; self.spec.r];
            code.encode(&convert(data), &mut parity).unwrap();
            convert(&parity)
        })
    }

    /// A random codeword.
    pub fn codeword(&self, rng: &mut StdRng) -> Vec<u32> {
        let mut word = random_symbols(rng, self.spec, self.spec.k);
        word.extend(self.parity(&word));
        word
    }

    /// `Code::check`.
    pub fn check(&self, word: &[u32]) -> bool {
        typed!(&self.code, |code| code.check(&convert(word)).unwrap())
    }

    /// `Code::decode` on a copy. It asserts that a refusal changed nothing, that a success
    /// reported exactly what it changed, and that half-GCD alone has the same outcome.
    pub fn decode(&self, received: &[u32], erasures: &[usize]) -> Option<Vec<u32>> {
        let (result, word): (Result<Corrections, Error>, Vec<u32>) = typed!(&self.code, |code| {
            let mut word = convert(received);
            let result = code.decode(&mut word, erasures);
            if self.spec.r >= LEAST_PARITY_WITH_TWO_SOLVERS {
                let mut other = convert(received);
                let by_half_gcd = code.clone().with_solver(Solver::HalfGcd);
                assert_eq!(by_half_gcd.decode(&mut other, erasures), result, "{self:?}");
                assert!(other == word, "{self:?}: the solvers differ");
            }
            (result, convert(&word))
        });
        let changed = differences(received, &word);
        match result {
            Ok(corrections) => {
                let values: Vec<u32> = changed.iter().map(|&i| received[i] ^ word[i]).collect();
                assert_eq!(corrections.positions(), changed, "{self:?}");
                assert_eq!(corrections.values(), values, "{self:?}");
                Some(word)
            }
            Err(error) => {
                assert!(matches!(error, Error::TooManyErrors { .. }), "{self:?}: {error}");
                assert!(changed.is_empty(), "{self:?}: a refusal changed {changed:?}");
                None
            }
        }
    }

    /// Whether the contract lets `received` decode to `word`.
    pub fn reaches(&self, received: &[u32], erasures: &[usize], word: &[u32]) -> bool {
        let mut erased = vec![false; word.len()];
        erasures.iter().for_each(|&position| erased[position] = true);
        let errors = (0..word.len()).filter(|&i| !erased[i] && received[i] != word[i]).count();
        let erasures = erased.iter().filter(|&&erased| erased).count();
        errors <= self.limit && 2 * errors + erasures <= self.spec.r
    }

    /// Decodes what became of `sent`, and asserts the whole contract.
    pub fn assert_contract(
        &self,
        sent: &[u32],
        received: &[u32],
        erasures: &[usize],
    ) -> Option<Vec<u32>> {
        let decoded = self.decode(received, erasures);
        let case = || {
            let wrong = differences(sent, received).len();
            format!("{self:?}, {wrong} symbols wrong, {} erasures listed", erasures.len())
        };
        if self.reaches(received, erasures, sent) {
            assert!(decoded.as_deref() == Some(sent), "not restored: {}", case());
        } else if let Some(word) = &decoded {
            let (data, parity) = word.split_at(self.spec.k);
            let small = self.spec.n() * self.spec.r <= REFERENCE_BUDGET;
            let expected = if small { self.spec.parity(data) } else { self.parity(data) };
            assert!(parity == expected, "not a codeword: {}", case());
            assert!(self.reaches(received, erasures, word), "too far: {}", case());
        }
        decoded
    }

    /// Asserts the contract for a random codeword with this many errors and erasures, and says
    /// whether it was decoded.
    pub fn trial(&self, rng: &mut StdRng, load: (usize, usize)) -> bool {
        let sent = self.codeword(rng);
        let (received, erasures) = damage(rng, self.spec, &sent, load);
        self.assert_contract(&sent, &received, &erasures).is_some()
    }
}
