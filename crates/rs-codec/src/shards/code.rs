//! The public calls on one thread.

use alloc::{sync::Arc, vec, vec::Vec};
use core::fmt;

use gf2m::{
    Backend,
    raw::{Packing, Program},
};

use super::{
    format::ShardFormat,
    parts::{
        Threads::{self, One},
        common_len, exclusive, shared,
    },
    repair::Repair,
    stripe::StripeCode,
    tables::ShardMethod,
    update::Change,
};
use crate::{Corrections, Error, memory};

/// A code for k data shards and r parity shards, in one of the [storage formats](ShardFormat).
///
/// Shards are byte buffers of one length, at any alignment: data first, then parity. A *column* is
/// the symbols at the same place in each. A byte costs O(lg r), or O(lg² r) in a column that
/// [`ShardCode::repair`] must decode alone. Computing only a few shards takes k products for each of
/// their bytes. Scratch memory does not grow with the shards' length. Clones share their tables, and
/// so can threads.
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
pub struct ShardCode {
    pub(super) stripes: Arc<StripeCode>,
    pub(super) max_errors: usize,
}

/// What [`ShardCode::plan_recovery`] prepared for one pattern of losses.
#[derive(Clone)]
pub struct Recovery {
    pub(super) code: ShardCode,
    pub(super) program: Arc<Program>,
}

impl ShardCode {
    /// The code with these numbers of shards, up to 65,536 in all, in [`ShardFormat::Native`]. With
    /// no parity it protects nothing.
    ///
    /// The shards' length must be even and not zero. The parity equals that of the
    /// `reed-solomon-simd` crate wherever that crate takes the shape.
    ///
    /// # Errors
    ///
    /// [`Error::EmptyCode`] or [`Error::CodeTooLong`].
    pub fn new(data_shards: usize, parity_shards: usize) -> Result<ShardCode, Error> {
        ShardCode::with_format(ShardFormat::Native, data_shards, parity_shards)
    }

    /// The code that another library uses for these numbers of shards. Up to 256 shards, the
    /// formats over GF(2^8) are also the fastest.
    ///
    /// ```
    /// use rs_codec::{ShardCode, ShardFormat};
    ///
    /// // A stripe that ISA-L wrote, with one byte changed since.
    /// let mut shards = [[1], [2], [0xFF], [4], [0x48], [0x0F]];
    /// let code = ShardCode::with_format(ShardFormat::Cauchy, 4, 2)?;
    /// assert_eq!(code.repair(&mut shards, &[])?.positions(), [2]);
    /// assert_eq!(shards[2], [3]);
    /// # Ok::<(), rs_codec::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::EmptyCode`], [`Error::CodeTooLong`] or [`Error::FormatLimit`].
    pub fn with_format(
        format: ShardFormat,
        data_shards: usize,
        parity_shards: usize,
    ) -> Result<ShardCode, Error> {
        let shape = format.shape(data_shards, parity_shards)?;
        let stripes = StripeCode::new(format, shape, Backend::active(), None)?;
        Ok(ShardCode { stripes, max_errors: usize::MAX })
    }

    /// The same code, computing with `backend`.
    ///
    /// # Errors
    ///
    /// [`Error::Backend`] if the CPU lacks it.
    pub fn with_backend(self, backend: Backend) -> Result<ShardCode, Error> {
        let forced = self.stripes.tables.forced;
        self.rebuilt(backend, forced)
    }

    /// The same code, which uses `method` whatever it costs. For tests and benchmarks.
    #[doc(hidden)]
    pub fn with_method(self, method: ShardMethod) -> Result<ShardCode, Error> {
        let backend = self.backend();
        self.rebuilt(backend, Some(method))
    }

    /// The same code, refusing to correct more than `max_errors` errors in a column, beside the
    /// missing shards. [`ShardCode::repair_jointly`] then also blames no more shards than that.
    ///
    /// That buys detection: with f missing shards, any number of errors in a column above the limit
    /// and up to r − f − `max_errors` is certain to be refused.
    ///
    /// ```
    /// use rs_codec::ShardCode;
    ///
    /// let code = ShardCode::new(10, 4)?.with_error_limit(0);
    /// let mut shards = code.split(b"Two are lost, and two have changed places.");
    /// let (data, parity) = shards.split_at_mut(10);
    /// code.encode(data, parity)?;
    /// shards.swap(2, 4);
    /// assert!(code.repair(&mut shards, &[0, 1]).is_err());
    /// # Ok::<(), rs_codec::Error>(())
    /// ```
    #[must_use]
    pub fn with_error_limit(self, max_errors: usize) -> ShardCode {
        ShardCode { max_errors, ..self }
    }

