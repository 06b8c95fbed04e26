//! Shamir's secret sharing, with a recovery that names the parties whose shares are false.
//!
//! The secret is the constant term of a random polynomial with `THRESHOLD` coefficients, and a
//! share is one of its values. Gao's algorithm finds it among up to (n − threshold)/2 false shares.
//! The arithmetic is not constant-time, and the generator here is seeded: this shows the method.

use hgcd::{
    Basis, Error, Field, Poly, Vector, half_gcd,
    poly_div::{div_rem, evaluate, interpolate},
    roots,
};
use rand::{SeedableRng, rngs::StdRng};

const THRESHOLD: usize = 8;

/// The secret and the parties that lied, or `None` if too many did.
fn recover(
    basis: &Basis,
    parties: &Vector,
    shares: &Vector,
) -> Result<Option<(u32, Vec<u32>)>, Error> {
    let everyone = Poly::from_roots(basis, parties)?;
    let claimed = interpolate(basis, parties, shares)?;
    let reduction = half_gcd(&everyone, &claimed, (parties.len() + THRESHOLD).div_ceil(2))?;
    let liars = &reduction.matrix[1][1];
    let (dealt, rest) = div_rem(&reduction.remainders[1], liars)?;
    if !rest.is_zero() || dealt.degree() >= Some(THRESHOLD) {
        return Ok(None);
    }
    Ok(Some((dealt.evaluate(basis.field().zero())?.value(), roots(liars)?.to_values())))
}

fn main() -> Result<(), Error> {
    let mut rng = StdRng::seed_from_u64(1);
    let field = Field::with_bits(32)?;
    let basis = Basis::standard(&field);

    let secret = 0x5EC2_E700;
    let mut coefficients = Vector::random(&field, THRESHOLD, &mut rng);
    coefficients.set(0, field.element(secret)?)?;
    let parties = Vector::from_values(&field, &Vec::from_iter(1..=20))?;
    let mut shares = evaluate(&Poly::from_monomial(&basis, &coefficients)?, &parties)?;

    let liars = vec![2, 3, 5, 11, 17, 19];
    for &party in &liars {
        shares.set(party as usize - 1, field.random(&mut rng))?;
    }
    let recovered = recover(&basis, &parties, &shares)?;
    assert_eq!(recovered, Some((secret, liars)));
    if let Some((secret, liars)) = recovered {
        println!("the secret is {secret:#x}; parties {liars:?} gave false shares");
    }

    shares.set(0, field.random(&mut rng))?;
    assert_eq!(recover(&basis, &parties, &shares)?, None);
    println!("with a seventh false share, recovery is refused");
    Ok(())
}
