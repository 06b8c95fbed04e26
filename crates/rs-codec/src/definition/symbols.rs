//! Between the caller's symbols and packed working forms.

use gf2m::{
    raw::{FieldOps, LANES, LaneMap, Line, Unsigned, get, set},
    with_planes,
};

/// How a code stores an element of its field. Both maps are linear over GF(2).
#[derive(Clone)]
pub(crate) struct SymbolMaps {
    /// From a stored symbol to its working form. Bits above m are dropped.
    pub to_working: LaneMap,
    pub to_symbol: LaneMap,
}

/// Fewer symbols than this go one at a time, which wins the rows of the shortest codes under
/// `short/`.
const FEW_SYMBOLS: usize = LANES / 2;

impl SymbolMaps {
    /// Sets the first elements of `lines` to the working forms of `symbols`. The rest of their last
    /// block gets anything.
    #[inline]
    pub fn load_front<S: Unsigned>(&self, ops: &FieldOps, symbols: &[S], lines: &mut [Line]) {
        if symbols.len() >= FEW_SYMBOLS {
            ops.pack(lines, 0, symbols);
            return self.to_working.apply_all(&mut lines[..ops.lines_for(symbols.len())]);
        }
        with_planes!(ops.planes(), W => {
            let block = &mut lines.as_chunks_mut::<W>().0[..1];
            for (index, &symbol) in symbols.iter().enumerate() {
                set(block, index, self.to_working.apply_in::<W>(symbol.into()));
            }
        });
    }

    /// Fills `lines` with the working forms of `symbols` from element `first` on, and zeros.
    pub fn load<S: Unsigned>(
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
    #[inline]
    pub fn store<S: Unsigned>(
        &self,
        ops: &FieldOps,
        lines: &mut [Line],
        first: usize,
        symbols: &mut [S],
    ) {
        if symbols.len() >= FEW_SYMBOLS {
            self.to_symbol.apply_all(lines);
            return ops.unpack(lines, first, symbols);
        }
        with_planes!(ops.planes(), W => {
            for (index, symbol) in (first..).zip(symbols) {
                *symbol = S::truncate(self.to_symbol.apply_in::<W>(get::<W>(lines.as_chunks().0, index)));
            }
        });
    }
}
