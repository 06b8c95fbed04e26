//! The parameters of the classical codes.

use gf2m::{
    Backend, Element, Field,
    raw::{FieldOps, LinearMap, Working},
};
use lch_basis::Basis;

use crate::Error;

/// The field and generator of a classical Reed-Solomon code, for
/// [`Code::cyclic`](crate::Code::cyclic).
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
    polynomial: u64,
    pub(crate) first_root: u32,
    generator: Generator,
    pub(crate) dual_basis: bool,
}

/// The element whose consecutive powers are the code's roots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Generator {
    /// x to this power, where x must be primitive.
    PowerOfX {
        root_step: u32,
    },
    Value(u32),
}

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
    /// that parity length: for 239 + 16, take [`Cyclic::CCSDS_239`].
    pub const CCSDS: Cyclic = Cyclic::new(0x187, 112, 11);
    /// [`Cyclic::CCSDS`] with every symbol in the dual basis, as on the air. For 239 + 16, take
    /// [`Cyclic::CCSDS_239_DUAL`].
    pub const CCSDS_DUAL: Cyclic = Cyclic { dual_basis: true, ..Cyclic::CCSDS };
    /// CCSDS 239 + 16 bytes, with symbols in the conventional basis.
    pub const CCSDS_239: Cyclic = Cyclic::new(0x187, 120, 11);
    /// [`Cyclic::CCSDS_239`] with every symbol in the dual basis, as on the air.
    pub const CCSDS_239_DUAL: Cyclic = Cyclic { dual_basis: true, ..Cyclic::CCSDS_239 };
    /// Ethernet's RS(544,514): 514 + 30 symbols of 10 bits.
    pub const ETHERNET: Cyclic = Cyclic::new(0x409, 0, 1);

    /// Any parameters. Bit i of `polynomial` is the coefficient of x^i, and its degree is the
    /// symbol size. It must be primitive; for any other, see [`Cyclic::with_generator`]. The
    /// parameters are checked when the code is built.
    pub const fn new(polynomial: u64, first_root: u32, root_step: u32) -> Cyclic {
        let generator = Generator::PowerOfX { root_step };
        Cyclic { polynomial, first_root, generator, dual_basis: false }
    }

    /// The code with the roots `generator`^(first_root + j), where `polynomial` need only be
    /// irreducible. A word may be as long as the generator's order.
    ///
    /// ```
    /// use rs_codec::{Code, Cyclic};
    ///
    /// // In the field of AES, x has order 51 and x + 1 is primitive.
    /// let code = Code::<u8>::cyclic(Cyclic::with_generator(0x11B, 3, 1), 3, 4)?;
    /// let mut parity = [0; 4];
    /// code.encode(&[1, 2, 3], &mut parity)?;
    /// assert_eq!(parity, [0x5A, 0x53, 0x46, 0xB5]);
    /// # Ok::<(), rs_codec::Error>(())
    /// ```
    pub const fn with_generator(polynomial: u64, generator: u32, first_root: u32) -> Cyclic {
        Cyclic { generator: Generator::Value(generator), ..Cyclic::new(polynomial, first_root, 1) }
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

    pub(crate) fn bits(self) -> u32 {
        self.polynomial.checked_ilog2().unwrap_or(0)
    }

    /// The standard basis of the field, if that gives `word_len` distinct points.
    pub(crate) fn basis(self, word_len: usize, backend: Backend) -> Result<Basis, Error> {
        let (polynomial, basis) = (self.polynomial, Error::basis(self.polynomial, backend));
        match self.generator {
            Generator::PowerOfX { root_step } => {
                let basis = match basis {
                    Ok(basis) if basis.field().ops().is_primitive() => basis,
                    Err(error @ Error::Backend(_)) => return Err(error),
                    _ => return Err(Error::NotPrimitive { polynomial }),
                };
                let order = basis.field().size() - 1;
                match order / gcd(order, root_step.into()) {
                    period if period >= word_len as u64 => Ok(basis),
                    period => Err(Error::RootStep { root_step, period, word_len }),
                }
            }
            Generator::Value(generator) => {
                let basis = basis?;
                match basis.field().element(generator).ok().and_then(Element::order) {
                    Some(order) if order >= word_len as u64 => Ok(basis),
                    Some(order) => Err(Error::GeneratorOrder { generator, order, word_len }),
                    None => Err(Error::InvalidGenerator { generator, bits: self.bits() }),
                }
            }
        }
    }

    /// The element whose consecutive powers are the roots.
    pub(crate) fn root_generator(self, ops: &FieldOps) -> Working {
        match self.generator {
            Generator::PowerOfX { root_step } => ops.pow(ops.to_working.apply(2), root_step.into()),
            Generator::Value(value) => ops.to_working.apply(value),
        }
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The working form of each bit of a symbol in CCSDS's dual basis.
pub(crate) fn ccsds_dual_basis(field: &Field) -> [Working; 8] {
    let element = |value| field.element(value).expect("the field has eight bits");
    let beta = element(2).pow(CCSDS_DUAL_EXPONENT);
    // From the top bit down, a symbol holds the traces of z, z·β, z·β², ….
    let symbol = |bit: u32| {
        let terms = core::iter::successors(Some(element(1 << bit)), |&z| Some(z * beta));
        terms.take(8).fold(0, |high, z| high << 1 | z.trace().value())
    };
    let to_value = LinearMap::inverse((0..8).map(symbol));
    core::array::from_fn(|bit| field.ops().to_working.apply(to_value.apply(1 << bit)))
}
