//! The choice between a matrix and transforms.
//!
//! Costs are counted in byte maps for each column of bytes, which is what both spend their time
//! on. The weights are fitted to `cargo xtask crossovers` on AVX2.

use lch_basis::raw::Subspace;

use crate::engine::{Engine, Shape};

/// A way to compute some shards from others. Both give the same bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShardMethod {
    /// k products for each shard that is computed.
    Matrix,
    /// A few transforms of the whole stripe, however many are computed.
    Transform,
}

/// The work that transforms would do.
#[derive(Clone, Copy)]
pub(super) enum Transforms {
    /// One pass of transforms of this size over the stripe.
    Encoding(Subspace),
    /// The erasure formulas, with a syndrome of this size.
    Decoding(Subspace),
}

impl ShardMethod {
    /// The cheaper way to compute `outputs` shards of a code.
    pub(super) fn cheaper(engine: &Engine, outputs: usize, transforms: Transforms) -> ShardMethod {
        if matrix_cost(engine.shape(), outputs) <= transform_cost(engine, transforms) {
            ShardMethod::Matrix
        } else {
            ShardMethod::Transform
        }
    }
}

fn matrix_cost(shape: Shape, outputs: usize) -> f32 {
    let product = match (shape.bits, shape.word_len()) {
        (8, _) => 0.85,
        // The constants lie in GF(2^8), which saves a map in four.
        (_, ..=256) => 1.5,
        _ => 2.0,
    };
    // Each tile of four outputs loads the inputs again, and many inputs crowd the cache.
    let per_input = outputs as f32 * product + 0.5 * outputs.div_ceil(4) as f32;
    shape.data_len as f32 * per_input * if shape.data_len > 20 { 1.25 } else { 1.0 }
}

fn transform_cost(engine: &Engine, transforms: Transforms) -> f32 {
    let per_row = |space: Subspace| 1.0 + 1.1 * space.dimension.max(2) as f32;
    let rows = match engine.family.layout(engine.shape()) {
        Some(_) => engine.shape().word_len().max(8),
        // The points are scattered, so most of a leaf of four is wasted.
        None => engine.checks.slot_count.min(3 * engine.shape().word_len()),
    };
    match transforms {
        Transforms::Encoding(space) => rows as f32 * per_row(space),
        Transforms::Decoding(space) => {
            let weighing = if engine.checks.multipliers.is_some() { 4.0 } else { 0.0 };
            let on_syndrome = 2.0 * space.points() as f32 * (per_row(space) + 1.0);
            rows as f32 * (per_row(space) + weighing) + on_syndrome
        }
    }
}
