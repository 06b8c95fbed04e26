//! Sides that encode, recover or repair stripes of shards.

use std::fmt;

use anyhow::{Result, ensure};
use rand::RngExt;
use rs_codec::{Backend, Error, Recovery, ShardCode};
use rs_harness::peers::erasure::{Coder, ISAL, Library, Repeats, Step};
use rs_harness::peers::simd;
use rs_harness::random::{Random, fixed_random, positions};
use rs_harness::stripes::{Shape, Stripe, overwrite, stride};

use crate::side::{Sample, Side, timed};

/// A job that can be done again on its own result is repeated until it has covered this many bytes.
const BYTES_A_RUN: usize = 4 << 20;
/// Stripes of this size in all are in no cache.
const MAIN_MEMORY: usize = 256 << 20;

/// What is done to a stripe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Job {
    Encode,
    /// `recover` of r lost data shards, or of all if there are fewer.
    Recover,
    /// The same, by a plan that is made beforehand.
    RecoverAsPlanned,
    /// One lost data shard, by such a plan.
    RecoverOneAsPlanned,
    /// `repair` of r/2 overwritten shards.
    Repair,
    /// `repair` of 1% of all bytes.
    RepairScattered,
    /// `repair_jointly` of r − 1 overwritten shards.
    #[cfg(feature = "joint-repair")]
    RepairJointly,
}

/// A call that does a job, given the shards that have been spoiled.
pub type Call = fn(&ShardCode, &mut [&mut [u8]], &[usize]) -> Result<(), Error>;

/// A job on a stripe. It shows as the end of a row's name.
#[derive(Clone, Copy)]
pub struct Work {
    pub job: Job,
    pub shape: Shape,
    /// Builds the code from k and r.
    pub format: fn(usize, usize) -> Result<ShardCode, Error>,
    pub backend: Backend,
    /// Copies of the stripe, which are taken in turn.
    pub copies: usize,
}

impl Work {
    /// On one stripe of `ShardCode::new`.
    pub fn new(job: Job, shape: Shape) -> Self {
        Self { job, shape, format: ShardCode::new, backend: Backend::active(), copies: 1 }
    }

    /// On so many stripes that each comes from main memory.
    pub fn uncached(self) -> Self {
        Self { copies: MAIN_MEMORY / self.stripe_bytes(), ..self }
    }

    /// Our side, on one thread.
    pub fn ours(self) -> Side {
        let call: Call = match self.job {
            Job::Encode => |code, shards, _| {
                let (data, parity) = shards.split_at_mut(code.data_shards());
                code.encode(data, parity)
            },
            Job::Recover => |code, shards, lost| code.recover(shards, lost),
            Job::Repair | Job::RepairScattered => {
                |code, shards, _| code.repair(shards, &[]).map(drop)
            }
            #[cfg(feature = "joint-repair")]
            Job::RepairJointly => |code, shards, _| code.repair_jointly(shards, &[]).map(drop),
            Job::RecoverAsPlanned | Job::RecoverOneAsPlanned => {
                return self.side(|code, lost| {
                    let plan: Recovery = code.plan_recovery(&lost, &lost)?;
                    Ok(move |shards: &mut [&mut [u8]]| plan.apply(shards))
                });
            }
        };
        self.ours_by(call)
    }

    /// Our side, through any call.
    pub fn ours_by(self, call: Call) -> Side {
        self.side(move |code, spoiled| {
            Ok(move |shards: &mut [&mut [u8]]| call(&code, shards, &spoiled))
        })
    }

