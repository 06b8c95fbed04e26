//! Computing shards by transforms: the word decoder's formulas, on rows.
//!
//! To rebuild what is lost:
//!
//! 1. Sum the polynomials through each coset of V_t, of what is present times u. That is the
//!    syndrome s.
//! 2. With Γ the locator of what is lost, take z = Γ·s modulo s_t.
//! 3. A lost row at a point a outside V_t is z(a) / (s_t(a)·Γ′(a)·u).
//! 4. One inside is (z′(a) / Γ′(a) + s(a)) / u.
//!
//! f losses need only f checks, so T follows f and not r, and V_t may be smaller than the
//! engine's. With all r checks, z has r − f top
//! coefficients that are zero in each column where nothing else is wrong.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use gf2m::raw::{Line, Store, Working};
use lch_basis::raw::{
    Coefficients, Keep, PointIndex, Sinks, Sources, Strip, Subspace, strip_width,
};

use super::{
    parts::{Part, strips},
    tables::Tables,
};
use crate::{
    Error, Workspace,
    engine::{Layout, Slot},
    memory,
    thread_cache::{ThreadCached, thread_cached},
};

/// A larger stripe is prefetched.
const CACHED_BYTES: usize = 2 << 20;
/// The least size of a syndrome, and what every list by slot is a multiple of.
const LEAST_SPACE: Subspace = Subspace { dimension: 2 };

/// A thread's rows: those of a polynomial, and as many again if it meets several cosets.
#[derive(Default)]
pub(super) struct RowScratch {
    polynomial: Vec<Line>,
    other_coset: Vec<Line>,
}

thread_cached!(RowScratch, |this| size_of::<Line>()
    * (this.polynomial.len() + this.other_coset.len()));

/// The shards of a [`Part`] at their slots. Every other slot has an empty one.
pub(super) struct Slotted<'a> {
    sources: Vec<&'a [u8]>,
    sinks: Vec<&'a mut [u8]>,
}

impl<'a> Slotted<'a> {
    /// The part's sources and sinks are at these positions.
    pub fn new(
        tables: &Tables,
        space: Subspace,
        part: &'a mut Part<'_>,
        source_positions: impl IntoIterator<Item = usize>,
        sink_positions: impl IntoIterator<Item = usize>,
    ) -> Self {
        let checks = &tables.engine.checks;
        let len = checks.slot_count.next_multiple_of(space.max(LEAST_SPACE).points());
        let mut sources = vec![&[][..]; len];
        let mut sinks = Vec::from_iter(core::iter::repeat_with(Default::default).take(len));
        for (position, &source) in source_positions.into_iter().zip(&part.sources) {
            sources[checks.slot(position).index()] = source;
        }
        for (position, sink) in sink_positions.into_iter().zip(&mut part.sinks) {
            sinks[checks.slot(position).index()] = &mut **sink;
        }
        Slotted { sources, sinks }
    }
}

/// These `bytes` of shards that are `len` long.
pub(super) fn strip(tables: &Tables, bytes: Range<usize>, len: usize) -> Strip<'_> {
    let cold = len.saturating_mul(tables.shape().word_len()) > CACHED_BYTES;
    Strip { field: tables.for_transforms(), bytes, cold }
}

/// The size of the transforms of [`encode`], if the code has a layout that allows them.
pub(super) fn encoding_space(tables: &Tables) -> Option<Subspace> {
    match tables.engine.family.layout(tables.shape())? {
        Layout::HighRate { parity_space: space } | Layout::LowRate { data_space: space } => {
            Some(space)
        }
        Layout::Packed => None,
    }
}

/// Encodes with one transform of each coset of the [`encoding_space`]. If that holds the parity,
/// this is the values there of the sum of the polynomials through the data's cosets. If it holds
/// the data, the parity is further values of the polynomial through that.
pub(super) fn encode(tables: &Tables, space: Subspace, part: &mut Part<'_>) -> Result<(), Error> {
    let (shape, len) = (tables.shape(), part.len);
    let holds_data = tables.engine.checks.slot(0).index() == 0;
    let (data, parity) = (0..shape.data_len, shape.data_len..shape.word_len());
    let Slotted { sources, mut sinks } = Slotted::new(tables, space, part, data, parity);
    let (slots, sources) = (0..sources.len(), Sources { buffers: &sources, scales: None });
    RowScratch::with(|RowScratch { polynomial, other_coset }| {
        for bytes in strips(len, strip_width(space)) {
            let (start, strip) = (bytes.start, strip(tables, bytes, len));
            let sinks =
                &mut Sinks { buffers: &mut sinks, scales: None, start, store: Store::Replace };
            let rows = memory::grow(polynomial, strip.lines(space.points()), Line::ZERO)?;
            if slots.len() > 2 * space.points() {
                memory::grow(other_coset, rows.len(), Line::ZERO)?;
            }
            if holds_data {
                let polynomial = strip.interpolate(sources, space.shifted(0), rows);
                strip.evaluate(polynomial, Keep::No, slots.clone(), sinks, other_coset);
            } else if let Some(sum) = strip.sum_cosets(sources, space, 0, rows, other_coset) {
                strip.evaluate_sum(sum, sinks);
            }
        }
        Ok(())
    })
}

