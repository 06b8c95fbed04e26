use alloc::format;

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
    /// The code has no data or no parity.
    #[error("a code needs at least 1 data and 1 parity symbol, not {data_len} + {parity_len}")]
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
    #[error("the polynomial {polynomial:#x} is not primitive")]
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
    /// An erasure or shard index lies past the end.
    #[error("index {index} is out of range: the code has {len} positions, counted from 0")]
    #[non_exhaustive]
    IndexOutOfRange {
        /// The index.
        index: usize,
        /// The number of symbols or shards.
        len: usize,
    },
    /// A shard's length is odd or zero.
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
        "shard {shard} has {len} bytes, but all must be as long as shard 0, which has {expected}"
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
    /// More bytes were asked for than the data shards hold.
    #[error("cannot join {len} bytes from data shards that hold {capacity}")]
    #[non_exhaustive]
    JoinLength {
        /// The length that was asked for.
        len: usize,
        /// The bytes in all the data shards.
        capacity: usize,
    },
    /// The back end cannot be used.
    #[error(transparent)]
    Backend(gf2m::Error),
}

impl Error {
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
