//! The choice of a way to compute a [sum](super::tables). All the costs are here.
//!
//! Costs are in cycles for a register of each shard, fitted to `cargo xtask crossovers`.

use gf2m::raw::Packing;
use lch_basis::raw::{MOST_EXTRAPOLATED, Subspace, Term};

use super::{
    format::ShardFormat,
    tables::{ShardMethod, Sum, Tables},
};

/// A method, with the size of its transforms.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub method: ShardMethod,
    pub space: Subspace,
    pub cost: f32,
}

/// What a back end spends.
struct Prices {
    /// On a product within a matrix.
    entry: f32,
    /// On a product that shares nothing with others.
    product: f32,
    /// On a butterfly.
    butterfly: f32,
    /// On a row's trip through the cache.
    trip: f32,
    /// The layers of a transform in the trip that reads or writes the shards.
    lowest_layers: u32,
}

/// How some terms lie in the cosets of each subspace.
struct Spread {
    /// By dimension: how many cosets have any.
    cosets: [f32; 17],
    /// The largest dimension whose cosets each have one scale.
    uniform: u32,
}

impl Spread {
    fn of(terms: &[Term]) -> Spread {
        // `partings[d]` counts the neighbours whose points differ in bit d and in none higher. They
        // lie in different cosets of each subspace of dimension up to d.
        let (mut partings, mut uneven) = ([0_u32; 17], 1_u32 << 16);
        for (a, b) in terms.iter().zip(&terms[1..]) {
            let dimension = (a.point ^ b.point | 1).ilog2();
            partings[dimension as usize % 16] += 1;
            uneven |= u32::from(a.scale != b.scale) << dimension;
        }
        let uniform = uneven.trailing_zeros();
        let (mut cosets, mut count) = ([1.0; 17], 1);
        for (cosets, partings) in cosets.iter_mut().zip(partings).rev() {
            count += partings;
            *cosets = count as f32;
        }
        Spread { cosets, uniform }
    }
}

impl Prices {
    fn of(tables: &Tables) -> Prices {
        // Points past the first 256 bring constants that take four maps on bytes, and not two.
        let is_wide = tables.packing != Packing::Bytes && tables.space().dimension > 8;
        let wide = if is_wide { 1.7 } else { 1.0 };
        let (entry, product, butterfly, trip) = match tables.cpu.lanes() {
            // The portable back end, on bytes and then on 16-bit symbols.
            8 if tables.packing == Packing::Bytes => (0.2, 1.2, 2.0, 0.2),
            8 => (1.0, 1.0, 1.1, 0.1),
            // Vectors without GFNI, and then with it.
            _ if tables.cpu.has_slow_product() || tables.cpu.lanes() == 16 => (1.0, 1.75, 2.0, 0.5),
            _ => (0.5, 0.5, 0.55, 1.25),
        };
        let lowest_layers = if tables.packing == Packing::Bytes { 3 } else { 2 };
        Prices { entry: entry * wide, product: product * wide, butterfly, trip, lowest_layers }
    }

    /// Each `tile` of outputs loads the inputs again. Tiles have up to six, and four fits best.
    fn matrix(&self, inputs: f32, outputs: f32, tile: f32) -> f32 {
        let load = self.product - self.entry + 0.2 * self.trip;
        inputs * (outputs * self.entry + tiles(outputs, tile) * load) + 0.6 * outputs * self.trip
    }

    /// From the first `k` points to the others before `end`.
    fn extrapolation(&self, k: usize, end: usize) -> f32 {
        let (rows, weighted) =
            (end.next_multiple_of(8), (k.max(8) - 8) * (end.div_ceil(8) - k / 8));
        let butterflies = 0.65 * (rows + end) as f32 - 5.0;
        let trips = rows as f32 + 0.3 * weighted as f32;
        butterflies * self.butterfly + weighted as f32 * self.product + trips * self.trip
    }

    /// A transform of one row.
    fn transform(&self, dimension: u32) -> f32 {
        let trips = 1 + dimension.saturating_sub(self.lowest_layers).div_ceil(3);
        0.5 * dimension as f32 * self.butterfly + trips as f32 * self.trip
    }

    /// Transforms of the cosets that have terms. Their lowest layers skip what has none.
    fn transforms(&self, spread: &Spread, dimension: u32, is_scaled: bool) -> f32 {
        let rows = |dimension: u32| spread.cosets[dimension as usize] * (1 << dimension) as f32;
        let scales = if is_scaled { rows(dimension.min(2)) * self.product } else { 0.0 };
        0.5 * (rows(dimension) + rows(dimension.min(3))) * self.transform(dimension) + scales
    }
}

