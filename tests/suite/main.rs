//! The codec through its public interface. It is one binary, so that it links once.

mod allocation;
mod arguments;
mod backends;
mod batch;
mod contract;
mod exhaustive;
mod generalized;
mod interpolation;
mod key_equation;
mod known_answers;
mod memory;
mod parity;
mod peer;
mod pitfalls;
mod presets;
mod shards;
mod soft;
mod threads;

use proptest::test_runner::{Config, RngSeed};

/// The same `cases` inputs on every run.
fn seeded_cases(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Asserts that a call fails with this error, and that its message holds each of the words.
macro_rules! assert_error {
    ($result:expr, $pattern:pat $(, $word:literal)* $(,)?) => {{
        let error = $result.map(drop).unwrap_err();
        assert!(matches!(error, $pattern), "{error:?}");
        $(assert!(error.to_string().contains($word), "{error}");)*
    }};
}
use assert_error;
