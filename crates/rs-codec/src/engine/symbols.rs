//! Laying a word out in its slots.

use gf2m::{
    raw::{LANES, Line, Unsigned, set},
    with_planes,
};
use lch_basis::raw::Values;

use super::{check_matrix::CheckMatrix, slots::Placement};
use crate::definition::SymbolMaps;

impl SymbolMaps {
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
                if (runs[1].0, runs[1].1.len()) < (runs[0].0, runs[0].1.len()) {
                    runs.swap(0, 1);
                }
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
