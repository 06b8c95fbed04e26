//! Rescaling the basis polynomials, which a Cantor basis never needs.

use alloc::vec::Vec;

use gf2m::raw::{FieldOps, LANES, Line, Working, zeroed};

/// A factor for each bit. The *weight* of an index is the product of the factors of its set bits.
#[derive(Debug)]
pub(crate) struct Weights {
    /// Those of any later bits are 1.
    factors: Vec<Working>,
    /// The weights of the first few blocks, or nothing if every factor is 1.
    table: Vec<Line>,
}

impl Weights {
    /// The weights with these factors, and their inverses.
    pub fn and_inverse(ops: &FieldOps, factors: &[Working]) -> [Weights; 2] {
        let inverses = factors.iter().map(|&factor| ops.inv(factor)).collect();
        [Weights::new(ops, factors.to_vec()), Weights::new(ops, inverses)]
    }

    fn new(ops: &FieldOps, factors: Vec<Working>) -> Weights {
        let mut weights = Weights { factors, table: Vec::new() };
        if weights.factors.iter().any(|&factor| factor != 1) {
            let mut block = zeroed(ops.planes());
            (0..LANES).for_each(|index| ops.set(&mut block, index, weights.of(ops, index)));
            let mut table = block.repeat(8);
            weights.table = block;
            weights.scale_runs(ops, &mut table, 1);
            weights.table = table;
        }
        weights
    }

    /// The factor of a bit.
    #[inline]
    pub fn factor(&self, bit: u32) -> Working {
        self.factors.get(bit as usize).copied().unwrap_or(1)
    }

    /// The weight of an index.
    pub fn of(&self, ops: &FieldOps, mut index: usize) -> Working {
        let mut weight = 1;
        while index != 0 {
            let factor = self.factor(index.trailing_zeros());
            weight = if weight == 1 { factor } else { ops.mul(weight, factor) };
            index &= index - 1;
        }
        weight
    }

    /// Multiplies each element by the weight of its index.
    #[inline]
    pub fn apply(&self, ops: &FieldOps, data: &mut [Line]) {
        if !self.table.is_empty() {
            ops.multiply(data, &self.table);
            self.scale_runs(ops, data, 1);
        }
    }

    /// Multiplies each run as long as the table by `constant` and by the weight of its first index.
    fn scale_runs(&self, ops: &FieldOps, data: &mut [Line], constant: Working) {
        if data.len() <= self.table.len() {
            return ops.scale(data, constant);
        }
        let (low, high) = data.split_at_mut(data.len().next_power_of_two() / 2);
        self.scale_runs(ops, low, constant);
        self.scale_runs(ops, high, ops.mul(constant, self.factor(ops.elements_in(low).ilog2())));
    }
}
