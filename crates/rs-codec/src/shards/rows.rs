//! Transforms whose elements are rows: one strip of the columns of each shard.
//!
//! The recursion is depth first, so small sub-transforms stay in cache. Shards are read in the
//! first layers of an inverse transform and written in the last of a forward one, and parts with
//! nothing to read or write are skipped.

use alloc::vec::Vec;
use core::ops::Range;

use gf2m::raw::{Cpu, Line};

use super::{
    buffers::{UNIT, pad, unpad},
    kernels::{AddDerivative, Merge, Nonzero, RowPass},
    leaves::{Leaf, MOST_UNITS, Read, Weigh, Write},
    products::{PLANES, Products},
};
use crate::thread_cache::{at_least, thread_cached};

/// A transform's rows should fit in this many bytes, the size of a second-level cache.
const STRIP_BYTES: usize = 1 << 20;
/// Narrower rows lose more in scattered reads of the shards than the cache saves.
const LEAST_UNITS: usize = 8;
/// Shards are prefetched this many slots ahead, in stripes too large for the caches.
const PREFETCH_SLOTS: usize = 8;

/// The bytes of a row in a transform of 2^`log` rows.
fn row_bytes(log: u32) -> usize {
    ((STRIP_BYTES / UNIT) >> log).clamp(LEAST_UNITS, MOST_UNITS) * UNIT
}

/// The byte ranges of the strips. An incomplete last unit is a strip of its own.
pub(super) fn strips(len: usize, log: u32) -> impl Iterator<Item = Range<usize>> {
    let (whole, width) = (len / UNIT * UNIT, row_bytes(log));
    let strips = (0..whole).step_by(width).map(move |start| start..whole.min(start + width));
    strips.chain((whole < len).then_some(whole..len))
}

/// A thread's rows: those of a transform, and as many again if it has several cosets.
#[derive(Default)]
pub(super) struct Scratch {
    rows: Vec<Line>,
    spare: Vec<Line>,
}

thread_cached!(Scratch, |this| size_of_val(&this.rows[..]) + size_of_val(&this.spare[..]));

impl Scratch {
    /// `len` lines, and the buffer that grows on demand.
    pub fn lend(&mut self, len: usize) -> (&mut [Line], &mut Vec<Line>) {
        (at_least(&mut self.rows, len, Line::ZERO), &mut self.spare)
    }
}

/// Shards to read, by slot, each times a factor if there are any. An empty one counts as zero.
#[derive(Clone, Copy)]
pub(super) struct Sources<'a> {
    pub shards: &'a [&'a [u8]],
    pub scales: Option<&'a [u16]>,
}

/// Shards to write, by slot, each times a factor if there are any. An empty one is skipped.
pub(super) struct Sinks<'a, 'b> {
    pub shards: &'a mut [&'b mut [u8]],
    pub scales: Option<&'a [u16]>,
    /// Where the strip starts in them.
    pub start: usize,
    pub add: bool,
}

/// One strip. Its slot tables are a multiple of each transform long, and of four.
pub(super) struct Strip<'a> {
    pub cpu: Cpu,
    pub products: &'a Products,
    pub bytes: Range<usize>,
    /// Whether the shards are likely to come from main memory.
    pub cold: bool,
}

/// The layers in the top pass of a transform of more than four rows. An odd one goes lowest.
fn top_layers(log: u32) -> u32 {
    if log == 5 { 3 } else { merged_layers(log) }
}

/// The same for a pass that [`Merge`] makes.
fn merged_layers(log: u32) -> u32 {
    (log - 2).min(2)
}

