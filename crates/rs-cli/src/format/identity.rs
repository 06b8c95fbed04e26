//! Tells a damaged file from a different one, which a hash cannot.

use std::ffi::OsStr;

const SAMPLES: usize = 64;
const NAME_LEN: usize = 56;

/// Evenly spaced bytes of a file, and the start of its name.
#[derive(Clone, Debug)]
pub(crate) struct Identity {
    pub samples: [u8; SAMPLES],
    pub name: [u8; NAME_LEN],
}

impl Identity {
    /// Takes the samples at the offsets that suit a file of `file_len` bytes.
    pub fn take<E>(
        name: &OsStr,
        file_len: u64,
        mut byte_at: impl FnMut(u64) -> Result<u8, E>,
    ) -> Result<Self, E> {
        let mut identity = Self { samples: [0; SAMPLES], name: [0; NAME_LEN] };
        for (kept, &byte) in identity.name.iter_mut().zip(name.as_encoded_bytes()) {
            *kept = byte;
        }
        for (sample, offset) in identity.samples.iter_mut().zip(sample_offsets(file_len)) {
            *sample = byte_at(offset)?;
        }
        Ok(identity)
    }

    /// Whether over a third of the samples agree, of those that a file now `found_len` bytes long
    /// still has.
    pub fn resembles(&self, found: &Self, file_len: u64, found_len: u64) -> bool {
        let present = sample_offsets(file_len).take_while(|&offset| offset < found_len).count();
        let agreeing = (0..present).filter(|&i| self.samples[i] == found.samples[i]).count();
        3 * agreeing > present || (file_len == 0 && found_len == 0)
    }

    pub fn display_name(&self) -> String {
        String::from_utf8_lossy(&self.name).trim_end_matches('\0').to_owned()
    }
}

fn sample_offsets(file_len: u64) -> impl Iterator<Item = u64> {
    (0..SAMPLES as u128)
        .map(move |i| ((2 * i + 1) * u128::from(file_len) / (2 * SAMPLES as u128)) as u64)
        .filter(move |&offset| offset < file_len)
}
