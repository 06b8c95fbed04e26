//! Fields that are kept until the program ends, so that an element can outlive its vector.
//!
//! They form a binary tree that only grows. The bits of a field's hash give its path, and it takes
//! the first free place on that. So a limit on the depth is a limit on the memory.

use alloc::boxed::Box;

use once_cell::race::OnceBox;

use crate::{Backend, Field};

/// The levels that fill unasked: 255 fields.
const LEVELS: u32 = 8;

struct Node {
    field: Field,
    children: [OnceBox<Node>; 2],
}

static ROOT: OnceBox<Node> = OnceBox::new();

/// A lasting clone of `field`, unless too many others have one.
pub(crate) fn if_room(field: &Field) -> Option<&'static Field> {
    find(field.polynomial(), field.backend(), LEVELS, &|| field.clone())
}

/// A lasting copy of a field that was built before.
#[cold]
pub(crate) fn always(polynomial: u64, backend: Backend) -> &'static Field {
    let build = || Field::new(polynomial).and_then(|field| field.with_backend(backend));
    find(polynomial, backend, u64::BITS + 1, &|| build().expect("it was built before"))
        .expect("no two fields have the same hash")
}

fn find(
    polynomial: u64,
    backend: Backend,
    levels: u32,
    build: &dyn Fn() -> Field,
) -> Option<&'static Field> {
    let mut path = (polynomial << 8 | backend as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let mut place = &ROOT;
    for _ in 0..levels {
        let Node { field, children } =
            place.get_or_init(|| Box::new(Node { field: build(), children: Default::default() }));
        if field.polynomial() == polynomial && field.backend() == backend {
            return Some(field);
        }
        (place, path) = (&children[(path >> 63) as usize], path << 1);
    }
    None
}
