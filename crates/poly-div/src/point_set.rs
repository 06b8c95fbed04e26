//! Evaluation at any points, and its transpose: the sum of w_i / (x − a_i) as a fraction.
//!
//! Short polynomials go directly, with a point in each lane. Long ones go through a tree of the
//! products P of x − a_i. The fraction of f / P, times one child's product, is that of f over the
//! other child's, so each level costs a few transforms and no division.
//! [`newton`](lch_basis::raw::newton) defines fractions.

use alloc::vec::Vec;

use gf2m::raw::{LANES, Line, take, zeroed};
use lch_basis::raw::{
    Coefficients, Domain, Jet, Values,
    newton::{reciprocal, times_unit},
};

/// Up to this many coefficients, a product for each one and each point beats building the tree.
pub const DIRECT_COEFFICIENTS: usize = 256;

/// Points prepared for polynomials and fractions of up to a fixed length.
#[derive(Debug)]
pub struct PointSet {
    /// Padded with zeros to whole groups.
    points: Vec<Line>,
    /// The lines of a polynomial, and of a group of points.
    group_lines: usize,
    /// See [`DIRECT_COEFFICIENTS`]. A power of two, at least 64.
    direct: usize,
    /// A tree for each group, or none if the polynomials are short.
    trees: Vec<Tree>,
}

#[derive(Debug)]
struct Tree {
    /// For each level below the root, from single blocks up: each node's product at twice as many
    /// points as it has roots.
    levels: Vec<Vec<Line>>,
    /// For each block, the jet of its product less the leading term.
    leaves: Vec<Line>,
    /// σ_k over the root's product is a constant times 1 + this fraction.
    inverse: Vec<Line>,
}

impl PointSet {
    /// Prepares `points` for polynomials of `len` lines, a power of two.
    pub fn new(domain: &Domain, points: &[Line], len: usize) -> PointSet {
        PointSet::with_crossover(domain, points, len, DIRECT_COEFFICIENTS)
    }

    /// [`PointSet::new`], with another value for [`DIRECT_COEFFICIENTS`].
    pub fn with_crossover(domain: &Domain, points: &[Line], len: usize, direct: usize) -> PointSet {
        let mut points = points.to_vec();
        let mut trees = Vec::new();
        if len > domain.ops().lines_for(direct) {
            points.resize(points.len().next_multiple_of(len), Line::ZERO);
            trees.extend(points.chunks(len).map(|group| Tree::new(domain, group)));
        }
        PointSet { points, group_lines: len, direct, trees }
    }

    /// The lines of the points, with their padding.
    pub fn lines(&self) -> usize {
        self.points.len()
    }

    /// The scratch lines that either operation needs.
    pub fn scratch(&self, domain: &Domain) -> usize {
        6 * self.group_lines + (2 * self.direct + 16) * domain.ops().planes()
    }

    /// Sets `values`, of [`PointSet::lines`], to the polynomial's at the points.
    /// `coefficients` is a power of two long.
    pub fn evaluate(
        &self,
        domain: &Domain,
        coefficients: &Coefficients,
        values: &mut [Line],
        scratch: &mut [Line],
    ) {
        let terms = domain.ops().trimmed_len(coefficients);
        if terms <= self.direct {
            return evaluate_directly(domain, coefficients, terms, &self.points, values, scratch);
        }
        let groups = self.points.chunks(self.group_lines).zip(values.chunks_mut(self.group_lines));
        for (tree, (points, values)) in self.trees.iter().zip(groups) {
            values.fill(Line::ZERO);
            values[..coefficients.len()].copy_from_slice(coefficients);
            let fraction = Coefficients::of_mut(values);
            tree.over_product(domain, fraction, scratch);
            tree.descend(domain, points, fraction, scratch);
        }
    }

    /// Sets `fraction`, of the prepared length, to the sum of w_i / (x − a_i). `weights`, of
    /// [`PointSet::lines`], is used up.
    pub fn sum(
        &self,
        domain: &Domain,
        weights: &mut [Line],
        fraction: &mut Coefficients,
        scratch: &mut [Line],
    ) {
        if self.trees.is_empty() {
            return sum_directly(domain, &self.points, weights, fraction, scratch);
        }
        fraction.fill(Line::ZERO);
        let groups = self.points.chunks(self.group_lines).zip(weights.chunks_mut(self.group_lines));
        for (tree, (points, weights)) in self.trees.iter().zip(groups) {
            let numerator = tree.ascend(domain, points, weights, scratch);
            tree.over_product(domain, numerator, scratch);
            domain.ops().add(fraction, numerator);
        }
    }
}

