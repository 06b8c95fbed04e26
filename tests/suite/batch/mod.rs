//! Calls on many words, and on shorter ones, against one plain call for each word.

mod arguments;
mod messages;
mod words;

use rand::{RngExt, rngs::StdRng};
use rs_codec::{Code, Cyclic, Symbol, raw::Plan};
use rs_tests::{pick, seeded, words::convert};

/// A symbol that the tests can make and compare.
trait TestSymbol: Symbol + Into<u32> + TryFrom<u32> + PartialEq + std::fmt::Debug {
    const MAX: u32 = u32::MAX >> (32 - 8 * size_of::<Self>());

    fn of(value: u32) -> Self {
        Self::try_from(value).ok().expect("it fits")
    }
}

impl TestSymbol for u8 {}
impl TestSymbol for u16 {}
impl TestSymbol for u32 {}

/// Runs a generic test on every kind of code.
macro_rules! on_every_code {
    ($test:ident) => {{
        let rng = &mut rs_tests::seeded(1);
        $crate::batch::byte_codes().iter().for_each(|code| $test(rng, code));
        $crate::batch::two_byte_codes().iter().for_each(|code| $test(rng, code));
        $crate::batch::four_byte_codes().iter().for_each(|code| $test(rng, code));
    }};
}
use on_every_code;

/// Each family and layout, odd and extreme parity lengths, and limits on errors. Damage past
/// capacity often reaches another codeword in the small ones.
fn byte_codes() -> Vec<Code<u8>> {
    let codes = [
        Code::cyclic(Cyclic::CCSDS_DUAL, 223, 32),
        Code::cyclic(Cyclic::DVB, 188, 16),
        Code::cyclic(Cyclic::DVB, 188, 16).map(|code| code.with_error_limit(3)),
        Code::cyclic(Cyclic::QR, 19, 7),
        Code::cyclic(Cyclic::QR, 253, 2),
        Code::cyclic(Cyclic::QR, 30, 1).map(|code| code.with_error_limit(0)),
        Code::cyclic(Cyclic::with_generator(0x11B, 2, 5), 40, 11),
        Code::cyclic(Cyclic::new(0xB, 1, 1), 3, 4),
        Code::extended(Cyclic::new(0x89, 1, 1), 122, 6),
        Code::extended(Cyclic::new(0x13, 0, 1), 11, 5),
        Code::new(192, 64),
        Code::new(150, 106),
        Code::new(20, 70),
        Code::new(1, 255),
        Code::new(9, 0),
        Code::with_symbol_bits(2, 2, 2),
        Code::evaluation(0x13, &[5, 0, 9, 1, 15, 2, 8, 3, 12], 4),
        Ok(generalized(0x11B, 256, 9)),
    ];
    codes.map(|code| in_lanes(code.unwrap())).into()
}

fn two_byte_codes() -> Vec<Code<u16>> {
    let codes = [
        Code::cyclic(Cyclic::ETHERNET, 514, 30),
        Code::cyclic(Cyclic::CCSDS, 100, 32),
        Code::cyclic(Cyclic::new(0x1100B, 3, 7), 40, 6),
        Code::new(300, 21),
        Code::new(40, 260),
        Ok(generalized(0x1069, 130, 12)),
        // Each size of bundle, with incomplete last ones, and a field just too wide for any.
        Code::with_symbol_bits(9, 139, 35),
        Code::with_symbol_bits(11, 131, 7),
        Code::with_symbol_bits(12, 257, 9),
        Code::with_symbol_bits(13, 45, 6),
    ];
    codes.map(|code| in_lanes(code.unwrap())).into()
}

fn four_byte_codes() -> Vec<Code<u32>> {
    let codes = [
        Code::new(70, 10),
        Code::with_symbol_bits(19, 33, 8),
        Code::with_symbol_bits(10, 50, 5),
        Code::cyclic(Cyclic::QR, 16, 10),
    ];
    codes.map(|code| in_lanes(code.unwrap())).into()
}

/// The same code, going through the lanes wherever they can take it, even where a loop is faster.
fn in_lanes<S: Symbol>(code: Code<S>) -> Code<S> {
    let least_words = if (1..256).contains(&code.parity_len()) { 16 } else { usize::MAX };
    code.with_plan(Plan {
        least_words,
        least_encoded: least_words,
        least_damaged: 4,
        ..code.plan()
    })
    .unwrap()
}

/// With random points and multipliers.
fn generalized<S: TestSymbol>(polynomial: u64, word_len: usize, parity_len: usize) -> Code<S> {
    let (rng, size) = (&mut seeded(polynomial), 1 << polynomial.ilog2());
    let points = Vec::from_iter(pick(rng, size, word_len).into_iter().map(|point| point as u32));
    let multipliers = Vec::from_iter((0..word_len).map(|_| rng.random_range(1..size as u32)));
    Code::generalized(polynomial, &convert(&points), &convert(&multipliers), parity_len).unwrap()
}

fn max_symbol<S: Symbol>(code: &Code<S>) -> u32 {
    u32::MAX >> (32 - code.symbol_bits())
}

fn random_symbols<S: TestSymbol>(rng: &mut StdRng, code: &Code<S>, len: usize) -> Vec<S> {
    (0..len).map(|_| S::of(rng.random::<u32>() & max_symbol(code))).collect()
}

/// `count` random codewords back to back, from one call each.
fn codewords<S: TestSymbol>(rng: &mut StdRng, code: &Code<S>, count: usize) -> Vec<S> {
    let mut words = random_symbols(rng, code, count * code.word_len());
    for word in words.chunks_mut(code.word_len()) {
        let (data, parity) = word.split_at_mut(code.data_len());
        code.encode(data, parity).unwrap();
    }
    words
}

/// Makes up to `errors` errors beside the erasures. Half of those get anything that the type holds.
fn damage<S: TestSymbol>(
    rng: &mut StdRng,
    code: &Code<S>,
    word: &mut [S],
    errors: usize,
    erasures: &[usize],
) {
    let positions = pick(rng, word.len(), word.len());
    for position in positions.into_iter().filter(|p| !erasures.contains(p)).take(errors) {
        word[position] = S::of(word[position].into() ^ rng.random_range(1..=max_symbol(code)));
    }
    for &position in erasures {
        if rng.random() {
            word[position] = S::of(rng.random_range(0..=S::MAX));
        }
    }
}
