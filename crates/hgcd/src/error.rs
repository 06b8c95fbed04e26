/// A mistake in the arguments of a call, or a problem with no solution.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An operand is wrong, or a modulus is zero.
    #[error(transparent)]
    Operand(#[from] poly_div::Error),
    /// The polynomial shares a factor with the modulus.
    #[error("no inverse: the polynomial and the modulus share a factor of degree {gcd_degree}")]
    #[non_exhaustive]
    NotInvertible {
        /// The degree of their GCD.
        gcd_degree: usize,
    },
    /// No fraction within the bounds has the given residue.
    #[error(
        "no fraction with a numerator of degree at most {numerator_degree} has this residue \
         modulo a polynomial of degree {modulus_degree}"
    )]
    #[non_exhaustive]
    NoFraction {
        /// The bound on the numerator's degree.
        numerator_degree: usize,
        /// The modulus's degree.
        modulus_degree: usize,
    },
    /// The roots or the factors of the zero polynomial were asked for.
    #[error("every element is a root of the zero polynomial, and everything divides it")]
    ZeroPolynomial,
}

impl From<lch_basis::Error> for Error {
    fn from(error: lch_basis::Error) -> Error {
        Error::Operand(error.into())
    }
}

impl From<gf2m::Error> for Error {
    fn from(error: gf2m::Error) -> Error {
        Error::Operand(error.into())
    }
}
