//! The public calls.

use alloc::{sync::Arc, vec::Vec};
use core::fmt;

use gf2m::Field;

use crate::{
    BitOrder, Error, generator,
    locator::Locator,
    parity::Encoder,
    series::{MAX_BITS, Ring},
};

/// A systematic binary BCH code: narrow-sense, and shortened to the data's length.
///
/// Its generator g is the binary polynomial of least degree with the roots x to x^(2t). The data's
/// first bit is its highest term, and the parity is data · x^(deg g) mod g, highest term first.
///
/// Build it once: clones share its tables, and so can threads.
///
/// ```
/// use bch_codec::{Bch, BitOrder};
///
/// let (bch, mut parity) = (Bch::new(0x201B, 4, 32)?, [0; 7]);
/// bch.encode(&[1, 2, 3, 4], &mut parity)?;
/// assert_eq!(parity, [0x02, 0xDA, 0xF0, 0xEE, 0xE1, 0x62, 0x20]);
///
/// bch.with_bit_order(BitOrder::LsbFirst).encode(&[1, 2, 3, 4], &mut parity)?;
/// assert_eq!(parity, [0x61, 0x25, 0x62, 0x5D, 0xB8, 0x72, 0x0E]);
/// # Ok::<(), bch_codec::Error>(())
/// ```
#[derive(Clone)]
pub struct Bch {
    polynomial: u64,
    errors: usize,
    order: BitOrder,
    encoder: Arc<Encoder>,
    locator: Arc<Locator>,
}

impl Bch {
    /// The code that corrects t = `errors` bits among `data_bits` bits and their parity.
    ///
    /// Bit i of `polynomial` is the coefficient of x^i. It must be primitive, of a degree m from 3
    /// to 32. Data and parity together must have fewer than 2^m bits, and fewer than 2^24.
    ///
    /// # Errors
    ///
    /// [`Error::UnsupportedBits`], [`Error::NotPrimitive`], [`Error::EmptyCode`],
    /// [`Error::CodeTooLong`] or [`Error::Decoder`].
    pub fn new(polynomial: u64, errors: usize, data_bits: usize) -> Result<Bch, Error> {
        let bits = polynomial.checked_ilog2().unwrap_or(0);
        if !(3..=32).contains(&bits) {
            return Err(Error::UnsupportedBits { polynomial, bits });
        }
        let field = Field::new(polynomial).ok().filter(Field::is_primitive);
        let field = field.ok_or(Error::NotPrimitive { polynomial })?;
        if errors == 0 || data_bits == 0 {
            return Err(Error::EmptyCode { errors, data_bits });
        }
        let max_bits = (field.size() - 1).min(MAX_BITS as u64) as usize;
        // The generator has 2t roots at least.
        let parity_bits =
            if errors <= max_bits / 2 { generator::degree(bits, errors) } else { max_bits };
        let max_data_bits = max_bits.saturating_sub(parity_bits);
        if data_bits > max_data_bits {
            return Err(Error::CodeTooLong { bits, errors, data_bits, max_data_bits });
        }

        let locator = Arc::new(Locator::new(&field, errors, data_bits, parity_bits)?);
        let ring = Ring::new();
        let generator = generator::series(&field, errors, &ring);
        let encoder = Arc::new(Encoder::new(ring, &generator, data_bits, parity_bits));
        Ok(Bch { polynomial, errors, order: BitOrder::default(), encoder, locator })
    }

    /// The same code, reading and writing each byte in this order.
    #[must_use]
    pub fn with_bit_order(self, order: BitOrder) -> Bch {
        Bch { order, ..self }
    }

    /// The field's polynomial.
    pub fn polynomial(&self) -> u64 {
        self.polynomial
    }

    /// The number of wrong bits that it corrects, t.
    pub fn errors(&self) -> usize {
        self.errors
    }

    /// Which bit of a byte comes first.
    pub fn bit_order(&self) -> BitOrder {
        self.order
    }

    /// The number of data bits.
    pub fn data_bits(&self) -> usize {
        self.encoder.data_bits
    }

