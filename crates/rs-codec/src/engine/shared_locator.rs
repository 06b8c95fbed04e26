//! Step 2 of [the decoder](super::decode), for many words whose errors lie at the same positions.
//!
//! Each word's syndrome gives r − f *power sums* Σ e_i·u_i·Γ(a_i)·a_i^j of its errors e_i, from
//! which the locator Γ has removed the f erasures. The error locator λ is a recurrence of every
//! such sequence. Words with independent syndromes add independent equations for λ: with μ of them
//! it is the only recurrence of its degree e whenever 2e ≤ r − f − 1 + μ.
//!
//! So the syndromes are reduced to a basis, and the algorithm of Feng and Tzeng, which is
//! Berlekamp and Massey's for several sequences, finds their shortest common recurrence.
//! See Schmidt, Sidorenko and Bossert, arXiv cs/0610074.

use alloc::{vec, vec::Vec};

use gf2m::raw::{FieldOps, Line, Unsigned, Working, zeroed};
use lch_basis::raw::{Coefficients, PointIndex};

use super::{erasures::Erasures, handle::Engine, syndrome, workspace::Buffers};
use crate::{Error, memory};

/// The span of the syndromes of words that share their erasures.
pub(crate) struct SyndromeSpan<'a> {
    engine: &'a Engine,
    erasures: &'a Erasures,
    /// In echelon form: each is 1 at its pivot, where all later ones are 0.
    basis: Vec<BasisSyndrome>,
}

/// The top r − f coefficients of Γ·s modulo s_t. The lower ones say nothing, and are kept zero.
struct BasisSyndrome {
    coefficients: Vec<Line>,
    pivot: usize,
}

impl<'a> SyndromeSpan<'a> {
    #[inline]
    pub fn new(engine: &'a Engine, erasures: &'a Erasures) -> Self {
        SyndromeSpan { engine, erasures, basis: Vec::new() }
    }

    /// μ.
    #[inline]
    pub fn rank(&self) -> usize {
        self.basis.len()
    }

    /// r − f. At this rank the span is everything, and locates nothing.
    #[inline]
    pub fn sum_count(&self) -> usize {
        self.engine.shape().parity_len - self.erasures.count()
    }

    /// Adds a word's syndrome, and says whether that raised the rank.
    pub fn add<S: Unsigned>(&mut self, word: &[S], buffers: &mut Buffers) -> Result<bool, Error> {
        let checks = &self.engine.checks;
        let (domain, ops) = (checks.domain(), checks.ops());
        let (rest, scratch) = buffers.for_syndrome(checks)?;
        let (data, parity) = word.split_at(checks.shape.data_len);
        syndrome::compute(checks, &self.engine.symbols, data, parity, rest, scratch);
        if let Some(locator) = self.erasures.locator(checks) {
            let values = domain.evaluate(rest);
            ops.multiply(values, locator);
            domain.interpolate(values);
        }
        for earlier in &self.basis {
            let factor = ops.get(rest, earlier.pivot);
            ops.add_scaled(rest, &earlier.coefficients, factor);
        }
        let (len, first_term) =
            (ops.trimmed_len(rest), checks.syndrome_space.points() - self.sum_count());
        if len <= first_term {
            return Ok(false);
        }
        let (mut coefficients, pivot) = (memory::collect(rest.iter().copied())?, len - 1);
        (0..first_term).for_each(|term| ops.set(&mut coefficients, term, 0));
        ops.scale(&mut coefficients, ops.inv(ops.get(rest, pivot)));
        self.basis.push(BasisSyndrome { coefficients, pivot });
        Ok(true)
    }

