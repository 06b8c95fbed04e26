//! Half-GCD and all that is built on it, against plain Euclid.

use hgcd::{
    Basis, Error, Field, Poly, Vector, extended_gcd, gcd,
    gf2m::{Backend, raw::Line},
    half_gcd, inverse_mod,
    lch_basis::raw::{Coefficients, Values},
    poly_div::{self, div_rem, raw::Division},
    rational_reconstruction,
    raw::HalfGcd,
    roots,
};
use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};

fn bases(rng: &mut StdRng) -> Vec<Basis> {
    let mut bases = Vec::new();
    for bits in [2, 3, 6, 8, 9, 10, 16, 21, 32] {
        let field = Field::with_bits(bits).unwrap();
        let on = |backend| Basis::standard(&field.with_backend(backend).unwrap());
        bases.extend(Backend::available().map(on));
        bases.extend(
            (0..).find_map(|_| Basis::new(&Vector::random(&field, bits as usize, rng)).ok()),
        );
    }
    bases
}

fn random(basis: &Basis, len: usize, rng: &mut StdRng) -> Poly {
    loop {
        let poly = Poly::from_normalized(basis, &Vector::random(basis.field(), len, rng)).unwrap();
        if poly.degree() == len.checked_sub(1) {
            return poly;
        }
    }
}

/// A pair of exactly this degree, whose quotients have degrees drawn from `degrees`.
fn with_quotients(basis: &Basis, degree: usize, degrees: &[usize], rng: &mut StdRng) -> [Poly; 2] {
    let mut pair = [random(basis, rng.random_range(0..=degree / 8) + 1, rng), Poly::zero(basis)];
    while let Some(room @ 1..) = pair[0].degree().map(|reached| degree - reached) {
        let quotient = random(basis, room.min(*degrees.choose(rng).unwrap()) + 1, rng);
        pair = [quotient * &pair[0] + &pair[1], pair[0].clone()];
    }
    pair
}

fn assert_equals_euclid(solver: HalfGcd<'_>, [a, b]: &[Poly; 2], mut stops: Vec<usize>) {
    let (one, zero) = (Poly::one(a.basis()), Poly::zero(a.basis()));
    let mut pair = [a.clone(), b.clone()];
    let mut matrix = [[one.clone(), zero.clone()], [zero, one]];
    stops.sort_unstable();
    for stop in stops.into_iter().rev() {
        while pair[1].degree() >= Some(stop) {
            let (quotient, remainder) = div_rem(&pair[0], &pair[1]).unwrap();
            let next = [0, 1].map(|j| &matrix[0][j] + &quotient * &matrix[1][j]);
            (pair, matrix) = ([pair[1].clone(), remainder], [matrix[1].clone(), next]);
        }
        let fast = solver.half_gcd(a, b, stop).unwrap();
        let same = fast.remainders == pair && fast.matrix == matrix;
        assert!(same, "{:?}: {:?} and {:?} to {stop}", a.basis(), a.degree(), b.degree());
    }
}

#[test]
fn half_gcd_equals_euclid_at_any_stop_and_for_quotients_of_any_degree() {
    let mut rng = StdRng::seed_from_u64(1);
    for basis in bases(&mut rng) {
        let most = basis.field().size().min(1024) as usize - 1;
        for degrees in [&[1, 1, 2, 3, 40][..], &[1, 5, 30, 70, 130], &[1, 260, 500]] {
            let short_quotient = rng.random_range(0..=64);
            let solver = HalfGcd {
                division: Division { domain: basis.domain(), short_quotient },
                base_case_log: rng.random_range(7..=9),
            };
            for degree in [most, rng.random_range(1..=most)] {
                let pair = with_quotients(&basis, degree, degrees, &mut rng);
                let any = rng.random_range(0..=degree);
                assert_equals_euclid(solver, &pair, vec![0, any, degree.div_ceil(2), degree + 1]);
            }
        }
    }
}

/// The paper's recursion needs deg a ≥ 2^(g−1), breaks that itself, and is undefined for g ≤ 1.
#[test]
fn half_gcd_takes_operands_of_any_lengths() {
    let mut rng = StdRng::seed_from_u64(2);
    let basis = Basis::standard(&Field::with_bits(16).unwrap());
    let lengths = [0, 1, 2, 3, 64, 257, 300, 512, 513];
    for (a, b) in lengths.into_iter().flat_map(|a| lengths.map(|b| (a, b))) {
        let pair = [random(&basis, a, &mut rng), random(&basis, b, &mut rng)];
        assert_equals_euclid(HalfGcd::new(basis.domain()), &pair, vec![0, 1, 256, usize::MAX]);
    }
}

/// It gets no more scratch than it asks for, and that is dirty.
#[test]
fn the_key_equation_gives_the_cofactor_of_euclid() {
    let mut rng = StdRng::seed_from_u64(6);
    let basis = Basis::standard(&Field::with_bits(16).unwrap());
    let (domain, solver) = (basis.domain(), HalfGcd::new(basis.domain()));
    for (t, degrees) in [6, 8, 9, 12].into_iter().flat_map(|t| [(t, [1, 1]), (t, [40, 700])]) {
        let [a, b] = with_quotients(&basis, 1 << t, &degrees, &mut rng);
        // With s_t in the place of a, most quotients are still those of a and b.
        let modulus = Poly::subspace(&basis, t).unwrap();
        let (syndrome, stop) = (&modulus * b / a, 1 << (t - 1));
        let lines = domain.transform_lines(1 << t);
        let values = syndrome.evaluate_coset(1 << t, basis.field().zero()).unwrap();
        let mut locator = vec![Line([7; 64]); lines];
        solver.key_equation(
            Coefficients::of(&syndrome.padded(lines)),
            Values::of(values.lines()),
            stop,
            Values::of_mut(&mut locator),
            &mut vec![Line([7; 64]); solver.scratch(lines, stop)],
        );
        domain.interpolate(Values::of_mut(&mut locator));
        let expected = half_gcd(&modulus, &syndrome, stop).unwrap().matrix[1][1].monic();
        assert!(Poly::from_lines(&basis, locator).monic() == expected, "{t} {degrees:?}");
    }
}

