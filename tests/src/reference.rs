//! Each code's parity, from its definition.

use crate::field::{Field, combine, coordinates};

/// Where a code's points come from.
#[derive(Clone, Copy, Debug)]
pub enum Family {
    /// The first points of the standard basis of the field with this many bits.
    Subspace(u32),
    /// A cyclic code's polynomial, first root and root step.
    Cyclic(u64, u32, u32),
}

/// The three ways to place a subspace code's symbols.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    /// Parity from point 0, and data from the next power of two.
    HighRate,
    /// Data from point 0, and parity from the next power of two.
    LowRate,
    /// Parity from point 0, and data straight after it.
    Packed,
}

/// All that defines a code.
#[derive(Clone, Copy, Debug)]
pub struct Spec {
    /// Its field and points.
    pub family: Family,
    /// The number of data symbols.
    pub k: usize,
    /// The number of parity symbols.
    pub r: usize,
}

impl Spec {
    /// The code of `Code::with_symbol_bits`.
    pub fn subspace(bits: u32, k: usize, r: usize) -> Spec {
        Spec { family: Family::Subspace(bits), k, r }
    }

    /// The code of `Code::cyclic` on the standard polynomial, which is primitive.
    pub fn cyclic(bits: u32, (first, step): (u32, u32), k: usize, r: usize) -> Spec {
        Spec { family: Family::Cyclic(Field::standard(bits).0, first, step), k, r }
    }

    /// The length of a word.
    pub fn n(self) -> usize {
        self.k + self.r
    }

    /// Its field.
    pub fn field(self) -> Field {
        match self.family {
            Family::Subspace(bits) => Field::standard(bits),
            Family::Cyclic(polynomial, ..) => Field(polynomial),
        }
    }

    /// The largest symbol.
    pub fn max_symbol(self) -> u32 {
        u32::MAX >> (32 - self.field().bits())
    }

    /// A subspace code's layout, and the first point of whichever part does not start at 0.
    pub fn layout(self) -> (Layout, usize) {
        let (data, parity) = (self.k.next_power_of_two(), self.r.next_power_of_two());
        let fits = |end: usize| end as u64 <= 1 << self.field().bits();
        if data >= parity && fits(parity + self.k) {
            (Layout::HighRate, parity)
        } else if data < parity && fits(data + self.r) {
            (Layout::LowRate, data)
        } else {
            (Layout::Packed, self.r)
        }
    }

    /// The parity of `data`, in quadratic time.
    pub fn parity(self, data: &[u32]) -> Vec<u32> {
        assert_eq!(data.len(), self.k);
        match self.family {
            Family::Subspace(_) => self.lagrange_parity(data),
            Family::Cyclic(_, first, step) => self.shift_register_parity(first, step, data),
        }
    }

    /// `data` and then its parity.
    pub fn codeword(self, data: &[u32]) -> Vec<u32> {
        [data, &self.parity(data)].concat()
    }

    fn lagrange_parity(self, data: &[u32]) -> Vec<u32> {
        let (field, (layout, block)) = (self.field(), self.layout());
        let basis = field.basis();
        let point = |index: usize| combine(&basis, index as u32);
        let lagrange = Lagrange::new(field, (0..block).map(point).collect());
        let mut parity = vec![0; self.r];
        if layout == Layout::LowRate {
            let data: Vec<u32> = data.iter().map(|&symbol| combine(&basis, symbol)).collect();
            for (j, sum) in parity.iter_mut().enumerate() {
                for (&value, factor) in data.iter().zip(lagrange.at(point(block + j))) {
                    *sum ^= field.mul(value, factor);
                }
            }
        } else {
            for (i, &symbol) in data.iter().enumerate().filter(|(_, symbol)| **symbol != 0) {
                let value = combine(&basis, symbol);
                for (sum, factor) in parity.iter_mut().zip(lagrange.at(point(block + i))) {
                    *sum ^= field.mul(value, factor);
                }
            }
        }
        parity.into_iter().map(|value| coordinates(&basis, value)).collect()
    }

    fn shift_register_parity(self, first: u32, step: u32, data: &[u32]) -> Vec<u32> {
        let field = self.field();
        // Highest term first.
        let mut generator = vec![1];
        for j in 0..self.r as u64 {
            let root = field.pow(field.pow(2, step.into()), u64::from(first) + j);
            generator.push(0);
            for i in (1..generator.len()).rev() {
                generator[i] ^= field.mul(generator[i - 1], root);
            }
        }
        let mut register = vec![0; self.r];
        for &symbol in data {
            let feedback = symbol ^ register.remove(0);
            register.push(0);
            for (cell, &tap) in register.iter_mut().zip(&generator[1..]) {
                *cell ^= field.mul(tap, feedback);
            }
        }
        register
    }
}

/// The polynomials that are 1 at one of the `nodes` and 0 at the others.
#[derive(Debug)]
pub struct Lagrange {
    field: Field,
    nodes: Vec<u32>,
    /// Their leading coefficients.
    pub weights: Vec<u32>,
}

impl Lagrange {
    /// The `nodes` must be distinct.
    pub fn new(field: Field, nodes: Vec<u32>) -> Lagrange {
        let weight =
            |&a: &u32| field.inv(field.product(nodes.iter().filter(|&&b| b != a).map(|b| a ^ b)));
        Lagrange { field, weights: nodes.iter().map(weight).collect(), nodes }
    }

    /// The value of each at `x`: its weight, times x − a for the nodes before and after its own.
    fn at(&self, x: u32) -> Vec<u32> {
        let (field, count) = (self.field, self.nodes.len());
        let (mut values, mut before, mut after) = (self.weights.clone(), 1, 1);
        for (up, down) in (0..count).zip((0..count).rev()) {
            values[up] = field.mul(values[up], before);
            values[down] = field.mul(values[down], after);
            before = field.mul(before, x ^ self.nodes[up]);
            after = field.mul(after, x ^ self.nodes[down]);
        }
        values
    }
}
