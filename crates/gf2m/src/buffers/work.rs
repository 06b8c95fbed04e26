//! What a kernel is given.

use super::{
    factors::{ByteMaps, Factor},
    step::Step,
    strip::{Row, Rows, Strip},
};

/// Steps that have one kernel, and all that they work on.
pub(super) struct Work<'a> {
    pub steps: &'a [Step],
    pub rows: &'a [Row],
    pub factors: &'a [Factor],
    pub maps: &'a ByteMaps,
    pub strip: &'a Strip<'a>,
    /// Whether every tile adds to its outputs.
    pub adds: bool,
    /// Whether the buffers are likely to come from main memory.
    pub cold: bool,
}

/// A step's inputs and outputs, and the factors from its first on.
type Operands<'a> = (Rows<'a, false>, Rows<'a, true>, &'a [Factor]);

impl<'a> Work<'a> {
    #[inline(always)]
    pub fn open(&self, step: &Step, inputs: usize, outputs: usize) -> Operands<'a> {
        let (from, to) = self.rows[step.rows as usize..][..inputs + outputs].split_at(inputs);
        let factors = &self.factors[step.factors as usize..];
        (self.strip.open(from, step.span), self.strip.open(to, step.span), factors)
    }
}
