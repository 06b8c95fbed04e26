//! Reed-Solomon codes that find errors, not only fill in known losses, in O(n lg r + r lg² r) for
//! n symbols of which r are parity. *The paper* is Lin, Al-Naffouri and Han's "FFT Algorithm for
//! Binary Extension Finite Fields and its Application to Reed-Solomon Codes".
//!
//! ```
//! use rs_codec::Code;
//!
//! let code = Code::<u8>::new(11, 6)?;
//! let mut word = *b"hello world......";
//! let (data, parity) = word.split_at_mut(11);
//! code.encode(data, parity)?;
//!
//! word[1] = b'a'; // two errors at unknown places
//! word[9] = b'm';
//! word[6] = b'?'; // and one symbol known to be lost
//! let corrections = code.decode(&mut word, &[6])?;
//! assert_eq!(&word[..11], b"hello world");
//! assert_eq!(corrections.positions(), [1, 6, 9]);
//! # Ok::<(), rs_codec::Error>(())
//! ```
//!
//! - [`Code`] works on one word of symbols of 2 to 32 bits. [`Cyclic`] gives it the classical
//!   codes of QR, DVB, CCSDS and other standards, and [`Code::generalized`] any other.
//!   It also takes [batches](Code::decode_batch), which are far faster for short words,
//!   [interleaved](Code::decode_interleaved) and [shortened](Code::decode_shortened) words, and
//!   [messages](Code::encode_message) of any length. With a receiver's [`Belief`] in each symbol,
//!   it [decodes past half the distance](Code::decode_soft).
//! - [`ShardCode`] works on equal-length byte buffers, with the parity of `reed-solomon-simd` or
//!   of [another storage format](ShardFormat), and finds the corrupt ones.
//!
//! A batch of CCSDS words, then three shares of a secret on points of our choice:
//!
//! ```
//! use rs_codec::{Code, Cyclic};
//!
//! let code = Code::<u8>::cyclic(Cyclic::CCSDS, 223, 32)?;
//! let mut words = vec![7; 100 * 255];
//! code.encode_batch(&mut words)?;
//! words[255..271].fill(0);
//! assert_eq!(code.decode_batch(&mut words, &[])?.correction_counts()[..3], [0, 16, 0]);
//!
//! let sharing = Code::<u8>::evaluation(0x11B, &[0, 1, 2, 3], 2)?;
//! let mut shares = [42, 99, 0, 0]; // the values of a line: the secret at 0, and a random one
//! let (chosen, rest) = shares.split_at_mut(2);
//! sharing.encode(chosen, rest)?;
//! shares[..2].fill(0);
//! sharing.decode(&mut shares, &[0, 1])?;
//! assert_eq!(shares[0], 42);
//! # Ok::<(), rs_codec::Error>(())
//! ```
//!
//! A corrupt shard in a stripe of ISA-L's format:
//!
//! ```
//! use rs_codec::{ShardCode, ShardFormat};
//!
//! let code = ShardCode::with_format(ShardFormat::Cauchy, 4, 2)?;
//! let mut shards = code.split(b"any number of bytes");
//! let (data, parity) = shards.split_at_mut(4);
//! code.encode(data, parity)?;
//! shards[2].fill(0);
//! assert_eq!(code.repair(&mut shards, &[])?.positions(), [2]);
//! # Ok::<(), rs_codec::Error>(())
//! ```
//!
//! # The decoding contract
//!
//! With e errors and f erasures, the original comes back whenever 2e + f ≤ r. Otherwise the result
//! is either [`Error::TooManyErrors`] with the input unchanged, or another codeword within that
//! distance of the input, which no decoder can rule out. It is never a non-codeword.
//!
//! # Features
//!
//! - `std` (default) reads `GF2M_BACKEND`, and lets each thread keep up to 128 MiB of scratch
//!   between calls, which [`release_thread_memory`] frees. Without it the crate is `no_std` and needs
//!   `alloc`.
//! - `rayon` adds the `par_` methods, which run on the caller's thread pool.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

// Each module uses only those before it.
mod error;
mod memory;
mod thread_cache;
mod index_set;
mod cyclic;
mod solver;
mod definition;
mod corrections;
mod plan;
mod short;
mod lanes;
mod interpolation;
mod engine;
mod workspace;
mod method;
mod code;
mod calls;
mod generalized;
mod batch;
mod soft;
mod shards;

pub use batch::{BatchReport, MessageReport};
pub use code::{Code, Symbol};
pub use corrections::Corrections;
pub use cyclic::Cyclic;
pub use error::{Error, Float};
pub use gf2m::{self, Backend};
pub use shards::{Recovery, ShardCode, ShardFormat};
pub use soft::{Belief, SoftReport};
pub use solver::Solver;
pub use thread_cache::release_thread_memory;
pub use workspace::Workspace;

/// Plumbing for the benchmarks of this workspace. It may change in any release.
#[doc(hidden)]
pub mod raw {
    pub use crate::interpolation::Interpolator;
    pub use crate::plan::{Plan, WordMethod};
    pub use crate::shards::ShardMethod;
}
