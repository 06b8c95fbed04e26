//! Evaluation at any points, and its transpose: the sum of w_i / (x − a_i) as a fraction.
//!
//! Short polynomials go directly, with a point in each lane. Long ones go through a tree of the
//! products P of x − a_i. The fraction of f / P, times one child's product, is that of f over the
//! other child's, so each level costs a few transforms and no division.
//! [`newton`] defines fractions.

use alloc::vec::Vec;

use gf2m::raw::{LANES, Line, take, zeroed};
use lch_basis::{
    Poly, Vector,
    raw::{Coefficients, Domain, Jet, Values, pad},
};

use crate::newton;

/// Up to this many coefficients, a product for each one and each point beats building the tree, as
/// in `poly/evaluate/255-at-256`.
pub const DIRECT_COEFFICIENTS: usize = 256;

/// Points prepared for polynomials and fractions of up to a fixed length.
#[derive(Clone, Debug)]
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

#[derive(Clone, Debug)]
struct Tree {
    points: Vec<Line>,
    /// For each level below the root, from single blocks up: each node's product at twice as many
    /// points as it has roots.
    levels: Vec<Vec<Line>>,
    /// For each block, the jet of its product.
    leaves: Vec<Line>,
    /// The jet of the quotient of σ_k² by the root's product.
    inverse: Vec<Line>,
}

impl PointSet {
    /// Prepares `points` for polynomials of `len` lines, a power of two.
    pub fn new(domain: &Domain, points: &[Line], len: usize) -> PointSet {
        PointSet::with_crossover(domain, points, len, DIRECT_COEFFICIENTS)
    }

    /// [`PointSet::new`], with another value for [`DIRECT_COEFFICIENTS`].
    pub fn with_crossover(domain: &Domain, points: &[Line], len: usize, direct: usize) -> PointSet {
        debug_assert!(len.is_power_of_two() && direct.is_power_of_two() && direct >= LANES);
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
        let terms = (self.group_lines / domain.ops().planes() * LANES).min(self.direct);
        let summed_terms = if self.trees.is_empty() { terms } else { LANES };
        // Directly: a block for each subspace polynomial, and one for each term, or two in a sum.
        let direct = (terms.ilog2() as usize + terms.max(2 * summed_terms)) * domain.ops().planes();
        // In a tree: a node's two children, each at as many points as the node.
        direct + 2 * self.group_lines
    }

    /// The values of `poly` at the first `count` points.
    pub(crate) fn values_of(&self, poly: &Poly, count: usize) -> Vector {
        let (domain, mut values) = (poly.basis().domain(), zeroed(self.lines()));
        self.evaluate(domain, poly.lines(), &mut values, &mut zeroed(self.scratch(domain)));
        Vector::from_lines(poly.field(), values, count)
    }

