//! The choice of a way to compute a [sum](super::tables). No other file knows that there is one.
//!
//! Costs are in cycles for a register of each shard, fitted to `cargo xtask crossovers`.

use gf2m::raw::Packing;
use lch_basis::raw::{Subspace, Term};

use super::tables::{Sum, Tables};

/// A way to compute some shards from others. All give the same bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShardMethod {
    /// k products for each shard that is computed.
    Matrix,
    /// Half as many, where the shards pair up. Elsewhere it means `Matrix`.
    Pairs,
    /// A transform of each coset of a subspace, and a matrix between the cosets.
    Transform,
    /// Transforms of the size of the loss, by way of the syndrome.
    Syndrome,
}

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
}

/// How some terms lie in the cosets of each subspace.
struct Spread {
    /// By dimension: how many cosets have any.
    cosets: [f32; 17],
    /// The largest dimension whose cosets each have one scale.
    even_dimension: u32,
}

impl Spread {
    fn of(terms: &[Term]) -> Spread {
        let (mut partings, mut uneven) = ([0_u32; 17], 1_u32 << 16);
        for (a, b) in terms.iter().zip(&terms[1..]) {
            let dimension = (a.point ^ b.point | 1).ilog2();
            partings[dimension as usize % 16] += 1;
            uneven |= u32::from(a.scale != b.scale) << dimension;
        }
        let even_dimension = uneven.trailing_zeros();
        let (mut cosets, mut count) = ([1.0; 17], 1);
        for (cosets, partings) in cosets.iter_mut().zip(partings).rev() {
            count += partings;
            *cosets = count as f32;
        }
        Spread { cosets, even_dimension }
    }
}

impl Prices {
    fn of(tables: &Tables) -> Prices {
        let is_wide = tables.packing != Packing::Bytes && tables.space().dimension > 8;
        let wide = if is_wide { 1.7 } else { 1.0 };
        let (entry, product, butterfly, trip) = match tables.cpu.lanes() {
            8 if tables.packing == Packing::Bytes => (0.2, 1.2, 2.0, 0.2),
            8 => (1.0, 1.0, 1.1, 0.1),
            _ if tables.cpu.has_slow_product() || tables.cpu.lanes() == 16 => (1.0, 1.75, 2.0, 0.5),
            _ => (0.55, 0.55, 0.55, 0.8),
        };
        Prices { entry: entry * wide, product: product * wide, butterfly, trip }
    }

    /// Each tile of outputs loads the inputs again.
    fn matrix(&self, inputs: f32, outputs: f32, tile: f32) -> f32 {
        let tiles = ((outputs + tile - 1.0) / tile) as u32 as f32;
        let load = self.product - self.entry + 0.3 * self.trip;
        inputs * (outputs * self.entry + tiles * load) + outputs * self.trip
    }

    /// A transform of one row.
    fn transform(&self, dimension: u32) -> f32 {
        0.5 * dimension as f32 * self.butterfly + dimension.div_ceil(3) as f32 * self.trip
    }

    /// Transforms of the cosets that have terms. Their lowest layers skip what has none.
    fn transforms(&self, spread: &Spread, dimension: u32, is_scaled: bool) -> f32 {
        let rows = |dimension: u32| spread.cosets[dimension as usize] * (1 << dimension) as f32;
        let scales = if is_scaled { rows(dimension.min(2)) * self.product } else { 0.0 };
        0.5 * (rows(dimension) + rows(dimension.min(3))) * self.transform(dimension) + scales
    }
}

