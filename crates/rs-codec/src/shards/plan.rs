//! Each method for a [sum](super::tables), as the steps of a program.

use alloc::vec::Vec;

use gf2m::raw::{ABSENT, Matrix, Program, Row, Store};
use lch_basis::raw::{Nonzero, Side, Subspace, Term, Transforms, extrapolate};

use super::{
    method::{self, Choice},
    tables::{ShardMethod, Sum, Tables},
};
use crate::Error;

/// The program that computes shards of a stripe which has `lost` these ascending positions.
///
/// It has `buffers` in all, and reads a shard from the row of its position. `outputs` gives, by
/// position, the row for each shard that is wanted if it is lost.
pub(super) fn plan(
    tables: &Tables,
    lost: &[usize],
    outputs: &[Option<Row>],
    buffers: usize,
) -> Result<Program, Error> {
    let (mut program, r) = (tables.program(buffers), tables.shape.parity_len);
    let mut sum = tables.sum(&tables.all_but_k(lost));
    if lost.len() < r {
        sum.unknown.retain(|term| lost.binary_search(&(term.row as usize)).is_ok());
    }
    keep_wanted(&mut sum.unknown, outputs);
    if !sum.unknown.is_empty() {
        let Choice { method, space, .. } = method::choose(tables, &sum, lost.len());
        if space.dimension > 2 {
            program.reserve(tables.shards.len(), 10 * tables.shards.len());
        }
        let steps = &mut Transforms { field: tables.field, space, program: &mut program };
        match method {
            ShardMethod::Matrix => by_matrix(tables, &sum.known, &sum.unknown, steps.program),
            ShardMethod::Extrapolation => {
                extrapolate(tables.field, steps.program, &rows(&sum.known), &rows(&sum.unknown));
            }
            ShardMethod::Transform => by_cosets(steps, sum),
            ShardMethod::Syndrome => {
                // It reads every shard that is not lost, and so needs fewer checks.
                if lost.len() < r {
                    sum = tables.sum(lost);
                    keep_wanted(&mut sum.unknown, outputs);
                }
                by_syndrome(steps, sum);
            }
        }
    }
    program.finish().map_err(Error::lacking)
}

/// Keeps the terms that have a row among the `outputs`, and gives them that row.
fn keep_wanted(terms: &mut Vec<Term>, outputs: &[Option<Row>]) {
    terms.retain_mut(|term| outputs[term.row as usize].map(|row| term.row = row).is_some());
}

fn rows(terms: &[Term]) -> Vec<Row> {
    terms.iter().map(|term| term.row).collect()
}

/// The sum as it is written.
pub(super) fn by_matrix(tables: &Tables, known: &[Term], unknown: &[Term], program: &mut Program) {
    let (inputs, outputs) = (&rows(known), &rows(unknown));
    let entry = |output: usize, input: usize| {
        let (a, b) = (known[input], unknown[output]);
        tables.field.factor(a.scale * b.scale / tables.field.nonzero(a.point ^ b.point))
    };
    program.matrix(Matrix { inputs, outputs, span: 1, store: Store::Replace }, &entry);
}

/// The terms on each coset that has any.
fn cosets(terms: &[Term], space: Subspace) -> impl Iterator<Item = &[Term]> {
    terms.chunk_by(move |a, b| space.contains(a.point ^ b.point))
}

