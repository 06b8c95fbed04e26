/// A mistake in the arguments of a call.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An element or vector is wrong.
    #[error(transparent)]
    Field(#[from] gf2m::Error),
    /// The operands were made with different bases of the same field.
    #[error("the polynomials belong to different bases of the field")]
    BasisMismatch,
    /// A polynomial's degree would reach 2^22 if m ≤ 16, or otherwise 2^m.
    #[error(
        "degree {degree} is too high: polynomials over GF(2^{bits}) have degrees below {limit}"
    )]
    #[non_exhaustive]
    DegreeTooHigh {
        /// The degree.
        degree: u64,
        /// The field's degree m.
        bits: u32,
        /// The least degree that is too high.
        limit: u64,
    },
    /// A transform's length is not a power of two up to 2^m.
    #[error("a transform cannot have {len} points: it needs a power of two up to 2^{bits}")]
    #[non_exhaustive]
    TransformLength {
        /// The length.
        len: usize,
        /// The field's degree m.
        bits: u32,
    },
    /// A basis was given more or fewer than m vectors.
    #[error("a basis of GF(2^{bits}) needs {bits} vectors, not {count}")]
    #[non_exhaustive]
    VectorCount {
        /// The number of vectors.
        count: usize,
        /// The field's degree m.
        bits: u32,
    },
    /// A basis vector is a sum of earlier ones.
    #[error("basis vector {index} is zero or a sum of earlier ones")]
    #[non_exhaustive]
    DependentVector {
        /// The vector's index.
        index: usize,
    },
    /// A subspace of this dimension does not fit in the field.
    #[error("GF(2^{bits}) has no subspace of dimension {dimension}")]
    #[non_exhaustive]
    Dimension {
        /// The dimension.
        dimension: u32,
        /// The field's degree m.
        bits: u32,
    },
}
