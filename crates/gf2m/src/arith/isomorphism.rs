//! The isomorphism from a field given by a polynomial into the tower.

use alloc::{vec, vec::Vec};

use super::tower;
use crate::{
    linear::{LinearMap, Span},
    modulus::Modulus,
};

/// Solves y² + y = c in a field of `bits` bits. Of the two roots it gives the even one.
pub(crate) fn quadratic_solver<M: Fn(u32, u32) -> u32>(
    bits: u32,
    mul: M,
) -> impl Fn(u32) -> Option<u32> + use<M> {
    let images = (0..bits).map(|bit| mul(1 << bit, 1 << bit) ^ 1 << bit);
    let span: Span = images.map(u64::from).collect();
    move |c| {
        let reduced = span.reduce(c.into());
        (reduced.rest == 0).then_some(reduced.generators as u32)
    }
}

/// The products of y_1, y_2, …, where y_(j+1)² + y_(j+1) = y_1 ⋯ y_j.
///
/// Each equation is irreducible over the field that the earlier ones span. So these `len` elements
/// multiply in the same way in every field that holds them, whichever roots are taken.
fn canonical_basis(len: u32, bits: u32, mul: impl Fn(u32, u32) -> u32) -> Vec<u32> {
    let solve = quadratic_solver(bits, &mul);
    let mut basis = vec![1];
    while basis.len() < len as usize {
        let root = solve(basis[basis.len() - 1]).expect("a proper subfield has trace zero");
        for i in 0..basis.len() {
            basis.push(mul(basis[i], root));
        }
    }
    basis
}

/// From values to the tower's form. The degree must be a power of two.
pub(crate) fn into_tower(modulus: &Modulus) -> LinearMap {
    let bits = modulus.bits;
    let source = canonical_basis(bits, bits, |a, b| modulus.mul(a, b));
    let target = canonical_basis(bits, bits.max(8), tower::product::<4>);
    let (coordinates, combine) = (LinearMap::inverse(source), LinearMap::new(target));
    LinearMap::new((0..bits).map(|bit| combine.apply(coordinates.apply(1 << bit))))
}
