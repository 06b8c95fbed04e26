//! A built code, and the calls that check their arguments and then follow a plan.

use alloc::{boxed::Box, vec::Vec};

use once_cell::race::OnceBox;

use super::{
    by_matrix,
    checker::Checker,
    parts::{List, Part, Serial, Split, common_len},
    plan::Plan,
    tables::Tables,
};
use crate::{Error, engine::Generator, memory};

/// The tables of a code, and the plans that do not depend on a call.
pub(super) struct StripeCode {
    pub tables: Tables,
    encoder: Plan,
    intact: OnceBox<Checker>,
    generator: OnceBox<Generator>,
}

impl StripeCode {
    pub fn new(tables: Tables) -> Result<StripeCode, Error> {
        let encoder = Plan::encode(&tables)?;
        Ok(StripeCode { tables, encoder, intact: OnceBox::new(), generator: OnceBox::new() })
    }

    /// The checker of a stripe with nothing lost.
    pub fn intact(&self) -> Result<&Checker, Error> {
        self.intact.get_or_try_init(|| Checker::new(&self.tables, Vec::new()).map(Box::new))
    }

    /// The matrix from the data to the parity.
    pub fn generator(&self) -> Result<&Generator, Error> {
        self.generator.get_or_try_init(|| by_matrix::generator(&self.tables, &[]).map(Box::new))
    }

    /// The shards' length, if they are a whole stripe.
    pub fn shard_len(&self, shards: &[impl AsRef<[u8]>]) -> Result<usize, Error> {
        Error::check_len("shards", self.tables.shape().word_len(), shards.len())?;
        common_len(
            self.tables.packing(),
            shards.iter().map(|shard| shard.as_ref().len()).enumerate(),
        )
    }

    #[inline]
    pub fn encode<P: Split>(
        &self,
        data: &[impl AsRef<[u8]>],
        parity: &mut [impl AsMut<[u8]>],
    ) -> Result<(), Error> {
        let shape = self.tables.shape();
        Error::check_len("data shards", shape.data_len, data.len())?;
        Error::check_len("parity shards", shape.parity_len, parity.len())?;
        let mut whole = Part::default();
        whole.sources.extend(data.iter().map(AsRef::as_ref));
        whole.sinks.extend(parity.iter_mut().map(AsMut::as_mut));
        let data_lengths = whole.sources.iter().map(|shard| shard.len());
        let lengths = data_lengths.chain(whole.sinks.iter().map(|shard| shard.len()));
        whole.len = common_len(self.tables.packing(), lengths.enumerate())?;
        self.encoder.apply::<P>(&self.tables, &mut whole)
    }

    /// Fills each `None` among the first `wanted` shards.
    pub fn reconstruct(&self, shards: &mut [Option<Vec<u8>>], wanted: usize) -> Result<(), Error> {
        Error::check_len("shards", self.tables.shape().word_len(), shards.len())?;
        let lengths =
            (0..).zip(&*shards).filter_map(|(at, shard)| Some((at, shard.as_ref()?.len())));
        let len = common_len(self.tables.packing(), lengths)?;
        let missing = Vec::from_iter((0..shards.len()).filter(|&at| shards[at].is_none()));
        let wanted = &missing[..missing.partition_point(|&at| at < wanted)];
        let plan = Plan::recover(&self.tables, &missing, wanted)?;
        let rebuilt: Result<Vec<_>, _> = wanted.iter().map(|_| memory::filled(len, 0)).collect();
        let (mut rebuilt, mut whole) = (rebuilt?, Part { len, ..Part::default() });
        for (position, shard) in shards.iter_mut().enumerate() {
            if let Some(shard) = shard {
                plan.select(position, shard, &mut whole);
            }
        }
        whole.sinks.extend(rebuilt.iter_mut().map(Vec::as_mut_slice));
        plan.apply::<Serial>(&self.tables, &mut whole)?;
        drop(whole);
        wanted.iter().zip(rebuilt).for_each(|(&position, shard)| shards[position] = Some(shard));
        Ok(())
    }

    pub fn check<P: Split>(&self, shards: List<&[u8]>) -> Result<bool, Error> {
        let (len, checker) = (self.shard_len(&shards)?, self.intact()?);
        let whole = Part { len, sources: shards, sinks: List::new() };
        let verdicts = P::map(whole.split::<P>(), |part| {
            for bytes in Checker::strips(&self.tables, part.len) {
                if !checker.check(&self.tables, &part.sources, bytes, &mut [])?.columns.is_empty() {
                    return Ok(false);
                }
            }
            Ok(true)
        });
        verdicts.into_iter().try_fold(true, |all, clean: Result<bool, Error>| Ok(clean? && all))
    }

    #[inline]
    pub fn recover<P: Split>(
        &self,
        plan: &Plan,
        shards: &mut [impl AsMut<[u8]>],
    ) -> Result<(), Error> {
        Error::check_len("shards", self.tables.shape().word_len(), shards.len())?;
        let mut whole = Part::default();
        let lengths = shards.iter_mut().map(AsMut::as_mut).enumerate().map(|(position, shard)| {
            let len = shard.len();
            plan.select(position, shard, &mut whole);
            len
        });
        whole.len = common_len(self.tables.packing(), lengths.enumerate())?;
        plan.apply::<P>(&self.tables, &mut whole)
    }
}
