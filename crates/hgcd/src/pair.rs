//! Two polynomials that a 2×2 matrix acts on.

use core::ops::Range;

use gf2m::raw::Packed;

/// A column of two equally long runs of coefficients or of values. In Euclid's algorithm they are
/// the last two remainders, or the cofactors of those.
#[derive(Debug)]
pub struct Pair<'a, T: ?Sized> {
    /// The upper entry.
    pub earlier: &'a mut T,
    /// The lower entry.
    pub later: &'a mut T,
}

impl<'a, Role> Pair<'a, Packed<Role>> {
    /// The lines of each.
    pub fn lines(&self) -> usize {
        self.earlier.len()
    }

    /// The same lines of each.
    pub fn part(&mut self, lines: Range<usize>) -> Pair<'_, Packed<Role>> {
        let earlier = Packed::of_mut(&mut self.earlier[lines.clone()]);
        Pair { earlier, later: Packed::of_mut(&mut self.later[lines]) }
    }

    pub(crate) fn reborrow(&mut self) -> Pair<'_, Packed<Role>> {
        Pair { earlier: self.earlier, later: self.later }
    }

    /// The earlier, and the later.
    pub fn both(self) -> [&'a mut Packed<Role>; 2] {
        [self.earlier, self.later]
    }
}
