//! Between the caller's symbols and packed working forms.

use alloc::vec::Vec;

use gf2m::{
    raw::{FieldOps, LANES, LaneMap, Line, LinearMap, Unsigned, Working, set},
    with_planes,
};
use lch_basis::raw::Values;

use super::{check_matrix::CheckMatrix, slots::Placement};

/// How a code stores an element of its field. Both maps are linear over GF(2).
pub(crate) struct SymbolMaps {
    /// From a stored symbol to its working form. Bits above m are dropped.
    pub to_working: LaneMap,
    pub to_symbol: LaneMap,
}

impl SymbolMaps {
    /// Bit i of a symbol stands for `basis[i]`.
    pub(super) fn new(ops: &FieldOps, basis: Vec<Working>) -> SymbolMaps {
        let prepare = |map| LaneMap::new(&map, ops.cpu(), ops.planes());
        SymbolMaps {
            to_working: prepare(LinearMap::new(basis.iter().copied())),
            to_symbol: prepare(LinearMap::inverse(basis)),
        }
    }

    /// Fills `lines` with the working forms of `symbols` from element `first` on, and zeros.
    pub(super) fn load<S: Unsigned>(
        &self,
        ops: &FieldOps,
        symbols: &[S],
        first: usize,
        lines: &mut [Line],
    ) {
        lines[..ops.lines_for(first)].fill(Line::ZERO);
        lines[(first + symbols.len()) / LANES * ops.planes()..].fill(Line::ZERO);
        ops.pack(lines, first, symbols);
        self.to_working.apply_all(lines);
    }

    /// Sets `symbols` to the elements of `lines` from `first` on, which uses `lines` up.
    pub fn store<S: Unsigned>(
        &self,
        ops: &FieldOps,
        lines: &mut [Line],
        first: usize,
        symbols: &mut [S],
    ) {
        self.to_symbol.apply_all(lines);
        ops.unpack(lines, first, symbols);
    }

    /// Puts the last symbols of the data, and any parity, in their slots. All others get zero.
    pub(super) fn lay_out<S: Unsigned>(
        &self,
        checks: &CheckMatrix,
        data: &[S],
        parity: &[S],
        slots: &mut Values,
    ) {
        let (ops, padding) = (checks.ops(), checks.shape.data_len - data.len());
        match &checks.placement {
            Placement::Runs { first_data, first_parity } => {
                let mut runs =
                    [(first_data.index() + padding, data), (first_parity.index(), parity)];
                runs.sort_unstable_by_key(|&(first, run)| (first, run.len()));
                // Clear each block that no run fills.
                let mut filled_lines = 0;
                for (first, run) in runs {
                    slots[filled_lines..ops.lines_for(first)].fill(Line::ZERO);
                    filled_lines = (first + run.len()) / LANES * ops.planes();
                }
                slots[filled_lines..].fill(Line::ZERO);
                for (first, run) in runs {
                    ops.pack(slots, first, run);
                }
            }
            Placement::Table { positions, .. } if ops.planes() == 1 => {
                // Bytes are quicker to gather than to scatter. A position fits in one, and so does
                // `VACANT`: as 255, which is past the end of any word that leaves a slot vacant.
                let mut word = [0; 256];
                for (first, run) in [(padding, data), (checks.shape.data_len, parity)] {
                    for (byte, &symbol) in word[first..].iter_mut().zip(run) {
                        *byte = symbol.into() as u8;
                    }
                }
                slots.fill(Line::ZERO);
                for (line, positions) in slots.iter_mut().zip(positions.chunks(LANES)) {
                    for (byte, &position) in line.0.iter_mut().zip(positions) {
                        *byte = word[usize::from(position as u8)];
                    }
                }
            }
            Placement::Table { slots: table, .. } => {
                slots.fill(Line::ZERO);
                with_planes!(ops.planes(), W => {
                    let blocks = slots.as_chunks_mut::<W>().0;
                    for (first, run) in [(padding, data), (checks.shape.data_len, parity)] {
                        for (slot, &symbol) in table[first..].iter().zip(run) {
                            set(blocks, slot.index(), symbol.into());
                        }
                    }
                });
            }
        }
        self.to_working.apply_all(slots);
    }
}
