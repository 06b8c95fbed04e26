//! A built code, and the calls that trust the shards which they read.
//!
//! What is generic here only hands the shards to a job, so that a caller's crate compiles little.

use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};

use gf2m::{
    Backend,
    raw::{Cpu, Job, Program, Row, Store, UNIT},
};
use once_cell::race::OnceBox;

use super::{
    checker::Checker,
    format::ShardFormat,
    parts::{Part, Threads, check_len, common_len},
    plan::plan,
    scratch::Scratch,
    tables::{ShardMethod, Sum, Tables},
};
use crate::{Code, Error, definition::Shape, memory, thread_cache::ThreadCached};

/// The tables of a code, and what calls have built from them for later ones.
pub(super) struct StripeCode {
    pub tables: Tables,
    encoder: OnceBox<Arc<Program>>,
    generator: OnceBox<Sum>,
    decoder: OnceBox<Code<u16>>,
}

impl StripeCode {
    pub fn new(
        format: ShardFormat,
        shape: Shape,
        backend: Backend,
        forced: Option<ShardMethod>,
    ) -> Result<Arc<StripeCode>, Error> {
        let tables = Tables::new(format, shape, Cpu::new(backend).map_err(Error::Backend)?, forced);
        let (encoder, generator, decoder) = Default::default();
        Ok(Arc::new(StripeCode { tables, encoder, generator, decoder }))
    }

    #[inline]
    fn encoder(&self) -> Result<&Arc<Program>, Error> {
        self.encoder.get().map_or_else(|| self.build_encoder(), Ok)
    }

    #[cold]
    fn build_encoder(&self) -> Result<&Arc<Program>, Error> {
        self.encoder.get_or_try_init(|| {
            let parity = self.tables.all_but_k(&[]);
            Ok(Box::new(Arc::new(self.plan_recovery(&parity, &parity)?)))
        })
    }

    /// The sum from the data to the parity, with the data in the order of their positions.
    pub fn generator(&self) -> &Sum {
        self.generator.get_or_init(|| {
            let Sum { known: by_point, unknown, .. } = self.tables.sum(&self.tables.all_but_k(&[]));
            let mut known = by_point.clone();
            by_point.into_iter().for_each(|term| known[term.row as usize] = term);
            Box::new(Sum { known, unknown, ..Sum::default() })
        })
    }

    /// The decoder of a column. Only a repair builds it.
    #[inline]
    pub fn decoder(&self) -> Result<&Code<u16>, Error> {
        let Tables { format, shape, cpu, ref shards, .. } = self.tables;
        self.decoder.get_or_try_init(|| {
            Code::build_on(format.family(shards), shape, cpu.backend(), None).map(Box::new)
        })
    }

    /// The checker that takes the `missing` shards for lost.
    pub fn checker(&self, missing: &[usize]) -> Result<Checker, Error> {
        match missing {
            [] => Ok(Checker::intact(&self.tables, self.encoder()?.clone())),
            _ => Checker::new(&self.tables, &self.tables.lost(missing)?),
        }
    }

    /// The program from what is not `missing` to the missing shards that are `wanted`.
    pub fn plan_recovery(&self, missing: &[usize], wanted: &[usize]) -> Result<Program, Error> {
        let n = self.tables.shape.word_len();
        Error::check_indices(wanted, n)?;
        let (lost, mut outputs) = (self.tables.lost(missing)?, vec![None; n]);
        wanted.iter().for_each(|&position| outputs[position] = Some(position as Row));
        plan(&self.tables, &lost, &outputs, n)
    }

    /// The shards' length, if they are a whole stripe.
    pub fn shard_len(&self, shards: &[impl AsRef<[u8]>]) -> Result<usize, Error> {
        Error::check_len("shards", self.tables.shape.word_len(), shards.len())?;
        common_len(self.tables.packing, shards.iter().map(|shard| shard.as_ref().len()).enumerate())
    }

