//! Arithmetic by tables in a field of at most 16 bits, for polynomials too short to fill a vector.

use alloc::{vec, vec::Vec};

use gf2m::Field;

/// The most bits in a [`Value`].
pub(crate) const MAX_FIELD_BITS: u32 = Value::BITS;

/// An element: a bit for each power of x.
pub(crate) type Value = u16;
/// An element as a power of α, below the order. Zero has twice the order.
pub(crate) type Log = u32;

pub(crate) struct Logarithms {
    /// m.
    pub bits: usize,
    /// 2^m − 1.
    pub order: Log,
    logs: Vec<Log>,
    /// The value of each sum of two logarithms. Those with zero's lead past the powers, to zeros.
    powers: Vec<Value>,
}

impl Logarithms {
    /// The field must be primitive.
    pub fn new(field: &Field) -> Logarithms {
        let (bits, order) = (field.bits() as usize, field.size() as usize - 1);
        let (mut logs, mut powers) = (vec![2 * order as Log; order + 1], vec![0; 4 * order + 1]);
        let mut power = 1;
        for (log, value) in (0..).zip(&mut powers[..order]) {
            (logs[power], *value) = (log, power as Value);
            power = (power << 1) ^ ((power >> (bits - 1)) * field.polynomial() as usize);
        }
        powers.copy_within(..order, order);
        Logarithms { bits, order: order as Log, logs, powers }
    }

    pub fn log(&self, value: Value) -> Log {
        self.logs[usize::from(value)]
    }

    /// The value of a logarithm, or of the sum of two.
    pub fn value(&self, log: Log) -> Value {
        self.powers[log as usize]
    }

    /// The product.
    pub fn times(&self, a: Log, b: Log) -> Log {
        let sum = a + b;
        if sum >= 2 * self.order { 2 * self.order } else { sum.min(sum.wrapping_sub(self.order)) }
    }

    /// The quotient, where `b` is not zero.
    pub fn over(&self, a: Log, b: Log) -> Log {
        self.times(a, self.order - b)
    }

    /// Sets the first of `logs` to those of `values`, and returns them.
    pub fn logs_of<'a>(&self, values: &[Value], logs: &'a mut [Log]) -> &'a [Log] {
        logs.iter_mut().zip(values).for_each(|(log, &value)| *log = self.log(value));
        &logs[..values.len()]
    }

    /// Adds `factor` times each of `terms` to the matching one of `sums`.
    pub fn add_scaled(&self, sums: &mut [Value], terms: &[Log], factor: Log) {
        let multiples = &self.powers[factor as usize..];
        sums.iter_mut().zip(terms).for_each(|(sum, &term)| *sum ^= multiples[term as usize]);
    }
}
