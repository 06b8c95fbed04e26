//! Each method for a [sum](super::tables), as the steps of a program.

use alloc::vec::Vec;

use gf2m::raw::{ABSENT, Matrix, Program, Row, Store};
use lch_basis::raw::{Nonzero, Side, Subspace, Term, Transforms};

use super::{
    method::{self, Choice, ShardMethod},
    tables::{Sum, Tables},
};
use crate::Error;

/// The program that computes shards of a stripe which has `lost` these ascending positions.
///
/// It has `buffers` in all, and reads a shard from the row of its position. `outputs` gives, by
/// position, the row for each lost shard that is wanted.
pub(super) fn plan(
    tables: &Tables,
    forced: Option<ShardMethod>,
    lost: &[usize],
    outputs: &[Option<Row>],
    buffers: usize,
) -> Result<Program, Error> {
    let mut program = tables.program(buffers);
    let mut sum = tables.sum(&tables.all_but_k(lost));
    let all_unknown = sum.unknown.clone();
    keep_wanted(&mut sum.unknown, outputs);
    if !sum.unknown.is_empty() {
        let mut choice = method::choose(tables, &sum, lost.len(), forced);
        if let Some(rest) = method::choose_after_first(tables, &sum, choice, forced) {
            by_matrix(tables, &sum.known, &sum.unknown[..1], &mut program);
            (sum, choice) = rest;
        }
        let (Choice { method, space, .. }, Tables { field, packing, .. }) = (choice, tables);
        program.expect(if space.dimension > 1 { tables.shards.len() } else { 0 });
        let steps = &mut Transforms { field, packing: *packing, space, program: &mut program };
        match method {
            ShardMethod::Matrix => by_matrix(tables, &sum.known, &sum.unknown, steps.program),
            ShardMethod::Pairs => by_pairs(steps, &sum),
            ShardMethod::Transform => by_cosets(steps, sum),
            // It reads every shard that is not lost, and so needs fewer checks.
            ShardMethod::Syndrome if lost.len() < tables.shape.parity_len => {
                by_syndrome(steps, tables.sum(lost), outputs)
            }
            ShardMethod::Syndrome => {
                by_syndrome(steps, Sum { unknown: all_unknown, ..sum }, outputs)
            }
        }
    }
    finish(program)
}

/// Keeps the terms that have a row among the `outputs`, and gives them that row.
fn keep_wanted(terms: &mut Vec<Term>, outputs: &[Option<Row>]) {
    terms.retain_mut(|term| outputs[term.row as usize].map(|row| term.row = row).is_some());
}

pub(super) fn finish(program: Program) -> Result<Program, Error> {
    program.finish().map_err(|bytes| Error::OutOfMemory { bytes })
}

/// The sum as it is written.
pub(super) fn by_matrix(tables: &Tables, known: &[Term], unknown: &[Term], program: &mut Program) {
    let rows = Vec::from_iter(known.iter().chain(unknown).map(|term| term.row));
    let (inputs, outputs) = rows.split_at(known.len());
    program.matrix(
        Matrix { inputs, outputs, span: 1, store: Store::Replace },
        None,
        &|output, input| {
            let (a, b) = (known[input], unknown[output]);
            tables.field.factor(a.scale * b.scale / tables.field.nonzero(a.point ^ b.point))
        },
    );
}

/// The terms on each coset that has any.
fn cosets(terms: &[Term], space: Subspace) -> impl Iterator<Item = &[Term]> {
    terms.chunk_by(move |a, b| space.contains(a.point ^ b.point))
}