    /// The number of parity bits: the degree of the generator, which is at most m·t.
    pub fn parity_bits(&self) -> usize {
        self.encoder.parity_bits
    }

    /// The length of the data. The spare bits of its last byte are ignored.
    pub fn data_bytes(&self) -> usize {
        self.data_bits().div_ceil(8)
    }

    /// The length of the parity, which is ⌈m·t/8⌉ as in Linux. Any bits past the
    /// [parity bits](Bch::parity_bits) are written as zeros, and ignored.
    pub fn parity_bytes(&self) -> usize {
        (self.polynomial.ilog2() as usize * self.errors).div_ceil(8)
    }

    /// Overwrites `parity` with that of `data`.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`]. `parity` is then unchanged.
    pub fn encode(&self, data: &[u8], parity: &mut [u8]) -> Result<(), Error> {
        self.check_lengths(data, parity)?;
        self.encoder.with_parity(data, self.order, |limbs| self.order.write(limbs, parity));
        Ok(())
    }

    /// Whether `parity` is that of `data`. Any damage to at most 2t bits is detected.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`].
    pub fn check(&self, data: &[u8], parity: &[u8]) -> Result<bool, Error> {
        Ok(self.if_damaged(data, parity, |_| ())?.is_none())
    }

    /// Corrects up to t wrong bits in place, in `data` or `parity`.
    ///
    /// With more, it fails, or else gives another codeword within t bits of the input.
    ///
    /// # Errors
    ///
    /// [`Error::TooManyErrors`], [`Error::WrongLength`] or [`Error::Decoder`]. Nothing has then
    /// changed.
    pub fn decode(&self, data: &mut [u8], parity: &mut [u8]) -> Result<Corrections, Error> {
        let locate = |remainder: &[u64]| self.locator.locate(remainder, self.data_bits());
        let Some(located) = self.if_damaged(data, parity, locate)? else {
            return Ok(Corrections::default());
        };
        let positions = located?.ok_or(Error::TooManyErrors { max_errors: self.errors })?;
        for &position in &positions {
            match position.checked_sub(self.data_bits()) {
                None => self.order.flip(data, position),
                Some(position) => self.order.flip(parity, position),
            }
        }
        Ok(Corrections { positions })
    }

    /// Runs `job` on the word's remainder modulo the generator, unless that is zero.
    fn if_damaged<R>(
        &self,
        data: &[u8],
        parity: &[u8],
        job: impl FnOnce(&[u64]) -> R,
    ) -> Result<Option<R>, Error> {
        self.check_lengths(data, parity)?;
        Ok(self.encoder.with_parity(data, self.order, |remainder| {
            for (index, limb) in remainder.iter_mut().enumerate() {
                *limb ^= self.order.read(parity, self.parity_bits(), index);
            }
            remainder.iter().any(|&limb| limb != 0).then(|| job(remainder))
        }))
    }

    fn check_lengths(&self, data: &[u8], parity: &[u8]) -> Result<(), Error> {
        let check = |what, expected, actual| {
            if actual == expected {
                Ok(())
            } else {
                Err(Error::WrongLength { what, expected, actual })
            }
        };
        check("data", self.data_bytes(), data.len())?;
        check("parity", self.parity_bytes(), parity.len())
    }
}

impl fmt::Debug for Bch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Bch { polynomial, errors, order, .. } = self;
        write!(f, "Bch({polynomial:#x}, {errors}, {}, {order:?})", self.data_bits())
    }
}

/// What a successful decode changed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Corrections {
    positions: Vec<usize>,
}

impl Corrections {
    /// The bits that were inverted, ascending. They are counted in the code's [`BitOrder`], from
    /// the data's first bit. Bit i of the parity is at [`Bch::data_bits`] + i.
    pub fn positions(&self) -> &[usize] {
        &self.positions
    }

    /// The number of bits that changed.
    pub fn len(&self) -> usize {
        self.positions.len()
    }

    /// Whether nothing changed.
    pub fn is_empty(&self) -> bool {
        self.positions.is_empty()
    }
}
