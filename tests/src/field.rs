//! GF(2^m) by shift and add, and the bases that symbols are stored in.

/// The polynomial of each field from GF(2^2) to GF(2^32), as `docs/format.md` lists them.
#[rustfmt::skip]
const POLYNOMIALS: [u64; 31] = [
    0x7, 0xB, 0x13, 0x25, 0x43, 0x83, 0x11D, 0x211, 0x409, 0x805, 0x1053, 0x201B, 0x402B, 0x8003,
    0x1002D, 0x20009, 0x40027, 0x80027, 0x100009, 0x200005, 0x400003, 0x800021, 0x100001B,
    0x2000009, 0x4000047, 0x8000027, 0x10000009, 0x20000005, 0x40000053, 0x80000009, 0x1000000AF,
];

/// GF(2)\[x\] modulo this polynomial. Bit i is the coefficient of x^i.
#[derive(Clone, Copy, Debug)]
pub struct Field(pub u64);

impl Field {
    /// The field of the codes with symbols of `bits` bits.
    pub fn standard(bits: u32) -> Field {
        Field(POLYNOMIALS[bits as usize - 2])
    }

    /// m.
    pub fn bits(self) -> u32 {
        self.0.ilog2()
    }

    /// a·b.
    pub fn mul(self, a: u32, mut b: u32) -> u32 {
        let (mut shifted, mut product, bits) = (u64::from(a), 0, self.bits());
        while b != 0 {
            product ^= shifted * u64::from(b & 1);
            shifted <<= 1;
            shifted ^= self.0 * (shifted >> bits);
            b >>= 1;
        }
        product as u32
    }

    /// The product of all the `factors`.
    pub fn product(self, factors: impl Iterator<Item = u32>) -> u32 {
        factors.fold(1, |product, factor| self.mul(product, factor))
    }

    /// a^`exponent`.
    pub fn pow(self, a: u32, exponent: u64) -> u32 {
        if exponent == 0 {
            return 1;
        }
        let half = self.pow(self.mul(a, a), exponent / 2);
        if exponent % 2 == 1 { self.mul(half, a) } else { half }
    }

    /// 1/a.
    pub fn inv(self, a: u32) -> u32 {
        assert_ne!(a, 0);
        self.pow(a, (1 << self.bits()) - 2)
    }

    /// The Cantor basis if m is a power of two, and otherwise the powers of x.
    pub fn basis(self) -> Vec<u32> {
        let powers: Vec<u32> = (0..self.bits()).map(|j| 1 << j).collect();
        if !self.bits().is_power_of_two() {
            return powers;
        }
        // v² + v is linear in v. Leaving out x^0 picks the root whose constant term is 0.
        let images: Vec<u32> = powers[1..].iter().map(|&v| self.mul(v, v) ^ v).collect();
        let mut basis = vec![1];
        for j in 1..powers.len() {
            basis.push(coordinates(&images, basis[j - 1]) << 1);
        }
        basis
    }
}

/// The sum of the `vectors` that the bits of `index` select.
pub fn combine(vectors: &[u32], index: u32) -> u32 {
    vectors.iter().enumerate().fold(0, |sum, (j, v)| sum ^ (v * (index >> j & 1)))
}

/// The inverse of [`combine`], by Gaussian elimination.
pub fn coordinates(vectors: &[u32], target: u32) -> u32 {
    let reduce = |rows: &[(u32, u32)], start: (u32, u32)| {
        rows.iter().fold(start, |(value, index), row| {
            if value ^ row.0 < value { (value ^ row.0, index ^ row.1) } else { (value, index) }
        })
    };
    let mut rows = Vec::new();
    for (j, &vector) in vectors.iter().enumerate() {
        rows.push(reduce(&rows, (vector, 1 << j)));
    }
    let (rest, index) = reduce(&rows, (target, 0));
    assert_eq!(rest, 0, "{target:#x} is outside the span");
    index
}
