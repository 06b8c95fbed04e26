//! Between the caller's bytes and *limbs*, which hold 64 bits each, the first in the lowest place.

/// Which bit of a byte comes first, in data and parity alike.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BitOrder {
    /// The top bit, 0x80.
    #[default]
    MsbFirst,
    /// The bottom bit, 0x01. This is Linux's `swap_bits`.
    LsbFirst,
}

impl BitOrder {
    /// Takes eight little-endian bytes to a limb, and back.
    #[inline]
    pub(crate) fn arrange(self, bytes: u64) -> u64 {
        match self {
            BitOrder::MsbFirst => bytes.swap_bytes().reverse_bits(),
            BitOrder::LsbFirst => bytes,
        }
    }

    /// Limb `index` of the first `bits` bits of `bytes`. It must hold at least one of them.
    #[inline]
    pub(crate) fn read(self, bytes: &[u8], bits: usize, index: usize) -> u64 {
        let bytes = &bytes[8 * index..];
        let whole = match bytes.first_chunk() {
            Some(&whole) => u64::from_le_bytes(whole),
            None => bytes.iter().rev().fold(0, |later, &byte| later << 8 | u64::from(byte)),
        };
        self.arrange(whole) & u64::MAX >> (64 * (index + 1)).saturating_sub(bits)
    }

    /// Fills `bytes` with `limbs`, and then with zeros.
    pub(crate) fn write(self, limbs: &[u64], bytes: &mut [u8]) {
        let limb = |index| self.arrange(limbs.get(index).copied().unwrap_or(0)).to_le_bytes();
        let (whole, rest) = bytes.as_chunks_mut();
        whole.iter_mut().enumerate().for_each(|(index, bytes)| *bytes = limb(index));
        rest.copy_from_slice(&limb(whole.len())[..rest.len()]);
    }

    /// Inverts the bit at `position`.
    pub(crate) fn flip(self, bytes: &mut [u8], position: usize) {
        bytes[position / 8] ^= self.arrange(1 << (position % 8)) as u8;
    }
}

/// The positions of the ones in some limbs, ascending.
pub(crate) fn for_each_one(limbs: &[u64], mut visit: impl FnMut(usize)) {
    for (index, mut limb) in limbs.iter().copied().enumerate() {
        while limb != 0 {
            visit(64 * index + limb.trailing_zeros() as usize);
            limb &= limb - 1;
        }
    }
}
