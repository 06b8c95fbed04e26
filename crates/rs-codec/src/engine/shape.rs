//! A code's sizes.

use gf2m::raw::LOG_LANES;
use lch_basis::raw::Subspace;

use crate::Error;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// m, the bits in a symbol.
    pub bits: u32,
    /// k.
    pub data_len: usize,
    /// r.
    pub parity_len: usize,
}

/// How a subspace code places its symbols on the first points. `docs/format.md` defines the three.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Layout {
    /// Parity from point 0, and data from the end of the subspace that holds the parity.
    HighRate { parity_space: Subspace },
    /// Data from point 0, and parity from the end of the subspace that holds the data.
    LowRate { data_space: Subspace },
    /// Parity from point 0, and data straight after it.
    Packed,
}

impl Shape {
    /// n.
    pub fn word_len(self) -> usize {
        self.data_len + self.parity_len
    }

    /// 2^m.
    pub fn field_size(self) -> u64 {
        1 << self.bits
    }

    /// Refuses a code with no data, or with more positions than `available_points`.
    pub fn check(self, available_points: u64) -> Result<(), Error> {
        let Shape { bits, data_len, parity_len } = self;
        if data_len == 0 {
            return Err(Error::EmptyCode { data_len, parity_len });
        }
        // The second limit only binds on a 32-bit target, whose memory holds no longer workspace.
        let max_len = available_points.min(usize::MAX as u64 >> 9);
        if (data_len as u64).saturating_add(parity_len as u64) > max_len {
            return Err(Error::CodeTooLong { data_len, parity_len, bits, max_len });
        }
        Ok(())
    }

    /// V_t.
    pub(super) fn syndrome_space(self) -> Subspace {
        let needed = Subspace::holding(self.parity_len).dimension;
        Subspace { dimension: needed.max(LOG_LANES).min(self.bits) }
    }

    /// The layout of the subspace code of this shape.
    pub(super) fn layout(self) -> Layout {
        let data_space = Subspace::holding(self.data_len);
        let parity_space = Subspace::holding(self.parity_len);
        let fits = |points: usize| points as u64 <= self.field_size();
        if self.parity_len == 0 {
            Layout::Packed
        } else if data_space >= parity_space && fits(parity_space.points() + self.data_len) {
            Layout::HighRate { parity_space }
        } else if data_space < parity_space && fits(data_space.points() + self.parity_len) {
            Layout::LowRate { data_space }
        } else {
            Layout::Packed
        }
    }

    /// The error for a word that has more than `max_errors` errors, or more than the parity allows
    /// beside its erasures.
    pub fn too_many_errors(self, erasures: usize, max_errors: usize) -> Error {
        let capacity = self.parity_len.saturating_sub(erasures) / 2;
        let max_errors = max_errors.min(capacity);
        Error::TooManyErrors { parity_len: self.parity_len, erasures, max_errors }
    }
}
