//! Products of very many chances.

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
const BIAS: i64 = f64::MAX_EXP as i64 - 1;

/// A positive number, whose exponent may be far beyond a float's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Odds {
    /// From 1 to below 2.
    mantissa: f64,
    exponent: i64,
}

impl Odds {
    #[inline]
    pub fn power_of_two(exponent: i64) -> Odds {
        Odds { mantissa: 1.0, exponent }
    }

    /// The product with a factor from 2^-1022 to 2^1022.
    #[inline]
    pub fn times(self, factor: f64) -> Odds {
        let bits = (self.mantissa * factor).to_bits();
        let carried = (bits >> FRACTION_BITS) as i64 - BIAS;
        let mantissa = f64::from_bits(bits.wrapping_sub((carried as u64) << FRACTION_BITS));
        Odds { mantissa, exponent: self.exponent + carried }
    }

    /// It is 0 or infinite past a float's range.
    #[inline]
    pub fn to_float(self) -> f64 {
        let biased = (self.exponent + BIAS).clamp(0, 2 * BIAS + 1);
        self.mantissa * f64::from_bits((biased as u64) << FRACTION_BITS)
    }

    /// Squaring doubles a logarithm, which moves its next bit into the exponent.
    pub fn log2(self) -> f64 {
        const BITS: u32 = 48;
        let mut power = Odds { exponent: 0, ..self };
        for _ in 0..BITS {
            power = Odds { exponent: 2 * power.exponent, ..power }.times(power.mantissa);
        }
        self.exponent as f64 + power.exponent as f64 / (1_u64 << BITS) as f64
    }
}

/// e^-x for x ≥ 0, as closely as an `f32` holds it: a short series for e^(x/256), to the power -256.
#[inline]
pub(super) fn exp_of_minus(x: f64) -> f64 {
    let y = x / 256.0;
    let mut power = 1.0;
    for term in (1..=9).rev() {
        power = 1.0 + power * (y * (1.0 / f64::from(term)));
    }
    for _ in 0..8 {
        power *= power;
    }
    1.0 / power
}
