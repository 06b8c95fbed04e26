//! What can go wrong.

/// Damage past the code's capacity, or a mistake in the arguments of a call.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No codeword is within t bits of the input.
    #[error("too much damage: more than {max_errors} bits are wrong")]
    #[non_exhaustive]
    TooManyErrors {
        /// The most that the code corrects, t.
        max_errors: usize,
    },
    /// The polynomial's degree is outside 3 to 32.
    #[error("the polynomial {polynomial:#x} has degree {bits}, but m must be from 3 to 32")]
    #[non_exhaustive]
    UnsupportedBits {
        /// The polynomial; bit i is the coefficient of x^i.
        polynomial: u64,
        /// Its degree.
        bits: u32,
    },
    /// The powers of x modulo the polynomial are not all the nonzero elements of a field.
    #[error("the polynomial {polynomial:#x} is not primitive")]
    #[non_exhaustive]
    NotPrimitive {
        /// The polynomial; bit i is the coefficient of x^i.
        polynomial: u64,
    },
    /// The code has no data, or corrects nothing.
    #[error("a code needs at least 1 error and 1 data bit, not {errors} and {data_bits}")]
    #[non_exhaustive]
    EmptyCode {
        /// The errors to correct.
        errors: usize,
        /// The bits of data.
        data_bits: usize,
    },
    /// The data and the parity do not fit in a word.
    #[error(
        "{data_bits} data bits are too many: with m = {bits}, the parity for {errors} errors \
         leaves room for {max_data_bits}"
    )]
    #[non_exhaustive]
    CodeTooLong {
        /// The polynomial's degree m.
        bits: u32,
        /// The errors to correct.
        errors: usize,
        /// The bits of data.
        data_bits: usize,
        /// The most that would fit.
        max_data_bits: usize,
    },
    /// A buffer is too long or too short.
    #[error("expected {expected} bytes of {what}, but got {actual}")]
    #[non_exhaustive]
    WrongLength {
        /// `"data"` or `"parity"`.
        what: &'static str,
        /// The bytes that the code takes.
        expected: usize,
        /// The bytes that were given.
        actual: usize,
    },
    /// The Reed-Solomon decoder, which serves large codes, has no memory.
    #[error(transparent)]
    Decoder(rs_codec::Error),
}
