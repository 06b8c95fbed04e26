//! What can go wrong.

use alloc::format;
use core::fmt;

use gf2m::Backend;
use lch_basis::Basis;

/// Damage past the code's capacity, or a mistake in the arguments of a call.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No codeword is close enough to the input.
    #[error(
        "too much damage for {parity_len} parity symbols: {}",
        if erasures > parity_len {
            format!("{erasures} erasures")
        } else {
            format!("more than {max_errors} errors beside {erasures} erasures")
        }
    )]
    #[non_exhaustive]
    TooManyErrors {
        /// The number of parity symbols or shards.
        parity_len: usize,
        /// The number of distinct erasures or missing shards.
        erasures: usize,
        /// The most errors that the parity, and any error limit, allow beside them.
        max_errors: usize,
    },
    /// A word of a message is past capacity.
    #[error("{failed} of {words} words have too much damage, the first being word {first}")]
    #[non_exhaustive]
    DamagedMessage {
        /// The first such word, counted from 0.
        first: usize,
        /// The number of such words.
        failed: usize,
        /// The number of words in the message.
        words: usize,
    },
    /// The code has no data.
    #[error("a code needs at least 1 data symbol, not {data_len} + {parity_len}")]
    #[non_exhaustive]
    EmptyCode {
        /// The number of data symbols or shards.
        data_len: usize,
        /// The number of parity symbols or shards.
        parity_len: usize,
    },
    /// The code is longer than its field allows.
    #[error(
        "{data_len} + {parity_len} is too long: with symbols of {bits} bits this kind of code has \
         at most {max_len} positions"
    )]
    #[non_exhaustive]
    CodeTooLong {
        /// The number of data symbols or shards.
        data_len: usize,
        /// The number of parity symbols or shards.
        parity_len: usize,
        /// The bits in a symbol.
        bits: u32,
        /// The greatest length.
        max_len: u64,
    },
    /// A storage format has no code of this shape.
    #[error(
        "the {format} format has no code of {data_shards} + {parity_shards} shards: it takes {limit}"
    )]
    #[non_exhaustive]
    FormatLimit {
        /// The format's name.
        format: &'static str,
        /// The number of data shards.
        data_shards: usize,
        /// The number of parity shards.
        parity_shards: usize,
        /// The limit that they break, in words.
        limit: &'static str,
    },
    /// The symbol size, or a polynomial's degree, does not suit the symbol type.
    #[error("symbols cannot have {bits} bits: this symbol type takes 2 to {max_bits}")]
    #[non_exhaustive]
    SymbolBits {
        /// The size that was asked for.
        bits: u32,
        /// The bits in the symbol type.
        max_bits: u32,
    },
    /// Aztec codes have no symbols of this size.
    #[error("Aztec symbols have 4, 6, 8, 10 or 12 bits, not {bits}")]
    #[non_exhaustive]
    AztecBits {
        /// The size that was asked for.
        bits: u32,
    },
    /// A cyclic code's polynomial is reducible, or the powers of x are not the whole field.
    #[error(
        "the polynomial {polynomial:#x} is not primitive; if it is irreducible, give a generator with `Cyclic::with_generator`"
    )]
    #[non_exhaustive]
    NotPrimitive {
        /// The polynomial.
        polynomial: u64,
    },
    /// A cyclic code's root step gives two positions the same point.
    #[error(
        "root step {root_step} repeats points after {period} positions, but the word has {word_len}"
    )]
    #[non_exhaustive]
    RootStep {
        /// The step.
        root_step: u32,
        /// The number of distinct points that it gives.
        period: u64,
        /// The length of a word.
        word_len: usize,
    },
    /// A polynomial defines no field.
    #[error("the polynomial {polynomial:#x} is not irreducible")]
    #[non_exhaustive]
    Reducible {
        /// The polynomial.
        polynomial: u64,
    },
    /// A cyclic code's generator is zero, or lies outside its field.
    #[error("the generator {generator:#x} is not a nonzero element of {bits} bits")]
    #[non_exhaustive]
    InvalidGenerator {
        /// The generator.
        generator: u32,
        /// The bits in a symbol.
        bits: u32,
    },
    /// A cyclic code's generator has fewer powers than the code needs points.
    #[error("the generator {generator:#x} has order {order}, but the word needs {word_len} points")]
    #[non_exhaustive]
    GeneratorOrder {
        /// The generator.
        generator: u32,
        /// The number of its distinct powers.
        order: u64,
        /// The length of a word, less the last symbol of an extended code.
        word_len: usize,
    },
    /// Two positions of a code have the same point.
    #[error("positions {first} and {second} have the same point, {point}")]
    #[non_exhaustive]
    RepeatedPoint {
        /// The earlier position.
        first: usize,
        /// The later position: the first that repeats a point.
        second: usize,
        /// The point.
        point: u32,
    },
    /// A position of a code has the multiplier zero, so that no check would see it.
    #[error("position {position} has the multiplier 0")]
    #[non_exhaustive]
    ZeroMultiplier {
        /// The first such position.
        position: usize,
    },
    /// A slice has the wrong number of symbols or shards.
    #[error("expected {expected} {what}, but got {actual}")]
    #[non_exhaustive]
    WrongLength {
        /// What was counted, such as "data symbols" or "parity shards".
        what: &'static str,
        /// The number that the code takes.
        expected: usize,
        /// The number that was given.
        actual: usize,
    },
    /// A batch does not hold a whole number of words.
    #[error("a batch of {len} symbols is not a whole number of words of {word_len}")]
    #[non_exhaustive]
    PartialWord {
        /// The symbols in the batch.
        len: usize,
        /// The length of a word.
        word_len: usize,
    },
    /// A buffer does not hold a whole number of frames of interleaved words, or the depth is zero.
    #[error(
        "{len} symbols are not a whole number of frames of {depth} interleaved words of {word_len}"
    )]
    #[non_exhaustive]
    PartialFrame {
        /// The symbols in the buffer.
        len: usize,
        /// The words in a frame.
        depth: usize,
        /// The length of a word.
        word_len: usize,
    },
    /// A shortened word, or the last of a message, is longer than the code or lacks some parity.
    #[error("a shortened word of this code has {parity_len} to {word_len} symbols, not {len}")]
    #[non_exhaustive]
    ShortenedLength {
        /// The symbols in the shortened word, with its parity.
        len: usize,
        /// The number of parity symbols.
        parity_len: usize,
        /// The length of a full word.
        word_len: usize,
    },
    /// A symbol has more bits than the code's.
    #[error("the symbol {value} at position {position} does not fit in {bits} bits")]
    #[non_exhaustive]
    SymbolOutOfRange {
        /// Its index in the slice.
        position: usize,
        /// The symbol.
        value: u32,
        /// The bits in a symbol.
        bits: u32,
    },
    /// A number that a belief is made from is NaN or out of range.
    #[error("the {what} at position {position} is {value:?}, which is out of range")]
    #[non_exhaustive]
    InvalidBelief {
        /// What the number is, such as "second probability" or "likelihood".
        what: &'static str,
        /// Its index in the slice.
        position: usize,
        /// The number.
        value: Float,
    },
    /// A symbol's likelihoods are not one for each value of some number of bits.
    #[error("a symbol has 2^m likelihoods, for m from 2 to {max_bits}, not {count}")]
    #[non_exhaustive]
    LikelihoodCount {
        /// The number that was given.
        count: usize,
        /// The bits in the symbol type.
        max_bits: u32,
    },
    /// A threshold of odds is NaN or negative.
    #[error("the least odds must be 0 or more, not {min_odds:?}")]
    #[non_exhaustive]
    InvalidOdds {
        /// The threshold.
        min_odds: Float,
    },
    /// An erasure or shard index lies past the end.
    #[error("index {index} is out of range: the code has {len} positions, counted from 0")]
    #[non_exhaustive]
    IndexOutOfRange {
        /// The index.
        index: usize,
        /// The number of symbols or shards.
        len: usize,
    },
    /// A shard's length is odd or zero, in a format with 16-bit symbols.
    #[error("shard {shard} has {len} bytes, but a shard's length must be even and not zero")]
    #[non_exhaustive]
    ShardLength {
        /// The shard's index, with parity counted after data.
        shard: usize,
        /// Its length.
        len: usize,
    },
    /// A shard's length differs from the first's.
    #[error(
        "shard {shard} has {len} bytes, but all must be as long as the first, which has {expected}"
    )]
    #[non_exhaustive]
    UnevenShards {
        /// The shard's index, with parity counted after data.
        shard: usize,
        /// Its length.
        len: usize,
        /// The first shard's length.
        expected: usize,
    },
    /// A range of bytes does not lie within a shard.
    #[error("{len} bytes from offset {offset} do not fit in a shard of {shard_len}")]
    #[non_exhaustive]
    ShardRange {
        /// The range's first byte.
        offset: usize,
        /// Its length.
        len: usize,
        /// The length of a shard.
        shard_len: usize,
    },
    /// More bytes were asked for than the data shards hold.
    #[error("cannot join {len} bytes from data shards that hold {capacity}")]
    #[non_exhaustive]
    JoinLength {
        /// The length that was asked for.
        len: usize,
        /// The bytes in all the data shards.
        capacity: usize,
    },
    /// The memory for a code's tables or for a workspace cannot be had.
    #[error("cannot allocate {bytes} bytes")]
    #[non_exhaustive]
    OutOfMemory {
        /// The size of the request that failed. The call may need more than this in all.
        bytes: u64,
    },
    /// The back end cannot be used.
    #[error(transparent)]
    Backend(gf2m::Error),
}

