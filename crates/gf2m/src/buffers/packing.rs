//! How symbols lie in a byte buffer.

/// Buffers may be cut at multiples of this many bytes, in every packing and for every back end.
pub const UNIT: usize = 128;
/// The bytes in a run of [`Packing::Runs`].
pub(super) const RUN: usize = 64;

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

    /// Adds `value` to the symbol in a column.
    #[inline]
    pub fn add(self, buffer: &mut [u8], column: usize, value: u16) {
        let [low, high] = self.offsets(column, buffer.len());
        buffer[low] ^= value as u8;
        buffer[high] ^= (value >> 8) as u8;
    }
}
