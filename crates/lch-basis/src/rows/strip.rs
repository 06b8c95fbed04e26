//! Transforms between byte buffers, one strip of their columns at a time.
//!
//! There is a buffer for each point, and a strip of it is a row of values. Polynomials are rows
//! that lie back to back in scratch memory. The recursion is depth first, so small transforms stay
//! in the cache. Buffers are read in the first layers of an inverse transform and written in the
//! last of a forward one, and cosets with nothing to read or write are skipped.

use alloc::vec::Vec;
use core::ops::Range;

use gf2m::raw::{Line, Store, UNIT};

use super::{
    field::{PLANES, RowField},
    leaves::{LEAF, Leaf, MOST_UNITS, Read, Weigh, Write},
    passes::{AddDerivative, MarkNonzero, Merge, RowPass},
};
use crate::units::{Coefficients, Coset, PointIndex, Subspace};

/// A transform's rows should fit in this many bytes, the size of a second-level cache.
const STRIP_BYTES: usize = 1 << 20;
/// Narrower rows lose more in scattered reads of the buffers than the cache saves.
const LEAST_UNITS: usize = 8;
/// Buffers are prefetched this many points ahead, if they are not in the cache.
const PREFETCH_POINTS: usize = 8;

/// The bytes of each buffer that a strip should have, for transforms of this size.
pub fn strip_width(space: Subspace) -> usize {
    ((STRIP_BYTES / UNIT) >> space.dimension).clamp(LEAST_UNITS, MOST_UNITS) * UNIT
}

/// Values to read. Both lists go by point, and are a multiple of four and of each transform long.
#[derive(Clone, Copy, Debug)]
pub struct Sources<'a> {
    /// An empty one counts as zero.
    pub buffers: &'a [&'a [u8]],
    /// What to multiply each by, if not 1.
    pub scales: Option<&'a [u16]>,
}

/// Places for values. Both lists go by point, and are a multiple of four long.
#[derive(Debug)]
pub struct Sinks<'a, 'b> {
    /// An empty one is skipped.
    pub buffers: &'a mut [&'b mut [u8]],
    /// What to multiply each value by, if not 1.
    pub scales: Option<&'a [u16]>,
    /// Where the strip starts in the buffers.
    pub start: usize,
    /// Whether a value replaces what is there.
    pub store: Store,
}

/// Whether a polynomial is needed again after it is evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    /// It is left as it was.
    Yes,
    /// It may be overwritten.
    No,
}

/// The result of [`Strip::sum_cosets`]: a polynomial whose evaluation on V_t has begun. If V_t is
/// larger than a leaf, the top pass was made while the sum was still in registers.
#[derive(Debug)]
pub struct OpenSum<'a> {
    rows: &'a mut [Line],
    space: Subspace,
}

/// Some columns of every buffer.
#[derive(Debug)]
pub struct Strip<'a> {
    /// The arithmetic.
    pub field: &'a RowField,
    /// The columns in the sources: whole units, at most [`strip_width`], or the incomplete last
    /// unit.
    pub bytes: Range<usize>,
    /// Whether the buffers are likely to come from main memory.
    pub cold: bool,
}

/// The layers in the top pass of a transform that is larger than a leaf. An odd one goes lowest.
fn top_layers(dimension: u32) -> u32 {
    if dimension == 5 { 3 } else { merged_layers(dimension) }
}

/// The same for a pass that [`Merge`] makes.
fn merged_layers(dimension: u32) -> u32 {
    (dimension - LEAF.dimension).min(2)
}

