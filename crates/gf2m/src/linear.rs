//! Linear algebra over GF(2), on bit vectors.

/// A GF(2)-linear map on 32-bit words, as one table a nibble.
#[derive(Clone, Debug)]
pub struct LinearMap {
    nibbles: [[u32; 16]; 8],
}

impl LinearMap {
    /// The map that takes bit i to the i-th image, and any later bit to zero.
    #[inline]
    pub fn new(images: impl IntoIterator<Item = u32>) -> Self {
        Self::from_images(&mut images.into_iter())
    }

    /// The inverse of [`LinearMap::new`] on the span of `images`, which must be independent.
    #[inline]
    pub fn inverse(images: impl IntoIterator<Item = u32>) -> Self {
        Self::inverse_of_images(&mut images.into_iter())
    }

    // These two are not generic, so that each is compiled once.
    fn from_images(images: &mut dyn Iterator<Item = u32>) -> Self {
        let mut nibbles = [[0; 16]; 8];
        let mut images = images.fuse();
        for table in &mut nibbles {
            for bit in [1, 2, 4, 8] {
                let image = images.next().unwrap_or(0);
                for low in 0..bit {
                    table[bit + low] = table[low] ^ image;
                }
            }
        }
        LinearMap { nibbles }
    }

    fn inverse_of_images(images: &mut dyn Iterator<Item = u32>) -> Self {
        let span: Span = images.map(u64::from).collect();
        Self::new((0..32).map(|bit| span.reduce(1 << bit).generators as u32))
    }

    /// The image of `x`.
    #[inline(always)]
    pub fn apply(&self, x: u32) -> u32 {
        let nibble = |i: usize| self.nibbles[i][(x >> (4 * i)) as usize & 15];
        let low = nibble(0) ^ nibble(1) ^ nibble(2) ^ nibble(3);
        if x >> 16 == 0 {
            return low;
        }
        low ^ nibble(4) ^ nibble(5) ^ nibble(6) ^ nibble(7)
    }
}

/// The span of up to 64 bit vectors, its *generators*, kept in echelon form.
#[derive(Clone, Debug)]
pub struct Span {
    /// By leading bit of `rest`: a way to write zero.
    pivots: [Reduced; 64],
    generator_count: u32,
}

/// A vector, written as a rest plus a sum of a span's generators.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reduced {
    /// Zero if the vector is within the span.
    pub rest: u64,
    /// Bit i says that generator i is in the sum. One that did not enlarge the span never is.
    pub generators: u64,
}

impl Default for Span {
    fn default() -> Self {
        Span { pivots: [Reduced::default(); 64], generator_count: 0 }
    }
}

impl Span {
    /// Adds the next generator, and says whether it enlarged the span.
    pub fn push(&mut self, vector: u64) -> bool {
        let Reduced { rest, generators } = self.reduce(vector);
        if rest != 0 {
            let generators = generators ^ (1 << self.generator_count);
            self.pivots[rest.ilog2() as usize] = Reduced { rest, generators };
        }
        self.generator_count += 1;
        rest != 0
    }

    /// Reduces `vector` as far as it goes. The result is linear in `vector`.
    pub fn reduce(&self, vector: u64) -> Reduced {
        let (mut rest, mut generators) = (vector, 0);
        for bit in (0..u64::BITS - vector.leading_zeros()).rev() {
            let (pivot, mask) = (self.pivots[bit as usize], (rest >> bit & 1).wrapping_neg());
            rest ^= pivot.rest & mask;
            generators ^= pivot.generators & mask;
        }
        Reduced { rest, generators }
    }
}

impl FromIterator<u64> for Span {
    fn from_iter<I: IntoIterator<Item = u64>>(vectors: I) -> Self {
        let mut span = Span::default();
        for vector in vectors {
            span.push(vector);
        }
        span
    }
}
