//! Rebuilding lost shards: the word decoder's erasure formulas, on rows.
//!
//! With s the syndrome of what is present and Γ the locator of what is lost, z = Γ·s modulo s_t.
//! A lost row is z(a) / (s_t(a)·Γ′(a)·u) outside V_t, and (z′(a) / Γ′(a) + s(a)) / u within it.
//! f losses need only f checks, so T follows f and not r, unless the rest are to be verified.

use alloc::{vec, vec::Vec};

use gf2m::raw::{Line, zeroed};

use super::{
    leaves::MOST_UNITS,
    rows::{Scratch, Sinks, Sources, Strip},
};
use crate::{
    Error, Workspace,
    engine::{Engine, Erasures},
    thread_cache::ThreadCached,
};

/// All that depends only on the pattern of losses. Factors are stored symbols, by slot.
pub(super) struct Plan {
    /// t.
    pub log: u32,
    /// The length of the slot tables.
    pub slots: usize,
    /// The lost slots, ascending.
    pub lost: Vec<u32>,
    /// Those of them to rebuild.
    pub wanted: Vec<u32>,
    /// The number of coefficients that z has if nothing else is wrong.
    terms: usize,
    /// Γ on V_t.
    locator: Option<Vec<u16>>,
    /// u outside V_t, and Γ·u within.
    inputs: Vec<u16>,
    /// Whether u is 1 throughout.
    plain: bool,
    /// 1 / u on V_t.
    unscale: Vec<u16>,
    /// The factor of z or z′ at each lost slot.
    outputs: Vec<u16>,
}

impl Plan {
    /// Trusts what is not missing.
    pub fn recover(engine: &Engine, missing: &[usize], wanted: &[usize]) -> Result<Plan, Error> {
        Error::check_indices(wanted, engine.shape().word_len())?;
        let mut plan = Plan::new(engine, missing, false)?;
        let mut is_wanted = vec![false; plan.slots];
        wanted.iter().for_each(|&position| is_wanted[engine.checks.slot(position).index()] = true);
        plan.wanted.retain(|&slot| is_wanted[slot as usize]);
        Ok(plan)
    }

    /// Rebuilds all that is `lost`, and with `verify` uses the remaining parity to check the rest.
    pub fn new(engine: &Engine, lost: &[usize], verify: bool) -> Result<Plan, Error> {
        Workspace::with(|workspace| {
            let Workspace { erasures, buffers } = workspace;
            let erasures = erasures.set(&engine.checks, lost, buffers.scratch())?;
            let slopes = erasures.locator_slopes(&engine.checks, buffers.scratch())?;
            Ok(Plan::from_erasures(engine, erasures, slopes, verify))
        })
    }