impl Strip<'_> {
    fn units(&self) -> usize {
        self.bytes.len().div_ceil(UNIT)
    }

    /// The lines in this many rows.
    pub fn lines(&self, rows: usize) -> usize {
        rows * self.units() * PLANES
    }

    /// Algorithm 2: sets `rows` to the polynomial through the sources on a coset.
    pub fn interpolate<'r>(
        &self,
        sources: Sources<'_>,
        coset: Coset,
        rows: &'r mut [Line],
    ) -> &'r mut Coefficients {
        if !has_buffer(sources.buffers, coset) {
            rows.fill(Line::ZERO);
        } else if coset.dimension <= LEAF.dimension {
            self.read(sources, coset, Store::Replace, rows);
        } else {
            let layers = top_layers(coset.dimension);
            for (rows, part) in coset.parts(rows, layers) {
                self.interpolate(sources, part, rows);
            }
            self.pass::<true>(rows, coset, layers);
        }
        Coefficients::of_mut(rows)
    }

    /// Algorithm 1 on each coset of `space` that has a sink among `points`. The polynomial has a
    /// row for each point of `space`. `copy` is scratch, which grows if it must.
    pub fn evaluate(
        &self,
        polynomial: &mut Coefficients,
        keep: Keep,
        points: Range<usize>,
        sinks: &mut Sinks<'_, '_>,
        copy: &mut Vec<Line>,
    ) {
        let space = Subspace::holding(polynomial.len() / self.lines(1));
        let wanted = &sinks.buffers[points.clone()];
        let Some(last) = wanted.iter().rposition(|buffer| !buffer.is_empty()) else { return };
        let step = space.max(LEAF).points();
        let last = (points.start + last) / step * step;
        for first in (points.start / step * step..=last).step_by(step) {
            let coset = space.shifted(first as PointIndex);
            // A leaf leaves its rows as they are.
            if space <= LEAF || (first == last && keep == Keep::No) {
                self.evaluate_on(polynomial, coset, sinks);
            } else if has_buffer(sinks.buffers, coset) {
                let copy = room(copy, polynomial.len());
                copy.copy_from_slice(polynomial);
                self.evaluate_on(copy, coset, sinks);
            }
        }
    }

    /// Sums the polynomials through the sources on each coset of V_t from point `first` on. Gives
    /// `None` if there are no such sources. `sum` has a row for each point of V_t. `term` is
    /// scratch, which grows if it must.
    pub fn sum_cosets<'r>(
        &self,
        sources: Sources<'_>,
        space: Subspace,
        first: usize,
        sum: &'r mut [Line],
        term: &mut Vec<Line>,
    ) -> Option<OpenSum<'r>> {
        let mut cosets = (first..sources.buffers.len())
            .step_by(space.max(LEAF).points())
            .map(|first| space.shifted(first as PointIndex))
            .filter(|&coset| has_buffer(sources.buffers, coset))
            .peekable();
        cosets.peek()?;
        let mut store = Store::Replace;
        while let Some(coset) = cosets.next() {
            if space <= LEAF {
                self.read(sources, coset, store, sum);
            } else {
                let (field, layers) = (self.field, merged_layers(space.dimension));
                let rows = if store == Store::Add { room(term, sum.len()) } else { &mut *sum };
                for (rows, part) in coset.parts(rows, layers) {
                    self.interpolate(sources, part, rows);
                }
                let term = (store == Store::Add).then(|| &term[..sum.len()]);
                let is_last = cosets.peek().is_none();
                field.cpu().run(Merge { field, term, sum, coset, layers, is_last });
            }
            store = Store::Add;
        }
        Some(OpenSum { rows: sum, space })
    }

    /// Writes the sum's values on V_t to the sinks.
    pub fn evaluate_sum(&self, sum: OpenSum<'_>, sinks: &mut Sinks<'_, '_>) {
        let coset = sum.space.shifted(0);
        if sum.space <= LEAF {
            return self.write(sum.rows, coset, sinks);
        }
        for (rows, part) in coset.parts(sum.rows, merged_layers(coset.dimension)) {
            self.evaluate_on(rows, part, sinks);
        }
    }

    /// [`Strip::evaluate_sum`], which also replaces the sum with the polynomial whose values on V_t
    /// are `weights` times the sum's, plus the sources. V_t is at least a leaf.
    pub fn evaluate_and_reweigh(
        &self,
        sum: OpenSum<'_>,
        sinks: &mut Sinks<'_, '_>,
        weights: Option<&[u16]>,
        sources: Sources<'_>,
    ) {
        let (coset, reweighing) = (sum.space.shifted(0), Reweighing { weights, sources });
        if sum.space == LEAF {
            return self.reweigh(sum.rows, coset, reweighing, sinks);
        }
        let layers = merged_layers(coset.dimension);
        for (rows, part) in coset.parts(sum.rows, layers) {
            self.reweigh(rows, part, reweighing, sinks);
        }
        self.pass::<true>(sum.rows, coset, layers);
    }

    /// Writes each of a multiple of four `rows` to a sink, as it is.
    pub fn write_rows(&self, rows: &[Line], sinks: &mut Sinks<'_, '_>) {
        for (leaf, shift) in
            rows.chunks(self.lines(LEAF.points())).zip((0..).step_by(LEAF.points()))
        {
            self.write(leaf, Coset { dimension: 0, shift }, sinks);
        }
    }

    /// Adds its derivative to a polynomial.
    pub fn add_derivative(&self, polynomial: &mut Coefficients) {
        self.field.cpu().run(AddDerivative { rows: polynomial, row_units: self.units() });
    }

    /// Sets `marks`, which is as long as the strip, to a buffer whose symbols are zero in just the
    /// columns where all the `rows` are.
    pub fn mark_nonzero(&self, rows: &[Line], marks: &mut [u8]) {
        let (cpu, packing) = (self.field.cpu(), self.field.packing);
        if marks.len() >= UNIT {
            return cpu.run(MarkNonzero { rows, packing, marks: marks.as_chunks_mut().0 });
        }
        let mut padded = [[0; UNIT]];
        cpu.run(MarkNonzero { rows, packing, marks: &mut padded });
        packing.unpad(&padded[0], marks);
    }

    /// Algorithm 1: writes the polynomial in `rows`, which it may overwrite, to a coset of sinks.
    fn evaluate_on(&self, rows: &mut [Line], coset: Coset, sinks: &mut Sinks<'_, '_>) {
        if !has_buffer(sinks.buffers, coset) {
            return;
        }
        if coset.dimension <= LEAF.dimension {
            return self.write(rows, coset, sinks);
        }
        let layers = top_layers(coset.dimension);
        self.pass::<false>(rows, coset, layers);
        for (rows, part) in coset.parts(rows, layers) {
            self.evaluate_on(rows, part, sinks);
        }
    }

    /// Goes down to the values of each leaf, changes them while they are in the cache, and comes
    /// back up.
    fn reweigh(
        &self,
        rows: &mut [Line],
        coset: Coset,
        reweighing: Reweighing<'_>,
        sinks: &mut Sinks<'_, '_>,
    ) {
        if coset.dimension > LEAF.dimension {
            let layers = top_layers(coset.dimension);
            self.pass::<false>(rows, coset, layers);
            for (rows, part) in coset.parts(rows, layers) {
                self.reweigh(rows, part, reweighing, sinks);
            }
            return self.pass::<true>(rows, coset, layers);
        }
        self.pass::<false>(rows, coset, LEAF.dimension);
        if has_buffer(sinks.buffers, coset) {
            // The four rows are values already, so no layers are left.
            self.write(rows, Coset { dimension: 0, ..coset }, sinks);
        }
        let leaf = &self.leaf(coset, reweighing.weights, Store::Replace);
        self.field.cpu().run(Weigh { leaf, rows });
        if has_buffer(reweighing.sources.buffers, coset) {
            self.read(reweighing.sources, coset, Store::Add, rows);
        }
    }

    /// The top `layers` of the transform of `rows` on a coset.
    fn pass<const INVERSE: bool>(&self, rows: &mut [Line], coset: Coset, layers: u32) {
        self.field.cpu().run(RowPass::<INVERSE> { field: self.field, rows, coset, layers });
    }

    fn leaf<'a>(&'a self, coset: Coset, scales: Option<&'a [u16]>, store: Store) -> Leaf<'a> {
        Leaf {
            field: self.field,
            first: coset.shift,
            layers: coset.dimension,
            scales: scales.map(|scales| &scales.as_chunks().0[coset.shift as usize / 4]),
            store,
            start: self.bytes.start,
            units: self.units(),
            prefetch_ahead: if self.cold { PREFETCH_POINTS } else { 0 },
        }
    }

    fn read(&self, sources: Sources<'_>, coset: Coset, store: Store, rows: &mut [Line]) {
        let mut leaf = self.leaf(coset, sources.scales, store);
        let mut buffers = &sources.buffers[coset.shift as usize..];
        let (padded, views);
        if self.bytes.len() < UNIT {
            let tail = |i: usize| buffers[i].get(self.bytes.clone()).unwrap_or_default();
            padded = [0, 1, 2, 3].map(|i| self.field.packing.pad(tail(i)));
            views = padded.each_ref().map(|unit| &unit[..]);
            (buffers, leaf.start) = (&views, 0);
        }
        if leaf.is_plain() {
            self.field.cpu().run(Read::<true> { leaf: &leaf, buffers, rows });
        } else {
            self.field.cpu().run(Read::<false> { leaf: &leaf, buffers, rows });
        }
    }

    fn write(&self, rows: &[Line], coset: Coset, sinks: &mut Sinks<'_, '_>) {
        let leaf = Leaf { start: sinks.start, ..self.leaf(coset, sinks.scales, sinks.store) };
        let (buffers, packing) = (&mut sinks.buffers[coset.shift as usize..], self.field.packing);
        if self.bytes.len() >= UNIT {
            return self.write_units(&leaf, rows, buffers);
        }
        let tail = leaf.start..leaf.start + self.bytes.len();
        let mut padded =
            [0, 1, 2, 3].map(|i| packing.pad(buffers[i].get(tail.clone()).unwrap_or_default()));
        let views = &mut padded.each_mut().map(|unit| &mut unit[..]);
        self.write_units(&Leaf { start: 0, ..leaf }, rows, views);
        for (unit, buffer) in padded.iter().zip(buffers) {
            packing.unpad(unit, buffer.get_mut(tail.clone()).unwrap_or_default());
        }
    }

    fn write_units(&self, leaf: &Leaf<'_>, rows: &[Line], buffers: &mut [&mut [u8]]) {
        if leaf.is_plain() && leaf.store == Store::Replace {
            self.field.cpu().run(Write::<true> { leaf, rows, buffers });
        } else {
            self.field.cpu().run(Write::<false> { leaf, rows, buffers });
        }
    }
}

/// How [`Strip::evaluate_and_reweigh`] changes the values.
#[derive(Clone, Copy)]
struct Reweighing<'a> {
    weights: Option<&'a [u16]>,
    sources: Sources<'a>,
}

/// The first `lines` of a scratch buffer, which grows if it must.
fn room(scratch: &mut Vec<Line>, lines: usize) -> &mut [Line] {
    scratch.resize(scratch.len().max(lines), Line::ZERO);
    &mut scratch[..lines]
}

/// Whether a coset, or the leaf that holds it, has a buffer that is not empty.
fn has_buffer(buffers: &[impl AsRef<[u8]>], coset: Coset) -> bool {
    let buffers = buffers.get(coset.shift as usize..).unwrap_or_default();
    let points = 1 << coset.dimension.max(LEAF.dimension);
    buffers.iter().take(points).any(|buffer| !buffer.as_ref().is_empty())
}
