//! Lengths, and single elements of a packed vector.

use alloc::vec::Vec;

use super::FieldOps;
use crate::{
    arith::Working,
    lines::{self, LANES, Line},
    with_planes,
};

impl FieldOps {
    /// The number of lines that hold `len` elements.
    #[inline]
    pub fn lines_for(&self, len: usize) -> usize {
        len.div_ceil(LANES) * self.planes()
    }

    /// The number of elements that `lines` hold.
    #[inline]
    pub fn elements_in(&self, lines: &[Line]) -> usize {
        (lines.len() >> self.planes().trailing_zeros()) * LANES
    }

    /// Element `index`.
    #[inline]
    pub fn get(&self, lines: &[Line], index: usize) -> Working {
        with_planes!(self.planes(), W => lines::get::<W>(lines.as_chunks().0, index))
    }

    /// Sets element `index`.
    #[inline]
    pub fn set(&self, lines: &mut [Line], index: usize, value: Working) {
        with_planes!(self.planes(), W => lines::set::<W>(lines.as_chunks_mut().0, index, value));
    }

    /// The elements in new lines, padded with zeros.
    pub fn collect(&self, elements: impl ExactSizeIterator<Item = Working>) -> Vec<Line> {
        let mut lines = lines::zeroed(self.lines_for(elements.len()));
        elements.enumerate().for_each(|(index, element)| self.set(&mut lines, index, element));
        lines
    }

    /// The sum of all the elements.
    pub fn sum(&self, lines: &[Line]) -> Working {
        let mut block = [Line::ZERO; size_of::<Working>()];
        lines.chunks_exact(self.planes()).for_each(|term| lines::add(&mut block, term));
        Working::from_le_bytes(block.map(|line| line.0.iter().fold(0, |sum, byte| sum ^ byte)))
    }

    /// Sets every element.
    #[inline]
    pub fn fill(&self, lines: &mut [Line], value: Working) {
        for block in lines.chunks_exact_mut(self.planes()) {
            for (line, byte) in block.iter_mut().zip(value.to_le_bytes()) {
                *line = Line([byte; LANES]);
            }
        }
    }

    /// Clears the elements from `len` on.
    pub fn truncate(&self, lines: &mut [Line], len: usize) {
        let (kept, rest) = lines.split_at_mut(self.lines_for(len));
        rest.fill(Line::ZERO);
        if !len.is_multiple_of(LANES) {
            for line in kept.iter_mut().rev().take(self.planes()) {
                line.0[len % LANES..].fill(0);
            }
        }
    }
}
