//! Systematic encoding.

use alloc::vec::Vec;

use gf2m::raw::{LANES, Line, Unsigned, take, zeroed};

use super::{Engine, Erasures, Family, Layout, Workspace};

pub(super) enum Encoder {
    /// The paper's: the parity is the values on V_t of the sum of the data cosets' polynomials.
    Sum,
    /// The parity is the values of the polynomial through the first `block` points.
    Extend { block: usize },
    /// The parity is decoded as erasures.
    Erase(Erasures),
    /// The same for at most one block of parity, tabulated: a block for each clean coefficient of
    /// the syndrome.
    Matrix(Vec<Line>),
}

impl Engine {
    pub(super) fn plan_encoder(&self) -> Encoder {
        let (ops, shape) = (self.ops(), self.shape);
        match (shape.family, shape.layout()) {
            (Family::Subspace { .. }, Layout::HighRate { block }) if block >= LANES => {
                return Encoder::Sum;
            }
            (Family::Subspace { .. }, Layout::LowRate { block }) => {
                return Encoder::Extend { block };
            }
            _ => {}
        }
        let mut workspace = Workspace::default();
        let parity = Vec::from_iter(shape.data_len..shape.word_len());
        self.set_erasures(&parity, &mut workspace).expect("r erasures are within capacity");
        if shape.parity_len > LANES {
            return Encoder::Erase(workspace.erasures);
        }
        workspace.reserve_word(self);
        let mut rows = zeroed(shape.parity_len * ops.planes());
        for (row, term) in rows.chunks_mut(ops.planes()).zip((1 << self.log) - shape.parity_len..) {
            workspace.syndrome.fill(Line::ZERO);
            ops.set(&mut workspace.syndrome, term, 1);
            let parity = &mut [0_u32; LANES][..shape.parity_len];
            self.fill_erased_parity(None, parity, &mut workspace);
            ops.pack(row, 0, parity);
        }
        self.to_working.apply_all(&mut rows);
        Encoder::Matrix(rows)
    }

    fn fill_erased_parity<S: Unsigned>(
        &self,
        erasures: Option<&Erasures>,
        parity: &mut [S],
        workspace: &mut Workspace,
    ) {
        let solved = self.solve(erasures, 0, workspace);
        assert!(solved, "r erasures leave nothing to contradict");
        for (&slot, &value) in workspace.errata.iter().zip(&workspace.values) {
            let position = self.position(slot as usize).expect("erasures lie on positions");
            parity[position - self.shape.data_len] = S::truncate(value);
        }
    }

    pub fn encode<S: Unsigned>(&self, data: &[S], parity: &mut [S], workspace: &mut Workspace) {
        let (domain, ops) = (self.domain(), self.ops());
        workspace.reserve_word(self);
        let (lines, first) = match &self.encoder {
            Encoder::Sum => {
                let cosets = &mut workspace.word[..self.word_lines - self.len];
                self.load_run(data, cosets);
                // A transform's cosets must be aligned, so these go in runs of 1, 2, 4, ….
                let (mut rest, mut log) = (&mut *cosets, self.log);
                while !rest.is_empty() {
                    let len = rest.len().min(ops.lines_for(1 << log));
                    domain.old_ifft(take(&mut rest, len), self.log, 1 << log);
                    log += 1;
                }
                let sum = self.fold(cosets);
                domain.old_evaluate(sum);
                (sum, 0)
            }
            &Encoder::Extend { block } => {
                let coefficients = &mut workspace.syndrome[..ops.lines_for(block)];
                self.load_run(data, coefficients);
                domain.old_ifft(coefficients, block.ilog2(), 0);
                let end = ops.lines_for(self.slots).next_multiple_of(coefficients.len());
                domain.old_evaluate_span(coefficients, &mut workspace.word[..end], 0);
                (&mut workspace.word[..end], block)
            }
            Encoder::Erase(erasures) => {
                self.syndrome(data, workspace);
                return self.fill_erased_parity(Some(erasures), parity, workspace);
            }
            Encoder::Matrix(rows) => {
                self.syndrome(data, workspace);
                let sum = &mut workspace.word[..ops.planes()];
                ops.combine(sum, rows, &workspace.syndrome, (1 << self.log) - parity.len());
                (sum, 0)
            }
        };
        self.to_value.apply_all(lines);
        ops.unpack(lines, first, parity);
    }

    /// Fills `lines` with the working forms of `symbols`, and then zeros.
    fn load_run<S: Unsigned>(&self, symbols: &[S], lines: &mut [Line]) {
        lines[symbols.len() / LANES * self.ops().planes()..].fill(Line::ZERO);
        self.ops().pack(lines, 0, symbols);
        self.to_working.apply_all(lines);
    }
}
