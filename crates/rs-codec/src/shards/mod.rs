//! Codes for equal-length byte buffers.
//!
//! Each column of 16-bit symbols through the shards is a word of `Code::<u16>::new`. The same
//! butterflies run on whole rows, a strip of columns at a time, and the word decoder finds the
//! corrupt shards.

mod buffers;
mod kernels;
mod leaves;
#[cfg(feature = "rayon")]
mod parallel;
mod plan;
mod products;
mod repair;
mod rows;
mod stripe;

use alloc::{sync::Arc, vec, vec::Vec};
use core::fmt;

use gf2m::Backend;

use crate::{Corrections, Error};
use buffers::{Serial, Split, check_lengths, exclusive, shared};
use plan::Plan;
use stripe::Stripe;

/// A code for k data shards and r parity shards, up to 65,536 in all.
///
/// Shards are byte buffers of one even, nonzero length, at any alignment: data first, then parity.
/// The parity equals that of the `reed-solomon-simd` crate wherever that crate takes the shape.
/// Each byte costs O(lg r), or O(lg² r) in a column that [`ShardCode::repair`] must decode alone.
/// Scratch memory does not grow with the shards' length. Clones share their tables, and so can
/// threads.
///
/// ```
/// use rs_codec::ShardCode;
///
/// let text = b"Nobody says which shards are wrong.";
/// let code = ShardCode::new(5, 3)?;
/// let mut shards = code.split(text);
/// let (data, parity) = shards.split_at_mut(5);
/// code.encode(data, parity)?;
///
/// shards[1][0] ^= 1; // silent corruption
/// shards[3].fill(0); // a known loss
/// assert_eq!(code.repair(&mut shards, &[3])?.positions(), [1, 3]);
/// assert_eq!(code.join(&shards, text.len())?, text);
/// # Ok::<(), rs_codec::Error>(())
/// ```
#[derive(Clone)]
pub struct ShardCode(Arc<Stripe>);

/// What [`ShardCode::plan_recovery`] prepared for one pattern of losses.
#[derive(Clone)]
pub struct Recovery {
    code: ShardCode,
    plan: Arc<Plan>,
}

impl ShardCode {
    /// The code with these numbers of shards.
    ///
    /// # Errors
    ///
    /// [`Error::EmptyCode`] or [`Error::CodeTooLong`].
    pub fn new(data_shards: usize, parity_shards: usize) -> Result<ShardCode, Error> {
        Ok(ShardCode(Arc::new(Stripe::new(data_shards, parity_shards, Backend::active())?)))
    }

    /// The same code, computing with `backend`.
    ///
    /// # Errors
    ///
    /// [`Error::Backend`] if the CPU lacks it.
    pub fn with_backend(self, backend: Backend) -> Result<ShardCode, Error> {
        Ok(ShardCode(Arc::new(Stripe::new(self.data_shards(), self.parity_shards(), backend)?)))
    }

    /// The number of data shards, k.
    pub fn data_shards(&self) -> usize {
        self.0.engine.shape().data_len
    }

    /// The number of parity shards, r.
    pub fn parity_shards(&self) -> usize {
        self.0.engine.shape().parity_len
    }

    /// The back end that it computes with.
    pub fn backend(&self) -> Backend {
        self.0.engine.backend()
    }

    /// Overwrites the `parity` shards with those of the `data` shards.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] for a wrong number of shards, [`Error::ShardLength`] or
    /// [`Error::UnevenShards`]. Nothing is changed then.
    pub fn encode(
        &self,
        data: &[impl AsRef<[u8]>],
        parity: &mut [impl AsMut<[u8]>],
    ) -> Result<(), Error> {
        self.0.encode::<Serial>(shared(data), exclusive(parity))
    }

    /// Whether every column is a codeword. Any damage to at most r shards is detected.
    ///
    /// # Errors
    ///
    /// As for [`ShardCode::encode`].
    pub fn check(&self, shards: &[impl AsRef<[u8]>]) -> Result<bool, Error> {
        self.0.check::<Serial>(shared(shards))
    }

    /// Rebuilds up to r `missing` shards, trusting all the others.
    ///
    /// A missing shard is a buffer of the right length with any content. The list may be in any
    /// order and have repeats.
    ///
    /// # Errors
    ///
    /// [`Error::TooManyErrors`], [`Error::IndexOutOfRange`], or as for [`ShardCode::encode`].
    /// Nothing is changed then.
    pub fn recover(&self, shards: &mut [impl AsMut<[u8]>], missing: &[usize]) -> Result<(), Error> {
        self.recover_only(shards, missing, missing)
    }

