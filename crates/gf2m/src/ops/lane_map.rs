//! Linear maps of whole vectors, such as those to and from the working form.

use alloc::{sync::Arc, vec::Vec};

use crate::{
    linear::LinearMap,
    lines::Line,
    simd::{Cpu, Lanes, Simd, SimdKernel},
    unrolled, with_planes,
};

/// A GF(2)-linear map on elements, for one or for a packed vector of them. Clones share its tables.
#[derive(Clone, Debug)]
pub struct LaneMap(Arc<Tables>);

#[derive(Debug)]
struct Tables {
    cpu: Cpu,
    /// For each plane, the image of each byte.
    images: Vec<[u32; 256]>,
    limbs: Vec<u64>,
}

impl LaneMap {
    /// Prepares `map` for elements of `planes` bytes. It ignores any higher ones.
    pub fn new(map: &LinearMap, cpu: Cpu, planes: usize) -> Self {
        let of_bits: Vec<u32> = (0..8 * planes).map(|bit| map.apply(1 << bit)).collect();
        let (mut images, mut limbs) = (alloc::vec![[0; 256]; planes], Vec::new());
        for (bit, &image) in of_bits.iter().enumerate() {
            let (without, with) = images[bit / 8].split_at_mut(1 << (bit % 8));
            with.iter_mut().zip(without).for_each(|(with, without)| *with = *without ^ image);
        }
        cpu.store_maps(&of_bits, planes, &mut limbs);
        LaneMap(Arc::new(Tables { cpu, images, limbs }))
    }

    /// The image of one element.
    #[inline]
    pub fn apply(&self, x: u32) -> u32 {
        with_planes!(self.0.images.len(), W => self.apply_in::<W>(x))
    }

    /// [`LaneMap::apply`], given the number of planes.
    #[inline(always)]
    pub fn apply_in<const W: usize>(&self, x: u32) -> u32 {
        let (images, mut image) = (&self.0.images[..W], 0);
        unrolled!(plane < W, image ^= images[plane][(x >> (8 * plane)) as usize % 256]);
        image
    }

    /// The image of each lane, within a kernel.
    #[inline(always)]
    pub fn apply_lanes<S: Simd, const W: usize>(&self, x: Lanes<S, W>) -> Lanes<S, W> {
        x.map(&Lanes::<S, W>::load_matrix(x.simd, &self.0.limbs))
    }

    /// Replaces each element of whole blocks with its image.
    #[inline(never)]
    pub fn apply_all(&self, lines: &mut [Line]) {
        let Tables { cpu, images, limbs } = &*self.0;
        debug_assert!(lines.len().is_multiple_of(images.len()));
        with_planes!(images.len(), W => cpu.run(Map::<W> { lines, matrix: limbs }));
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