/// The cheapest way to compute a sum with k known shards, of a stripe that has `lost` this many. It
/// is the forced one where that applies.
pub(super) fn choose(tables: &Tables, sum: &Sum, lost: usize) -> Choice {
    let forced = tables.forced;
    let (prices, Sum { known, unknown, .. }) = (Prices::of(tables), sum);
    let cost = prices.matrix(known.len() as f32, unknown.len() as f32, 4.0);
    // On bytes it has the least to set up for each strip, so another must win by a margin.
    let cost = if tables.packing == Packing::Bytes { 0.87 * cost } else { cost };
    let mut best = Choice { method: ShardMethod::Matrix, space: Subspace { dimension: 0 }, cost };
    // A forced method replaces the matrix at any cost, and then competes only with its other sizes.
    let consider = |best: &mut Choice, method, dimension, cost| {
        let wins = cost < best.cost || forced.is_some_and(|forced| forced != best.method);
        if wins && forced.is_none_or(|forced| forced == method) {
            *best = Choice { method, space: Subspace { dimension }, cost };
        }
    };
    let (k, end) = (known.len(), known.len() + unknown.len());
    // Whether the known shards are at the first k points, and the unknown ones follow directly.
    let is_next = known[k - 1].point < k as u32 && unknown[unknown.len() - 1].point < end as u32;
    let has_vectors = tables.cpu.lanes() > 8;
    if tables.format == ShardFormat::Backblaze && is_next && k <= MOST_EXTRAPOLATED && has_vectors {
        consider(&mut best, ShardMethod::Extrapolation, 0, prices.extrapolation(k, end));
    }
    // For one output, or a small matrix, comparing the other methods costs more than they save. The
    // exception is weights that are alike within cosets, as the first two show.
    let is_small =
        k * unknown.len() <= 64 && known.get(1).is_some_and(|next| next.scale != known[0].scale);
    if forced.is_none() && (unknown.len() == 1 || is_small) {
        return best;
    }
    let (from, to, all) = (Spread::of(known), Spread::of(unknown), Spread::of(&tables.shards));
    for dimension in 1..=tables.space().dimension {
        let (inputs, outputs) = (from.cosets[dimension as usize], to.cosets[dimension as usize]);
        let shared = inputs + outputs - all.cosets[dimension as usize];
        let between = if shared > 0.0 {
            let derivative = prices.trip * (1.0 + 0.3 * dimension as f32);
            // Each output has a tile of its own, which waits for the cache at every entry.
            let loads = 0.5 * prices.trip * (inputs - 1.0) * outputs;
            prices.matrix(inputs - 1.0, outputs, 1.0) + loads + shared * derivative
        } else if inputs.min(outputs) > 1.0 {
            prices.matrix(inputs, outputs, 4.0)
        } else if tables.format.cantor_family().is_none() {
            // One row or column of entries goes into the scales. In a layout they are all 1.
            (inputs + outputs - 2.0) * prices.product
        } else {
            0.0
        };
        let end = |end: &Spread| prices.transforms(end, dimension, end.uniform < dimension);
        // The transform of the first coset has a zero twiddle for each point, which it may skip.
        let skipped = prices.product - prices.entry;
        let cost = end(&from) + end(&to) + (1 << dimension) as f32 * (between - skipped);
        consider(&mut best, ShardMethod::Transform, dimension, cost);
    }
    let t = Subspace::holding(lost.max(4)).dimension;
    let ends = prices.transforms(&all, t, true) + prices.transforms(&to, t, true);
    let middle = (2 << t) as f32 * (prices.transform(t) + prices.product + prices.trip);
    consider(&mut best, ShardMethod::Syndrome, t, ends + middle);
    best
}

/// How many tiles of at most `size` outputs it takes.
fn tiles(outputs: f32, size: f32) -> f32 {
    (outputs as u32).div_ceil(size as u32) as f32
}

#[cfg(test)]
mod tests {
    use gf2m::{Backend, raw::Cpu};

    use super::*;

    #[test]
    fn the_usual_stripes_take_the_methods_that_the_docs_list() {
        for cpu in Backend::available().map(|backend| Cpu::new(backend).unwrap()) {
            for (format, k, r, lost, method) in [
                (ShardFormat::Native, 1000, 200, 0..1, ShardMethod::Matrix),
                (ShardFormat::Zfec, 10, 4, 10..14, ShardMethod::Matrix),
                (ShardFormat::Backblaze, 10, 20, 10..30, ShardMethod::Extrapolation),
                (ShardFormat::Backblaze, 128, 128, 128..256, ShardMethod::Transform),
                (ShardFormat::Native, 1000, 200, 1000..1200, ShardMethod::Transform),
            ] {
                let tables = Tables::new(format, format.shape(k, r).unwrap(), cpu, None);
                let lost = alloc::vec::Vec::from_iter(lost);
                let chosen = choose(&tables, &tables.sum(&lost), lost.len()).method;
                assert!(chosen == method || cpu.lanes() == 8, "{format} {k} + {r}: {chosen:?}");
            }
        }
    }
}
