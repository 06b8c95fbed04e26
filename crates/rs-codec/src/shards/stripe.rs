//! A built code, and the calls that trust the shards which they read.
//!
//! Nothing here is generic, so that a caller's crate compiles only the lists of its shards.

use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};

use gf2m::{
    Backend,
    raw::{Buffers, Cpu, Program, Row, Store},
};
use once_cell::race::OnceBox;

use super::{
    checker::Checker,
    format::ShardFormat,
    parts::{List, Part, Threads, common_len},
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

    fn encoder(&self) -> Result<&Arc<Program>, Error> {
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

    pub fn encode(
        &self,
        threads: Threads,
        data: &[&[u8]],
        parity: &mut [&mut [u8]],
    ) -> Result<(), Error> {
        Error::check_len("data shards", self.tables.shape.data_len, data.len())?;
        Error::check_len("parity shards", self.tables.shape.parity_len, parity.len())?;
        let lengths =
            data.iter().map(|shard| shard.len()).chain(parity.iter().map(|shard| shard.len()));
        let len = common_len(self.tables.packing, lengths.enumerate())?;
        run(threads, self.encoder()?, &mut Buffers { sources: data, sinks: parity, len })
    }

    pub fn recover(
        &self,
        threads: Threads,
        program: &Program,
        shards: &mut [&mut [u8]],
    ) -> Result<(), Error> {
        let len = self.shard_len(shards)?;
        run(threads, program, &mut Buffers { sources: &[], sinks: shards, len })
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
            let sinks = shards.iter_mut().map(|shard| shard.as_deref_mut().unwrap_or_default());
            run(
                Threads::One,
                &program,
                &mut Buffers { sources: &[], sinks: &mut List::from_iter(sinks), len },
            )
        });
        result.inspect_err(|_| wanted.iter().for_each(|&at| shards[at] = None))
    }

    pub fn check(&self, threads: Threads, shards: &[&[u8]]) -> Result<bool, Error> {
        let (len, checker) = (self.shard_len(shards)?, self.checker(&[])?);
        let whole = Part { len, sources: shards.to_vec(), sinks: Vec::new() };
        let verdicts = threads.map(whole.split(threads.parts(shards.len(), len)), |part| {
            Scratch::with(|scratch| {
                for bytes in checker.strips(part.len) {
                    if !checker.check(&part, &bytes, scratch)?.is_empty() {
                        return Ok(false);
                    }
                }
                Ok(true)
            })
        });
        verdicts.into_iter().try_fold(true, |all, clean: Result<bool, Error>| Ok(clean? && all))
    }
}

#[inline]
fn run(threads: Threads, program: &Program, buffers: &mut Buffers<'_, '_>) -> Result<(), Error> {
    match threads.parts(program.buffers(), buffers.len) {
        1 if program.scratch_lines(buffers.len, Store::Replace) == 0 => {
            program.run(buffers, Store::Replace, &mut []);
            Ok(())
        }
        1 => Scratch::with(|scratch| scratch.rows.run(program, buffers, Store::Replace)),
        parts => {
            let run_part = |Part { len, sources, mut sinks }| {
                run(
                    Threads::One,
                    program,
                    &mut Buffers { sources: &sources, sinks: &mut sinks, len },
                )
            };
            threads.map(Part::of(buffers).split(parts), run_part).into_iter().collect()
        }
    }
}
