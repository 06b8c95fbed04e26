//! The choice of a method for the key equation.

/// How a decoder finds the error locator, for [`Code::with_solver`](crate::Code::with_solver).
/// Every choice gives the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Solver {
    /// Whichever is faster for the code and the damage. With much parity that is rational
    /// interpolation, which leaves a few irregular words to half-GCD. With little, on some CPUs and
    /// fields, it is Berlekamp and Massey's algorithm.
    #[default]
    Fastest,
    /// The paper's half-GCD, always.
    HalfGcd,
}
