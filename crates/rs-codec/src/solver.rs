//! The choice of a method for the key equation.

/// How a decoder finds the error locator, for [`Code::with_solver`](crate::Code::with_solver).
/// Every choice gives the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Solver {
    /// Whichever is faster for the code and the damage. For a short word that is Berlekamp and
    /// Massey's algorithm. With much parity it is rational interpolation, which leaves a few
    /// irregular words to half-GCD.
    #[default]
    Fastest,
    /// The paper's decoder, by transforms and half-GCD, for every word. A batch goes through it one
    /// word at a time.
    HalfGcd,
}
