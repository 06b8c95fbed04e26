//! A row of the table: two sides, and what their times should show.

use std::time::Duration;

use rs_codec::Backend;

use crate::commit;
use crate::side::Side;

/// A row is flagged if it takes more than this many times as long as at the other commit.
pub const TOLERANCE: f64 = 1.05;

/// What a row should show.
#[derive(Clone, Copy, Debug)]
pub enum Target {
    /// Nothing: the row is there to inform.
    None,
    /// We are at least this many times as fast as the reference.
    Faster(f64),
    /// We take at most this many times as long as the reference.
    Within(f64),
    /// We take less than this.
    Under(Duration),
}

impl Target {
    /// `gfni` on a back end with GFNI, and `avx2` on plain AVX2. No speed is claimed for others.
    pub fn by_backend(gfni: Self, avx2: Self) -> Self {
        match Backend::active() {
            Backend::Avx2Gfni | Backend::Avx512Gfni => gfni,
            Backend::Avx2 => avx2,
            _ => Self::None,
        }
    }

    /// At least `gfni` times as fast with GFNI, and `avx2` times on plain AVX2.
    pub fn faster(gfni: f64, avx2: f64) -> Self {
        Self::by_backend(Self::Faster(gfni), Self::Faster(avx2))
    }

    /// At least this many times as fast with GFNI, and no target without.
    pub fn faster_with_gfni(times: f64) -> Self {
        Self::by_backend(Self::Faster(times), Self::None)
    }
}

/// One comparison.
pub struct Row {
    pub name: String,
    /// The heading that it stands under.
    pub section: &'static str,
    pub ours: Side,
    pub reference: Side,
    pub target: Target,
    /// Whether its sides are kept on one core, which they then share.
    pub on_one_core: bool,
}

impl Row {
    pub fn new(name: impl Into<String>, ours: Side, reference: Side, target: Target) -> Self {
        Self { name: name.into(), section: "", ours, reference, target, on_one_core: true }
    }

    /// The same row, for sides that may use several threads.
    pub fn on_all_cores(self) -> Self {
        Self { on_one_core: false, ..self }
    }

    /// A row whose reference is its own side, as built on the release.
    pub fn against_release(name: &str, ours: Side, target: Target) -> Self {
        let name = format!("release/{name}");
        Self::new(&name, ours, commit::release(&name), target)
    }
}
