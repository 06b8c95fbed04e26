//! Encoding, checking and recovering a stripe, strip by strip.

use alloc::vec::Vec;
use core::ops::Range;

use gf2m::Backend;

use super::{
    buffers::{Part, Split, check_lengths},
    plan::Plan,
    products::Products,
    rows::{Scratch, Sinks, Sources, Strip, strips},
};
use crate::{
    Error,
    engine::{Engine, Family, Layout, Shape},
    thread_cache::ThreadCached,
};

const BITS: u32 = 16;
/// A larger stripe is prefetched.
const CACHED_BYTES: usize = 2 << 20;

enum Encoder {
    /// Sum the polynomials through the data's cosets of 2^`log` slots, and evaluate on the parity's.
    Transform { log: u32 },
    /// Recover the parity.
    Plan(Plan),
}

pub(super) struct Stripe {
    pub engine: Engine,
    products: Products,
    encoder: Encoder,
    /// Verifies a stripe with nothing lost.
    pub intact: Plan,
}

impl Stripe {
    pub fn new(data_len: usize, parity_len: usize, backend: Backend) -> Result<Stripe, Error> {
        let shape = Shape { bits: BITS, data_len, parity_len };
        let engine = Engine::new(Family::Subspace, shape, backend)?;
        let (domain, ops) = (engine.checks.domain(), engine.checks.ops());
        let product = |a, b| domain.index(ops.mul(domain.point(a), domain.point(b)));
        let products = Products::new(ops.cpu(), product);
        let encoder = match shape.layout() {
            Layout::HighRate { parity_space: space } | Layout::LowRate { data_space: space } => {
                Encoder::Transform { log: space.dimension }
            }
            Layout::Packed => Encoder::Plan(Plan::new(
                &engine,
                &Vec::from_iter(data_len..shape.word_len()),
                false,
            )?),
        };
        Ok(Stripe { intact: Plan::new(&engine, &[], true)?, engine, products, encoder })
    }

    /// A strip of shards that are `len` bytes long.
    pub fn strip(&self, bytes: Range<usize>, len: usize) -> Strip<'_> {
        let cold = len.saturating_mul(self.engine.shape().word_len()) > CACHED_BYTES;
        Strip { cpu: self.engine.checks.ops().cpu(), products: &self.products, bytes, cold }
    }

    /// The shards' length, if they are a whole stripe.
    pub fn check_stripe(&self, shards: &[impl AsRef<[u8]>]) -> Result<usize, Error> {
        Error::check_len("shards", self.engine.shape().word_len(), shards.len())?;
        check_lengths(shards.iter().map(|shard| shard.as_ref().len()))
    }

    /// Runs `job` on each range of the columns, with scratch.
    fn each<P: Split, R: Send>(
        &self,
        whole: Part<'_>,
        job: impl Fn(Part<'_>, &mut Scratch) -> R + Send + Sync,
    ) -> Vec<R> {
        let parts = whole.split::<P>(self.engine.shape().word_len());
        P::map(parts, |part| Scratch::with(|scratch| job(part, scratch)))
    }

    pub fn encode<P: Split>(&self, data: Vec<&[u8]>, parity: Vec<&mut [u8]>) -> Result<(), Error> {
        let (engine, shape) = (&self.engine, self.engine.shape());
        Error::check_len("data shards", shape.data_len, data.len())?;
        Error::check_len("parity shards", shape.parity_len, parity.len())?;
        let len =
            check_lengths(data.iter().map(|d| d.len()).chain(parity.iter().map(|p| p.len())))?;
        let (first_data, first_parity) =
            (engine.checks.slot(0).index(), engine.checks.slot(shape.data_len).index());
        let slots = self.intact.slots;
        let sinks = match self.encoder {
            Encoder::Transform { .. } => (first_parity + parity.len()).next_multiple_of(4),
            Encoder::Plan(_) => slots,
        };
        let mut whole = Part::new(len, slots, sinks);
        whole.sources[first_data..][..data.len()].copy_from_slice(&data);
        whole.sinks[first_parity..].iter_mut().zip(parity).for_each(|(sink, shard)| *sink = shard);
        self.each::<P, _>(whole, |part, scratch| match &self.encoder {
            &Encoder::Transform { log } => self.transform(log, part, scratch),
            Encoder::Plan(plan) => self.rebuild(plan, part, scratch),
        });
        Ok(())
    }

    fn transform(&self, log: u32, mut part: Part<'_>, scratch: &mut Scratch) {
        let (sources, slots) =
            (Sources { shards: &part.sources, scales: None }, 0..part.sinks.len());
        let parity_first = self.engine.checks.slot(0).index() > 0;
        for bytes in strips(part.len, log) {
            let mut sinks =
                Sinks { shards: &mut part.sinks, scales: None, start: bytes.start, add: false };
            let strip = self.strip(bytes, part.len);
            let (rows, spare) = scratch.lend(strip.lines(1 << log));
            strip.sum_cosets(sources, (0, log), parity_first, (rows, spare));
            if parity_first {
                strip.evaluate_turned(rows, log, &mut sinks);
            } else {
                strip.evaluate_cosets((rows, spare), (slots.clone(), log), false, &mut sinks);
            }
        }
    }

    fn rebuild(&self, plan: &Plan, mut part: Part<'_>, scratch: &mut Scratch) {
        for bytes in strips(part.len, plan.log) {
            let (start, strip) = (bytes.start, self.strip(bytes, part.len));
            let started = plan.start(&strip, &part.sources, (&mut part.sinks, start), scratch);
            plan.finish(&strip, started, (&mut part.sinks, start));
        }
    }

    pub fn check<P: Split>(&self, shards: Vec<&[u8]>) -> Result<bool, Error> {
        let plan = &self.intact;
        let mut whole = Part::new(self.check_stripe(&shards)?, plan.slots, 0);
        for (position, shard) in shards.into_iter().enumerate() {
            whole.sources[self.engine.checks.slot(position).index()] = shard;
        }
        let verdicts = self.each::<P, _>(whole, |part, scratch| {
            strips(part.len, plan.log).map(|bytes| self.strip(bytes, part.len)).all(|strip| {
                let started = plan.start(&strip, &part.sources, (&mut [], 0), scratch);
                plan.failures(&strip, &started).iter().all(|&mask| mask == 0)
            })
        });
        Ok(verdicts.into_iter().all(|clean| clean))
    }

    pub fn recover<P: Split>(&self, plan: &Plan, shards: Vec<&mut [u8]>) -> Result<(), Error> {
        let mut whole = Part::new(self.check_stripe(&shards)?, plan.slots, plan.slots);
        if plan.wanted.is_empty() {
            return Ok(());
        }
        for (position, shard) in shards.into_iter().enumerate() {
            whole.sinks[self.engine.checks.slot(position).index()] = shard;
        }
        let (mut lost, mut wanted) = (plan.lost.iter().peekable(), plan.wanted.iter().peekable());
        for ((slot, source), sink) in (0..).zip(&mut whole.sources).zip(&mut whole.sinks) {
            if lost.next_if_eq(&&slot).is_none() {
                *source = core::mem::take::<&mut [u8]>(sink);
            } else if wanted.next_if_eq(&&slot).is_none() {
                *sink = &mut [];
            }
        }
        self.each::<P, _>(whole, |part, scratch| self.rebuild(plan, part, scratch));
        Ok(())
    }
}
