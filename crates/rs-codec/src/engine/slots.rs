//! Where each position of a word lies while the engine works on it.
//!
//! A word is laid out in a packed vector, whose elements are *slots*. Mostly slot p stands for the
//! point ω_p, so that the FFT applies, and slots without a position hold zero. A short code in a
//! large field has its points too far apart for that, and then its slots are its positions.

use alloc::vec::Vec;

use crate::{Error, definition::Shape, index_set::IndexSet, memory};

/// The index of an element in a laid-out word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Slot(u32);

impl Slot {
    /// No code has more than 2^32 slots.
    #[inline]
    pub fn new(index: usize) -> Slot {
        Slot(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<u32> for Slot {
    #[inline]
    fn from(index: u32) -> Slot {
        Slot(index)
    }
}

pub(super) type SlotSet = IndexSet<Slot>;

/// The map between positions and slots.
pub(super) enum Placement {
    /// Data and parity each fill consecutive slots.
    Runs { first_data: Slot, first_parity: Slot },
    /// The slot of each position, and the position of each slot or [`VACANT`].
    Table { slots: Vec<Slot>, positions: Vec<u32> },
}

const VACANT: u32 = u32::MAX;

impl Placement {
    /// Position i in `slots[i]`, out of `slot_count`.
    pub fn table(slots: Vec<Slot>, slot_count: usize) -> Result<Placement, Error> {
        let mut positions = memory::filled(slot_count, VACANT)?;
        for (position, slot) in slots.iter().enumerate() {
            positions[slot.index()] = position as u32;
        }
        Ok(Placement::Table { slots, positions })
    }

    #[inline]
    pub fn slot(&self, shape: Shape, position: usize) -> Slot {
        match self {
            Placement::Runs { first_data, .. } if position < shape.data_len => {
                Slot::new(first_data.index() + position)
            }
            Placement::Runs { first_parity, .. } => {
                Slot::new(first_parity.index() + position - shape.data_len)
            }
            Placement::Table { slots, .. } => slots[position],
        }
    }

    #[inline]
    pub fn position(&self, shape: Shape, slot: Slot) -> Option<usize> {
        match self {
            Placement::Runs { first_data, first_parity } => {
                let in_data = slot.index().wrapping_sub(first_data.index());
                if in_data < shape.data_len {
                    return Some(in_data);
                }
                let in_parity = slot.index().wrapping_sub(first_parity.index());
                (in_parity < shape.parity_len).then(|| shape.data_len + in_parity)
            }
            Placement::Table { positions, .. } => match positions.get(slot.index()) {
                None | Some(&VACANT) => None,
                Some(&position) => Some(position as usize),
            },
        }
    }
}