/// A number in an [`Error`]. It is compared by its bits, so that even NaN equals itself.
#[derive(Clone, Copy)]
pub struct Float {
    value: f64,
    /// Printing floats takes much code. Through this, only a program that can make one links it.
    print: fn(&f32, &mut fmt::Formatter<'_>) -> fmt::Result,
}

impl Float {
    pub(crate) fn new(value: f64) -> Float {
        Float { value, print: fmt::Debug::fmt }
    }

    /// The number.
    pub fn get(self) -> f64 {
        self.value
    }
}

impl fmt::Debug for Float {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.print)(&(self.value as f32), f)
    }
}

impl PartialEq for Float {
    fn eq(&self, other: &Float) -> bool {
        self.value.to_bits() == other.value.to_bits()
    }
}

impl Eq for Float {}

impl Error {
    /// The standard basis of the field of a polynomial whose degree is from 2 to 32.
    pub(crate) fn basis(polynomial: u64, backend: Backend) -> Result<Basis, Error> {
        Basis::shared(polynomial, backend).map_err(|error| match error {
            gf2m::Error::Reducible { .. } => Error::Reducible { polynomial },
            other => Error::Backend(other),
        })
    }

    #[inline]
    pub(crate) fn check_len(
        what: &'static str,
        expected: usize,
        actual: usize,
    ) -> Result<(), Error> {
        if expected != actual {
            return Err(Error::WrongLength { what, expected, actual });
        }
        Ok(())
    }

    pub(crate) fn check_indices(indices: &[usize], len: usize) -> Result<(), Error> {
        match indices.iter().find(|&&index| index >= len) {
            Some(&index) => Err(Error::IndexOutOfRange { index, len }),
            None => Ok(()),
        }
    }
}
