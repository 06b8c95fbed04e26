/// A mistake in the arguments of a call.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A polynomial, vector or element is wrong.
    #[error(transparent)]
    Basis(#[from] lch_basis::Error),
    /// The divisor or modulus is zero.
    #[error("division by the zero polynomial")]
    DivisionByZero,
    /// An interpolation was given one point twice.
    #[error("points {first} and {second} are the same")]
    #[non_exhaustive]
    RepeatedPoint {
        /// The index of the first.
        first: usize,
        /// The index of the second.
        second: usize,
    },
}

impl From<gf2m::Error> for Error {
    fn from(error: gf2m::Error) -> Error {
        Error::Basis(error.into())
    }
}
