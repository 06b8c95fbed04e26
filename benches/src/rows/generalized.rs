//! Other points and solvers.
//!
//! `Code::generalized` on random points and multipliers, beside the cyclic code of the same field and
//! shape. `half-gcd` decodes at full load with `Solver::HalfGcd`, the paper's decoder.

use rs_codec::{Code, Solver};
use rs_harness::peers::libfec::Spec;
use rs_harness::random::{distinct_values, fixed_random, nonzero_value};
use rs_harness::words::Symbol;

use super::word_work::{CCSDS, ETHERNET, encoder, full_load, headline};
use crate::row::Row;
use crate::side::Side;

pub fn rows() -> Vec<Row> {
    let pairs = [
        generalized::<u8>(CCSDS),
        generalized::<u16>(ETHERNET),
        generalized::<u16>(Spec::full_length(12, 512)),
        generalized::<u16>(Spec::full_length(16, 32768)),
    ];
    let half_gcd = full_load(|| Ok(headline()?.with_solver(Solver::HalfGcd)));
    let half_gcd = Row::new("half-gcd/65536-32768", half_gcd)
        .beside(full_load(headline).called("the default solver"));
    pairs.into_iter().flatten().chain([half_gcd]).collect()
}

fn generalized<S: Symbol>(spec: Spec) -> [Row; 2] {
    let code = move || {
        let (mut rng, polynomial) = (fixed_random(), spec.family.polynomial());
        let points = distinct_values(&mut rng, polynomial.ilog2(), spec.word_len);
        let points: Vec<S> = points.into_iter().map(S::of).collect();
        let multiplier = |_| S::of(nonzero_value(&mut rng, polynomial.ilog2()));
        let multipliers: Vec<S> = (0..spec.word_len).map(multiplier).collect();
        Ok(Code::generalized(polynomial.into(), &points, &multipliers, spec.parity_len())?)
    };
    let cyclic = move || spec.code::<S>();
    let row = |verb, ours, cyclic: Side| {
        let name = format!("generalized/{verb}/{}-{}", spec.word_len, spec.data_len);
        Row::new(name, ours).beside(cyclic.called("the cyclic code"))
    };
    [
        row("decode", full_load(code), full_load(cyclic)),
        row("encode", encoder(code), encoder(cyclic)),
    ]
}
