//! How symbols lie in a byte buffer.

use crate::simd::{Lanes, Simd};

/// Kernels take a buffer this many bytes at a time. They fill one block of two planes.
pub const UNIT: usize = 128;
/// The bytes that a kernel takes at a time.
pub type Unit = [u8; UNIT];

/// The bytes in a run of [`Packing::Runs`].
const RUN: usize = 64;

/// A way to store symbols. The place of a symbol in its buffer is its *column*.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    /// A byte each.
    Bytes,
    /// Runs of 64 bytes: the low bytes of 32 symbols, then their high bytes. The last run may be
    /// shorter.
    Runs,
    /// Two bytes each, the low one first.
    LittleEndian,
}

impl Packing {
    /// The bytes in a symbol.
    #[inline]
    pub fn symbol_bytes(self) -> usize {
        if self == Packing::Bytes { 1 } else { 2 }
    }

    /// Where the low and the high byte of a column are, in a buffer of `len` bytes. For a symbol of
    /// one byte they are the same.
    #[inline]
    pub fn offsets(self, column: usize, len: usize) -> [usize; 2] {
        match self {
            Packing::Bytes => [column; 2],
            Packing::LittleEndian => [2 * column, 2 * column + 1],
            Packing::Runs => {
                let start = column / (RUN / 2) * RUN;
                let low = start + column % (RUN / 2);
                [low, low + RUN.min(len - start) / 2]
            }
        }
    }

    /// The symbol at these [offsets](Packing::offsets).
    #[inline]
    pub fn read(self, buffer: &[u8], [low, high]: [usize; 2]) -> u16 {
        let mask = if self == Packing::Bytes { 0xFF } else { 0xFFFF };
        u16::from_le_bytes([buffer[low], buffer[high]]) & mask
    }

    /// Sets the symbol in a column.
    #[inline]
    pub fn write(self, buffer: &mut [u8], column: usize, symbol: u16) {
        let [low, high] = self.offsets(column, buffer.len());
        // The low byte goes last, since it may have the same place.
        buffer[high] = (symbol >> 8) as u8;
        buffer[low] = symbol as u8;
    }

    /// Adds each value to the symbol in its column.
    #[inline]
    pub fn add_all(self, buffer: &mut [u8], terms: impl Iterator<Item = (usize, u16)>) {
        for (column, value) in terms {
            let [low, high] = self.offsets(column, buffer.len());
            buffer[low] ^= value as u8;
            buffer[high] ^= (value >> 8) as u8;
        }
    }

    /// The unit whose first columns are those of `tail`, the incomplete last unit of a buffer.
    /// Its other columns are zero.
    pub fn pad(self, tail: &[u8]) -> Unit {
        let mut unit = [0; UNIT];
        if self != Packing::Runs {
            unit[..tail.len()].copy_from_slice(tail);
            return unit;
        }
        for (run, short) in unit.chunks_mut(RUN).zip(tail.chunks(RUN)) {
            let (low, high) = short.split_at(short.len() / 2);
            run[..low.len()].copy_from_slice(low);
            run[RUN / 2..][..high.len()].copy_from_slice(high);
        }
        unit
    }

    /// The inverse of [`Packing::pad`].
    pub fn unpad(self, unit: &Unit, tail: &mut [u8]) {
        if self != Packing::Runs {
            return tail.copy_from_slice(&unit[..tail.len()]);
        }
        for (run, short) in unit.chunks(RUN).zip(tail.chunks_mut(RUN)) {
            let (low, high) = short.split_at_mut(short.len() / 2);
            low.copy_from_slice(&run[..low.len()]);
            high.copy_from_slice(&run[RUN / 2..][..high.len()]);
        }
    }

    /// Register `part` of a unit's low bytes and of its high bytes. With [`Packing::Bytes`] they
    /// are just two registers of symbols.
    #[inline(always)]
    pub fn load<S: Simd>(self, simd: S, unit: &Unit, part: usize) -> Lanes<S, 2> {
        if self == Packing::Runs {
            let planes = [simd.load_split(unit, part), simd.load_split(&unit[RUN / 2..], part)];
            return Lanes { simd, planes };
        }
        let bytes = &unit[2 * part * S::LANES..];
        let mut pair = (simd.load(bytes), simd.load(&bytes[S::LANES..]));
        if self == Packing::LittleEndian {
            pair = simd.unzip(pair.0, pair.1);
        }
        Lanes { simd, planes: pair.into() }
    }

    /// The inverse of [`Packing::load`].
    #[inline(always)]
    pub fn store<S: Simd>(self, x: Lanes<S, 2>, unit: &mut Unit, part: usize) {
        let (simd, [mut first, mut second]) = (x.simd, x.planes);
        if self == Packing::Runs {
            simd.store_split(unit, part, first);
            return simd.store_split(&mut unit[RUN / 2..], part, second);
        }
        if self == Packing::LittleEndian {
            (first, second) = simd.zip(first, second);
        }
        let bytes = &mut unit[2 * part * S::LANES..];
        simd.store(bytes, first);
        simd.store(&mut bytes[S::LANES..], second);
    }
}
