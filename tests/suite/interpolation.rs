//! The interpolating solver, on fractions z / λ whose denominator it must find.
//!
//! The decoder falls back on half-GCD, so its tests would pass if this solver always gave up.

use hgcd::{
    Basis, Field, Poly, Vector,
    gf2m::{Backend, raw::zeroed},
    lch_basis::raw::Coefficients,
    poly_div::div_rem,
};
use rand::{RngExt, SeedableRng, rngs::StdRng, seq::index};
use rs_codec::raw::Interpolator;

/// A key equation on V_`dimension`, and the errors behind it.
#[derive(Clone, Copy, Debug)]
struct Case {
    dimension: u32,
    capacity: usize,
    /// The errors at points outside V_t.
    outside: usize,
    /// Those within it.
    within: usize,
}

/// The monic locator and the syndrome of random errors: Σ v·s_t / (x + a), less its quotient by
/// s_t, to which random terms are added below the 2·capacity that count.
fn locator_and_syndrome(basis: &Basis, case: Case, rng: &mut StdRng) -> (Poly, Poly) {
    let (field, points) = (basis.field(), 1 << case.dimension);
    let within = index::sample(rng, points, case.within).into_iter();
    let outside = index::sample(rng, points, case.outside).into_iter().map(|i| points + i);
    let subspace = Poly::subspace(basis, case.dimension).unwrap();
    let noise = Vector::random(field, points - 2 * case.capacity, rng);
    let (mut locator, mut syndrome) =
        (Poly::one(basis), Poly::from_normalized(basis, &noise).unwrap());
    for index in within.chain(outside) {
        let root = Poly::constant(basis, basis.point(index as u32).unwrap()).unwrap();
        let factor = Poly::x(basis) + root;
        let value = field.element(rng.random_range(1..field.size()) as u32).unwrap();
        syndrome += div_rem(&subspace, &factor).unwrap().0.checked_scale(value).unwrap();
        locator *= factor;
    }
    (locator, syndrome)
}

fn solve(basis: &Basis, syndrome: &Poly, case: Case) -> Option<Poly> {
    let (domain, points) = (basis.domain(), 1 << case.dimension);
    let coefficients = syndrome.padded(domain.ops().lines_for(points));
    let (mut values, mut locator) = (coefficients.to_vec(), zeroed(coefficients.len()));
    Interpolator::new(domain).key_equation(
        domain,
        Coefficients::of(&coefficients),
        domain.evaluate(Coefficients::of_mut(&mut values)),
        case.capacity,
        Coefficients::of_mut(&mut locator),
        &mut zeroed(Interpolator::scratch_lines(coefficients.len())),
    )?;
    Some(Poly::from_lines(basis, locator).monic())
}

fn cases(dimension: u32) -> Vec<Case> {
    let most = 1 << (dimension - 1);
    let mut cases = Vec::new();
    for capacity in [most, most - 1, most / 2 + 1, most / 2, most / 4 + 3] {
        for errors in [capacity, capacity - 1, capacity - 5, capacity / 2, 1] {
            for within in [0, errors / 2, errors] {
                cases.push(Case { dimension, capacity, outside: errors - within, within });
            }
        }
    }
    cases
}

#[test]
fn finds_the_locator_at_any_load_and_with_any_points_skipped() {
    let rng = &mut StdRng::seed_from_u64(1);
    for (bits, dimension) in [(9, 7), (12, 8), (16, 7), (16, 9), (20, 7), (32, 8)] {
        let field = Field::with_bits(bits).unwrap();
        let bases: Vec<Basis> = Backend::available()
            .map(|backend| Basis::standard(&field.with_backend(backend).unwrap()))
            .collect();
        let mut given_up = Vec::new();
        for case in cases(dimension) {
            let (locator, syndrome) = locator_and_syndrome(&bases[bases.len() - 1], case, rng);
            for basis in &bases {
                match solve(basis, &syndrome, case) {
                    Some(found) => assert!(found == locator, "{field:?}: {case:?}"),
                    None => given_up.push(case),
                }
            }
        }
        let allowed = if bits <= 12 { 2 * bases.len() } else { 0 };
        assert!(given_up.len() <= allowed, "{field:?} gave up on {given_up:?}");
    }
}