impl Tree {
    fn new(domain: &Domain, points: &[Line]) -> Tree {
        let (ops, len) = (domain.ops(), points.len());
        let mut scratch = zeroed(4 * len);
        // Each node's product, at as many points as it has roots.
        let mut products = zeroed(len);
        let mut leaves = zeroed(2 * len);
        let blocks = points.chunks(ops.planes()).zip(products.chunks_mut(ops.planes()));
        for ((roots, values), jet) in blocks.zip(leaves.chunks_mut(2 * ops.planes())) {
            let values = Values::of_mut(values);
            domain.vanishing(roots, LANES, values, &mut scratch);
            domain.interpolate(Values::of_mut(&mut jet[..values.len()]).copy_from(values));
            domain.jet(Coefficients::of_mut(jet));
        }
        let mut levels = Vec::new();
        let mut size = ops.planes();
        while size < len {
            let mut level = zeroed(2 * len);
            for (known, values) in products.chunks(size).zip(level.chunks_mut(2 * size)) {
                domain.extend(Values::of(known), Values::of_mut(values));
                let space = domain.subspace_of(known);
                let leading = domain.leading_term(space, space.points()).at(1 << space.dimension);
                ops.fill(&mut scratch[..size], leading);
                ops.add(&mut values[size..], &scratch[..size]);
            }
            size *= 2;
            for (product, children) in products.chunks_mut(size).zip(level.chunks(2 * size)) {
                product.copy_from_slice(&children[..size]);
                ops.multiply(product, &children[size..]);
            }
            levels.push(level);
        }
        let root = domain.interpolate(Values::of_mut(&mut products));
        ops.scale(root, ops.inv(domain.subspace_slope(domain.log_len(points))));
        let mut inverse = zeroed(len);
        reciprocal(domain, root, Coefficients::of_mut(&mut inverse), &mut scratch);
        Tree { levels, leaves, inverse }
    }

    /// From a numerator to its fraction over the root's product.
    fn over_product(&self, domain: &Domain, data: &mut Coefficients, scratch: &mut [Line]) {
        times_unit(domain, data, Coefficients::of(&self.inverse), scratch);
        let slope = domain.subspace_slope(domain.log_len(data));
        domain.ops().scale(data, domain.ops().inv(slope));
    }

    /// From a fraction over the product of block `number` to its numerator.
    fn numerator(
        &self,
        domain: &Domain,
        number: usize,
        data: &mut Coefficients,
        mut scratch: &mut [Line],
    ) {
        let fraction = data.copy_in(&mut scratch);
        let jet = Jet::new(&self.leaves[2 * number * data.len()..][..2 * data.len()]);
        domain.high_product(data, jet, scratch);
        domain.ops().add_scaled(data, fraction, domain.subspace_slope(domain.log_len(fraction)));
    }

    /// From a fraction over the root's product to its numerator's values at the points.
    fn descend(
        &self,
        domain: &Domain,
        points: &[Line],
        data: &mut Coefficients,
        scratch: &mut [Line],
    ) {
        let ops = domain.ops();
        for (height, level) in self.levels.iter().enumerate().rev() {
            let half = ops.planes() << height;
            for (node, children) in data.chunks_mut(2 * half).zip(level.chunks(4 * half)) {
                let (left, right) = children.split_at(2 * half);
                let for_right = domain.evaluate(Coefficients::of_mut(node));
                let for_left = for_right.copy_in(&mut &mut *scratch);
                ops.multiply(for_left, right);
                ops.multiply(for_right, left);
                // Each child keeps the upper half of its product.
                let (_, left_fraction) = domain.interpolate(for_left).halves();
                domain.interpolate(for_right).front_mut(half).copy_from(left_fraction);
            }
        }
        let blocks = data.chunks_mut(ops.planes()).zip(points.chunks(ops.planes()));
        for (number, (block, points)) in blocks.enumerate() {
            let mut scratch = &mut *scratch;
            let numerator = Coefficients::of(block).copy_in(&mut scratch);
            self.numerator(domain, number, numerator, scratch);
            evaluate_directly(domain, numerator, LANES, points, block, scratch);
        }
    }

