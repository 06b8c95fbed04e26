//! The calls that reuse their buffers: right on dirty ones, and then free of allocations.

use allocation_counter::measure;
use poly_div::{Basis, Divisor, Error, Field, Points, Poly, Scratch, Vector, div_rem, evaluate};
use rand::{SeedableRng, rngs::StdRng, seq::index};

/// Fields of each form. The smaller ones have too few points for the longer operands.
fn bases() -> [Basis; 7] {
    [2, 3, 5, 8, 9, 16, 32].map(|bits| Basis::standard(&Field::with_bits(bits).unwrap()))
}

fn random(basis: &Basis, len: usize, rng: &mut StdRng) -> Poly {
    Poly::from_normalized(basis, &Vector::random(basis.field(), len, rng)).unwrap()
}

/// Runs `work` twice, and checks that the second run allocates nothing.
#[track_caller]
fn twice(mut work: impl FnMut()) {
    work();
    assert_eq!(measure(work).count_total, 0);
}

/// The product in powers of x.
fn schoolbook_product(a: &Poly, b: &Poly) -> Poly {
    let (x, y) = (a.to_monomial(), b.to_monomial());
    let mut terms = vec![a.field().zero(); x.len() + y.len()];
    for (i, x) in x.iter().enumerate() {
        terms[i..].iter_mut().zip(y.iter()).for_each(|(term, y)| *term += x * y);
    }
    Poly::from_monomial(a.basis(), &Vector::from_elements(a.field(), terms).unwrap()).unwrap()
}

#[test]
fn products_and_reductions() {
    let (rng, scratch) = (&mut StdRng::seed_from_u64(1), &mut Scratch::new());
    let mut product = Poly::zero(&bases()[0]);
    for basis in bases() {
        for (a, b) in [(700, 300), (0, 9), (1, 70), (5, 3), (33, 33), (129, 129), (40, 1000)] {
            let (a, b) = (random(&basis, a, rng), random(&basis, b, rng));
            twice(|| product.set_product(&a, &b, scratch).unwrap());
            assert_eq!(product, schoolbook_product(&a, &b), "{basis:?}");
            for len in [1, 2, 20, 65, 200, 600] {
                let Ok(modulus) = Divisor::new(&random(&basis, len, rng)) else { continue };
                let expected = div_rem(&(&a * &b), modulus.poly()).unwrap();
                assert_eq!(modulus.div_rem(&(&a * &b)).unwrap(), expected, "{basis:?} {len}");
                twice(|| {
                    product.set_product(&a, &b, scratch).unwrap();
                    modulus.reduce_in_place(&mut product, scratch).unwrap();
                });
                assert_eq!(product, expected.1, "{basis:?} {len}");
            }
        }
    }
}

/// Factors of 2^(m+10) coefficients, and such a divisor, are worked on in an extension field.
#[test]
fn the_longest_operands_give_the_same_results() {
    let (rng, [basis, ..]) = (&mut StdRng::seed_from_u64(2), bases());
    let [a, b, c] = [3000, 2500, 4500].map(|len| random(&basis, len, rng));
    let product = &(&a * &b) * &c;
    assert!(product == &a * &(&b * &c));
    let mut rest = &product + &b;
    Divisor::new(&c).unwrap().reduce_in_place(&mut rest, &mut Scratch::new()).unwrap();
    assert!(rest == b && &product / &c == &a * &b);
}

#[test]
fn evaluation_and_interpolation() {
    let (rng, scratch) = (&mut StdRng::seed_from_u64(3), &mut Scratch::new());
    let mut through = Poly::zero(&bases()[0]);
    let mut values = Vector::zeros(through.field(), 5);
    for basis in bases() {
        let most = basis.field().size().min(1 << 20) as usize;
        for count in [600, 0, 1, 3, 64, 100, 256, 512].map(|count| most.min(count)) {
            let chosen = Vec::from_iter(index::sample(rng, most, count).iter().map(|i| i as u32));
            let chosen = Vector::from_values(basis.field(), &chosen).unwrap();
            let points = Points::new(&basis, &chosen).unwrap();
            for len in [2000, 0, count / 2, count, count + 1, count + 40] {
                let poly = random(&basis, len, rng);
                twice(|| points.evaluate_into(&poly, &mut values, scratch).unwrap());
                assert_eq!(values, evaluate(&poly, &chosen).unwrap(), "{basis:?} {count} {len}");
                twice(|| points.interpolate_into(&values, &mut through, scratch).unwrap());
                assert_eq!(through, poly % Poly::from_roots(&basis, &chosen).unwrap());
            }
        }
    }
}

#[test]
fn an_error_changes_nothing() {
    let ([.., basis, other], scratch) = (bases(), &mut Scratch::new());
    let (x, foreign) = (Poly::x(&basis), Poly::x(&other));
    let chosen = Vector::from_values(basis.field(), &[1, 2]).unwrap();
    let points = Points::new(&basis, &chosen).unwrap();
    let (mut poly, mut values) = (x.clone(), chosen.clone());
    let results = [
        poly.set_product(&x, &foreign, scratch).map_err(Error::from),
        Divisor::new(&foreign).unwrap().reduce_in_place(&mut poly, scratch),
        points.evaluate_into(&foreign, &mut values, scratch),
        points.interpolate_into(&Vector::zeros(basis.field(), 3), &mut poly, scratch),
        Points::new(&other, &chosen).map(drop),
    ];
    assert!(results.iter().all(|result| matches!(result, Err(Error::Basis(_)))));
    assert_eq!((poly, values), (x, chosen));
}