    /// Times the call that `prepare` makes of the code and the spoiled shards.
    pub fn side<C, E>(self, prepare: impl Fn(ShardCode, Vec<usize>) -> Result<C> + 'static) -> Side
    where
        C: Fn(&mut [&mut [u8]]) -> Result<(), E> + 'static,
        E: std::error::Error + Send + Sync + 'static,
    {
        Side::new(move || {
            let (original, spoiled, repeats) = (self.stripe()?, self.spoiled(), self.repeats());
            let call = prepare(self.code()?, spoiled.clone())?;
            let (mut store, mut rng) = (Store::new(&original, self.copies), fixed_random());
            // After the first run only the spoiled shards are compared, as for the peers. More
            // would empty the cache.
            let mut compared = Vec::from_iter(0..original.len());
            Ok(move || {
                let mut shards = store.shards();
                let n = original.len();
                shards.chunks_mut(n).for_each(|stripe| self.spoil(&mut rng, stripe, &spoiled));
                let (result, time) = timed(|| {
                    (0..repeats.passes).try_for_each(|_| shards.chunks_mut(n).try_for_each(&call))
                });
                result?;
                for stripe in shards.chunks(n) {
                    ensure!(
                        compared.iter().all(|&i| *stripe[i] == original[i]),
                        "a shard is wrong"
                    );
                }
                compared.clone_from(&spoiled);
                Ok(Sample::per(time, repeats.count()))
            })
        })
    }

    /// `reed-solomon-simd`. It cannot find corrupt shards, so it is always told of r losses.
    pub fn simd(self) -> Side {
        let shape = self.shape;
        let side = match self.job {
            Job::Encode => Side::new(move || {
                let (mut encoder, stripe) = (simd::Encoder::new(shape)?, self.stripe()?);
                let passes = self.repeats().passes;
                Ok(move || Ok(Sample::per(encoder.reproduce_often(&stripe, passes)?, passes)))
            }),
            _ => Side::new(move || {
                let (mut decoder, stripe) = (simd::Decoder::new(shape)?, self.stripe()?);
                let lost = Self { job: Job::Recover, ..self }.spoiled();
                Ok(move || decoder.reproduce(&stripe, &lost))
            }),
        };
        side.of(simd::PEER)
    }

    /// ISA-L's Cauchy code on the same data, whatever our format.
    pub fn isal(self) -> Side {
        let step = match self.job {
            Job::Encode => Step::Encode,
            Job::Recover => Step::Recover,
            _ => Step::RecoverAsPlanned,
        };
        let side = Side::new(move || {
            let (mut isal, mut stripe) = (Coder::start(Library::IsalCauchy)?, self.stripe()?);
            let (spoiled, repeats) = (self.spoiled(), self.repeats());
            isal.load(self.shape, &stripe, Repeats::ONCE);
            let (parity, _) =
                isal.rebuild(Step::Encode, &Self { job: Job::Encode, ..self }.spoiled())?;
            stripe.splice(self.shape.data.., parity);
            isal.load(self.shape, &stripe, repeats);
            Ok(move || {
                let (rebuilt, time) = isal.rebuild(step, &spoiled)?;
                ensure!(spoiled.iter().map(|&i| &stripe[i]).eq(&rebuilt), "a shard is wrong");
                Ok(Sample::per(time, repeats.count()))
            })
        });
        side.of(ISAL)
    }

    fn code(self) -> Result<ShardCode> {
        Ok((self.format)(self.shape.data, self.shape.parity)?.with_backend(self.backend)?)
    }

    fn stripe(self) -> Result<Stripe> {
        let code = self.code()?;
        let stripe = self.shape.stripe_of(&mut fixed_random(), &code)?;
        ensure!(code.check(&stripe)?, "the parity is wrong");
        Ok(stripe)
    }

    fn stripe_bytes(self) -> usize {
        self.shape.shards() * self.shape.bytes
    }

    fn repeats(self) -> Repeats {
        let passes = match self.job {
            Job::Encode | Job::Recover | Job::RecoverAsPlanned | Job::RecoverOneAsPlanned => {
                BYTES_A_RUN.div_ceil(self.copies * self.shape.shards() * stride(self.shape.bytes))
            }
            _ => 1,
        };
        Repeats { copies: self.copies, passes }
    }

    /// The shards that the job must write, in ascending order.
    fn spoiled(self) -> Vec<usize> {
        let (Shape { data: k, parity: r, .. }, rng) = (self.shape, &mut fixed_random());
        let mut shards = match self.job {
            Job::Encode => (k..k + r).collect(),
            Job::Recover | Job::RecoverAsPlanned => positions(rng, k, r.min(k)),
            Job::RecoverOneAsPlanned => positions(rng, k, 1),
            Job::Repair => positions(rng, k + r, r / 2),
            Job::RepairScattered => (0..k + r).collect(),
            #[cfg(feature = "joint-repair")]
            Job::RepairJointly => positions(rng, k + r, r - 1),
        };
        shards.sort_unstable();
        shards
    }

    fn spoil(self, rng: &mut Random, stripe: &mut [&mut [u8]], spoiled: &[usize]) {
        if self.job != Job::RepairScattered {
            return overwrite(rng, stripe, spoiled);
        }
        for i in positions(rng, self.stripe_bytes(), self.stripe_bytes() / 100) {
            stripe[i / self.shape.bytes][i % self.shape.bytes] ^= rng.random_range(1..=u8::MAX);
        }
    }
}

impl fmt::Display for Work {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let job = match self.job {
            Job::Encode => "encode",
            Job::Recover => "recover",
            Job::RecoverAsPlanned => "planned",
            Job::RecoverOneAsPlanned => "planned-one",
            Job::Repair => "repair",
            Job::RepairScattered => "repair-scattered",
            #[cfg(feature = "joint-repair")]
            Job::RepairJointly => "repair-jointly",
        };
        write!(f, "{job}/{}{}", self.shape, if self.copies > 1 { "/uncached" } else { "" })
    }
}

/// Copies of a stripe, laid out in memory as the drivers lay out theirs.
struct Store {
    bytes: Vec<u8>,
    shard_len: usize,
}

impl Store {
    const LINE: usize = 64;

    fn new(stripe: &Stripe, copies: usize) -> Self {
        let shard_len = stripe[0].len();
        let bytes = vec![0; copies * stripe.len() * stride(shard_len) + Self::LINE - 1];
        let mut store = Self { bytes, shard_len };
        for (copy, shard) in store.shards().into_iter().zip(stripe.iter().cycle()) {
            copy.copy_from_slice(shard);
        }
        store
    }

    fn shards(&mut self) -> Vec<&mut [u8]> {
        let start = self.bytes.as_ptr().align_offset(Self::LINE);
        let places = self.bytes[start..].chunks_exact_mut(stride(self.shard_len));
        places.map(|place| &mut place[..self.shard_len]).collect()
    }
}
