//! Random stripes of shards.

use std::fmt;

use anyhow::Result;
use rand::Rng;
use rs_codec::ShardCode;

use crate::random::Random;

/// Data shards, then parity shards.
pub type Stripe = Vec<Vec<u8>>;

/// The dimensions of a stripe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    /// The number of data shards.
    pub data: usize,
    /// The number of parity shards.
    pub parity: usize,
    /// The length of each shard.
    pub bytes: usize,
}

impl Shape {
    /// The shapes that are benchmarked.
    pub const MEASURED: [Self; 5] = [
        Self::new(10, 4, 64 << 10),
        Self::new(128, 128, 1 << 10),
        Self::new(1000, 200, 1 << 10),
        Self::new(1000, 200, 64 << 10),
        Self::new(32768, 32768, 1 << 10),
    ];

    /// `data` + `parity` shards of `bytes` each.
    pub const fn new(data: usize, parity: usize, bytes: usize) -> Self {
        Self { data, parity, bytes }
    }

    /// The number of shards.
    pub fn shards(self) -> usize {
        self.data + self.parity
    }

    /// Our code for this shape.
    pub fn code(self) -> Result<ShardCode> {
        Ok(ShardCode::new(self.data, self.parity)?)
    }

    /// Random data with the parity of [`Shape::code`].
    pub fn stripe(self, rng: &mut Random) -> Result<Stripe> {
        self.stripe_of(rng, &self.code()?)
    }

    /// Random data with the parity of `code`.
    pub fn stripe_of(self, rng: &mut Random, code: &ShardCode) -> Result<Stripe> {
        let mut stripe = vec![vec![0; self.bytes]; self.shards()];
        let (data, parity) = stripe.split_at_mut(self.data);
        data.iter_mut().for_each(|shard| rng.fill_bytes(shard));
        code.encode(data, parity)?;
        Ok(stripe)
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}+{}x", self.data, self.parity)?;
        match self.bytes.trailing_zeros() {
            20.. => write!(f, "{}M", self.bytes >> 20),
            10.. => write!(f, "{}K", self.bytes >> 10),
            _ => write!(f, "{}", self.bytes),
        }
    }
}

/// The bytes from one shard to the next where a stripe is timed, by us or by a driver. Each shard
/// starts on a cache line, and the line between them keeps them out of each other's cache sets.
pub fn stride(shard_len: usize) -> usize {
    shard_len.next_multiple_of(64) + 64
}

/// Fills the shards at `indices` with random bytes.
pub fn overwrite(rng: &mut Random, stripe: &mut [impl AsMut<[u8]>], indices: &[usize]) {
    indices.iter().for_each(|&i| rng.fill_bytes(stripe[i].as_mut()));
}