    fn rebuilt(self, backend: Backend, forced: Option<ShardMethod>) -> Result<ShardCode, Error> {
        let stripes = StripeCode::new(self.format(), self.stripes.tables.shape, backend, forced)?;
        Ok(ShardCode { stripes, ..self })
    }

    /// The storage format.
    pub fn format(&self) -> ShardFormat {
        self.stripes.tables.format
    }

    /// The number of data shards, k.
    pub fn data_shards(&self) -> usize {
        self.stripes.tables.shape.data_len
    }

    /// The number of parity shards, r.
    pub fn parity_shards(&self) -> usize {
        self.stripes.tables.shape.parity_len
    }

    /// The back end that it computes with.
    pub fn backend(&self) -> Backend {
        self.stripes.tables.cpu.backend()
    }

    /// Overwrites the `parity` shards with those of the `data` shards.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] for a wrong number of shards, [`Error::ShardLength`] or
    /// [`Error::UnevenShards`]. Nothing is changed then. Any call may also give
    /// [`Error::OutOfMemory`], after which the shards that it was to rebuild may hold anything.
    pub fn encode(
        &self,
        data: &[impl AsRef<[u8]>],
        parity: &mut [impl AsMut<[u8]>],
    ) -> Result<(), Error> {
        self.stripes.encode(One, data, parity)
    }

    /// Whether every column is a codeword. Any damage to at most r shards is detected.
    ///
    /// # Errors
    ///
    /// As for [`ShardCode::encode`].
    pub fn check(&self, shards: &[impl AsRef<[u8]>]) -> Result<bool, Error> {
        self.stripes.check(One, &shared(shards))
    }

