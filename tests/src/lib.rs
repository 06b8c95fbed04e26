//! What the codec's tests share.
//!
//! - [`field`] and [`mod@reference`] are `docs/format.md` in schoolbook form. They call nothing
//!   in the libraries.
//! - [`words`] and [`stripes`] make inputs, damage them, and hold the results to the contract.
//! - [`channels`] adds the noise of a radio link.

pub mod channels;
pub mod field;
pub mod formats;
pub mod reference;
pub mod stripes;
pub mod words;

use rand::{SeedableRng, rngs::StdRng, seq::index};

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../docs/soft.md")]
struct SoftPage;

/// The generator with this seed.
pub fn seeded(seed: u64) -> StdRng {
    StdRng::seed_from_u64(seed)
}

/// `count` distinct positions below `len`, in random order.
pub fn pick(rng: &mut StdRng, len: usize, count: usize) -> Vec<usize> {
    index::sample(rng, len, count).into_vec()
}

/// The positions at which two slices differ, ascending.
pub fn differences<T: PartialEq>(left: &[T], right: &[T]) -> Vec<usize> {
    assert_eq!(left.len(), right.len());
    (0..left.len()).filter(|&i| left[i] != right[i]).collect()
}