/// [`by_cosets`] of two points in one trip through memory, where each has one weight and none is on
/// both sides. It wins `storage/backblaze/encode/10+10x1000`.
fn by_pairs(steps: &mut Transforms<'_>, sum: &Sum) {
    let Transforms { field, space, .. } = *steps;
    let [(inputs, known), (outputs, unknown)] = [&sum.known, &sum.unknown].map(|terms| {
        let (mut rows, mut pairs) =
            (Vec::with_capacity(2 * terms.len()), Vec::with_capacity(terms.len()));
        for pair in cosets(terms, space) {
            let row = |odd| {
                pair.iter().find(|term| term.point % 2 == odd).map_or(ABSENT, |term| term.row)
            };
            rows.extend([row(0), row(1)]);
            pairs.push(pair[0]);
        }
        (rows, pairs)
    });
    let twiddles =
        Vec::from_iter(known.iter().chain(&unknown).map(|term| field.twiddle(0, term.point & !1)));
    let matrix = Matrix { inputs: &inputs, outputs: &outputs, span: 1, store: Store::Replace };
    steps.program.matrix(matrix, Some(twiddles.split_at(known.len()).into()), &|output, input| {
        let (a, b) = (known[input], unknown[output]);
        field.factor(a.scale * b.scale / field.vanishing(space, a.point ^ b.point))
    });
}

/// The sum, a coset at a time.
///
/// Let N be the polynomial through w·c on one coset, with zeros where nothing is known, and let σ
/// vanish on that coset, with the derivative 1. The coset's share of the sum at a is N(a) / σ(a),
/// or N′(a) if a lies within it. And σ is constant on each coset. So an inverse transform of each
/// coset, a matrix between the cosets and a forward transform give the whole sum.
fn by_cosets(steps: &mut Transforms<'_>, Sum { mut known, mut unknown, .. }: Sum) {
    let Transforms { field, space, .. } = *steps;
    let together = |a: &Term, b: &Term| space.contains(a.point ^ b.point);
    let entry = |a: &Term, b: &Term| a.scale * b.scale / field.vanishing(space, a.point ^ b.point);
    let [mut inputs, mut outputs] =
        [&known, &unknown].map(|terms| Vec::from_iter(cosets(terms, space).map(|coset| coset[0])));
    let is_shared = outputs.iter().any(|b| inputs.iter().any(|a| together(a, b)));
    // Multiplies the scales on each coset by a function of its first term.
    let rescale = |terms: &mut [Term], factor: &dyn Fn(&Term) -> Nonzero| {
        for coset in terms.chunk_by_mut(together) {
            let factor = factor(&coset[0]);
            coset.iter_mut().for_each(|term| term.scale = term.scale * factor);
        }
    };
    if is_shared {
        inputs.iter_mut().chain(&mut outputs).for_each(|first| first.scale = Nonzero::ONE);
    } else {
        // The entries take the first weight of each coset, which often leaves no other scales.
        rescale(&mut known, &|first| Nonzero::ONE / first.scale);
        rescale(&mut unknown, &|first| Nonzero::ONE / first.scale);
    }

    if let (false, [output]) = (is_shared, &outputs[..]) {
        // A matrix of one row goes into the scales, and its sum into the transforms.
        let entry_of = |first: &Term| {
            entry(&inputs[inputs.partition_point(|a| a.point < first.point)], output)
        };
        rescale(&mut known, &entry_of);
        let work = steps.block();
        let sum = if inputs.len() > 1 { steps.block() } else { work };
        return steps.sum_cosets(&known, Side::Values(&unknown), sum, work);
    }
    let blocks = Vec::from_iter(cosets(&known, space).map(|coset| {
        let block = steps.block();
        steps.convert(Side::Values(coset), None, Side::Coefficients(block), block);
        block
    }));
    if let (false, [input]) = (is_shared, &inputs[..]) {
        // And so does a matrix of one column.
        rescale(&mut unknown, &|first| {
            entry(input, &outputs[outputs.partition_point(|b| b.point < first.point)])
        });
        let work = steps.block();
        return cosets(&unknown, space).for_each(|coset| {
            steps.convert(Side::Coefficients(blocks[0]), None, Side::Values(coset), work)
        });
    }
    // Outputs that have the same inputs share a tile of the matrix.
    let sums = Vec::from_iter(
        (0..outputs.len().min(if is_shared { 1 } else { 4 })).map(|_| steps.block()),
    );
    let mut wanted = cosets(&unknown, space);
    for outputs in outputs.chunks(sums.len()) {
        let own = inputs.iter().position(|a| together(a, &outputs[0]));
        let other = |index: usize| index + usize::from(own.is_some_and(|own| index >= own));
        let rows = Vec::from_iter(
            (0..inputs.len() - usize::from(own.is_some())).map(|index| blocks[other(index)]),
        );
        let (sums, span) = (&sums[..outputs.len()], space.points() as u32);
        let matrix = Matrix { inputs: &rows, outputs: sums, span, store: Store::Replace };
        steps.program.matrix(matrix, None, &|output, input| {
            field.factor(entry(&inputs[other(input)], &outputs[output]))
        });
        if let Some(own) = own {
            steps.add_derivative(blocks[own], sums[0]);
        }
        for (&sum, coset) in sums.iter().zip(&mut wanted) {
            steps.convert(Side::Coefficients(sum), None, Side::Values(coset), sum);
        }
    }
}

