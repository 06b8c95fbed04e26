use alloc::string::String;

use crate::{Backend, unsigned::Value};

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
    /// The integer type cannot hold every value of the field.
    #[error("the values of GF(2^{bits}) do not fit in {type_bits} bits")]
    #[non_exhaustive]
    NarrowType {
        /// The field's degree m.
        bits: u32,
        /// The bits of the type.
        type_bits: u32,
    },
    /// No power of the base is the element, or the base is zero.
    #[error("{value} has no logarithm to the base {base}")]
    #[non_exhaustive]
    NoLogarithm {
        /// The element's value.
        value: u32,
        /// The base's value.
        base: u32,
    },
    /// A matrix, or what it is applied to, has the wrong shape.
    #[error("expected {expected} {what}, but got {actual}")]
    #[non_exhaustive]
    WrongShape {
        /// What was counted, such as `"inputs"`.
        what: &'static str,
        /// The number that fits.
        expected: usize,
        /// The number that was given.
        actual: usize,
    },
    /// A matrix has no entries.
    #[error("a matrix needs at least one row and one column")]
    EmptyMatrix,
    /// The columns of a matrix are not independent, so an inverse or a solution is not unique, if
    /// there is any.
    #[error("the matrix is singular: it has {columns} columns, but rank {rank}")]
    #[non_exhaustive]
    Singular {
        /// Its rank.
        rank: usize,
        /// The number of its columns.
        columns: usize,
    },
    /// The equations of a linear system contradict each other.
    #[error("the equations have no solution")]
    Inconsistent,
}

impl Error {
    /// Refuses two different polynomials.
    #[inline]
    pub(crate) fn check_fields(left: u64, right: u64) -> Result<(), Error> {
        if left == right { Ok(()) } else { Err(Error::FieldMismatch { left, right }) }
    }

    /// Refuses a value of more than `bits` bits.
    #[inline]
    pub(crate) fn check_values<V: Value>(bits: u32, values: &[V]) -> Result<(), Error> {
        if bits as usize >= 8 * size_of::<V>() { Ok(()) } else { Error::scan_values(bits, values) }
    }

    #[inline(never)]
    fn scan_values<V: Value>(bits: u32, values: &[V]) -> Result<(), Error> {
        // An or is quicker than a maximum, which only the error needs.
        let or = |all: V, &value: &V| V::truncate(all.into() | value.into());
        if values.iter().fold(V::truncate(0), or).into() >> bits == 0 {
            return Ok(());
        }
        let value = values.iter().fold(0, |most: u32, &value| most.max(value.into()));
        Err(Error::ValueOutOfRange { value, bits })
    }

    /// Refuses integers of `size` bytes if they have fewer than `bits` bits.
    #[inline]
    pub(crate) fn check_size(bits: u32, size: usize) -> Result<(), Error> {
        let type_bits = 8 * size as u32;
        if bits <= type_bits { Ok(()) } else { Err(Error::NarrowType { bits, type_bits }) }
    }

    /// Refuses two different lengths.
    #[inline]
    pub(crate) fn check_lengths(left: usize, right: usize) -> Result<(), Error> {
        if left == right { Ok(()) } else { Err(Error::LengthMismatch { left, right }) }
    }
}
