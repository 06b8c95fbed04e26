//! The parameters of the classical codes.

use alloc::vec::Vec;

use gf2m::{Field, raw::LinearMap};

use crate::Error;

/// The field and generator of a classical Reed-Solomon code, for [`Code::cyclic`](crate::Code::cyclic).
///
/// The conventions are libfec's. `word[0]` is the coefficient of x^(n−1), α is x modulo the
/// polynomial, and the generator's roots are α^((first_root + j)·root_step) for j < r. A word
/// shorter than 2^m − 1 is one of the shortened code.
///
/// ```
/// use rs_codec::{Code, Cyclic};
///
/// let dvb = Code::<u8>::cyclic(Cyclic::DVB, 188, 16)?;
/// let ethernet = Code::<u16>::cyclic(Cyclic::ETHERNET, 514, 30)?;
/// assert_eq!((dvb.word_len(), ethernet.symbol_bits()), (204, 10));
/// # Ok::<(), rs_codec::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cyclic {
    pub(crate) polynomial: u64,
    pub(crate) first_root: u32,
    pub(crate) root_step: u32,
    dual_basis: bool,
    /// See [`DENSE_POINTS`].
    pub(crate) dense_points: u16,
}

/// A code transforms its whole field if that has at most this many points for each symbol.
/// Otherwise it sums over its own points.
pub const DENSE_POINTS: u16 = 16;

/// CCSDS symbols are sent as coordinates in the dual of the powers of α to this.
const CCSDS_DUAL_EXPONENT: u64 = 117;

impl Cyclic {
    /// QR codes, with any of their block sizes.
    pub const QR: Cyclic = Cyclic::new(0x11D, 0, 1);
    /// DVB's outer code: 188 + 16 bytes.
    pub const DVB: Cyclic = Cyclic::new(0x11D, 0, 1);
    /// Data Matrix (ECC 200), with any of its block sizes.
    pub const DATA_MATRIX: Cyclic = Cyclic::new(0x12D, 1, 1);
    /// CCSDS 223 + 32 bytes, with symbols in the conventional basis. The first root suits only
    /// that parity length.
    pub const CCSDS: Cyclic = Cyclic::new(0x187, 112, 11);
    /// [`Cyclic::CCSDS`] with every symbol in the dual basis, as on the air.
    pub const CCSDS_DUAL: Cyclic = Cyclic { dual_basis: true, ..Cyclic::CCSDS };
    /// Ethernet's RS(544,514): 514 + 30 symbols of 10 bits.
    pub const ETHERNET: Cyclic = Cyclic::new(0x409, 0, 1);

    /// Any parameters. Bit i of `polynomial` is the coefficient of x^i, and its degree is the
    /// symbol size. They are checked when the code is built.
    pub const fn new(polynomial: u64, first_root: u32, root_step: u32) -> Cyclic {
        Cyclic { polynomial, first_root, root_step, dual_basis: false, dense_points: DENSE_POINTS }
    }

    /// Aztec codes with symbols of 4, 6, 8, 10 or 12 bits.
    ///
    /// # Errors
    ///
    /// [`Error::AztecBits`].
    pub const fn aztec(bits: u32) -> Result<Cyclic, Error> {
        let polynomial = match bits {
            4 => 0x13,
            6 => 0x43,
            8 => 0x12D,
            10 => 0x409,
            12 => 0x1069,
            _ => return Err(Error::AztecBits { bits }),
        };
        Ok(Cyclic::new(polynomial, 1, 1))
    }

    /// The same code, with another value for [`DENSE_POINTS`].
    #[doc(hidden)]
    #[must_use]
    pub const fn with_crossover(self, dense_points: u16) -> Cyclic {
        Cyclic { dense_points, ..self }
    }

    pub(crate) fn bits(self) -> u32 {
        self.polynomial.checked_ilog2().unwrap_or(0)
    }

    /// The field, if it gives `word_len` distinct points.
    pub(crate) fn field(self, word_len: usize) -> Result<Field, Error> {
        let Cyclic { polynomial, root_step, .. } = self;
        let field = Field::new(polynomial).ok().filter(Field::is_primitive);
        let field = field.ok_or(Error::NotPrimitive { polynomial })?;
        let order = field.size() - 1;
        let (mut divisor, mut rest) = (order, u64::from(root_step));
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        let period = order / divisor;
        if period < word_len as u64 {
            return Err(Error::RootStep { root_step, period, word_len });
        }
        Ok(field)
    }

    /// The working form of each bit of a symbol.
    pub(crate) fn symbol_basis(self, field: &Field) -> Vec<u32> {
        let (ops, bits) = (field.ops(), field.bits());
        let powers = (0..bits).map(|bit| ops.to_working.apply(1 << bit));
        if !self.dual_basis {
            return powers.collect();
        }
        // From the top bit down, a symbol holds the traces of z, z·β, z·β², ….
        let beta = ops.pow(ops.to_working.apply(2), CCSDS_DUAL_EXPONENT);
        let trace = |z| (0..bits).fold(0, |sum, j| sum ^ ops.pow(z, 1 << j));
        let symbol =
            |z| (0..bits).fold(0, |high, k| high << 1 | trace(ops.mul(z, ops.pow(beta, k.into()))));
        let to_value = LinearMap::inverse(powers.map(symbol));
        (0..bits).map(|bit| ops.to_working.apply(to_value.apply(1 << bit))).collect()
    }
}
