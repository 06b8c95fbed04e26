//! Random stripes of shards.

use std::fmt;

use anyhow::Result;
use rand::Rng;
use rs_codec::ShardCode;

use crate::Random;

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

    /// Random data with our parity.
    pub fn stripe(self, rng: &mut Random) -> Result<Stripe> {
        let mut stripe = vec![vec![0; self.bytes]; self.shards()];
        let (data, parity) = stripe.split_at_mut(self.data);
        data.iter_mut().for_each(|shard| rng.fill_bytes(shard));
        self.code()?.encode(data, parity)?;
        Ok(stripe)
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}+{}x", self.data, self.parity)?;
        match self.bytes % 1024 {
            0 => write!(f, "{}K", self.bytes / 1024),
            _ => write!(f, "{}", self.bytes),
        }
    }
}

/// Fills the shards at `indices` with random bytes.
pub fn overwrite(rng: &mut Random, stripe: &mut [Vec<u8>], indices: &[usize]) {
    indices.iter().for_each(|&i| rng.fill_bytes(&mut stripe[i]));
}
