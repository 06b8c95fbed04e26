use alloc::string::String;

use crate::Backend;

/// A mistake in the arguments of a call.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The field's degree m is outside 2 to 32.
    #[error("GF(2^{bits}) is not supported: m must be from 2 to 32")]
    #[non_exhaustive]
    UnsupportedBits {
        /// The degree that was asked for.
        bits: u32,
    },
    /// The polynomial has a factor, so it defines no field.
    #[error("the polynomial {polynomial:#x} is not irreducible over GF(2)")]
    #[non_exhaustive]
    Reducible {
        /// The polynomial; bit i is the coefficient of x^i.
        polynomial: u64,
    },
    /// A value has more than m bits.
    #[error("the value {value} does not fit in GF(2^{bits})")]
    #[non_exhaustive]
    ValueOutOfRange {
        /// The value.
        value: u32,
        /// The field's degree m.
        bits: u32,
    },
    /// The operands belong to different fields.
    #[error("the operands belong to different fields, with polynomials {left:#x} and {right:#x}")]
    #[non_exhaustive]
    FieldMismatch {
        /// The first operand's polynomial.
        left: u64,
        /// The second operand's polynomial.
        right: u64,
    },
    /// Two vectors have different lengths.
    #[error("the vectors have different lengths, {left} and {right}")]
    #[non_exhaustive]
    LengthMismatch {
        /// The first vector's length.
        left: usize,
        /// The second vector's length.
        right: usize,
    },
    /// An index lies past the end of a vector.
    #[error("index {index} is out of range for a vector of {len} elements")]
    #[non_exhaustive]
    IndexOutOfRange {
        /// The index.
        index: usize,
        /// The vector's length.
        len: usize,
    },
    /// The divisor is zero.
    #[error("division by zero")]
    DivisionByZero,
    /// A vector to be inverted holds a zero.
    #[error("element {index} is zero and has no inverse")]
    #[non_exhaustive]
    ZeroElement {
        /// The index of the first zero.
        index: usize,
    },
    /// No back end has this name.
    #[error("unknown back end {name:?}: the names are {}", Backend::names())]
    #[non_exhaustive]
    UnknownBackend {
        /// The name that was given.
        name: String,
    },
    /// The CPU lacks the back end's instructions.
    #[error("this CPU cannot run the {backend} back end")]
    #[non_exhaustive]
    UnavailableBackend {
        /// The back end that was asked for.
        backend: Backend,
    },
}