/// The word decoder's formulas, which need no matrix however many cosets there are. The transforms
/// are on V_t, which has a point for each unknown shard.
///
/// 1. The syndrome s is the sum of the polynomials through u·c on each coset.
/// 2. z is Γ·s modulo σ, which vanishes on V_t.
/// 3. An unknown shard at a outside V_t is v·z(a) / σ(a).
/// 4. One inside is v·z′(a) + s(a) / u.
fn by_syndrome(
    steps: &mut Transforms<'_>,
    Sum { mut known, mut unknown, locator }: Sum,
    outputs: &[Option<Row>],
) {
    let Transforms { field, space, .. } = *steps;
    let locator = |term: &Term| locator[term.point as usize];
    let is_inside = |term: &Term| space.contains(term.point);
    let [syndrome, z] = [(); 2].map(|()| steps.block());
    let values = |block: Row| {
        let term = |point| Term { point, row: block + point, scale: Nonzero::ONE };
        Vec::from_iter((0..space.points() as u32).map(term))
    };

    // V_t's own share of s is its values, so those join after the rest has been evaluated.
    known.iter_mut().for_each(|term| term.scale = term.scale / locator(term));
    let (inside, outside) = known.split_at(known.partition_point(is_inside));
    let mut on_space = values(syndrome);
    steps.sum_cosets(outside, Side::Values(&on_space), z, syndrome);
    steps.add_values(inside, syndrome);

    on_space.iter_mut().for_each(|term| term.scale = locator(term));
    unknown
        .iter()
        .filter(|term| is_inside(term))
        .for_each(|root| on_space[root.point as usize].row = ABSENT);
    keep_wanted(&mut unknown, outputs);
    steps.convert(Side::Values(&on_space), None, Side::Coefficients(z), z);

    let inside = unknown.partition_point(is_inside);
    let (inside, outside) = unknown.split_at_mut(inside);
    outside
        .iter_mut()
        .for_each(|term| term.scale = term.scale / field.vanishing(space, term.point));
    let work = if inside.is_empty() { syndrome } else { steps.block() };
    cosets(outside, space)
        .for_each(|coset| steps.convert(Side::Coefficients(z), None, Side::Values(coset), work));

    if !inside.is_empty() {
        // z is zero at these points, so z + z′ will do for z′.
        steps.add_derivative(z, z);
        steps.convert(Side::Coefficients(z), None, Side::Values(&values(z)), z);
    }
    for term in inside {
        let factors = [term.scale, term.scale * locator(term)].map(|scale| field.factor(scale));
        let (inputs, outputs) = (&[z + term.point, syndrome + term.point], &[term.row]);
        steps.program.sum(Matrix { inputs, outputs, span: 1, store: Store::Replace }, &factors);
    }
}
