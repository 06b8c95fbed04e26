//! A code's sizes.

use core::ops::Range;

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

/// Where a [`Layout`] puts a word, by the indices of its points.
pub(crate) struct Runs {
    pub first_data: usize,
    pub first_parity: usize,
    /// One past the last point that has a position.
    pub end: usize,
    /// The code is a power-of-two one with this parity dropped. A dropped point is a permanent
    /// erasure, so the multipliers are the values of these points' locator.
    pub dropped: Range<usize>,
}

impl Layout {
    pub fn runs(self, shape: Shape) -> Runs {
        let (first_data, first_parity, dropped) = match self {
            Layout::HighRate { parity_space } => {
                (parity_space.points(), 0, shape.parity_len..parity_space.points())
            }
            Layout::LowRate { data_space } => {
                let end = data_space.points() + shape.parity_len;
                (0, data_space.points(), end..end.next_power_of_two())
            }
            Layout::Packed => (shape.parity_len, 0, 0..0),
        };
        let end = (first_data + shape.data_len).max(first_parity + shape.parity_len);
        Runs { first_data, first_parity, end, dropped }
    }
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

    /// V_t, on which the transforms keep a syndrome.
    pub fn syndrome_space(self) -> Subspace {
        let needed = Subspace::holding(self.parity_len).dimension;
        Subspace { dimension: needed.max(LOG_LANES).min(self.bits) }
    }

    /// The layout of the subspace code of this shape.
    pub fn layout(self) -> Layout {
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
