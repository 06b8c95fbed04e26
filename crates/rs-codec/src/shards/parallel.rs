//! Large shards on a rayon pool: each thread takes a range of the columns.

use alloc::vec::Vec;

use rayon::prelude::*;

use super::{
    code::{Recovery, ShardCode},
    parts::{Split, exclusive, shared},
};
use crate::{Corrections, Error};

/// A thread gets at least this many bytes of the stripe, which outweigh waking it.
const LEAST_BYTES: usize = 128 << 10;

struct Pool;

impl Split for Pool {
    fn parts(bytes: usize) -> usize {
        rayon::current_num_threads().min(bytes / LEAST_BYTES).max(1)
    }

    fn map<T: Send, R: Send>(parts: Vec<T>, job: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
        parts.into_par_iter().map(job).collect()
    }
}

impl ShardCode {
    /// [`ShardCode::encode`] on the current rayon pool.
    ///
    /// # Errors
    ///
    /// As for [`ShardCode::encode`].
    pub fn par_encode(
        &self,
        data: &[impl AsRef<[u8]>],
        parity: &mut [impl AsMut<[u8]>],
    ) -> Result<(), Error> {
        self.stripes.encode::<Pool>(data, parity)
    }

    /// [`ShardCode::check`] on the current rayon pool.
    ///
    /// # Errors
    ///
    /// As for [`ShardCode::check`].
    pub fn par_check(&self, shards: &[impl AsRef<[u8]>]) -> Result<bool, Error> {
        self.stripes.check::<Pool>(shared(shards))
    }

    /// [`ShardCode::recover`] on the current rayon pool.
    ///
    /// # Errors
    ///
    /// As for [`ShardCode::recover`].
    pub fn par_recover(
        &self,
        shards: &mut [impl AsMut<[u8]>],
        missing: &[usize],
    ) -> Result<(), Error> {
        self.plan_recovery(missing, missing)?.par_apply(shards)
    }

    /// [`ShardCode::repair`] on the current rayon pool, with the same result.
    ///
    /// # Errors
    ///
    /// As for [`ShardCode::repair`].
    pub fn par_repair(
        &self,
        shards: &mut [impl AsMut<[u8]>],
        missing: &[usize],
    ) -> Result<Corrections, Error> {
        self.stripes.repair::<Pool>(&mut exclusive(shards), missing, self.max_errors)
    }

    /// [`ShardCode::repair_jointly`] on the current rayon pool, with the same result.
    ///
    /// # Errors
    ///
    /// As for [`ShardCode::repair_jointly`].
    pub fn par_repair_jointly(
        &self,
        shards: &mut [impl AsMut<[u8]>],
        missing: &[usize],
    ) -> Result<Corrections, Error> {
        self.stripes.repair_jointly::<Pool>(&mut exclusive(shards), missing, self.max_errors)
    }
}

impl Recovery {
    /// [`Recovery::apply`] on the current rayon pool.
    ///
    /// # Errors
    ///
    /// As for [`Recovery::apply`].
    pub fn par_apply(&self, shards: &mut [impl AsMut<[u8]>]) -> Result<(), Error> {
        self.apply_split::<Pool>(shards)
    }
}
