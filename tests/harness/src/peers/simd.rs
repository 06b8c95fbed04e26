//! `reed-solomon-simd`, with its encoder and decoder kept between calls.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use reed_solomon_simd::{ReedSolomonDecoder, ReedSolomonEncoder};

use super::peer::{Peer, locked_version};
use crate::stripes::{Shape, Stripe};

/// The crate whose parity is that of `ShardCode::new`.
pub const PEER: Peer = Peer { name: "reed-solomon-simd", version: || locked_version(PEER.name) };

/// Whether the crate takes this many shards.
pub fn supports(shape: Shape) -> bool {
    ReedSolomonEncoder::supports(shape.data, shape.parity)
}

/// Its encoder for one shape.
pub struct Encoder(ReedSolomonEncoder, Shape);

impl Encoder {
    /// Allocates the encoder's buffers.
    pub fn new(shape: Shape) -> Result<Self> {
        let encoder = ReedSolomonEncoder::new(shape.data, shape.parity, shape.bytes)?;
        Ok(Self(encoder, shape))
    }

    /// Encodes the stripe's data, checks that the parity is the stripe's, and returns the time.
    pub fn reproduce(&mut self, stripe: &Stripe) -> Result<Duration> {
        self.reproduce_often(stripe, 1)
    }

    /// The same, for stripes too short for the clock. Returns the time of all the `passes`.
    pub fn reproduce_often(&mut self, stripe: &Stripe, passes: usize) -> Result<Duration> {
        let (data, parity) = stripe.split_at(self.1.data);
        let start = Instant::now();
        for _ in 1..passes {
            data.iter().try_for_each(|shard| self.0.add_original_shard(shard))?;
            self.0.encode()?;
        }
        for shard in data {
            self.0.add_original_shard(shard)?;
        }
        let result = self.0.encode()?;
        let time = start.elapsed();
        ensure!(result.recovery_iter().eq(parity), "reed-solomon-simd's parity differs from ours");
        Ok(time)
    }
}

/// Its decoder for one shape.
pub struct Decoder(ReedSolomonDecoder, Shape);

impl Decoder {
    /// Allocates the decoder's buffers.
    pub fn new(shape: Shape) -> Result<Self> {
        let decoder = ReedSolomonDecoder::new(shape.data, shape.parity, shape.bytes)?;
        Ok(Self(decoder, shape))
    }

    /// Decodes from all but the `lost` shards, checks the data, and returns the time.
    pub fn reproduce(&mut self, stripe: &Stripe, lost: &[usize]) -> Result<Duration> {
        let mut present = vec![true; stripe.len()];
        lost.iter().for_each(|&i| present[i] = false);
        let start = Instant::now();
        for (i, shard) in stripe.iter().enumerate().filter(|&(i, _)| present[i]) {
            match i.checked_sub(self.1.data) {
                None => self.0.add_original_shard(i, shard)?,
                Some(j) => self.0.add_recovery_shard(j, shard)?,
            }
        }
        let result = self.0.decode()?;
        let time = start.elapsed();
        for &i in lost.iter().filter(|&&i| i < self.1.data) {
            ensure!(
                result.restored_original(i) == Some(&stripe[i]),
                "reed-solomon-simd did not restore shard {i}"
            );
        }
        Ok(time)
    }
}
