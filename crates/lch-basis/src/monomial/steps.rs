//! The additions that make up a conversion.

use alloc::{vec, vec::Vec};
use core::{iter, ops::Range};

use gf2m::raw::Working;

use crate::domain::Domain;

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

impl Addition {
    /// Its `from`, `to` and `count` in each run of a `range`, where a coefficient is `width` long.
    #[inline(always)]
    pub fn runs(
        self,
        range: Range<usize>,
        width: usize,
    ) -> impl Iterator<Item = (usize, usize, usize)> {
        let mut next = range.start + self.from * width;
        iter::from_fn(move || {
            let from = Some(next).filter(|&from| from < range.end)?;
            next += self.period * width;
            Some((
                from,
                from - (self.from - self.to) * width,
                (self.count * width).min(range.end - from),
            ))
        })
    }
}

/// The additions for 2^`levels` coefficients, in order.
pub(super) fn additions(domain: &Domain, levels: u32, goal: Goal) -> Vec<Addition> {
    let (ops, mut additions) = (domain.ops(), Vec::new());
    // The coefficient of x^(2^i) in s_k.
    let mut terms = vec![1];
    for k in 0..levels as usize {
        // Multiplying by s_k joins the halves of each run of 2^(k+1) coefficients. What a quarter
        // adds never reaches that quarter, so it can go all at once.
        let (half, count) = (1 << k, (1 << k) / 2);
        for from in [half, half + count] {
            for (i, &factor) in terms[..k].iter().enumerate().filter(|(_, factor)| **factor != 0) {
                let to = from - half + (1 << i);
                additions.push(Addition { period: 2 * half, from, to, count, factor });
            }
        }
        // s_(k+1) = s_k² + s_k(v_k)·s_k, and past the field just the square.
        let norm = if k < ops.bits() as usize { domain.norm(k as u32) } else { 0 };
        terms.push(0);
        for i in (0..terms.len()).rev() {
            let squared = i.checked_sub(1).map_or(0, |i| ops.mul(terms[i], terms[i]));
            terms[i] = squared ^ ops.mul(terms[i], norm);
        }
    }
    if goal == Goal::MonicBasis {
        additions.reverse();
    }
    additions
}
