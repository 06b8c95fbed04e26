//! Set reconciliation over GF(2^32): two large sets, and a message as short as their difference.
//!
//! A set's sketch is the product of x − a over its members, modulo an agreed polynomial. In the
//! quotient of two sketches the common members cancel, so it is a fraction of low degree whose
//! numerator and denominator have the two sides' own members as roots.

use hgcd::{
    Basis, Divisor, Error, Field, Poly, Vector, inverse_mod, rational_reconstruction, roots,
};

/// The most members that either side may have alone.
const CAPACITY: usize = 50;

fn sketch(members: &[u32], modulus: &Divisor) -> Result<Poly, Error> {
    let basis = modulus.poly().basis();
    Ok(Poly::from_roots(basis, &Vector::from_values(basis.field(), members)?)? % modulus)
}

fn main() -> Result<(), Error> {
    let field = Field::with_bits(32)?;
    let basis = Basis::standard(&field);
    // The modulus must not vanish at a member. This one is a power of x, so 0 is reserved.
    let modulus = Poly::from_roots(&basis, &Vector::zeros(&field, 2 * CAPACITY + 1))?;
    let modulus = Divisor::new(&modulus)?;

    let members = |range: std::ops::Range<u32>| {
        let mut members: Vec<u32> = range.map(|i| i.wrapping_mul(0x9E37_79B9)).collect();
        members.sort_unstable();
        members
    };
    let (here, there) = (members(1..100_000), members(41..100_030));

    let message = sketch(&there, &modulus)?;
    let quotient = sketch(&here, &modulus)? * inverse_mod(&message, modulus.poly())?;
    let fraction = rational_reconstruction(&quotient, modulus.poly(), CAPACITY)?;
    let only_here = roots(&fraction.numerator)?.to_values();
    let only_there = roots(&fraction.denominator)?.to_values();

    assert_eq!(only_here, members(1..41));
    assert_eq!(only_there, members(100_000..100_030));
    println!(
        "a sketch of {} bytes for {} members shows {} only here and {} only there",
        4 * message.to_monomial().len(),
        there.len(),
        only_here.len(),
        only_there.len(),
    );
    Ok(())
}
