//! Linear algebra over GF(2), on bit vectors.

/// A GF(2)-linear map on 32-bit words, as one table a nibble.
#[derive(Clone, Debug)]
pub struct LinearMap {
    nibbles: [[u32; 16]; 8],
}

impl LinearMap {
    /// The map that takes bit i to the i-th image, and any later bit to zero.
    pub fn new(images: impl IntoIterator<Item = u32>) -> Self {
        let mut nibbles = [[0; 16]; 8];
        let mut images = images.into_iter().fuse();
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

    /// The inverse of [`LinearMap::new`] on the span of `images`, which must be independent.
    pub fn inverse(images: impl IntoIterator<Item = u32>) -> Self {
        let span: Span = images.into_iter().map(u64::from).collect();
        Self::new((0..32).map(|bit| span.reduce(1 << bit).1 as u32))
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

/// The span of up to 64 bit vectors, kept in echelon form.
#[derive(Clone, Debug)]
pub struct Span {
    /// By leading bit: a vector of the span, and the set of generators whose sum it is.
    pivots: [(u64, u64); 64],
    generators: u32,
}

impl Default for Span {
    fn default() -> Self {
        Span { pivots: [(0, 0); 64], generators: 0 }
    }
}

impl Span {
    /// Adds the next generator, and says whether it enlarged the span.
    pub fn push(&mut self, vector: u64) -> bool {
        let (rest, sum) = self.reduce(vector);
        if rest != 0 {
            self.pivots[rest.ilog2() as usize] = (rest, sum ^ (1 << self.generators));
        }
        self.generators += 1;
        rest != 0
    }

    /// Writes `vector` as a rest plus the sum of a set of generators, both linear in `vector`.
    /// The rest is zero within the span, and the set holds no generator that was redundant.
    pub fn reduce(&self, mut vector: u64) -> (u64, u64) {
        let mut sum = 0;
        for bit in (0..u64::BITS - vector.leading_zeros()).rev() {
            let (pivot, generators) = self.pivots[bit as usize];
            let mask = (vector >> bit & 1).wrapping_neg();
            vector ^= pivot & mask;
            sum ^= generators & mask;
        }
        (vector, sum)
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