/// The cheapest way to compute a sum with k known shards, of a stripe that has `lost` this many. It
/// is the `forced` one where that applies.
pub(super) fn choose(
    tables: &Tables,
    sum: &Sum,
    lost: usize,
    forced: Option<ShardMethod>,
) -> Choice {
    let (prices, Sum { known, unknown, .. }) = (Prices::of(tables), sum);
    let cost = prices.matrix(known.len() as f32, unknown.len() as f32, 4.0);
    let mut best = Choice { method: ShardMethod::Matrix, space: Subspace { dimension: 0 }, cost };
    if unknown.len() == 1 && forced.is_none() {
        return best;
    }
    let mut consider = |method, dimension, cost| {
        let rank = |method, cost| (forced != Some(method), cost);
        if forced.is_none_or(|forced| forced == method)
            && rank(method, cost) < rank(best.method, best.cost)
        {
            best = Choice { method, space: Subspace { dimension }, cost };
        }
    };
    let [from, to, all] = [known, unknown, &tables.shards].map(|terms| Spread::of(terms));
    for dimension in 1..=tables.space().dimension {
        let [inputs, outputs, both] =
            [&from, &to, &all].map(|terms| terms.cosets[dimension as usize]);
        let (points, shared) = ((1 << dimension) as f32, (inputs + outputs - both).max(0.0));
        let between = match (shared > 0.0, inputs.min(outputs) > 1.0) {
            (true, _) => {
                prices.matrix(inputs - 1.0, outputs, 1.0)
                    + shared * prices.trip * (1.0 + 0.3 * dimension as f32)
            }
            (false, true) => prices.matrix(inputs, outputs, 4.0),
            (false, false) => 0.0,
        };
        let ends = [&from, &to]
            .map(|end| prices.transforms(end, dimension, end.even_dimension < dimension));
        consider(ShardMethod::Transform, dimension, ends[0] + ends[1] + points * between);
    }
    let dimension = Subspace::holding(lost.max(4)).dimension;
    let ends = prices.transforms(&all, dimension, true) + prices.transforms(&to, dimension, true);
    let middle =
        (2 << dimension) as f32 * (prices.transform(dimension) + prices.product + prices.trip);
    consider(ShardMethod::Syndrome, dimension, ends + middle);

    let is_known = |point| known.binary_search_by_key(&point, |term| term.point).is_ok();
    if tables.packing == Packing::Bytes
        && tables.cpu.lanes() > 8
        && from.even_dimension.min(to.even_dimension) > 0
        && !unknown.iter().any(|term| is_known(term.point ^ 1))
    {
        let (inputs, outputs) = (from.cosets[1], to.cosets[1]);
        let butterflies = inputs * (outputs / 5.0 + 0.8) as u32 as f32 + outputs;
        consider(
            ShardMethod::Pairs,
            1,
            2.0 * prices.matrix(inputs, outputs, 5.0) + butterflies * prices.butterfly,
        );
    }
    best
}

/// The way for the rest of a sum once its first unknown shard is known, if that is cheaper in all
/// than `direct`. An odd number of known shards pair up only then.
pub(super) fn choose_after_first(
    tables: &Tables,
    sum: &Sum,
    direct: Choice,
    forced: Option<ShardMethod>,
) -> Option<(Sum, Choice)> {
    let lost = sum.unknown.len();
    if sum.known.len() % 2 == 0 || lost < 4 || lost < tables.shape.parity_len {
        return None;
    }
    let rest = sum.after_first(tables.field);
    let choice = choose(tables, &rest, lost - 1, forced);
    let first = Prices::of(tables).matrix(sum.known.len() as f32, 1.0, 1.0);
    let is_cheaper =
        first + choice.cost < direct.cost || Some(direct.method) != forced.or(Some(direct.method));
    (is_cheaper && matches!(choice.method, ShardMethod::Pairs | ShardMethod::Transform))
        .then_some((rest, choice))
}

#[cfg(test)]
mod tests {
    use gf2m::{Backend, raw::Cpu};

    use super::*;
    use crate::ShardFormat;

    #[test]
    fn the_usual_stripes_take_the_methods_that_the_docs_list() {
        for cpu in Backend::available().map(|backend| Cpu::new(backend).unwrap()) {
            for (format, k, r, lost, method) in [
                (ShardFormat::Native, 1000, 200, 0..1, ShardMethod::Matrix),
                (ShardFormat::Zfec, 10, 4, 10..14, ShardMethod::Matrix),
                (ShardFormat::Backblaze, 10, 10, 10..20, ShardMethod::Pairs),
                (ShardFormat::Backblaze, 128, 128, 128..256, ShardMethod::Transform),
                (ShardFormat::Native, 1000, 200, 1000..1200, ShardMethod::Transform),
            ] {
                let tables = Tables::new(format, format.shape(k, r).unwrap(), cpu);
                let lost = alloc::vec::Vec::from_iter(lost);
                let chosen = choose(&tables, &tables.sum(&lost), lost.len(), None).method;
                assert!(chosen == method || cpu.lanes() == 8, "{format} {k} + {r}: {chosen:?}");
            }
        }
    }
}
