//! Scratch memory for one word.

use alloc::vec::Vec;
use core::fmt;

use gf2m::raw::{LANES, Line};

use super::{Engine, Erasures};
use crate::{
    Corrections,
    spare::{at_least, spare},
};

/// Scratch memory for the `_with` methods of [`Code`](crate::Code).
///
/// Any workspace serves any code, and grows when it must. One from
/// [`Code::workspace`](crate::Code::workspace) never needs to, for that code.
#[derive(Default)]
pub struct Workspace {
    pub(super) word: Vec<Line>,
    pub(super) syndrome: Vec<Line>,
    pub(super) scratch: Vec<Line>,
    pub(crate) erasures: Erasures,
    /// The slots of errors and erasures together, as bits and as an ascending list.
    pub(super) masks: Vec<u64>,
    pub(super) errata: Vec<u32>,
    /// The correction at each of the errata, as a stored symbol.
    pub(super) values: Vec<u32>,
    /// Each position, above its correction.
    pub(super) sorted: Vec<u64>,
    pub(super) corrections: Corrections,
}

spare!(Workspace, |this| size_of::<Line>() * (this.word.len() + 2 * this.scratch.len()));

fn make_room<T>(list: &mut Vec<T>, len: usize) {
    list.reserve(len.saturating_sub(list.len()));
}

impl Workspace {
    pub(crate) fn for_engine(engine: &Engine) -> Workspace {
        let (mut workspace, most) = (Workspace::default(), engine.shape.parity_len);
        workspace.reserve_decode(engine);
        at_least(&mut workspace.erasures.masks, engine.slots.div_ceil(LANES), 0);
        at_least(&mut workspace.erasures.locator, engine.len, Line::ZERO);
        make_room(&mut workspace.erasures.slots, most);
        make_room(&mut workspace.errata, most);
        make_room(&mut workspace.values, most);
        make_room(&mut workspace.sorted, most);
        make_room(&mut workspace.corrections.positions, most);
        make_room(&mut workspace.corrections.values, most);
        workspace
    }

    /// Makes room for a syndrome, which is all that a clean word needs.
    pub(super) fn reserve_word(&mut self, engine: &Engine) {
        at_least(&mut self.word, engine.word_lines, Line::ZERO);
        at_least(&mut self.syndrome, engine.len, Line::ZERO);
        at_least(&mut self.scratch, engine.points_scratch(), Line::ZERO);
    }

    /// Makes room for a correction. A syndrome that was computed stays.
    pub(super) fn reserve_decode(&mut self, engine: &Engine) {
        self.reserve_word(engine);
        at_least(&mut self.scratch, engine.decode_scratch(), Line::ZERO);
        at_least(&mut self.masks, engine.slots.div_ceil(LANES), 0);
    }
}

impl fmt::Debug for Workspace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Workspace").finish_non_exhaustive()
    }
}
