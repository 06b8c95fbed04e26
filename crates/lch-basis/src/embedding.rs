//! A field as a subfield of a larger one.

use core::iter::successors;

use gf2m::{Element, Field, raw::LinearMap};

/// The map from the values of `small` to those of its copy in `large`, and its inverse there. Both
/// are linear over GF(2). The degree of `small` must divide that of `large`.
pub(crate) fn embedding(small: &Field, large: &Field) -> [LinearMap; 2] {
    // x goes to a root of the small field's polynomial. All of those lie in the subfield.
    let generator = large.primitive_element().pow((large.size() - 1) / (small.size() - 1));
    let is_root = |&x: &Element<'_>| {
        let coefficient =
            |bit: u32| [large.zero(), large.one()][(small.polynomial() >> bit & 1) as usize];
        (0..=small.bits()).rev().fold(large.zero(), |sum, bit| sum * x + coefficient(bit)).is_zero()
    };
    let mut subfield = successors(Some(generator), |&power| Some(power * generator));
    let root = subfield.find(is_root).expect("the powers never end");
    let images = (0..small.bits()).map(|bit| root.pow(bit.into()).value());
    [LinearMap::new(images.clone()), LinearMap::inverse(images)]
}