    /// [`ShardCode::recover`] for just the missing shards that are also `wanted`. No other buffer
    /// is written.
    ///
    /// # Errors
    ///
    /// As for [`ShardCode::recover`].
    pub fn recover_only(
        &self,
        shards: &mut [impl AsMut<[u8]>],
        missing: &[usize],
        wanted: &[usize],
    ) -> Result<(), Error> {
        self.plan_recovery(missing, wanted)?.apply(shards)
    }

    /// Prepares [`ShardCode::recover_only`] for any number of stripes with the same losses.
    ///
    /// # Errors
    ///
    /// [`Error::TooManyErrors`] or [`Error::IndexOutOfRange`].
    pub fn plan_recovery(&self, missing: &[usize], wanted: &[usize]) -> Result<Recovery, Error> {
        let plan = Arc::new(Plan::recover(&self.0.engine, missing, wanted)?);
        Ok(Recovery { code: self.clone(), plan })
    }

    /// Rebuilds the `missing` shards and corrects the others, trusting none.
    ///
    /// [The decoding contract](crate#the-decoding-contract) holds for each column: it succeeds if
    /// no column has more than (r − f)/2 errors, even if they fall in different shards. Success
    /// means that every column was checked. The corrections are recorded until then, which takes
    /// up to the size of the damaged shards, or 16 bytes for each scattered error.
    ///
    /// # Errors
    ///
    /// As for [`ShardCode::recover`], except that after [`Error::TooManyErrors`] the missing shards
    /// may hold anything. All others are unchanged.
    pub fn repair(
        &self,
        shards: &mut [impl AsMut<[u8]>],
        missing: &[usize],
    ) -> Result<Corrections, Error> {
        self.0.repair::<Serial>(exclusive(shards), missing)
    }

    /// Cuts `bytes` into k data shards of the least even, nonzero length, padded with zeros, and
    /// appends r shards of zeros for [`ShardCode::encode`] to fill.
    pub fn split(&self, bytes: &[u8]) -> Vec<Vec<u8>> {
        let len = bytes.len().div_ceil(self.data_shards()).max(1).next_multiple_of(2);
        let mut shards = vec![vec![0; len]; self.0.engine.shape().word_len()];
        for (shard, part) in shards.iter_mut().zip(bytes.chunks(len)) {
            shard[..part.len()].copy_from_slice(part);
        }
        shards
    }

    /// The first `len` bytes of the data shards: the inverse of [`ShardCode::split`], whose length
    /// the caller must keep. `shards` may be all of them, or the data alone.
    ///
    /// # Errors
    ///
    /// [`Error::JoinLength`], or as for [`ShardCode::encode`].
    pub fn join(&self, shards: &[impl AsRef<[u8]>], len: usize) -> Result<Vec<u8>, Error> {
        if shards.len() != self.data_shards() {
            Error::check_len("shards", self.0.engine.shape().word_len(), shards.len())?;
        }
        let data = shared(&shards[..self.data_shards()]);
        let capacity =
            check_lengths(data.iter().map(|shard| shard.len()))?.saturating_mul(data.len());
        if len > capacity {
            return Err(Error::JoinLength { len, capacity });
        }
        let mut bytes = Vec::with_capacity(len);
        for shard in data {
            bytes.extend_from_slice(&shard[..shard.len().min(len - bytes.len())]);
        }
        Ok(bytes)
    }
}

impl Recovery {
    /// Rebuilds the wanted shards of one stripe.
    ///
    /// # Errors
    ///
    /// As for [`ShardCode::encode`].
    pub fn apply(&self, shards: &mut [impl AsMut<[u8]>]) -> Result<(), Error> {
        self.apply_split::<Serial>(exclusive(shards))
    }

    fn apply_split<P: Split>(&self, shards: Vec<&mut [u8]>) -> Result<(), Error> {
        self.code.0.recover::<P>(&self.plan, shards)
    }
}

impl fmt::Debug for ShardCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ShardCode({} + {})", self.data_shards(), self.parity_shards())
    }
}

impl fmt::Debug for Recovery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recovery").field("code", &self.code).finish_non_exhaustive()
    }
}
