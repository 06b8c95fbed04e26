//! Encoding, recovering and repairing stripes of shards.

use anyhow::ensure;
use rs_benches::peers::isal::{Isal, Step};
use rs_benches::peers::{Peer, simd};
use rs_benches::stripes::{Shape, Stripe, overwrite};
use rs_benches::{fixed_random, positions};
use rs_codec::{Backend, Error, ShardCode};

use crate::measure::{Row, Side, Target, timed};

/// What is done to a stripe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Job {
    Encode,
    /// Of r lost data shards.
    Recover,
    /// Of r/2 overwritten shards that the decoder has to find.
    Repair,
}

/// One of the calls that do a job, given the shards that have been overwritten.
pub trait Call: Fn(&ShardCode, &mut Stripe, &[usize]) -> Result<(), Error> + 'static {}
impl<F: Fn(&ShardCode, &mut Stripe, &[usize]) -> Result<(), Error> + 'static> Call for F {}

impl Job {
    pub fn name(self) -> &'static str {
        match self {
            Self::Encode => "encode",
            Self::Recover => "recover",
            Self::Repair => "repair",
        }
    }

    /// The shards that the job must write, in ascending order.
    fn spoiled(self, shape: Shape) -> Vec<usize> {
        let mut shards = match self {
            Self::Encode => (shape.data..shape.shards()).collect(),
            Self::Recover => positions(&mut fixed_random(), shape.data, shape.parity),
            Self::Repair => positions(&mut fixed_random(), shape.shards(), shape.parity / 2),
        };
        shards.sort_unstable();
        shards
    }

    /// Our side, on one thread.
    pub fn ours(self, shape: Shape, backend: Backend) -> Side {
        self.ours_by(shape, backend, move |code, stripe, spoiled| match self {
            Self::Encode => {
                let (data, parity) = stripe.split_at_mut(shape.data);
                code.encode(data, parity)
            }
            Self::Recover => code.recover(stripe, spoiled),
            Self::Repair => code.repair(stripe, &[]).map(drop),
        })
    }

    /// Our side, through any call.
    pub fn ours_by(self, shape: Shape, backend: Backend, call: impl Call + Clone) -> Side {
        Side::ours(move || {
            let call = call.clone();
            let code = shape.code()?.with_backend(backend)?;
            let mut rng = fixed_random();
            let original = shape.stripe(&mut rng)?;
            let (mut stripe, spoiled) = (original.clone(), self.spoiled(shape));
            overwrite(&mut rng, &mut stripe, &spoiled);
            call(&code, &mut stripe, &spoiled)?;
            let right = stripe == original && code.check(&stripe)?;
            ensure!(right, "the stripe is wrong");
            Ok(move || {
                overwrite(&mut rng, &mut stripe, &spoiled);
                let (result, time) = timed(|| call(&code, &mut stripe, &spoiled));
                result?;
                // Only these are compared now, as for the peers: more would empty the cache.
                let right = spoiled.iter().all(|&i| stripe[i] == original[i]);
                ensure!(right, "a shard is wrong");
                Ok(time)
            })
        })
    }

    /// `reed-solomon-simd`. It cannot find corrupt shards, so it is always told of r losses.
    fn simd(self, shape: Shape) -> Side {
        let stripe = move || shape.stripe(&mut fixed_random());
        if self == Self::Encode {
            return Side::peer(Peer::Simd, move || {
                let (mut encoder, stripe) = (simd::Encoder::new(shape)?, stripe()?);
                Ok(move || encoder.reproduce(&stripe))
            });
        }
        Side::peer(Peer::Simd, move || {
            let (mut decoder, stripe) = (simd::Decoder::new(shape)?, stripe()?);
            let lost = Self::Recover.spoiled(shape);
            Ok(move || decoder.reproduce(&stripe, &lost))
        })
    }

    fn against_simd(self, prefix: &str, backend: Backend, target: f64) -> [Row; 5] {
        Shape::MEASURED.map(|shape| {
            let name = format!("{prefix}/{}/{shape}", self.name());
            let ours = self.ours(shape, backend);
            Row::new(name, ours, self.simd(shape), Target::Faster(target))
        })
    }

    fn against_isal(self, step: Step) -> Row {
        let shape = Shape::MEASURED[0];
        let isal = Side::peer(Peer::Isal, move || {
            let (mut isal, stripe) = (Isal::start()?, shape.stripe(&mut fixed_random())?);
            let lost = Self::Recover.spoiled(shape);
            Ok(move || isal.round_trip(step, &stripe[..shape.data], shape.parity, &lost))
        });
        let name = format!("shards/{}/{shape}/isa-l", self.name());
        Row::new(name, self.ours(shape, Backend::active()), isal, Target::None)
    }
}

pub fn against_peers() -> Vec<Row> {
    let mut rows = Vec::new();
    for (job, target, isal) in [
        (Job::Encode, 2.5, Some(Step::Encode)),
        (Job::Recover, 4.0, Some(Step::Recover)),
        (Job::Repair, 2.0, None),
    ] {
        let [small, others @ ..] = job.against_simd("shards", Backend::active(), target);
        rows.push(small);
        rows.extend(isal.map(|step| job.against_isal(step)));
        rows.extend(others);
    }
    rows
}

/// With the instruction set that `reed-solomon-simd` itself uses.
pub fn on_plain_avx2() -> impl Iterator<Item = Row> {
    [(Job::Encode, 1.0), (Job::Recover, 2.0)]
        .into_iter()
        .flat_map(|(job, target)| job.against_simd("backend/avx2/shards", Backend::Avx2, target))
}
