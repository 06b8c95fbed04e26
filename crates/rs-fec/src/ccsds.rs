//! CCSDS's (255,223) code, whose calls take no handle.

use std::ffi::c_int;
use std::sync::OnceLock;

use rs_codec::{Code, Cyclic};

use crate::codec::Codec;

const DATA_LEN: usize = 223;
const PARITY_LEN: usize = 32;
const ROOT_STEP: u32 = 11;

/// x^0 to x^7 in the dual basis.
const DUAL_POWERS: [u8; 8] = [0x7B, 0xAF, 0x99, 0xFA, 0x86, 0xEC, 0xEF, 0x8D];

pub static CONVENTIONAL: Shortenings = Shortenings::new(Cyclic::CCSDS);
pub static DUAL: Shortenings = Shortenings::new(Cyclic::CCSDS_DUAL);

/// The code for each padding, built on first use and kept until the process ends.
pub struct Shortenings {
    cyclic: Cyclic,
    by_pad: [OnceLock<Codec<u8>>; DATA_LEN],
}

impl Shortenings {
    const fn new(cyclic: Cyclic) -> Shortenings {
        Shortenings { cyclic, by_pad: [const { OnceLock::new() }; DATA_LEN] }
    }

    /// `None` if `pad` is negative or leaves no data.
    pub fn get(&self, pad: c_int) -> Option<&Codec<u8>> {
        let pad = usize::try_from(pad).ok()?;
        let slot = self.by_pad.get(pad)?;
        slot.get().or_else(|| {
            let code = Code::cyclic(self.cyclic, DATA_LEN - pad, PARITY_LEN).ok()?;
            Some(slot.get_or_init(|| Codec::from_code(code, ROOT_STEP)))
        })
    }
}

/// Each conventional symbol in the dual basis. The map is linear over GF(2).
pub const fn to_dual() -> [u8; 256] {
    let (mut table, mut symbol) = ([0; 256], 1_usize);
    while symbol < table.len() {
        let lowest_bit = symbol.trailing_zeros() as usize;
        table[symbol] = table[symbol ^ 1 << lowest_bit] ^ DUAL_POWERS[lowest_bit];
        symbol += 1;
    }
    table
}

/// The inverse of [`to_dual`].
pub const fn to_conventional() -> [u8; 256] {
    let (dual, mut table, mut symbol) = (to_dual(), [0; 256], 0);
    while symbol < table.len() {
        table[dual[symbol] as usize] = symbol as u8;
        symbol += 1;
    }
    table
}