    /// Rebuilds up to r `missing` shards, trusting all the others.
    ///
    /// A missing shard is a buffer of the right length with any content. The list may be in any
    /// order and have repeats. Each call makes a plan: for many stripes with the same losses, use
    /// [`ShardCode::plan_recovery`].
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
        let program = self.stripes.plan_recovery(missing, wanted)?;
        self.stripes.recover(One, &program, shards)
    }

    /// [`ShardCode::recover`] where a missing shard is `None`. It fills each of those.
    ///
    /// ```
    /// use rs_codec::{ShardCode, ShardFormat};
    ///
    /// let code = ShardCode::with_format(ShardFormat::Backblaze, 4, 2)?;
    /// let mut shards = [Some(1), None, Some(3), Some(4), None, Some(0x5E)].map(|x| Some(vec![x?]));
    /// code.reconstruct_data(&mut shards)?;
    /// assert_eq!((&shards[1], &shards[4]), (&Some(vec![2]), &None));
    /// code.reconstruct(&mut shards)?;
    /// assert_eq!(shards[4], Some(vec![0x45]));
    /// # Ok::<(), rs_codec::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::TooManyErrors`], or as for [`ShardCode::encode`]. Nothing is changed then.
    pub fn reconstruct(&self, shards: &mut [Option<Vec<u8>>]) -> Result<(), Error> {
        self.stripes.reconstruct(shards, usize::MAX)
    }

    /// [`ShardCode::reconstruct`] for the data shards alone. Missing parity stays `None`.
    ///
    /// # Errors
    ///
    /// As for [`ShardCode::reconstruct`].
    pub fn reconstruct_data(&self, shards: &mut [Option<Vec<u8>>]) -> Result<(), Error> {
        self.stripes.reconstruct(shards, self.data_shards())
    }

    /// Prepares [`ShardCode::recover_only`] for any number of stripes with the same losses.
    ///
    /// # Errors
    ///
    /// [`Error::TooManyErrors`] or [`Error::IndexOutOfRange`].
    pub fn plan_recovery(&self, missing: &[usize], wanted: &[usize]) -> Result<Recovery, Error> {
        let program = Arc::new(self.stripes.plan_recovery(missing, wanted)?);
        Ok(Recovery { code: self.clone(), program })
    }

    /// Rebuilds the `missing` shards and corrects the others, trusting none.
    ///
    /// [The decoding contract](crate#the-decoding-contract) holds for each column: it succeeds if
    /// no column has more than (r − f)/2 errors, even if they fall in different shards. Success
    /// means that every column was checked. The corrections are recorded until then, which takes
    /// up to the size of the damaged shards, or 32 bytes for each scattered error.
    ///
    /// # When it can be wrong
    ///
    /// With more errors than that, it can overwrite healthy shards and report success, and
    /// [`ShardCode::check`] then passes. Random damage to many columns is all but sure to be
    /// refused. Damage that is alike in every column is not: shards that have changed places, or a
    /// write that reached only some shards. With shards 0 and 1 of a `Native` 10 + 4 stripe
    /// missing, 46 of the 66 ways to swap two others end in wrong data.
    ///
    /// So keep a margin. If up to d shards may be wrong beside f missing ones, an
    /// [error limit](ShardCode::with_error_limit) of at most r − f − d rules a wrong result out.
    /// A swap is d = 2. [`ShardCode::diagnose`] tells what would change, without changing it.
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
        self.repairer(One, missing)?.repair(&mut exclusive(shards))
    }

    /// What [`ShardCode::repair`] would return. It writes nothing and records no corrections, so its
    /// memory does not grow with the damage.
    ///
    /// # Errors
    ///
    /// As for [`ShardCode::repair`].
    pub fn diagnose(
        &self,
        shards: &[impl AsRef<[u8]>],
        missing: &[usize],
    ) -> Result<Corrections, Error> {
        self.repairer(One, missing)?.diagnose(&shared(shards))
    }

    /// [`ShardCode::repair`], which goes on to find up to r − f − 1 corrupt shards beside f missing
    /// ones, from all the columns together.
    ///
    /// It gives the result of `repair` wherever that succeeds. Otherwise it looks for the fewest
    /// shards that explain every column. It then finds e corrupt shards whenever 2e ≤ r − f − 1 +
    /// μ, where μ is the rank of their damage as a matrix of symbols. Unrelated damage has μ = e:
    /// shards overwritten with other bytes, say, that are a few symbols longer than e.
    ///
    /// ```
    /// use rs_codec::ShardCode;
    ///
    /// let code = ShardCode::new(10, 4)?;
    /// let mut shards = code.split(&[7; 400]);
    /// let (data, parity) = shards.split_at_mut(10);
    /// code.encode(data, parity)?;
    ///
    /// shards[0][..8].copy_from_slice(b"three is");
    /// shards[5][..8].copy_from_slice(b"too many");
    /// shards[9][..8].copy_from_slice(b"to trust");
    /// assert!(code.repair(&mut shards, &[]).is_err());
    /// assert_eq!(code.repair_jointly(&mut shards, &[])?.positions(), [0, 5, 9]);
    /// # Ok::<(), rs_codec::Error>(())
    /// ```
    ///
    /// # When it can be wrong
    ///
    /// Success means that every column is a codeword. Past that bound it may be another codeword
    /// than the original, more often than with `repair`, since as little as one check is left over.
    /// That takes damage of low rank: very short shards, very few damaged columns, or the same
    /// change in several shards. With four shards of a 10 + 4 `Cauchy` stripe spoiled at random in
    /// one to three columns, at most 2 trials in 1,000 were wrong. With more columns, or with
    /// 16-bit symbols, none of 20,000 was (`cargo xtask verify shards/jointly`).
    ///
    /// It is also wrong where `repair` is: where each damaged column by itself lies near another
    /// codeword. Over GF(2^8) with r = 4, that is about one column in 700 at 14 shards and one in
    /// two at 256, so random damage misleads it only if few columns have any. Shards that have
    /// changed places mislead it at any length.
    ///
    /// # Cost
    ///
    /// Where `repair` fails, it takes O(μ·r² + n·r) more products, and O(n lg r + μ·r) for each
    /// damaged column.
    ///
    /// # Errors
    ///
    /// As for [`ShardCode::recover`]. Nothing is changed then, not even the missing shards, so
    /// their new contents are held in memory until the end too.
    pub fn repair_jointly(
        &self,
        shards: &mut [impl AsMut<[u8]>],
        missing: &[usize],
    ) -> Result<Corrections, Error> {
        self.repairer(One, missing)?.jointly(&mut exclusive(shards))
    }

    /// Brings the `parity` shards up to date after the bytes of data shard `shard` from `offset` on
    /// have changed from `old` to `new`. It takes r products a byte, and no other data shard.
    ///
    /// ```
    /// use rs_codec::{ShardCode, ShardFormat};
    ///
    /// let code = ShardCode::with_format(ShardFormat::Raid6, 2, 2)?;
    /// let mut parity = [[0; 5]; 2];
    /// code.encode(&[b"hello", b"world"], &mut parity)?;
    ///
    /// code.update_parity(1, 3, b"ld", b"ds", &mut parity)?;
    /// assert!(code.check(&[b"hello", b"words", &parity[0], &parity[1]])?);
    /// # Ok::<(), rs_codec::Error>(())
    /// ```
    ///
    /// The range may be any. With 16-bit symbols, parity can change up to 32 bytes outside it.
    ///
    /// # Errors
    ///
    /// [`Error::IndexOutOfRange`] unless `shard` is below k, [`Error::WrongLength`] if `old` and
    /// `new` differ in length, [`Error::ShardRange`], or as for [`ShardCode::encode`]. Nothing is
    /// changed then.
    pub fn update_parity(
        &self,
        shard: usize,
        offset: usize,
        old: &[u8],
        new: &[u8],
        parity: &mut [impl AsMut<[u8]>],
    ) -> Result<(), Error> {
        let change = Change { shard, offset, old: Some(old), new };
        self.stripes.update(change, &mut exclusive(parity))
    }

    /// [`ShardCode::update_parity`] where the old bytes were zeros. So from parity of zeros, it
    /// encodes data shards or their pieces as they arrive, in any order.
    ///
    /// # Errors
    ///
    /// As for [`ShardCode::update_parity`].
    pub fn add_to_parity(
        &self,
        shard: usize,
        offset: usize,
        bytes: &[u8],
        parity: &mut [impl AsMut<[u8]>],
    ) -> Result<(), Error> {
        let change = Change { shard, offset, old: None, new: bytes };
        self.stripes.update(change, &mut exclusive(parity))
    }

    /// Cuts `bytes` into k data shards of the least nonzero length that the format takes, padded
    /// with zeros, and appends r shards of zeros for [`ShardCode::encode`] to fill.
    pub fn split(&self, bytes: &[u8]) -> Vec<Vec<u8>> {
        let len = bytes
            .len()
            .div_ceil(self.data_shards())
            .max(1)
            .next_multiple_of(self.packing().symbol_bytes());
        let mut shards = vec![vec![0; len]; self.stripes.tables.shape.word_len()];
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
    /// [`Error::JoinLength`], [`Error::OutOfMemory`], or as for [`ShardCode::encode`].
    pub fn join(&self, shards: &[impl AsRef<[u8]>], len: usize) -> Result<Vec<u8>, Error> {
        if shards.len() != self.data_shards() {
            Error::check_len("shards", self.stripes.tables.shape.word_len(), shards.len())?;
        }
        let data = shared(&shards[..self.data_shards()]);
        let capacity =
            common_len(self.packing(), data.iter().map(|shard| shard.len()).enumerate())?
                .saturating_mul(data.len());
        if len > capacity {
            return Err(Error::JoinLength { len, capacity });
        }
        let mut bytes = memory::with_capacity(len)?;
        for shard in data {
            bytes.extend_from_slice(&shard[..shard.len().min(len - bytes.len())]);
        }
        Ok(bytes)
    }

    pub(super) fn repairer(&self, threads: Threads, lost: &[usize]) -> Result<Repair<'_>, Error> {
        let (code, max_errors) = (&*self.stripes, self.max_errors);
        Ok(Repair { code, threads, max_errors, trusting: code.checker(lost)? })
    }

    fn packing(&self) -> Packing {
        self.stripes.tables.packing
    }
}

impl Recovery {
    /// Rebuilds the wanted shards of one stripe.
    ///
    /// # Errors
    ///
    /// As for [`ShardCode::encode`].
    pub fn apply(&self, shards: &mut [impl AsMut<[u8]>]) -> Result<(), Error> {
        self.code.stripes.recover(One, &self.program, shards)
    }
}

impl fmt::Debug for ShardCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (k, r) = (self.data_shards(), self.parity_shards());
        match self.format() {
            ShardFormat::Native => write!(f, "ShardCode({k} + {r})"),
            format => write!(f, "ShardCode({k} + {r}, {format})"),
        }
    }
}

impl fmt::Debug for Recovery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recovery").field("code", &self.code).finish_non_exhaustive()
    }
}