    /// Sets `values`, of [`PointSet::lines`], to the polynomial's at the points. Any `coefficients`
    /// past the prepared length are zero.
    pub fn evaluate(
        &self,
        domain: &Domain,
        coefficients: &Coefficients,
        values: &mut [Line],
        scratch: &mut [Line],
    ) {
        let terms = domain.ops().trimmed_len(coefficients);
        debug_assert!(domain.ops().lines_for(terms) <= self.group_lines);
        debug_assert!(values.len() >= self.lines() && scratch.len() >= self.scratch(domain));
        if terms <= self.direct {
            return evaluate_directly(domain, coefficients, &self.points, values, scratch);
        }
        for (tree, values) in self.trees.iter().zip(values.chunks_mut(self.group_lines)) {
            pad(values, coefficients);
            tree.descend(domain, Coefficients::of_mut(values), scratch);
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
        debug_assert!(weights.len() >= self.lines() && fraction.len() == self.group_lines);
        debug_assert!(scratch.len() >= self.scratch(domain));
        if self.trees.is_empty() {
            return sum_directly(domain, &self.points, weights, fraction, scratch);
        }
        fraction.fill(Line::ZERO);
        for (tree, weights) in self.trees.iter().zip(weights.chunks_mut(self.group_lines)) {
            tree.ascend(domain, weights, scratch);
            domain.ops().add(fraction, weights);
        }
    }
}

impl Tree {
    fn new(domain: &Domain, points: &[Line]) -> Tree {
        let (ops, len) = (domain.ops(), points.len());
        let mut scratch = zeroed(len + newton::product_scratch(len));
        // Each node's product, at as many points as it has roots.
        let mut products = zeroed(len);
        let mut leaves = zeroed(Jet::lines_for(len));
        let blocks = points.chunks(ops.planes()).zip(products.chunks_mut(ops.planes()));
        for ((roots, values), jet) in blocks.zip(leaves.chunks_mut(2 * ops.planes())) {
            let (values, mut scratch) = (Values::of_mut(values), &mut scratch[..]);
            domain.vanishing(roots, LANES, values, scratch);
            let hidden = domain.leading_term(domain.subspace_of(values), LANES);
            domain.jet(domain.interpolate(values.copy_in(&mut scratch)), hidden.slope(), jet);
        }
        let mut levels = Vec::new();
        let mut size = ops.planes();
        while size < len {
            let mut level = zeroed(2 * len);
            let (space, hidden) = (domain.subspace_of(&products[..size]), &mut scratch[..size]);
            ops.fill(hidden, domain.leading_term(space, space.points()).at(1 << space.dimension));
            for (known, values) in products.chunks(size).zip(level.chunks_mut(2 * size)) {
                domain.extend(Values::of(known), Values::of_mut(values));
                ops.add(&mut values[size..], hidden);
            }
            size *= 2;
            for (product, children) in products.chunks_mut(size).zip(level.chunks(2 * size)) {
                product.copy_from_slice(&children[..size]);
                ops.multiply(product, &children[size..]);
            }
            levels.push(level);
        }
        let root = domain.interpolate(Values::of_mut(&mut products));
        // The root's product is (1 + fraction)·σ_k / `scale`.
        let scale = ops.inv(domain.subspace_slope(domain.log_len(points)));
        ops.scale(root, scale);
        let (fraction, scratch) = scratch.split_at_mut(len);
        newton::reciprocal(domain, root, Coefficients::of_mut(fraction), scratch);
        ops.scale(fraction, scale);
        let mut inverse = zeroed(Jet::lines_for(len));
        domain.jet(fraction, scale, &mut inverse);
        Tree { points: points.to_vec(), levels, leaves, inverse }
    }

    /// Each block's points, and the jet of its product.
    fn leaves(&self, domain: &Domain) -> impl Iterator<Item = (&[Line], Jet<'_>)> {
        let planes = domain.ops().planes();
        self.points.chunks(planes).zip(self.leaves.chunks(Jet::lines_for(planes)).map(Jet::new))
    }

    /// From a polynomial, through its fraction over each product, to its values at the points.
    fn descend(&self, domain: &Domain, data: &mut Coefficients, scratch: &mut [Line]) {
        let ops = domain.ops();
        domain.high_product(data, Jet::new(&self.inverse), scratch);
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
        for (block, (points, product)) in data.chunks_mut(ops.planes()).zip(self.leaves(domain)) {
            let mut scratch = &mut *scratch;
            let numerator = Coefficients::of(block).copy_in(&mut scratch);
            domain.high_product(numerator, product, scratch);
            evaluate_directly(domain, numerator, points, block, scratch);
        }
    }

    /// From weights, through the numerator of their sum over each product, to its fraction.
    fn ascend(&self, domain: &Domain, data: &mut [Line], scratch: &mut [Line]) {
        let ops = domain.ops();
        for (block, (points, product)) in data.chunks_mut(ops.planes()).zip(self.leaves(domain)) {
            let mut scratch = &mut *scratch;
            let weights = Values::of(block).copy_in(&mut scratch);
            let fraction = Coefficients::of_mut(block);
            sum_directly(domain, points, weights, fraction, scratch);
            domain.high_product(fraction, product, scratch);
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
        let numerator = domain.interpolate(Values::of_mut(data));
        domain.high_product(numerator, Jet::new(&self.inverse), scratch);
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
    points: &[Line],
    values: &mut [Line],
    mut scratch: &mut [Line],
) {
    let (ops, planes) = (domain.ops(), domain.ops().planes());
    let terms = ops.trimmed_len(coefficients);
    if terms == 0 {
        return values.fill(Line::ZERO);
    }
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
