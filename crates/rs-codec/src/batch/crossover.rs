//! When lanes beat single words.

use crate::{engine::Engine, lanes::LaneCode};

/// A group costs the same however few of its lanes hold words. Fewer than this go one at a time.
pub(super) const MIN_WORDS: usize = 16;

/// Fewer damaged words than this in a group are corrected one at a time.
pub(super) const MIN_DAMAGED: usize = 4;

/// Whether the words of a code are short enough for lanes.
pub(super) fn suits_lanes(engine: &Engine) -> bool {
    let (n, r) = (engine.shape().word_len(), engine.shape().parity_len);
    (1..=LaneCode::MAX_PARITY).contains(&r) && n <= LaneCode::MAX_LEN && n * r <= 1 << 17
}
