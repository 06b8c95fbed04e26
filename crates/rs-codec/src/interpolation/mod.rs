//! A second solver for the key equation, by rational interpolation. It is not in the paper: see
//! Welch and Berlekamp, and for the recursion Tang and Han, arXiv 2207.11079.
//!
//! z = λ·s modulo s_t says that z(a) = λ(a)·s(a) at each point a of V_t. The plain method meets
//! those conditions one at a time:
//!
//! - It keeps two *rows* (λ, z), at first (1, 0) and (0, 1). A row's *residual* at a point is
//!   λ·s + z there, and its *rank* is the greater of 2·deg λ and 2·deg z + 1.
//! - At each point, the *pivot* is the row of lower rank among those with a residual. A multiple
//!   of it clears the other row's residual. Multiplying it by x + a clears its own.
//! - At the end, the row of lower rank is the least solution.
//!
//! The pivots nearly always alternate, so that after each pair of points the rows are *balanced*:
//! the first has deg λ = h, and the second deg z = h. This solver is fast because it relies on
//! that. Where the first row stops growing, because the errors are few, it finishes early. After
//! any other imbalance at the end of a run of 128 points it gives up, and leaves the equation to
//! half-GCD.

// Each module uses only those before it.
mod progress;
mod prefix;
mod base_case;
mod regular;
mod recursion;
mod solver;

pub use solver::Interpolator;