    fn from_erasures(engine: &Engine, erasures: &Erasures, slopes: &[Line], verify: bool) -> Plan {
        let (domain, ops) = (engine.checks.domain(), engine.checks.ops());
        let lost = Vec::from_iter(erasures.slots().iter().map(|slot| slot.index() as u32));
        let symbols = |mut lines: Vec<Line>, count| {
            let mut symbols = vec![0; count];
            engine.symbols.store(ops, &mut lines, 0, &mut symbols);
            symbols
        };
        let checks = if verify { engine.shape().parity_len } else { lost.len() };
        let size = checks.next_power_of_two().max(4);
        let (log, slots) = (size.ilog2(), engine.checks.slot_count.next_multiple_of(size));
        let inside = ops.lines_for(size);
        let mut inputs = zeroed(ops.lines_for(slots));
        match &engine.checks.multipliers {
            Some(all) => inputs.copy_from_slice(&all[..ops.lines_for(slots)]),
            None => ops.fill(&mut inputs, 1),
        }
        let (mut locator, mut unscale, mut outputs) = (None, vec![0; size], vec![0; slots]);
        if let Some(values) = erasures.locator(&engine.checks) {
            let values = &values[..inside];
            let mut weights = values.to_vec();
            locator = Some(symbols(weights.clone(), size));
            for slot in size..ops.elements_in(values) {
                ops.set(&mut weights, slot, 1);
            }
            let len = ops.lines_for(lost.len());
            let mut factors = zeroed(2 * len);
            for (i, &slot) in lost.iter().enumerate() {
                ops.set(&mut factors, i, domain.twiddle(log, slot).max(1));
                ops.set(&mut factors[len..], i, ops.get(&inputs, slot as usize));
            }
            let (divisors, multipliers) = factors.split_at_mut(len);
            ops.multiply(divisors, multipliers);
            ops.multiply(divisors, slopes);
            for (table, factors) in [(&mut outputs, divisors), (&mut unscale, multipliers)] {
                ops.invert(factors, lost.len(), &mut zeroed(len));
                for (&slot, factor) in lost.iter().zip(symbols(factors.to_vec(), lost.len())) {
                    if let Some(entry) = table.get_mut(slot as usize) {
                        *entry = factor;
                    }
                }
            }
            ops.multiply(&mut inputs[..inside], &weights);
        }
        let (inputs, plain) = (symbols(inputs, slots), engine.checks.multipliers.is_none());
        let terms = size - checks + lost.len();
        Plan {
            log,
            slots,
            wanted: lost.clone(),
            lost,
            terms,
            locator,
            inputs,
            plain,
            unscale,
            outputs,
        }
    }

    /// Computes z for a strip, in `scratch`, and starts on the sinks within V_t.
    pub fn start<'s>(
        &self,
        strip: &Strip<'_>,
        sources: &[&[u8]],
        (sinks, start): (&mut [&mut [u8]], usize),
        scratch: &'s mut Scratch,
    ) -> Started<'s> {
        let size = 1 << self.log;
        let (rows, spare) = scratch.lend(strip.lines(size));
        let scaled =
            |wanted: bool| Sources { shards: sources, scales: wanted.then_some(&self.inputs[..]) };
        let (outside, inside) =
            (scaled(!self.plain), scaled(!self.plain || self.locator.is_some()));
        let begun = strip.sum_cosets(outside, (size, self.log), true, (rows, spare));
        if begun {
            let scales = (!self.plain).then_some(&self.unscale[..]);
            let mut sinks = Sinks { shards: sinks, scales, start, add: false };
            strip.reweigh(
                rows,
                ((0, self.log), true),
                (self.locator.as_deref(), inside),
                &mut sinks,
            );
        } else {
            strip.interpolate(inside, (0, self.log), rows);
        }
        Started { rows, spare, begun }
    }

    /// A bit for each column that the losses do not explain.
    pub fn failures(&self, strip: &Strip<'_>, started: &Started<'_>) -> [u64; MOST_UNITS] {
        strip.nonzero_columns(&started.rows[strip.lines(self.terms)..])
    }

    /// Completes the sinks.
    pub fn finish(
        &self,
        strip: &Strip<'_>,
        started: Started<'_>,
        (sinks, start): (&mut [&mut [u8]], usize),
    ) {
        let (size, log) = (1 << self.log, self.terms.next_power_of_two().max(4).ilog2());
        let (rows, spare) = (&mut started.rows[..strip.lines(1 << log)], started.spare);
        let inside = self.wanted.first().is_some_and(|&slot| (slot as usize) < size);
        let mut sinks = Sinks { shards: sinks, scales: Some(&self.outputs), start, add: false };
        strip.evaluate_cosets((rows, spare), (size..self.slots, log), inside, &mut sinks);
        if inside {
            // z is zero at these points, so z + z′ will do for z′.
            strip.add_derivative(rows);
            sinks.add = started.begun;
            strip.evaluate_cosets((rows, spare), (0..size, log), false, &mut sinks);
        }
    }
}

/// z, between [`Plan::start`] and [`Plan::finish`].
pub(super) struct Started<'a> {
    rows: &'a mut [Line],
    spare: &'a mut Vec<Line>,
    /// Whether the sinks within V_t hold s(a) / u.
    begun: bool,
}
