//! A code as points and multipliers, and the weights that follow from them.
//!
//! Shard i has the point a_i and the multiplier u_i, and every column has Σ c_i·u_i·a_i^j = 0 for
//! j < r. Let Γ be the polynomial whose roots are the points of up to r *unknown* shards. For one of
//! those, l, Γ(x) / (x + a_l) has degree below r, so it is a check too, and it vanishes at the other
//! unknown points. That gives, over the *known* shards i,
//!
//! c_l = v_l · Σ w_i·c_i / (a_i + a_l), with the *weights* w = u·Γ(a) and v = 1 / (u·Γ′(a)).
//!
//! Every method computes that sum, so no matrix is ever inverted.

use alloc::vec::Vec;

use gf2m::raw::{ByteMaps, Cpu, Packing, Program};
use lch_basis::raw::{Distances, Nonzero, RowField, Subspace, Term};

use super::format::ShardFormat;
use crate::{Error, definition::Shape};

/// A way to compute some shards from others. All give the same bytes if those are sound. `Syndrome`
/// reads every shard that is not lost, and the others read the first k of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShardMethod {
    /// k products for each shard that is computed.
    Matrix,
    /// Transforms of eight points, all in one pass. It needs a vector back end, at most 64 data
    /// shards in `Backblaze`, and the first parity shards as the unknown. Elsewhere it means `Matrix`.
    /// It wins `storage/backblaze/encode/24+24x1000`.
    Extrapolation,
    /// A transform of each coset of a subspace, and a matrix between the cosets.
    Transform,
    /// Transforms of the size of the loss, by way of the syndrome.
    Syndrome,
}

pub(super) struct Tables {
    pub format: ShardFormat,
    pub packing: Packing,
    pub shape: Shape,
    pub cpu: Cpu,
    /// The method to use whatever it costs.
    pub forced: Option<ShardMethod>,
    pub field: &'static RowField,
    maps: ByteMaps,
    distances: Distances,
    /// Each shard's position as its row and u as its scale, in the order of their points.
    pub shards: Vec<Term>,
}

/// The two sides of the sum, with the weights as scales. Each is in the order of its points.
#[derive(Default)]
pub(super) struct Sum {
    pub known: Vec<Term>,
    pub unknown: Vec<Term>,
    /// Γ's roots, and its value at each point, or Γ′ at a root. Only [`Tables::sum`] gives these.
    pub roots: Vec<u32>,
    pub locator: Vec<Nonzero>,
}

impl Tables {
    pub fn new(format: ShardFormat, shape: Shape, cpu: Cpu, forced: Option<ShardMethod>) -> Tables {
        let (field, (shards, distances)) = (format.field(), format.shards(shape));
        let (packing, maps) = (format.packing(), field.maps(cpu));
        Tables { format, packing, shape, cpu, forced, field, maps, distances, shards }
    }

    /// An empty program.
    pub fn program(&self, buffers: usize) -> Program {
        Program::new(&self.maps, self.packing, buffers)
    }

    /// The least subspace that holds every point.
    pub fn space(&self) -> Subspace {
        Subspace::holding(self.shards[self.shards.len() - 1].point as usize + 1)
    }

    /// The sum for the shards at the `unknown` positions.
    pub fn sum(&self, unknown: &[usize]) -> Sum {
        let mut is_unknown = alloc::vec![false; self.shards.len()];
        unknown.iter().for_each(|&position| is_unknown[position] = true);
        let (mut known, mut unknown) =
            (Vec::with_capacity(self.shards.len()), Vec::with_capacity(unknown.len()));
        for run in
            self.shards.chunk_by(|a, b| is_unknown[a.row as usize] == is_unknown[b.row as usize])
        {
            if is_unknown[run[0].row as usize] { &mut unknown } else { &mut known }
                .extend_from_slice(run);
        }
        let roots = Vec::from_iter(unknown.iter().map(|term| term.point));
        let locator = self.distances.products(&roots);
        let weight = |term: &Term| term.scale * locator[term.point as usize];
        known.iter_mut().for_each(|term| term.scale = weight(term));
        unknown.iter_mut().for_each(|term| term.scale = Nonzero::ONE / weight(term));
        Sum { known, unknown, roots, locator }
    }

    /// `missing` in ascending order without repeats, if the parity can cover it.
    pub fn lost(&self, missing: &[usize]) -> Result<Vec<usize>, Error> {
        Error::check_indices(missing, self.shape.word_len())?;
        let lost = union(missing, &[]);
        if lost.len() > self.shape.parity_len {
            return Err(self.shape.too_many_errors(lost.len(), 0));
        }
        Ok(lost)
    }

    /// The ascending `lost` positions, and then the last of the others, to make r in all.
    pub fn all_but_k(&self, lost: &[usize]) -> Vec<usize> {
        let mut rest = lost.iter().rev().peekable();
        let others = (0..self.shape.word_len()).rev().filter(|at| rest.next_if_eq(&at).is_none());
        let mut positions = Vec::with_capacity(self.shape.parity_len);
        positions.extend_from_slice(lost);
        positions.extend(others.take(self.shape.parity_len - lost.len()));
        positions[lost.len()..].reverse();
        positions
    }
}

/// The members of two lists of positions, in ascending order without repeats.
pub(super) fn union(a: &[usize], b: &[usize]) -> Vec<usize> {
    let mut words = alloc::vec![0_u64; a.iter().chain(b).max().map_or(0, |last| last / 64 + 1)];
    for &position in a.iter().chain(b) {
        words[position / 64] |= 1 << (position % 64);
    }
    let mut members = Vec::with_capacity(a.len() + b.len());
    for (first, mut word) in (0..).step_by(64).zip(words) {
        while word != 0 {
            members.push(first + word.trailing_zeros() as usize);
            word &= word - 1;
        }
    }
    members
}