/// The size of a syndrome that holds this many checks.
pub(super) fn decoding_space(check_count: usize) -> Subspace {
    Subspace::holding(check_count).max(LEAST_SPACE)
}

/// All of the formulas that depends only on what is lost. The factors go by slot.
pub(super) struct Rebuilder {
    /// V_t.
    pub space: Subspace,
    /// The number of coefficients that z has if nothing else is wrong.
    z_len: usize,
    /// Γ on V_t, or `None` if nothing is lost.
    locator: Option<Vec<u16>>,
    /// u outside V_t, and Γ·u within.
    source_factors: Vec<u16>,
    /// 1 / u at the lost slots of V_t, or `None` if u is 1 throughout.
    syndrome_factors: Option<Vec<u16>>,
    /// The factor of z or z′ at each lost slot.
    z_factors: Vec<u16>,
}

/// z for one strip.
pub(super) struct Numerator<'a> {
    z: &'a mut Coefficients,
    other_coset: &'a mut Vec<Line>,
    /// How z′'s share reaches the sinks within V_t. It is added if they hold s(a) / u already, and
    /// they do not where nothing outside V_t is present, so that s is zero at them.
    inside: Store,
}

impl Rebuilder {
    /// Uses `check_count` of the checks, which is at least one for each `lost` position.
    pub fn new(tables: &Tables, lost: &[usize], check_count: usize) -> Result<Rebuilder, Error> {
        let (checks, ops, space) =
            (&tables.engine.checks, tables.ops(), decoding_space(check_count));
        let slots = checks.slot_count.next_multiple_of(space.points());
        let mut rebuilder = Rebuilder {
            space,
            z_len: space.points() - check_count + lost.len(),
            locator: None,
            source_factors: vec![1; slots],
            syndrome_factors: None,
            z_factors: vec![0; slots],
        };
        if let Some(multipliers) = &checks.multipliers {
            ops.unpack(multipliers, 0, &mut rebuilder.source_factors);
            rebuilder.syndrome_factors = Some(vec![0; space.points()]);
        }
        Workspace::with(|Workspace { erasures, buffers }| {
            let erasures = erasures.set(checks, lost, buffers.scratch())?;
            if let Some(locator) = erasures.locator(checks) {
                let slopes = erasures.locator_slopes(checks, buffers.scratch())?;
                rebuilder.set_sink_factors(tables, erasures.slots(), slopes);
                rebuilder.set_locator(tables, locator);
            }
            Ok(rebuilder)
        })
    }

    /// `slopes` is Γ′ at each lost slot, and `source_factors` is still u.
    fn set_sink_factors(&mut self, tables: &Tables, lost: &[Slot], slopes: &[Line]) {
        let (ops, domain) = (tables.ops(), tables.engine.checks.domain());
        let multiplier = |slot: &Slot| Working::from(self.source_factors[slot.index()]);
        // s_t(a) is zero just within V_t, where the formula leaves it out: `max(1)` does that.
        let outside =
            |slot: &Slot| domain.twiddle(self.space.dimension, slot.index() as PointIndex);
        let mut multipliers = ops.collect(lost.iter().map(multiplier));
        let mut divisors = ops.collect(lost.iter().map(|slot| outside(slot).max(1)));
        ops.multiply(&mut divisors, &multipliers);
        ops.multiply(&mut divisors, slopes);
        let set_inverses = |factors: &mut [u16], elements: &mut [Line]| {
            ops.invert(elements, lost.len(), &mut gf2m::raw::zeroed(elements.len()));
            for (index, slot) in lost.iter().enumerate() {
                if let Some(factor) = factors.get_mut(slot.index()) {
                    *factor = ops.get(elements, index) as u16;
                }
            }
        };
        set_inverses(&mut self.z_factors, &mut divisors);
        if let Some(factors) = &mut self.syndrome_factors {
            set_inverses(factors, &mut multipliers);
        }
    }

