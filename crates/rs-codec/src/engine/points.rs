//! Between slots and polynomials: the syndrome of a word, and values at slots.

use alloc::vec::Vec;

use gf2m::{
    raw::{LANES, Line, Unsigned, get, set},
    with_planes,
};
use poly_div::raw::PointSet;

use super::{Engine, Placement, Workspace};

/// Short polynomials are evaluated this many lines (8 KiB) at a time.
const PIECE_LINES: usize = 128;

/// The points of a code whose slots are its positions.
pub(super) struct Scattered {
    pub set: PointSet,
    /// The index of each one.
    pub indices: Vec<u32>,
}

impl Engine {
    /// The index of a slot's point.
    #[inline]
    pub(super) fn point_index(&self, slot: u32) -> u32 {
        self.scattered.as_ref().map_or(slot, |scattered| scattered.indices[slot as usize])
    }

    /// The scratch lines of the methods here.
    pub(super) fn points_scratch(&self) -> usize {
        self.scattered.as_ref().map_or(0, |scattered| scattered.set.scratch(self.domain()))
    }

    /// Lays out the first positions of a word in working form, with zeros in all other slots.
    pub(super) fn lay_out<S: Unsigned>(&self, symbols: &[S], lines: &mut [Line]) {
        let ops = self.ops();
        match self.placement {
            Placement::Runs { data, parity } => {
                let (front, back) = symbols.split_at(self.shape.data_len);
                let mut runs = [(data, front), (parity, back)];
                runs.sort_unstable_by_key(|run| run.0);
                // Clear each block that no run fills.
                let mut filled = 0;
                for (first, run) in runs {
                    lines[filled..ops.lines_for(first)].fill(Line::ZERO);
                    filled = (first + run.len()) / LANES * ops.planes();
                }
                lines[filled..].fill(Line::ZERO);
                for (first, run) in runs {
                    ops.pack(lines, first, run);
                }
            }
            Placement::Table { ref slots, .. } => {
                lines.fill(Line::ZERO);
                with_planes!(ops.planes(), W => {
                    let blocks = lines.as_chunks_mut::<W>().0;
                    for (&slot, &symbol) in slots.iter().zip(symbols) {
                        set(blocks, slot as usize, symbol.into());
                    }
                });
            }
        }
        self.to_working.apply_all(lines);
    }

    /// Adds each later run of T slots to the first.
    pub(super) fn fold<'a>(&self, lines: &'a mut [Line]) -> &'a mut [Line] {
        let mut runs = lines.len() / self.len;
        while runs > 1 {
            let (low, high) = lines[..runs * self.len].split_at_mut(runs.div_ceil(2) * self.len);
            self.ops().add(low, high);
            runs = runs.div_ceil(2);
        }
        &mut lines[..self.len]
    }

    /// Step 1: computes the syndrome of the first positions of a word, and says whether it is
    /// that of a codeword.
    ///
    /// The syndrome s is the sum of each coset's interpolating polynomial. Over σ_t, which is s_t
    /// scaled to have the derivative 1, it agrees with Σ w_i·u_i / (x − a_i) to T terms. Only its
    /// top r coefficients vanish for a codeword.
    pub fn syndrome<S: Unsigned>(&self, symbols: &[S], workspace: &mut Workspace) -> bool {
        let (domain, ops) = (self.domain(), self.ops());
        workspace.reserve_word(self);
        let (word, syndrome) =
            (&mut workspace.word[..self.word_lines], &mut workspace.syndrome[..self.len]);
        self.lay_out(symbols, word);
        if let Some(multipliers) = &self.multipliers {
            ops.multiply(word, multipliers);
        }
        match &self.scattered {
            Some(scattered) => scattered.set.sum(domain, word, syndrome, &mut workspace.scratch),
            None => {
                domain.old_ifft(word, self.log, 0);
                syndrome.copy_from_slice(self.fold(word));
            }
        }
        ops.trimmed_len(syndrome) <= (1 << self.log) - self.shape.parity_len
    }

    /// The shortest power-of-two front of `coefficients` that holds the polynomial.
    pub(super) fn trim<'a>(&self, coefficients: &'a [Line]) -> &'a [Line] {
        &coefficients[..self.domain().transform_lines(self.ops().trimmed_len(coefficients))]
    }

    /// Evaluates a trimmed polynomial on a piece of about `size` lines that holds `slot`, in
    /// `word`. Returns the piece's first slot and its values.
    fn piece<'a>(
        &self,
        coefficients: &[Line],
        (slot, size): (usize, usize),
        word: &'a mut [Line],
        scratch: &mut [Line],
    ) -> (usize, &'a [Line]) {
        let (domain, ops) = (self.domain(), self.ops());
        if let Some(scattered) = &self.scattered {
            scattered.set.evaluate(domain, coefficients, word, scratch);
            return (0, word);
        }
        let size = size.max(coefficients.len());
        let first = slot & !(size / ops.planes() * LANES - 1);
        let values = &mut word[..size.min(self.word_lines - ops.lines_for(first))];
        domain.old_evaluate_span(coefficients, values, first as u32);
        (first, values)
    }

    /// Step 3: sets the bit in `masks` of each slot that is a root.
    pub(super) fn find_roots(
        &self,
        coefficients: &[Line],
        masks: &mut [u64],
        (word, scratch): (&mut [Line], &mut [Line]),
    ) {
        let (coefficients, mut slot) = (self.trim(coefficients), 0);
        while slot < self.slots {
            let (_, values) = self.piece(coefficients, (slot, PIECE_LINES), word, scratch);
            self.ops().find_zeros(values, &mut masks[slot / LANES..]);
            slot += self.ops().elements_in(values);
        }
        if !self.slots.is_multiple_of(LANES) {
            masks[self.slots / LANES] &= (1 << (self.slots % LANES)) - 1;
        }
    }

    /// Sets the elements of `values` from `first` on to a polynomial's at the ascending `slots`
    /// from `first` on. Only the pieces that hold one are evaluated.
    pub(super) fn evaluate_at(
        &self,
        coefficients: &[Line],
        (slots, mut first): (&[u32], usize),
        values: &mut [Line],
        (word, scratch): (&mut [Line], &mut [Line]),
    ) {
        let (coefficients, planes) = (self.trim(coefficients), self.ops().planes());
        let crowded = slots.len() * 2 * LANES >= self.slots;
        let size = if crowded { PIECE_LINES } else { 2 * planes };
        while let Some(&slot) = slots.get(first) {
            let (start, piece) = self.piece(coefficients, (slot as usize, size), word, scratch);
            let end = start + self.ops().elements_in(piece);
            with_planes!(planes, W => {
                let (piece, values) = (piece.as_chunks::<W>().0, values.as_chunks_mut::<W>().0);
                for &slot in slots[first..].iter().take_while(|&&slot| (slot as usize) < end) {
                    set(values, first, get(piece, slot as usize - start));
                    first += 1;
                }
            });
        }
    }
}
