//! Words of any symbol type, and the decoding contract.

use rand::{RngExt, rngs::StdRng};
use rs_codec::{
    Backend, Code, Corrections, Cyclic, Error, Solver, Symbol,
    raw::{Plan, WordMethod},
};

use crate::{
    differences, pick,
    reference::{Family, Spec},
};

/// Up to this many products, a word is shown to be a codeword by the reference and not the encoder.
const REFERENCE_BUDGET: usize = 1 << 12;

/// The library's code for a [`Spec`], taking `u32` symbols whatever its own type.
///
/// Each call asserts that the other methods which can take the code agree with the one it chose.
#[derive(Clone, Debug)]
pub struct Codec {
    /// What it was built from.
    pub spec: Spec,
    code: Typed,
    limit: usize,
}

#[derive(Clone, Debug)]
enum Typed {
    U8(Vec<Code<u8>>),
    U16(Vec<Code<u16>>),
    U32(Vec<Code<u32>>),
}

/// `code`, then the same by half-GCD, and then by each other method that is not too slow for it.
fn by_every_method<S: Symbol>(code: Code<S>) -> Vec<Code<S>> {
    let (n, r, bits, chosen) =
        (code.word_len(), code.parity_len(), code.symbol_bits(), code.plan());
    let mut codes = vec![code.clone(), code.clone().with_solver(Solver::HalfGcd)];
    for (words, fits) in [
        (WordMethod::Plain, n <= 256 && bits <= 16 && r * bits.div_ceil(8) as usize <= 8),
        (WordMethod::Matrices, n * r.max(64) <= 1 << 16),
        (WordMethod::Transforms, r >= 128),
    ] {
        if fits && words != chosen.words {
            codes.push(code.with_plan(Plan { words, ..chosen }).unwrap());
        }
    }
    if r >= 8 && n <= 1000 && bits <= 12 {
        let on_whole_field = !chosen.on_whole_field;
        codes.push(
            code.with_plan(Plan { words: WordMethod::Transforms, on_whole_field, ..chosen })
                .unwrap(),
        );
    }
    codes
}

/// The result of `call`, which must be the same for all the `codes`.
fn agreed<S: Symbol, R: PartialEq>(codes: &[Code<S>], call: impl Fn(&Code<S>) -> R) -> R {
    let result = call(&codes[0]);
    for code in &codes[1..] {
        assert!(call(code) == result, "{code:?} differs by {:?}", code.plan());
    }
    result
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
            ..=8 => Typed::U8(by_every_method(build(spec))),
            9..=16 => Typed::U16(by_every_method(build(spec))),
            _ => Typed::U32(by_every_method(build(spec))),
        };
        Codec { spec, code, limit: usize::MAX }
    }

    /// The same code on each back end that the CPU has, the scalar one first.
    pub fn on_every_backend(&self) -> Vec<Codec> {
        let on = |backend| {
            let mut codec = self.clone();
            typed!(&mut codec.code, |codes| {
                *codes = by_every_method(codes[0].clone().with_backend(backend).unwrap());
                assert_eq!(codes[0].backend(), backend);
            });
            codec
        };
        Backend::available().map(on).collect()
    }

    /// The same code with an error limit.
    pub fn with_error_limit(mut self, limit: usize) -> Codec {
        typed!(&mut self.code, |codes| {
            codes.iter_mut().for_each(|code| *code = code.clone().with_error_limit(limit));
        });
        Codec { limit, ..self }
    }

    /// The parity of `data`, written over a buffer that is not clean.
    pub fn parity(&self, data: &[u32]) -> Vec<u32> {
        typed!(&self.code, |codes| agreed(codes, |code| {
            let mut parity = vec![!0; self.spec.r];
            code.encode(&convert(data), &mut parity).unwrap();
            convert(&parity)
        }))
    }

    /// A random codeword.
    pub fn codeword(&self, rng: &mut StdRng) -> Vec<u32> {
        let mut word = random_symbols(rng, self.spec, self.spec.k);
        word.extend(self.parity(&word));
        word
    }

    /// `Code::check`.
    pub fn check(&self, word: &[u32]) -> bool {
        typed!(&self.code, |codes| agreed(codes, |code| code.check(&convert(word)).unwrap()))
    }

    /// `Code::decode` on a copy. It asserts that a refusal changed nothing, and that a success
    /// reported exactly what it changed.
    pub fn decode(&self, received: &[u32], erasures: &[usize]) -> Option<Vec<u32>> {
        let (result, word): (Result<Corrections, Error>, Vec<u32>) = typed!(&self.code, |codes| {
            agreed(codes, |code| {
                let mut word = convert(received);
                (code.decode(&mut word, erasures), convert(&word))
            })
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
