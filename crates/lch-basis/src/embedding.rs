//! A field as a subfield of a larger one.

use alloc::{vec, vec::Vec};
use core::iter::successors;

use gf2m::{Element, Field, Vector, raw::LinearMap};

/// The maps between a field and its copy in a larger one. Both are linear over GF(2).
#[derive(Debug)]
pub(crate) struct Embedding {
    small: Field,
    large: Field,
    /// On working forms, like `down`.
    up: LinearMap,
    down: LinearMap,
}

impl Embedding {
    /// The degree of `small` must divide that of `large`.
    pub fn new(small: &Field, large: &Field) -> Embedding {
        // x goes to a root of the small field's polynomial. All of those lie in the subfield.
        let generator = large.primitive_element().pow((large.size() - 1) / (small.size() - 1));
        let is_root = |&x: &Element<'_>| {
            let coefficient = |bit: u32| {
                if small.polynomial() >> bit & 1 == 1 { large.one() } else { large.zero() }
            };
            (0..=small.bits())
                .rev()
                .fold(large.zero(), |sum, bit| sum * x + coefficient(bit))
                .is_zero()
        };
        let mut subfield = successors(Some(generator), |&power| Some(power * generator));
        let root = subfield.find(is_root).expect("the powers never end");
        let of_value = LinearMap::new((0..small.bits()).map(|bit| root.pow(bit.into()).value()));

        // A working form need not fill its low bits, so the maps are given on a basis of values.
        let (small_ops, large_ops) = (small.ops(), large.ops());
        let image = |value| large_ops.to_working.apply(of_value.apply(value));
        let to_value = LinearMap::inverse((0..small.bits()).map(|bit| image(1 << bit)));
        let units = || (0..u32::BITS).map(|bit| 1 << bit);
        Embedding {
            small: small.clone(),
            large: large.clone(),
            up: LinearMap::new(units().map(|unit| image(small_ops.to_value.apply(unit)))),
            down: LinearMap::new(
                units().map(|unit| small_ops.to_working.apply(to_value.apply(unit))),
            ),
        }
    }

    pub fn embed(&self, vector: &Vector) -> Vector {
        map(vector, &self.up, &self.large)
    }

    /// Every element must lie in the subfield.
    pub fn restrict(&self, vector: &Vector) -> Vector {
        map(vector, &self.down, &self.small)
    }
}

fn map(vector: &Vector, map: &LinearMap, target: &Field) -> Vector {
    let mut elements: Vec<u32> = vec![0; vector.len()];
    vector.field().ops().unpack(vector.lines(), 0, &mut elements);
    elements.iter_mut().for_each(|element| *element = map.apply(*element));
    let mut image = Vector::zeros(target, elements.len());
    target.ops().pack(image.lines_mut(), 0, &elements);
    image
}
