//! Searches for zero and nonzero elements.

use super::FieldOps;
use crate::{
    lines::{LANES, Line},
    simd::{Simd, SimdKernel},
    with_planes,
};

impl FieldOps {
    /// One more than the index of the last nonzero element, or 0 if there is none.
    pub fn trimmed_len(&self, lines: &[Line]) -> usize {
        self.cpu().run(TrimmedLen { lines, planes: self.planes() })
    }

    /// Sets one mask for each block, whose bit i says that element i is zero.
    pub fn find_zeros(&self, lines: &[Line], masks: &mut [u64]) {
        with_planes!(self.planes(), W => {
            self.cpu().run(Zeros::<W> { blocks: lines.as_chunks().0, masks });
        });
    }
}

#[inline(always)]
fn zeros<S: Simd>(simd: S, block: &[Line]) -> u64 {
    let mut all = u64::MAX;
    for line in block {
        let mut mask = 0;
        for part in 0..S::PARTS {
            let lane = part * S::LANES;
            mask |= simd.zeros(simd.load(&line.0[lane..])) << lane;
        }
        all &= mask;
    }
    all
}

struct TrimmedLen<'a> {
    lines: &'a [Line],
    planes: usize,
}

impl SimdKernel for TrimmedLen<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> usize {
        let TrimmedLen { lines, planes } = self;
        for block in (0..lines.len() >> planes.trailing_zeros()).rev() {
            let trailing = zeros(simd, &lines[block * planes..][..planes]).leading_ones() as usize;
            if trailing < LANES {
                return (block + 1) * LANES - trailing;
            }
        }
        0
    }
}

struct Zeros<'a, const W: usize> {
    blocks: &'a [[Line; W]],
    masks: &'a mut [u64],
}

impl<const W: usize> SimdKernel for Zeros<'_, W> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        for (block, mask) in self.blocks.iter().zip(self.masks) {
            *mask = zeros(simd, block);
        }
    }
}