    /// From weights to the numerator of their sum over the root's product.
    fn ascend<'a>(
        &self,
        domain: &Domain,
        points: &[Line],
        data: &'a mut [Line],
        scratch: &mut [Line],
    ) -> &'a mut Coefficients {
        let ops = domain.ops();
        let blocks = data.chunks_mut(ops.planes()).zip(points.chunks(ops.planes()));
        for (number, (block, points)) in blocks.enumerate() {
            let (weights, scratch) = scratch.split_at_mut(ops.planes());
            weights.copy_from_slice(block);
            let fraction = Coefficients::of_mut(block);
            sum_directly(domain, points, weights, fraction, scratch);
            self.numerator(domain, number, fraction, scratch);
            domain.evaluate(fraction);
        }
        for (height, level) in self.levels.iter().enumerate() {
            let half = ops.planes() << height;
            for (node, children) in data.chunks_mut(2 * half).zip(level.chunks(4 * half)) {
                let (left, right) = Values::of_mut(&mut scratch[..4 * half]).halves_mut();
                let (known_left, known_right) = Values::of(node).halves();
                domain.extend(known_left, left);
                domain.extend(known_right, right);
                node.fill(Line::ZERO);
                ops.add_product(node, left, &children[2 * half..]);
                ops.add_product(node, right, &children[..2 * half]);
            }
        }
        domain.interpolate(Values::of_mut(data))
    }
}

/// Sets block j of `powers` to s̄_j at the block of `points`.
fn subspace_values(domain: &Domain, points: &[Line], powers: &mut [Line]) {
    let (ops, mut previous) = (domain.ops(), points);
    for (j, power) in (0_u32..).zip(powers.chunks_mut(points.len())) {
        power.copy_from_slice(previous);
        let mut divisor = domain.norm(0);
        if let Some(below) = j.checked_sub(1) {
            ops.add_product(power, previous, previous);
            divisor = domain.carry(below);
        }
        ops.scale(power, ops.inv(divisor));
        previous = power;
    }
}

/// Folds the upper half of the coefficients onto the lower, with a point in each lane.
fn evaluate_directly(
    domain: &Domain,
    coefficients: &Coefficients,
    terms: usize,
    points: &[Line],
    values: &mut [Line],
    mut scratch: &mut [Line],
) {
    let (ops, planes) = (domain.ops(), domain.ops().planes());
    let terms = terms.max(1);
    let powers = take(&mut scratch, terms.next_power_of_two().ilog2() as usize * planes);
    for (points, values) in points.chunks(planes).zip(values.chunks_mut(planes)) {
        subspace_values(domain, points, powers);
        let mut sums = &mut scratch[..terms * planes];
        for (index, sum) in sums.chunks_mut(planes).enumerate() {
            ops.fill(sum, ops.get(coefficients, index));
        }
        for (j, power) in powers.chunks(planes).enumerate().rev() {
            let (low, high) = sums.split_at_mut(planes << j);
            ops.add_product(low, high, power);
            sums = low;
        }
        values.copy_from_slice(sums);
    }
}

/// The fraction of 1 / (x − a) is the product of s̄_j(x) + s̄_j(a) + 1 over j < k. So coefficient i
/// is the product of s̄_j(a) + 1 over the clear bits j of i.
fn sum_directly(
    domain: &Domain,
    points: &[Line],
    weights: &[Line],
    fraction: &mut Coefficients,
    mut scratch: &mut [Line],
) {
    let (ops, planes) = (domain.ops(), domain.ops().planes());
    let log = domain.log_len(fraction).min(domain.field().bits());
    let powers = take(&mut scratch, log as usize * planes);
    let (terms, sums) = (take(&mut scratch, planes << log), take(&mut scratch, planes << log));
    sums.fill(Line::ZERO);
    for (points, weights) in points.chunks(planes).zip(weights.chunks(planes)) {
        subspace_values(domain, points, powers);
        // The terms are built from the last coefficient down.
        terms[..planes].copy_from_slice(weights);
        for (j, power) in powers.chunks(planes).enumerate() {
            let (known, next) = terms[..planes << (j + 1)].split_at_mut(planes << j);
            next.copy_from_slice(known);
            ops.add_product(next, known, power);
        }
        ops.add(sums, terms);
    }
    fraction.fill(Line::ZERO);
    for (index, sum) in sums.chunks(planes).rev().enumerate() {
        ops.set(fraction, index, ops.sum(sum));
    }
}