    fn set_locator(&mut self, tables: &Tables, values: &[Line]) {
        let (ops, points) = (tables.ops(), self.space.points());
        ops.unpack(values, 0, self.locator.insert(vec![0; points]));
        let mut weighted = values[..self.space.lines(ops)].to_vec();
        if let Some(multipliers) = &tables.engine.checks.multipliers {
            ops.multiply(&mut weighted, multipliers);
        }
        ops.unpack(&weighted, 0, &mut self.source_factors[..points]);
    }

    /// Rebuilds the sinks of shards that are `len` long.
    pub fn apply(
        &self,
        tables: &Tables,
        shards: &mut Slotted<'_>,
        len: usize,
    ) -> Result<(), Error> {
        RowScratch::with(|scratch| {
            strips(len, strip_width(self.space)).try_for_each(|bytes| {
                let (start, strip) = (bytes.start, strip(tables, bytes, len));
                let z = self.numerator(&strip, shards, start, scratch)?;
                self.write_sinks(&strip, z, shards, start);
                Ok(())
            })
        })
    }

    /// Steps 1 and 2, and the second term of step 4. The strip is at `sink_start` in the sinks.
    pub fn numerator<'s>(
        &self,
        strip: &Strip<'_>,
        shards: &mut Slotted<'_>,
        sink_start: usize,
        scratch: &'s mut RowScratch,
    ) -> Result<Numerator<'s>, Error> {
        let (space, other_coset) = (self.space, &mut scratch.other_coset);
        let rows = memory::grow(&mut scratch.polynomial, strip.lines(space.points()), Line::ZERO)?;
        memory::grow(other_coset, rows.len(), Line::ZERO)?;
        let sources = |scaled: bool| Sources {
            buffers: &shards.sources,
            scales: scaled.then_some(&self.source_factors[..]),
        };
        let has_multipliers = self.syndrome_factors.is_some();
        let outside = sources(has_multipliers);
        // V_t's own share of s is its values, so those join after the rest has been evaluated.
        let within = sources(has_multipliers || self.locator.is_some());
        let inside = match strip.sum_cosets(outside, space, space.points(), rows, other_coset) {
            Some(sum) => {
                let (buffers, scales) = (&mut shards.sinks[..], self.syndrome_factors.as_deref());
                let sinks =
                    &mut Sinks { buffers, scales, start: sink_start, store: Store::Replace };
                strip.evaluate_and_reweigh(sum, sinks, self.locator.as_deref(), within);
                Store::Add
            }
            None => {
                strip.interpolate(within, space.shifted(0), rows);
                Store::Replace
            }
        };
        Ok(Numerator { z: Coefficients::of_mut(rows), other_coset, inside })
    }

    /// Sets `marks` to a strip that is not zero in the columns that the losses do not explain.
    pub fn mark_failures(&self, strip: &Strip<'_>, numerator: &Numerator<'_>, marks: &mut [u8]) {
        strip.mark_nonzero(&numerator.z[strip.lines(self.z_len)..], marks);
    }

    /// Fills `strips` with z's coefficients, each as a strip of a shard.
    pub fn export(&self, strip: &Strip<'_>, numerator: &Numerator<'_>, strips: &mut [u8]) {
        let buffers = &mut Vec::from_iter(strips.chunks_mut(strip.bytes.len()));
        strip.write_rows(
            numerator.z,
            &mut Sinks { buffers, scales: None, start: 0, store: Store::Replace },
        );
    }

    /// Steps 3 and 4.
    pub fn write_sinks(
        &self,
        strip: &Strip<'_>,
        numerator: Numerator<'_>,
        shards: &mut Slotted<'_>,
        sink_start: usize,
    ) {
        let Numerator { z, other_coset, inside } = numerator;
        let z = z.front_mut(strip.lines(decoding_space(self.z_len).points()));
        let (points, slots) = (self.space.points(), shards.sinks.len());
        let any_inside = shards.sinks[..points].iter().any(|sink| !sink.is_empty());
        let (buffers, scales) = (&mut shards.sinks[..], Some(&self.z_factors[..]));
        let sinks = &mut Sinks { buffers, scales, start: sink_start, store: Store::Replace };
        let keep = if any_inside { Keep::Yes } else { Keep::No };
        strip.evaluate(z, keep, points..slots, sinks, other_coset);
        if any_inside {
            // z is zero at these points, so z + z′ will do for z′.
            strip.add_derivative(z);
            sinks.store = inside;
            strip.evaluate(z, Keep::No, 0..points, sinks, other_coset);
        }
    }
}
