//! Searches for zero and nonzero elements.

use crate::{
    arith::Raw,
    lines::{LANES, Line},
    simd::{Simd, SimdKernel},
};

impl Raw {
    /// One more than the index of the last nonzero element, or 0 if there is none.
    pub fn significant(&self, lines: &[Line]) -> usize {
        self.cpu().run(Significant(lines, self.planes()))
    }

    /// Sets one mask for each block, whose bit i says that element i is zero.
    pub fn find_zeros(&self, lines: &[Line], masks: &mut [u64]) {
        self.cpu().run(Zeros(lines, self.planes(), masks));
    }
}

#[inline(always)]
fn zeros<S: Simd>(simd: S, block: &[Line]) -> u64 {
    let mut all = u64::MAX;
    for line in block {
        let mut mask = 0;
        for lane in (0..LANES).step_by(S::LANES) {
            mask |= simd.zeros(simd.load(&line.0[lane..])) << lane;
        }
        all &= mask;
    }
    all
}

struct Significant<'a>(&'a [Line], usize);

impl SimdKernel for Significant<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> usize {
        let Significant(lines, planes) = self;
        for block in (0..lines.len() >> planes.trailing_zeros()).rev() {
            let trailing = zeros(simd, &lines[block * planes..][..planes]).leading_ones() as usize;
            if trailing < LANES {
                return (block + 1) * LANES - trailing;
            }
        }
        0
    }
}

struct Zeros<'a>(&'a [Line], usize, &'a mut [u64]);

impl SimdKernel for Zeros<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        for (block, mask) in self.0.chunks(self.1).zip(self.2) {
            *mask = zeros(simd, block);
        }
    }
}