impl Strip<'_> {
    pub fn units(&self) -> usize {
        self.bytes.len().div_ceil(UNIT)
    }

    /// The lines in this many rows.
    pub fn lines(&self, rows: usize) -> usize {
        rows * self.units() * PLANES
    }

    fn leaf<'a>(
        &'a self,
        first: usize,
        layers: u32,
        scales: Option<&'a [u16]>,
        add: bool,
    ) -> Leaf<'a> {
        let scales = scales.map(|scales| &scales.as_chunks().0[first / 4]);
        let (products, start, units) = (self.products, self.bytes.start, self.units());
        let ahead = if self.cold { PREFETCH_SLOTS } else { 0 };
        Leaf { products, first: first as u32, layers, scales, add, start, units, ahead }
    }

    /// The top `layers` of the transform of `rows` on a coset.
    fn pass<const INVERSE: bool>(&self, rows: &mut [Line], coset: (usize, u32), layers: u32) {
        self.cpu.run(RowPass::<INVERSE> { products: self.products, rows, coset, layers });
    }

    /// The sub-transforms under the top `layers`.
    fn children(
        rows: &mut [Line],
        (first, log): (usize, u32),
        layers: u32,
    ) -> impl Iterator<Item = (&mut [Line], (usize, u32))> {
        let (len, log) = (rows.len() >> layers, log - layers);
        rows.chunks_mut(len).enumerate().map(move |(i, rows)| (rows, (first + (i << log), log)))
    }

    fn read(
        &self,
        sources: Sources<'_>,
        (first, layers): (usize, u32),
        add: bool,
        rows: &mut [Line],
    ) {
        let mut leaf = self.leaf(first, layers, sources.scales, add);
        let mut shards = &sources.shards[first..];
        let (padded, views);
        if self.bytes.len() < UNIT {
            padded =
                [0, 1, 2, 3].map(|i| pad(shards[i].get(self.bytes.clone()).unwrap_or_default()));
            views = padded.each_ref().map(|unit| &unit[..]);
            (shards, leaf.start) = (&views, 0);
        }
        if layers == 2 && leaf.scales.is_none() {
            self.cpu.run(Read::<false> { leaf: &leaf, shards, rows });
        } else {
            self.cpu.run(Read::<true> { leaf: &leaf, shards, rows });
        }
    }

    fn write(&self, rows: &[Line], (first, layers): (usize, u32), sinks: &mut Sinks<'_, '_>) {
        let leaf = Leaf { start: sinks.start, ..self.leaf(first, layers, sinks.scales, sinks.add) };
        let shards = &mut sinks.shards[first..];
        if self.bytes.len() >= UNIT {
            return self.write_units(&leaf, rows, shards);
        }
        let bytes = leaf.start..leaf.start + self.bytes.len();
        let mut padded =
            [0, 1, 2, 3].map(|i| pad(shards[i].get(bytes.clone()).unwrap_or_default()));
        self.write_units(
            &Leaf { start: 0, ..leaf },
            rows,
            &mut padded.each_mut().map(|unit| &mut unit[..]),
        );
        for (unit, shard) in padded.iter().zip(shards) {
            unpad(unit, shard.get_mut(bytes.clone()).unwrap_or_default());
        }
    }

    fn write_units(&self, leaf: &Leaf<'_>, rows: &[Line], shards: &mut [&mut [u8]]) {
        if leaf.layers == 2 && leaf.scales.is_none() && !leaf.add {
            self.cpu.run(Write::<false> { leaf, rows, shards });
        } else {
            self.cpu.run(Write::<true> { leaf, rows, shards });
        }
    }

    /// Algorithm 2: sets `rows` to the polynomial through a coset of the sources.
    pub fn interpolate(&self, sources: Sources<'_>, coset: (usize, u32), rows: &mut [Line]) {
        if !any(sources.shards, coset) {
            rows.fill(Line::ZERO);
        } else if coset.1 <= 2 {
            self.read(sources, coset, false, rows);
        } else {
            let layers = top_layers(coset.1);
            for (rows, coset) in Self::children(rows, coset, layers) {
                self.interpolate(sources, coset, rows);
            }
            self.pass::<true>(rows, coset, layers);
        }
    }

    /// Sets `sum` to that of the polynomials through each coset of 2^`log` slots from `first` on,
    /// or returns `false` if they have no sources.
    ///
    /// With `turn`, it also makes the top pass of the sum's transform on V_t, if that has one.
    pub fn sum_cosets(
        &self,
        sources: Sources<'_>,
        (first, log): (usize, u32),
        turn: bool,
        (sum, spare): (&mut [Line], &mut Vec<Line>),
    ) -> bool {
        let firsts = (first..sources.shards.len()).step_by(1 << log.max(2));
        let mut cosets =
            firsts.map(|first| (first, log)).filter(|&c| any(sources.shards, c)).peekable();
        let mut started = false;
        while let Some(coset) = cosets.next() {
            if log <= 2 {
                self.read(sources, coset, started, sum);
            } else {
                let spare = at_least(spare, if started { sum.len() } else { 0 }, Line::ZERO);
                let (products, layers) = (self.products, merged_layers(log));
                for (rows, coset) in
                    Self::children(if started { spare } else { sum }, coset, layers)
                {
                    self.interpolate(sources, coset, rows);
                }
                let (rows, turn) = (started.then_some(&*spare), turn && cosets.peek().is_none());
                self.cpu.run(Merge { products, rows, sum, coset, layers, turn });
            }
            started = true;
        }
        started
    }

    /// Algorithm 1: writes the polynomial in `rows`, which it uses up, to a coset of the sinks.
    fn evaluate(&self, rows: &mut [Line], coset: (usize, u32), sinks: &mut Sinks<'_, '_>) {
        if !any(sinks.shards, coset) {
            return;
        }
        if coset.1 <= 2 {
            return self.write(rows, coset, sinks);
        }
        let layers = top_layers(coset.1);
        self.pass::<false>(rows, coset, layers);
        for (rows, coset) in Self::children(rows, coset, layers) {
            self.evaluate(rows, coset, sinks);
        }
    }

    /// [`Strip::evaluate`] on V_t, after [`Strip::sum_cosets`] has made the top pass.
    pub fn evaluate_turned(&self, rows: &mut [Line], log: u32, sinks: &mut Sinks<'_, '_>) {
        if log <= 2 {
            return self.write(rows, (0, log), sinks);
        }
        for (rows, coset) in Self::children(rows, (0, log), merged_layers(log)) {
            self.evaluate(rows, coset, sinks);
        }
    }

    /// Writes a polynomial of 2^`log` rows to the sinks in `slots`. It is used up unless `keep`.
    pub fn evaluate_cosets(
        &self,
        (rows, spare): (&mut [Line], &mut Vec<Line>),
        (slots, log): (Range<usize>, u32),
        keep: bool,
        sinks: &mut Sinks<'_, '_>,
    ) {
        let step = log.max(2);
        let Some(last) = sinks.shards[slots.clone()].iter().rposition(|shard| !shard.is_empty())
        else {
            return;
        };
        let last = (slots.start + last) >> step << step;
        for first in (slots.start >> step << step..=last).step_by(1 << step) {
            if log <= 2 || (first == last && !keep) {
                self.evaluate(rows, (first, log), sinks);
            } else if any(sinks.shards, (first, log)) {
                let copy = at_least(spare, rows.len(), Line::ZERO);
                copy.copy_from_slice(rows);
                self.evaluate(copy, (first, log), sinks);
            }
        }
    }

    /// Replaces a polynomial with the one whose values on a coset are `weights` times its own, plus
    /// the sources. Its old values go to the sinks. If `turned`, [`Strip::sum_cosets`] has made
    /// the top pass.
    pub fn reweigh(
        &self,
        rows: &mut [Line],
        (coset, turned): ((usize, u32), bool),
        (weights, sources): (Option<&[u16]>, Sources<'_>),
        sinks: &mut Sinks<'_, '_>,
    ) {
        if coset.1 == 2 {
            self.pass::<false>(rows, coset, 2);
            if any(sinks.shards, coset) {
                self.write(rows, (coset.0, 0), sinks);
            }
            self.cpu.run(Weigh(&self.leaf(coset.0, 2, weights, false), rows));
            if any(sources.shards, coset) {
                self.read(sources, coset, true, rows);
            }
            return;
        }
        let layers = if turned { merged_layers(coset.1) } else { top_layers(coset.1) };
        if !turned {
            self.pass::<false>(rows, coset, layers);
        }
        for (rows, coset) in Self::children(rows, coset, layers) {
            self.reweigh(rows, (coset, false), (weights, sources), sinks);
        }
        self.pass::<true>(rows, coset, layers);
    }

    pub fn add_derivative(&self, rows: &mut [Line]) {
        self.cpu.run(AddDerivative(rows, self.units()));
    }

    /// A bit for each column where one of `rows` is not zero.
    pub fn nonzero_columns(&self, rows: &[Line]) -> [u64; MOST_UNITS] {
        let mut masks = [0; MOST_UNITS];
        self.cpu.run(Nonzero(rows, &mut masks[..self.units()]));
        masks
    }
}

/// Whether a coset, or the leaf that holds it, has a shard.
fn any(shards: &[impl AsRef<[u8]>], (first, log): (usize, u32)) -> bool {
    let shards = shards.get(first..).unwrap_or_default();
    shards[..shards.len().min(1 << log.max(2))].iter().any(|shard| !shard.as_ref().is_empty())
}