    #[inline]
    pub fn encode(
        &self,
        threads: Threads,
        data: &[impl AsRef<[u8]>],
        parity: &mut [impl AsMut<[u8]>],
    ) -> Result<(), Error> {
        Error::check_len("data shards", self.tables.shape.data_len, data.len())?;
        Error::check_len("parity shards", self.tables.shape.parity_len, parity.len())?;
        let job = &mut Job::new(self.encoder()?, data[0].as_ref().len());
        job.read(data.iter().map(AsRef::as_ref));
        job.write(parity.iter_mut().map(AsMut::as_mut));
        self.run(threads, job)
    }

    #[inline]
    pub fn recover(
        &self,
        threads: Threads,
        program: &Program,
        shards: &mut [impl AsMut<[u8]>],
    ) -> Result<(), Error> {
        Error::check_len("shards", self.tables.shape.word_len(), shards.len())?;
        let job = &mut Job::new(program, shards[0].as_mut().len());
        job.write(shards.iter_mut().map(AsMut::as_mut));
        self.run(threads, job)
    }

    /// Runs a job whose buffers are a stripe, if they have one length.
    fn run(&self, threads: Threads, job: &mut Job<'_>) -> Result<(), Error> {
        let (shards, expected) = job.size();
        check_len(self.tables.packing, 0, expected)?;
        if let Some((shard, len)) = job.uneven() {
            return Err(Error::UnevenShards { shard, len, expected });
        }
        match threads.parts(shards, expected) {
            1 => run_here(job),
            parts => run_in_parts(threads, job, parts),
        }
    }

    /// Fills each `None` among the first `wanted` shards.
    pub fn reconstruct(&self, shards: &mut [Option<Vec<u8>>], wanted: usize) -> Result<(), Error> {
        Error::check_len("shards", self.tables.shape.word_len(), shards.len())?;
        let lengths =
            (0..).zip(&*shards).filter_map(|(at, shard)| Some((at, shard.as_ref()?.len())));
        let len = common_len(self.tables.packing, lengths)?;
        let missing = Vec::from_iter((0..shards.len()).filter(|&at| shards[at].is_none()));
        let wanted = &missing[..missing.partition_point(|&at| at < wanted)];
        let program = self.plan_recovery(&missing, wanted)?;
        let filled = wanted
            .iter()
            .try_for_each(|&at| memory::filled(len, 0).map(|new| shards[at] = Some(new)));
        let result = filled.and_then(|()| {
            let job = &mut Job::new(&program, len);
            job.write(shards.iter_mut().map(|shard| shard.as_deref_mut().unwrap_or_default()));
            run_here(job)
        });
        result.inspect_err(|_| wanted.iter().for_each(|&at| shards[at] = None))
    }

    pub fn check(&self, threads: Threads, shards: &[&[u8]]) -> Result<bool, Error> {
        let (len, checker) = (self.shard_len(shards)?, self.checker(&[])?);
        let whole = Part { len, sources: shards.to_vec(), sinks: Vec::new() };
        let verdicts = threads.map(whole.split(threads.parts(shards.len(), len)), |part| {
            let scratch = &mut *Scratch::of_thread();
            for bytes in checker.strips(part.len) {
                if !checker.check(&part, &bytes, scratch)?.is_empty() {
                    return Ok(false);
                }
            }
            Ok(true)
        });
        verdicts.into_iter().try_fold(true, |all, clean: Result<bool, Error>| Ok(clean? && all))
    }
}

#[inline]
fn run_here(job: &mut Job<'_>) -> Result<(), Error> {
    job.run(Store::Replace, Scratch::of_thread).map_err(Error::lacking)
}

#[inline(never)]
fn run_in_parts(threads: Threads, job: &mut Job<'_>, parts: usize) -> Result<(), Error> {
    let len = job.size().1.div_ceil(parts).next_multiple_of(UNIT);
    let jobs = Vec::from_iter((0..parts).map(|_| job.split_off(len)));
    threads.map(jobs, |mut job| run_here(&mut job)).into_iter().collect()
}