#[test]
fn extended_gcd_works_at_the_highest_degree_of_the_field() {
    let mut rng = StdRng::seed_from_u64(3);
    let basis = Basis::standard(&Field::with_bits(16).unwrap());
    let common = random(&basis, 20_000, &mut rng);
    let [a, b] = [45_537, 45_000].map(|len| random(&basis, len, &mut rng) * &common);
    let result = extended_gcd(&a, &b).unwrap();
    assert!(result.gcd == common.monic());
    let over = |poly| div_rem(poly, &result.gcd).unwrap().0;
    for x in (0..20).map(|_| basis.field().random(&mut rng)) {
        let at = |poly: &Poly| poly.evaluate(x).unwrap();
        let sum = at(&result.a_cofactor) * at(&over(&a)) + at(&result.b_cofactor) * at(&over(&b));
        assert_eq!(sum, basis.field().one());
    }
}

#[test]
fn inverses_and_fractions_come_back() {
    let mut rng = StdRng::seed_from_u64(4);
    for basis in bases(&mut rng) {
        let degree = (basis.field().size() / 2).min(300) as usize;
        let modulus = random(&basis, degree + 1, &mut rng);
        let bound = rng.random_range(0..degree);
        let p = random(&basis, bound + 1, &mut rng);
        let q = random(&basis, degree - bound, &mut rng).monic();
        let reduce = |poly: Poly| div_rem(&poly, &modulus).unwrap().1;
        match inverse_mod(&q, &modulus) {
            Ok(inverse) => {
                assert_eq!(reduce(&inverse * &q), Poly::one(&basis));
                let found = rational_reconstruction(&(inverse * &p), &modulus, bound).unwrap();
                assert_eq!(&found.numerator * &q, &found.denominator * &p);
                assert_eq!(found.denominator, div_rem(&q, &gcd(&p, &q).unwrap()).unwrap().0);
            }
            Err(Error::NotInvertible { gcd_degree, .. }) => {
                assert_eq!(gcd(&q, &modulus).unwrap().degree(), Some(gcd_degree));
            }
            Err(other) => panic!("{other}"),
        }
    }
}

#[test]
fn roots_are_found_once_each_and_nothing_else_is() {
    let mut rng = StdRng::seed_from_u64(5);
    for basis in bases(&mut rng) {
        let field = basis.field();
        // x² + x + c has no root if the trace of c is 1.
        let trace = |c: hgcd::Element<'_>| {
            (0..field.bits()).fold(field.zero(), |sum, j| sum + c.pow(1 << j)) == field.one()
        };
        let c = (0..).map(|_| field.random(&mut rng)).find(|&c| trace(c)).unwrap();
        let rootless = Vector::from_elements(field, [c, field.one(), field.one()]).unwrap();
        let rootless = Poly::from_monomial(&basis, &rootless).unwrap();
        for count in [0, 1, 2, 9, 150].into_iter().filter(|&n| 2 * n + 2 < field.size() as usize) {
            let scattered = Vector::random(field, count, &mut rng);
            let bunched = (0..count as u32).map(|i| basis.point(i).unwrap());
            for chosen in [scattered, Vector::from_elements(field, bunched).unwrap()] {
                let poly = Poly::from_roots(&basis, &chosen).unwrap();
                let mut expected = chosen.to_values();
                expected.sort_unstable();
                expected.dedup();
                assert_eq!(roots(&poly).unwrap().to_values(), expected, "{basis:?}");
                assert_eq!(roots(&(&poly * &poly * &rootless)).unwrap().to_values(), expected);
            }
        }
    }
}

#[test]
fn zero_and_constants_have_their_meanings() {
    let basis = Basis::standard(&Field::with_bits(8).unwrap());
    let (zero, one, x) = (Poly::zero(&basis), Poly::one(&basis), Poly::x(&basis));
    let seven = basis.field().element(7).unwrap();
    assert_eq!(gcd(&zero, &zero).unwrap(), zero);
    assert_eq!(gcd(&zero, &(&x * seven)).unwrap(), x);
    assert_eq!(gcd(&(&one * seven), &x).unwrap(), one);
    assert_eq!(extended_gcd(&zero, &zero).unwrap().a_cofactor, zero);
    assert_eq!(inverse_mod(&x, &one).unwrap(), zero);
    assert!(matches!(inverse_mod(&zero, &x), Err(Error::NotInvertible { gcd_degree: 1, .. })));
    assert_eq!(inverse_mod(&x, &zero), Err(poly_div::Error::DivisionByZero.into()));
    assert_eq!(roots(&zero), Err(Error::ZeroPolynomial));
    assert_eq!(half_gcd(&x, &zero, 0).unwrap().remainders, [x.clone(), zero.clone()]);
    let fraction = rational_reconstruction(&zero, &x, 0).unwrap();
    assert_eq!((fraction.numerator, fraction.denominator), (zero, one));
    let none = rational_reconstruction(&x, &(&x * &x), 0);
    assert!(matches!(none, Err(Error::NoFraction { numerator_degree: 0, modulus_degree: 2, .. })));
}
