//! Where each position of a word lies while the engine works on it.
//!
//! A word is laid out in a packed vector, whose elements are *slots*. Mostly slot p stands for the
//! point ω_p, so that the FFT applies, and slots without a position hold zero. A short code in a
//! large field has its points too far apart for that, and then its slots are its positions.

use alloc::vec::Vec;

use gf2m::raw::LANES;

use super::shape::Shape;
use crate::{Error, memory};

/// The index of an element in a laid-out word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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

/// A set of slots. It is written as bits and then listed, which sorts it in linear time.
#[derive(Default)]
pub(super) struct SlotSet {
    /// For each block, a bit for each of its slots.
    pub masks: Vec<u64>,
    /// The members come first, ascending. There is always room for one more.
    list: Vec<Slot>,
    len: usize,
}

impl SlotSet {
    /// Empties it, and makes room for `members` of `slot_count` slots. The masks then hold anything.
    #[inline]
    pub fn reserve(&mut self, slot_count: usize, members: usize) -> Result<(), Error> {
        self.clear();
        memory::grow(&mut self.masks, slot_count.div_ceil(LANES), 0)?;
        memory::grow(&mut self.list, members + 1, Slot(0)).map(drop)
    }

    #[inline]
    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// Ascending.
    #[inline]
    pub fn members(&self) -> &[Slot] {
        &self.list[..self.len]
    }

    /// Makes members of the slots, out of `slot_count`, whose bits are set.
    pub fn list_masks(&mut self, slot_count: usize) -> &[Slot] {
        let (list, mut len) = (&mut self.list[..], 0);
        for (block, &mask) in self.masks[..slot_count.div_ceil(LANES)].iter().enumerate() {
            let mut rest = mask;
            // The CPU cannot predict a count of bits. So they go four at a time, and a bit that is
            // not there writes a slot that the next one replaces.
            while rest != 0 {
                for _ in 0..4 {
                    list[len] = Slot::new(block * LANES + rest.trailing_zeros() as usize);
                    len += usize::from(rest != 0);
                    rest &= rest.wrapping_sub(1);
                }
            }
        }
        self.len = len;
        self.members()
    }
}