    /// The ascending positions of the errors, if the words have enough equations to fix them and a
    /// check is left over. It takes O(μ·r² + n·r) products, a vector at a time.
    #[inline]
    pub fn locate(&self) -> Option<Vec<usize>> {
        let (checks, sum_count) = (&self.engine.checks, self.sum_count());
        let (ops, word_len) = (checks.ops(), checks.shape.word_len());
        let locator = shortest_recurrence(ops, &self.power_sums(), sum_count);
        let degree = locator.len() - 1;
        if degree == 0 || self.rank() * (sum_count - degree) < degree {
            return None;
        }
        let points = ops.collect((0..word_len).map(|position| checks.column(position).point));
        let (mut values, mut term) = (zeroed(points.len()), zeroed(points.len()));
        for &coefficient in locator.iter().rev() {
            ops.multiply(&mut values, &points);
            ops.fill(&mut term, coefficient);
            ops.add(&mut values, &term);
        }
        let is_error = |&position: &usize| {
            ops.get(&values, position) == 0 && !self.erasures.contains(checks.slot(position))
        };
        let errors: Vec<usize> = (0..word_len).filter(is_error).collect();
        (errors.len() == degree).then_some(errors)
    }

    /// The power sums of each syndrome of the basis. They are those of its values on V_t.
    #[inline]
    fn power_sums(&self) -> Vec<Vec<Line>> {
        let checks = &self.engine.checks;
        let (domain, ops) = (checks.domain(), checks.ops());
        let indices = 0..checks.syndrome_space.points();
        let points = ops.collect(indices.map(|index| domain.point(index as PointIndex)));
        let sums_of = |syndrome: &BasisSyndrome| {
            let mut terms = syndrome.coefficients.clone();
            let terms = domain.evaluate(Coefficients::of_mut(&mut terms));
            let sums = (0..self.sum_count()).map(|_| {
                let sum = ops.sum(terms);
                ops.multiply(terms, &points);
                sum
            });
            ops.collect(sums)
        };
        self.basis.iter().map(sums_of).collect()
    }
}

/// A recurrence that failed on one sequence, kept to cancel that sequence's later failures.
#[derive(Clone)]
struct Failure {
    /// Placed where it failed, and scaled so that it gives 1 there.
    taps: Vec<Line>,
    /// The index of its first tap, which is how many terms it had got right.
    first: usize,
}

/// The monic p of least degree with Σ_j p_j·s_(i+j) = 0 throughout each sequence s of `len` terms.
/// Its ordinary coefficients come constant term first.
#[inline]
fn shortest_recurrence(ops: &FieldOps, sequences: &[Vec<Line>], len: usize) -> Vec<Working> {
    // The taps of p lie over the terms that it is being tested on, with its leading 1 at `last`.
    // So a test is a dot product, and an earlier failure can be added where it lies.
    let lines = ops.lines_for(len + 1);
    let (mut taps, mut products, mut degree) = (zeroed(lines), zeroed(lines), 0);
    let mut failures: Vec<Option<Failure>> = vec![None; sequences.len()];
    ops.set(&mut taps, 0, 1);
    for last in 0..len {
        for (sequence, failure) in sequences.iter().zip(&mut failures) {
            // Once p is longer than the terms so far, they cannot contradict it.
            let Some(first) = last.checked_sub(degree) else { break };
            let products = &mut products[..ops.lines_for(last + 1)];
            products.copy_from_slice(&taps[..products.len()]);
            ops.multiply(products, sequence);
            let discrepancy = ops.sum(products);
            if discrepancy == 0 {
                continue;
            }
            let earlier = match failure {
                Some(earlier) if earlier.first >= first => {
                    ops.add_scaled(&mut taps, &earlier.taps, discrepancy);
                    continue;
                }
                _ => failure.replace(Failure { taps: taps.clone(), first }),
            };
            let scaled = &mut failure.as_mut().expect("it has just been set").taps;
            ops.scale(scaled, ops.inv(discrepancy));
            degree = earlier.as_ref().map_or(last + 1, |earlier| last - earlier.first);
            if let Some(earlier) = earlier {
                ops.add_scaled(&mut taps, &earlier.taps, discrepancy);
            }
        }
        for index in (0..=last).rev() {
            let tap = ops.get(&taps, index);
            ops.set(&mut taps, index + 1, tap);
        }
        ops.set(&mut taps, 0, 0);
    }
    (len - degree..=len).map(|index| ops.get(&taps, index)).collect()
}
