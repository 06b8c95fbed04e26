//! Linear maps of whole vectors, such as those to and from the working form.

use alloc::vec::Vec;

use crate::{
    linear::LinearMap,
    lines::Line,
    simd::{Cpu, Lanes, Simd, SimdKernel},
    with_planes,
};

/// A GF(2)-linear map on elements, for one or for a packed vector of them.
#[derive(Debug)]
pub struct LaneMap {
    single: LinearMap,
    cpu: Cpu,
    planes: usize,
    limbs: Vec<u64>,
}

impl LaneMap {
    /// Prepares `map` for vectors of `planes` bytes.
    pub fn new(map: LinearMap, cpu: Cpu, planes: usize) -> Self {
        let images: [u32; 32] = core::array::from_fn(|bit| map.apply(1 << bit));
        let mut limbs = Vec::new();
        cpu.store_maps(&images[..8 * planes], planes, &mut limbs);
        LaneMap { single: map, cpu, planes, limbs }
    }

    /// The image of one element.
    #[inline]
    pub fn apply(&self, x: u32) -> u32 {
        self.single.apply(x)
    }

    /// The image of each lane, within a kernel.
    #[inline(always)]
    pub fn apply_lanes<S: Simd, const W: usize>(&self, x: Lanes<S, W>) -> Lanes<S, W> {
        x.map(&Lanes::<S, W>::load_matrix(x.simd, &self.limbs))
    }

    /// Replaces each element with its image.
    pub fn apply_all(&self, lines: &mut [Line]) {
        with_planes!(self.planes, W => self.cpu.run(Map::<W> { lines, matrix: &self.limbs }));
    }
}

struct Map<'a, const W: usize> {
    lines: &'a mut [Line],
    matrix: &'a [u64],
}

impl<const W: usize> SimdKernel for Map<'_, W> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let matrix = Lanes::<S, W>::load_matrix(simd, self.matrix);
        for block in self.lines.as_chunks_mut().0 {
            for part in 0..S::PARTS {
                Lanes::load(simd, block, part).map(&matrix).store(block, part);
            }
        }
    }
}