/// The first term on each.
fn firsts(terms: &[Term], space: Subspace) -> Vec<Term> {
    cosets(terms, space).map(|coset| coset[0]).collect()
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
    let (mut inputs, mut outputs) = (firsts(&known, space), firsts(&unknown, space));
    let is_shared = outputs.iter().any(|b| inputs.iter().any(|a| together(a, b)));
    // Gives the first term of each coset a new scale, and the others theirs in proportion.
    let rescale = |terms: &mut [Term], scale: &dyn Fn(&Term) -> Nonzero| {
        for coset in terms.chunk_by_mut(together) {
            let factor = scale(&coset[0]) / coset[0].scale;
            coset.iter_mut().for_each(|term| term.scale = term.scale * factor);
        }
    };
    // The entries take the first weight of each coset, which often leaves no other scales. A matrix
    // of one row or one column then goes into the scales.
    let (one_row, one_column) = (outputs.len() == 1, outputs.len() > 1 && inputs.len() == 1);
    if is_shared {
        inputs.iter_mut().chain(&mut outputs).for_each(|first| first.scale = Nonzero::ONE);
    } else {
        rescale(&mut known, &|a| if one_row { entry(a, &outputs[0]) } else { Nonzero::ONE });
        rescale(&mut unknown, &|b| if one_column { entry(&inputs[0], b) } else { Nonzero::ONE });
    }
    let work = steps.block();
    if one_row && !is_shared {
        let sum = if inputs.len() > 1 { steps.block() } else { work };
        return steps.sum_cosets(&known, Side::Values(&unknown), sum, work);
    }
    let blocks = Vec::from_iter(inputs.iter().map(|_| steps.block()));
    for (coset, &block) in cosets(&known, space).zip(&blocks) {
        steps.convert(Side::Values(coset), None, Side::Coefficients(block), block);
    }
    let mut wanted = cosets(&unknown, space).map(Side::Values);
    if one_column && !is_shared {
        return wanted.for_each(|to| steps.convert(Side::Coefficients(blocks[0]), None, to, work));
    }
    // Outputs that have the same inputs share a tile of the matrix.
    let mut sums = alloc::vec![work];
    sums.resize_with(if is_shared { 1 } else { outputs.len().min(4) }, || steps.block());
    for outputs in outputs.chunks(sums.len()) {
        let (mut others, mut rows) = (inputs.clone(), blocks.clone());
        let own = inputs.iter().position(|a| together(a, &outputs[0]));
        let own = own.map(|own| (others.remove(own), rows.remove(own)));
        let (sums, span) = (&sums[..outputs.len()], space.points() as u32);
        let matrix = Matrix { inputs: &rows, outputs: sums, span, store: Store::Replace };
        steps.program.matrix(matrix, &|j, i| field.factor(entry(&others[i], &outputs[j])));
        own.into_iter().for_each(|(_, block)| steps.add_derivative(block, work));
        for (&sum, to) in sums.iter().zip(&mut wanted) {
            steps.convert(Side::Coefficients(sum), None, to, sum);
        }
    }
}

/// The word decoder's formulas, which need no matrix however many cosets there are. The transforms
/// are on V_t, which has at least as many points as there are unknown shards.
///
/// 1. The syndrome s is the sum of the polynomials through u·c on each coset.
/// 2. z is Γ·s modulo σ, which vanishes on V_t.
/// 3. An unknown shard at a outside V_t is v·z(a) / σ(a).
/// 4. One inside is v·z′(a) + s(a) / u.
fn by_syndrome(steps: &mut Transforms<'_>, Sum { mut known, mut unknown, roots, locator }: Sum) {
    let Transforms { field, space, .. } = *steps;
    let locator = |term: &Term| locator[term.point as usize];
    let is_inside = |term: &Term| space.contains(term.point);
    let (syndrome, z) = (steps.block(), steps.block());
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
    for &root in roots.iter().take_while(|&&root| space.contains(root)) {
        on_space[root as usize].row = ABSENT;
    }
    steps.convert(Side::Values(&on_space), None, Side::Coefficients(z), z);

    let inside = unknown.partition_point(is_inside);
    let (inside, outside) = unknown.split_at_mut(inside);
    outside.iter_mut().for_each(|a| a.scale = a.scale / field.vanishing(space, a.point));
    let work = if inside.is_empty() { syndrome } else { steps.block() };
    cosets(outside, space)
        .for_each(|coset| steps.convert(Side::Coefficients(z), None, Side::Values(coset), work));

    if !inside.is_empty() {
        // z is zero at these points, so z + z′ will do for z′.
        steps.add_derivative(z, z);
        steps.convert(Side::Coefficients(z), None, Side::Values(&values(z)), z);
    }
    for term in inside {
        let factors = [field.factor(term.scale), field.factor(term.scale * locator(term))];
        let inputs = [z + term.point, syndrome + term.point];
        let (inputs, outputs) = (&inputs[..], &[term.row][..]);
        steps.program.tile(Matrix { inputs, outputs, span: 1, store: Store::Replace }, &factors);
    }
}
