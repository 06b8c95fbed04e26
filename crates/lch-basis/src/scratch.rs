//! Room for intermediate results.

use alloc::vec::Vec;
use core::fmt;

use gf2m::raw::{Line, zeroed};

/// Room for the intermediate results of calls such as [`Poly::set_product`](crate::Poly::set_product).
///
/// It grows to the most that a call has needed, and keeps that until it is dropped. One serves any
/// mix of calls, fields and sizes.
#[derive(Clone, Default)]
pub struct Scratch(Vec<Line>);

impl Scratch {
    /// An empty one, which has not allocated yet.
    pub fn new() -> Scratch {
        Scratch::default()
    }

    /// Exactly `line_count` lines, which hold whatever was there.
    #[doc(hidden)]
    pub fn lines(&mut self, line_count: usize) -> &mut [Line] {
        if self.0.len() < line_count {
            self.0 = zeroed(line_count);
        }
        &mut self.0[..line_count]
    }
}

impl fmt::Debug for Scratch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Scratch({} bytes)", size_of_val(&*self.0))
    }
}

/// Sets `target` to the front of `source`, with zeros where that is shorter.
pub fn pad(target: &mut [Line], source: &[Line]) {
    let (front, rest) = target.split_at_mut(source.len().min(target.len()));
    front.copy_from_slice(&source[..front.len()]);
    rest.fill(Line::ZERO);
}
