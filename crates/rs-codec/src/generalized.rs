//! Codes on points of the caller's choice, and extended cyclic codes.

use alloc::{sync::Arc, vec::Vec};

use gf2m::{Backend, Vector};
use lch_basis::Basis;
use poly_div::Points;

use crate::{
    Code, Cyclic, Error, Symbol,
    definition::{Family, Generalized, Shape},
    memory,
};

impl<S: Symbol> Code<S> {
    /// A generalized Reed-Solomon code: the words with
    /// Σ_i `word[i]`·`multipliers[i]`·`points[i]`^j = 0 for each j < `parity_len`, where 0^0 = 1.
    ///
    /// Symbols are polynomials modulo `polynomial`, whose degree is their size. The last
    /// `parity_len` positions are the parity. BCH and Goppa codes are the binary words of such
    /// codes, and decode as those do.
    ///
    /// ```
    /// use rs_codec::Code;
    ///
    /// let code = Code::<u8>::generalized(0x11B, &[0, 7, 200, 13, 99], &[1, 2, 3, 4, 5], 2)?;
    /// let mut word = [10, 20, 30, 0, 0];
    /// let (data, parity) = word.split_at_mut(3);
    /// code.encode(data, parity)?;
    ///
    /// word[0] = 77;
    /// assert_eq!(code.decode(&mut word, &[])?.positions(), [0]);
    /// assert_eq!(word[0], 10);
    /// # Ok::<(), rs_codec::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Error::SymbolBits`] or [`Error::Reducible`], for the polynomial.
    /// - [`Error::WrongLength`] unless there is a multiplier for each point.
    /// - [`Error::EmptyCode`] unless there are more points than parity symbols.
    /// - [`Error::SymbolOutOfRange`], [`Error::RepeatedPoint`] or [`Error::ZeroMultiplier`].
    pub fn generalized(
        polynomial: u64,
        points: &[S],
        multipliers: &[S],
        parity_len: usize,
    ) -> Result<Code<S>, Error> {
        let shape = Self::shape_of(polynomial, points.len(), parity_len)?;
        Error::check_len("multipliers", points.len(), multipliers.len())?;
        let points = distinct_points(points, shape.bits)?;
        let multipliers = field_values(multipliers, shape.bits)?;
        if let Some(position) = multipliers.iter().position(|&multiplier| multiplier == 0) {
            return Err(Error::ZeroMultiplier { position });
        }
        let definition = Generalized { polynomial, points, multipliers };
        Self::build(Family::Generalized(Arc::new(definition)), shape)
    }

    /// The code whose words are the values at `points` of a polynomial of degree below
    /// k = `points.len()` − `parity_len`. Building it takes O(n lg² n).
    ///
    /// Shamir's shares of a secret are such a word, with the secret at one more point:
    ///
    /// ```
    /// use rs_codec::Code;
    ///
    /// // Any 2 shares give the secret at 0, and 4 give it even if one of them is false.
    /// let code = Code::<u8>::evaluation(0x11B, &[0, 1, 2, 3, 4], 3)?;
    /// let (secret, random) = (42, 199);
    /// let mut word = [secret, random, 0, 0, 0];
    /// let (data, parity) = word.split_at_mut(2);
    /// code.encode(data, parity)?;
    ///
    /// word[0] = 0;
    /// word[3] ^= 1;
    /// code.decode(&mut word, &[0])?;
    /// assert_eq!(word[0], secret);
    /// # Ok::<(), rs_codec::Error>(())
    /// ```
    ///
    /// Its running time depends on the symbols, so it does not hide them from a timing attack.
    ///
    /// # Errors
    ///
    /// As for [`Code::generalized`].
    pub fn evaluation(polynomial: u64, points: &[S], parity_len: usize) -> Result<Code<S>, Error> {
        let shape = Self::shape_of(polynomial, points.len(), parity_len)?;
        let points = distinct_points(points, shape.bits)?;
        let basis = Error::basis(polynomial, Backend::active())?;
        let multipliers = lagrange_weights(&basis, &points)?;
        let definition = Generalized { polynomial, points, multipliers };
        Self::build(Family::Generalized(Arc::new(definition)), shape)
    }

    /// An extended cyclic code, for any lengths that sum to at most 2^m.
    ///
    /// All but the last symbol are a word c of [`Code::cyclic`] with `parity_len` − 1 parity
    /// symbols. The last is the value of c at that code's next root.
    ///
    /// ```
    /// use rs_codec::{Code, Cyclic};
    ///
    /// // Cable television's J.83 Annex B: the roots α to α⁵, and c(α⁶).
    /// let code = Code::<u8>::extended(Cyclic::new(0x89, 1, 1), 122, 6)?;
    /// let (mut data, mut parity) = ([0; 122], [0; 6]);
    /// data[121] = 1;
    /// code.encode(&data, &mut parity)?;
    /// assert_eq!(parity, [0x3E, 0x2E, 0x62, 0x46, 0x0B, 0x29]);
    /// # Ok::<(), rs_codec::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Code::cyclic`].
    pub fn extended(cyclic: Cyclic, data_len: usize, parity_len: usize) -> Result<Code<S>, Error> {
        Self::build(Family::Extended(cyclic), Shape { bits: cyclic.bits(), data_len, parity_len })
    }

    fn shape_of(polynomial: u64, word_len: usize, parity_len: usize) -> Result<Shape, Error> {
        let bits = polynomial.checked_ilog2().unwrap_or(0);
        Self::check_bits(bits)?;
        Ok(Shape { bits, data_len: word_len.saturating_sub(parity_len), parity_len })
    }
}

/// `symbols`, if each has at most `bits` bits.
fn field_values<S: Symbol>(symbols: &[S], bits: u32) -> Result<Vec<u32>, Error> {
    let values: Vec<u32> = memory::collect(symbols.iter().map(|&symbol| symbol.into()))?;
    match values.iter().position(|&value| u64::from(value) >> bits != 0) {
        Some(position) => Err(Error::SymbolOutOfRange { position, value: values[position], bits }),
        None => Ok(values),
    }
}

fn distinct_points<S: Symbol>(points: &[S], bits: u32) -> Result<Vec<u32>, Error> {
    let points = field_values(points, bits)?;
    // Each entry is a point above its position.
    let entries =
        points.iter().zip(0..).map(|(&point, position)| u64::from(point) << 32 | position);
    let mut sorted = memory::with_capacity(points.len())?;
    sorted.extend(entries);
    sorted.sort_unstable();
    let repeats = sorted.windows(2).filter(|pair| pair[0] >> 32 == pair[1] >> 32);
    match repeats.map(|pair| (pair[1] as u32 as usize, pair[0] as u32 as usize)).min() {
        Some((second, first)) => Err(Error::RepeatedPoint { first, second, point: points[first] }),
        None => Ok(points),
    }
}

/// 1 / Π (a_i + a_j) over all j ≠ i, for each of the distinct `points`.
fn lagrange_weights(basis: &Basis, points: &[u32]) -> Result<Vec<u32>, Error> {
    let field = basis.field();
    // The product tree has two elements a point at each level.
    let (padded, levels) = (points.len().next_power_of_two() as u64, u64::from(field.bits()));
    memory::probe(padded * 2 * levels * field.ops().planes() as u64)?;
    let points = Vector::from_values(field, points).expect("the points lie in the field");
    Ok(Points::new(basis, &points).expect("they are distinct").weights().to_values())
}
