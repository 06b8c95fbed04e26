//! The one codec behind every [`Code`](crate::Code) and [`ShardCode`](crate::ShardCode).
//!
//! A code gives each position i a point a_i and a multiplier u_i, such that codewords have
//! Σ c_i·u_i·a_i^j = 0 for all j < r. A word is laid out in *slots*. Mostly slot p is the point
//! ω_p, and slots without a position hold zero. A short cyclic code in a large field has its
//! points too far apart for that, so its slots are its positions.
//!
//! T = 2^t is the size of the syndrome: at least r, and at least a block if the field allows.

mod build;
mod decode;
mod encode;
mod erasures;
mod forney;
mod layout;
mod points;
mod workspace;

use alloc::{vec, vec::Vec};

use gf2m::{
    Backend,
    raw::{FieldOps, LaneMap, Line, Unsigned, zeroed},
};
use lch_basis::{Basis, raw::Domain};

use crate::Error;
use encode::Encoder;
pub(crate) use erasures::Erasures;
use layout::Placement;
pub(crate) use layout::{Family, Layout, Shape};
use points::Scattered;
pub use workspace::Workspace;

pub(crate) struct Engine {
    pub shape: Shape,
    basis: Basis,
    placement: Placement,
    scattered: Option<Scattered>,
    /// u, by slot. `None` if it is 1 throughout.
    multipliers: Option<Vec<Line>>,
    /// From a stored symbol to its working form. Bits above m are dropped.
    to_working: LaneMap,
    to_value: LaneMap,
    /// One more than the last slot that has a position.
    slots: usize,
    /// The lines of a laid-out word.
    word_lines: usize,
    /// t.
    log: u32,
    /// The lines of a syndrome.
    len: usize,
    encoder: Encoder,
}

impl Engine {
    pub fn domain(&self) -> &Domain {
        self.basis.domain()
    }

    pub fn ops(&self) -> &FieldOps {
        self.domain().ops()
    }

    pub fn backend(&self) -> Backend {
        self.basis.field().backend()
    }

    pub fn slot(&self, position: usize) -> usize {
        self.placement.slot(self.shape, position)
    }

    pub fn position(&self, slot: usize) -> Option<usize> {
        self.placement.position(self.shape, slot)
    }

    /// One more than the last slot that has a position.
    pub fn slots(&self) -> usize {
        self.slots
    }

    /// Whether u is 1 throughout.
    pub fn is_plain(&self) -> bool {
        self.multipliers.is_none()
    }

    /// The first `len` lines of u.
    pub fn multipliers(&self, len: usize) -> Vec<Line> {
        let mut lines = zeroed(len);
        match &self.multipliers {
            Some(multipliers) => lines.copy_from_slice(&multipliers[..len]),
            None => self.ops().fill(&mut lines, 1),
        }
        lines
    }

    /// The first `count` of some working forms, as stored symbols.
    pub fn symbols<S: Unsigned>(&self, mut lines: Vec<Line>, count: usize) -> Vec<S> {
        let mut symbols = vec![S::truncate(0); count];
        self.to_value.apply_all(&mut lines);
        self.ops().unpack(&lines, 0, &mut symbols);
        symbols
    }

    pub fn too_many_errors(&self, erasures: usize, limit: usize) -> Error {
        let parity_len = self.shape.parity_len;
        let max_errors = (parity_len.saturating_sub(erasures) / 2).min(limit);
        Error::TooManyErrors { parity_len, erasures, max_errors }
    }
}
