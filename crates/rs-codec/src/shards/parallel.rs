//! Large shards on a rayon pool: each thread takes a range of the columns.

use super::{
    code::{Recovery, ShardCode},
    parts::{Threads::Pool, exclusive, shared},
};
use crate::{Corrections, Error};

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
        self.stripes.encode(Pool, data, parity)
    }

    /// [`ShardCode::check`] on the current rayon pool.
    ///
    /// # Errors
    ///
    /// As for [`ShardCode::check`].
    pub fn par_check(&self, shards: &[impl AsRef<[u8]>]) -> Result<bool, Error> {
        self.stripes.check(Pool, &shared(shards))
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
        self.repairer(Pool, missing)?.repair(&mut exclusive(shards))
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
        self.repairer(Pool, missing)?.jointly(&mut exclusive(shards))
    }
}

impl Recovery {
    /// [`Recovery::apply`] on the current rayon pool.
    ///
    /// # Errors
    ///
    /// As for [`Recovery::apply`].
    pub fn par_apply(&self, shards: &mut [impl AsMut<[u8]>]) -> Result<(), Error> {
        self.code.stripes.recover(Pool, &self.program, shards)
    }
}
