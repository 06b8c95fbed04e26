//! The additions that make up a conversion.

use alloc::{vec, vec::Vec};

use gf2m::raw::Working;

use crate::domain::Domain;

/// In a Cantor basis s_8 is x^256 + x.
const SPARSE_LEVEL: u32 = 8;

/// The basis to convert to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    MonicBasis,
    Monomial,
}

/// In each run of `period` coefficients, adds `factor` times the `count` from index `from` to
/// those from the earlier index `to`. The two do not overlap.
#[derive(Clone, Copy)]
pub(super) struct Addition {
    pub period: usize,
    pub from: usize,
    pub to: usize,
    pub count: usize,
    pub factor: Working,
}

/// The additions for 2^`levels` coefficients, in order.
pub(super) fn additions(domain: &Domain, levels: u32, goal: Goal) -> Vec<Addition> {
    let (subspaces, mut additions) = (lower_terms(domain, levels), Vec::new());
    let mut direct_levels = levels;
    if domain.is_cantor() && (SPARSE_LEVEL + 1..=domain.field().bits()).contains(&levels) {
        // Here s_k is s_(k−8) of y = s_8, which has fewer terms. So first expand in powers of y, by
        // dividing by y^(2^j), which has two terms, and then convert as a polynomial in y.
        for level in (SPARSE_LEVEL..levels).rev() {
            push_division(&mut additions, level, [(level - SPARSE_LEVEL, 1)].into_iter());
        }
        for level in (SPARSE_LEVEL..levels).rev() {
            let terms = subspaces[(level - SPARSE_LEVEL) as usize].iter().copied();
            push_division(&mut additions, level, (SPARSE_LEVEL..).zip(terms));
        }
        direct_levels = SPARSE_LEVEL;
    }
    for level in (0..direct_levels).rev() {
        push_division(&mut additions, level, (0..).zip(subspaces[level as usize].iter().copied()));
    }
    if goal == Goal::Monomial {
        additions.reverse();
    }
    additions
}

/// Divides each run of 2^(`level` + 1) coefficients by x^(2^`level`) plus c·x^(2^i), for each (i,
/// c) of `terms`. The remainder is left in the lower half, and the quotient in the upper.
fn push_division(
    additions: &mut Vec<Addition>,
    level: u32,
    terms: impl Iterator<Item = (u32, Working)> + Clone,
) {
    let (half, count) = (1 << level, (1 << level) / 2);
    // What a quarter adds never reaches that quarter, so it can go all at once.
    for from in [half + count, half] {
        additions.extend(terms.clone().filter(|&(_, factor)| factor != 0).map(|(i, factor)| {
            Addition { period: 2 * half, from, to: from - half + (1 << i), count, factor }
        }));
    }
}

/// For each k below `levels`, the coefficients of x^(2^i) in s_k for i < k.
fn lower_terms(domain: &Domain, levels: u32) -> Vec<Vec<Working>> {
    let ops = domain.ops();
    let mut terms = vec![1];
    let step = |k| {
        let lower = terms[..k as usize].to_vec();
        // s_(k+1) = s_k² + s_k(v_k)·s_k, and past the field just the square.
        let norm = if k < domain.field().bits() { domain.norm(k) } else { 0 };
        terms.push(0);
        for i in (0..terms.len()).rev() {
            let squared = i.checked_sub(1).map_or(0, |i| ops.mul(terms[i], terms[i]));
            terms[i] = squared ^ ops.mul(terms[i], norm);
        }
        lower
    };
    (0..levels).map(step).collect()
}
