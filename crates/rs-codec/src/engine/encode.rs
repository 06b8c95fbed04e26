//! Systematic encoding, by whichever of four methods suits the code.

use gf2m::raw::{LANES, Line, Unsigned, take};
use lch_basis::raw::{Coefficients, Subspace, Values};

use super::{
    check_matrix::CheckMatrix, decode::find_errata, erasures::Erasures, key_equation::Policy,
    syndrome, workspace::Buffers,
};
use crate::{
    Error,
    corrections::Erratum,
    definition::{Family, Layout, SymbolMaps},
    memory,
    short::{Entry, Matrix},
};

pub(super) enum Encoder {
    /// There is no parity.
    Nothing,
    /// The paper's, for parity on V_t: it is the values there of the sum of the polynomials
    /// through the data's cosets.
    SumCosets,
    /// The parity is further values of the polynomial through the data, on this subspace.
    Extrapolate(Subspace),
    /// The parity is decoded as these erasures.
    Decode(Erasures),
    /// The same for at most a block of parity, tabulated: from the top r coefficients of a syndrome
    /// to the parity that cancels them. It wins `encode/1000-984`.
    Table(Matrix),
}

impl Encoder {
    pub fn new(
        family: &Family,
        checks: &CheckMatrix,
        symbols: &SymbolMaps,
    ) -> Result<Encoder, Error> {
        let shape = checks.shape;
        match family.layout(shape) {
            _ if shape.parity_len == 0 => return Ok(Encoder::Nothing),
            Some(Layout::HighRate { parity_space }) if parity_space.points() >= LANES => {
                return Ok(Encoder::SumCosets);
            }
            Some(Layout::LowRate { data_space }) => {
                return Ok(Encoder::Extrapolate(data_space));
            }
            _ => {}
        }
        let (mut parity, mut buffers) = (Erasures::default(), Buffers::default());
        parity.set_positions(checks, shape.data_len..shape.word_len(), buffers.scratch())?;
        if shape.parity_len > LANES {
            return Ok(Encoder::Decode(parity));
        }

        let ops = checks.ops();
        let mut table =
            Matrix::zeros(ops, Entry { output: shape.parity_len, input: shape.parity_len })?;
        let mut unit = memory::filled(checks.syndrome_lines(), Line::ZERO)?;
        for (block, term) in table.images_mut().zip(first_checked_term(checks)..) {
            unit.fill(Line::ZERO);
            ops.set(&mut unit, term, 1);
            let (unit, policy) = (Coefficients::of(&unit), Policy::default());
            for erratum in find_errata(checks, symbols, unit, &parity, policy, &mut buffers.later)?
            {
                ops.set(block, erratum.position as usize - shape.data_len, erratum.value);
            }
            symbols.to_working.apply_all(block);
        }
        Ok(Encoder::Table(table))
    }

    /// Overwrites `parity`, unless memory fails.
    pub fn encode<S: Unsigned>(
        &self,
        checks: &CheckMatrix,
        symbols: &SymbolMaps,
        data: &[S],
        parity: &mut [S],
        buffers: &mut Buffers,
    ) -> Result<(), Error> {
        let (domain, ops) = (checks.domain(), checks.ops());
        let padding = checks.shape.data_len - data.len();
        let (syndrome, mut scratch) = buffers.for_syndrome(checks)?;
        match self {
            Encoder::Nothing => {}
            Encoder::SumCosets => {
                let cosets = Values::take(&mut scratch, checks.word_lines - syndrome.len());
                symbols.load(ops, data, padding, cosets);
                let sum = syndrome::sum_polynomials(checks, interpolate_data(checks, cosets));
                symbols.store(ops, domain.evaluate(sum), 0, parity);
            }
            &Encoder::Extrapolate(data_space) => {
                let known = Values::of_mut(&mut syndrome[..data_space.lines(ops)]);
                symbols.load(ops, data, padding, known);
                let polynomial = domain.ifft(known, data_space.shifted(0));
                let lines = ops.lines_for(checks.slot_count).next_multiple_of(polynomial.len());
                let word = Values::take(&mut scratch, lines);
                domain.evaluate_span(polynomial, word, 0);
                symbols.store(ops, word, data_space.points(), parity);
            }
            Encoder::Decode(erasures) => {
                syndrome::compute(checks, symbols, data, &[], syndrome, scratch);
                let syndrome = Coefficients::of(&buffers.syndrome[..checks.syndrome_lines()]);
                let (policy, later) = (Policy::default(), &mut buffers.later);
                for &Erratum { position, value } in
                    &*find_errata(checks, symbols, syndrome, erasures, policy, later)?
                {
                    parity[position as usize - checks.shape.data_len] = S::truncate(value);
                }
            }
            Encoder::Table(table) => {
                syndrome::compute(checks, symbols, data, &[], syndrome, scratch);
                let sum = take(&mut scratch, ops.planes());
                let first = first_checked_term(checks);
                // T is at most a block here.
                syndrome[..ops.planes()].iter_mut().for_each(|line| line.0.copy_within(first.., 0));
                table.multiply(ops, 0..parity.len(), syndrome, sum);
                symbols.store(ops, sum, 0, parity);
            }
        }
        Ok(())
    }
}

/// The lowest of the r coefficients of a syndrome that vanish for a codeword.
fn first_checked_term(checks: &CheckMatrix) -> usize {
    checks.syndrome_space.points() - checks.shape.parity_len
}

/// Interpolates each coset of V_t from the second on.
fn interpolate_data<'a>(checks: &CheckMatrix, cosets: &'a mut Values) -> &'a mut Coefficients {
    // One transform takes a run of cosets whose indices differ in their low bits only, so these go
    // in runs of 1, 2, 4, ….
    let (mut rest, mut run) = (&mut cosets[..], checks.syndrome_space);
    while !rest.is_empty() {
        let lines = rest.len().min(run.lines(checks.ops()));
        let first = checks.syndrome_space.shifted(1 << run.dimension);
        checks.domain().ifft(Values::take(&mut rest, lines), first);
        run.dimension += 1;
    }
    Coefficients::of_mut(cosets)
}
