//! The storage formats, each as a code of the engine and a way to lay symbols in a shard.
//! `docs/format.md` defines them.

use alloc::{sync::Arc, vec::Vec};
use core::fmt;

use gf2m::{Element, Field, raw::Packing};

use crate::{
    Error,
    engine::{Family, Generalized, Shape},
    generalized::lagrange_weights,
};

/// The field of the formats that are defined by a matrix. α is x, which is 2.
const POLYNOMIAL: u64 = 0x11D;

/// Whose parity a [`ShardCode`](crate::ShardCode) reads and writes, byte for byte.
///
/// The formats over GF(2^8) take at most 256 shards, of any length. Those over GF(2^16) take at
/// most 65,536, of an even length that is not zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ShardFormat {
    /// That of [`ShardCode::new`](crate::ShardCode::new) and `reed-solomon-simd`, over GF(2^16).
    #[default]
    Native,
    /// That of JavaReedSolomon, `reed-solomon-erasure`, and klauspost/reedsolomon by default.
    Backblaze,
    /// ISA-L's `gf_gen_cauchy1_matrix`, and klauspost/reedsolomon's Cauchy option.
    Cauchy,
    /// Jerasure's `reed_sol_van` at w = 8, and klauspost/reedsolomon's Jerasure option.
    Jerasure,
    /// That of zfec and infectious.
    Zfec,
    /// RAID 6's P and Q, and ISA-L's `gf_gen_rs_matrix`. It takes at most 2 parity shards.
    Raid6,
    /// Leopard's 8-bit field, and klauspost/reedsolomon's option for it. The parity counts towards
    /// the 256 shards as the next power of two.
    Leopard8,
    /// That of the JAM protocol, over GF(2^16): little-endian symbols of `Code::<u16>::new`.
    Jam,
    /// Leopard's 16-bit field: klauspost/reedsolomon's option for it, and its default above 256
    /// shards. The parity counts towards the 65,536 shards as the next power of two. It equals
    /// `Native` only where k, rounded up to a power of two, is at least r.
    Leopard16,
}

impl ShardFormat {
    /// Every format.
    pub const ALL: &[ShardFormat] = &[
        ShardFormat::Native,
        ShardFormat::Backblaze,
        ShardFormat::Cauchy,
        ShardFormat::Jerasure,
        ShardFormat::Zfec,
        ShardFormat::Raid6,
        ShardFormat::Leopard8,
        ShardFormat::Jam,
        ShardFormat::Leopard16,
    ];

    fn name(self) -> &'static str {
        match self {
            ShardFormat::Native => "Native",
            ShardFormat::Backblaze => "Backblaze",
            ShardFormat::Cauchy => "Cauchy",
            ShardFormat::Jerasure => "Jerasure",
            ShardFormat::Zfec => "Zfec",
            ShardFormat::Raid6 => "Raid6",
            ShardFormat::Leopard8 => "Leopard8",
            ShardFormat::Jam => "Jam",
            ShardFormat::Leopard16 => "Leopard16",
        }
    }

    pub(super) fn packing(self) -> Packing {
        match self {
            ShardFormat::Native | ShardFormat::Leopard16 => Packing::Runs,
            ShardFormat::Jam => Packing::LittleEndian,
            _ => Packing::Bytes,
        }
    }

    /// The shape of a column, if the format has a code with these numbers of shards.
    pub(super) fn shape(self, data_shards: usize, parity_shards: usize) -> Result<Shape, Error> {
        let bits = 8 * self.packing().symbol_bytes() as u32;
        let shape = Shape { bits, data_len: data_shards, parity_len: parity_shards };
        shape.check(shape.field_size())?;
        let rounded_fits = parity_shards == 0
            || (data_shards + parity_shards.next_power_of_two()) as u64 <= shape.field_size();
        let limit = match self {
            ShardFormat::Raid6 if parity_shards > 2 => "at most 2 parity shards",
            ShardFormat::Leopard16 if !rounded_fits => {
                "at most 65536 shards, with the parity rounded up to a power of two"
            }
            ShardFormat::Leopard8 if !rounded_fits => {
                "at most 256 shards, with the parity rounded up to a power of two"
            }
            _ => return Ok(shape),
        };
        Err(Error::FormatLimit { format: self.name(), data_shards, parity_shards, limit })
    }

    /// The code of a column, for a result of [`ShardFormat::shape`].
    pub(super) fn family(self, shape: Shape) -> Result<Family, Error> {
        let columns = match self {
            ShardFormat::Native | ShardFormat::Jam => return Ok(Family::Subspace),
            ShardFormat::Leopard8 | ShardFormat::Leopard16 => return Ok(Family::HighRate),
            // Without parity, the formats do not differ.
            _ if shape.parity_len == 0 => return Ok(Family::Subspace),
            ShardFormat::Backblaze => backblaze,
            ShardFormat::Zfec => zfec,
            ShardFormat::Cauchy => cauchy,
            ShardFormat::Jerasure => jerasure,
            ShardFormat::Raid6 => raid6,
        };
        Ok(Family::Generalized(Arc::new(columns(&Error::irreducible_field(POLYNOMIAL)?, shape)?)))
    }
}

impl fmt::Display for ShardFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The values of a polynomial at 0, 1, 2, ….
fn backblaze(field: &Field, shape: Shape) -> Result<Generalized, Error> {
    values_at(field, (0..shape.word_len() as u32).collect())
}

/// The values of a polynomial at 0, 1, α, α², ….
fn zfec(field: &Field, shape: Shape) -> Result<Generalized, Error> {
    let powers = (0..shape.word_len() - 1).map(|exponent| power_of_alpha(field, exponent).value());
    values_at(field, [0].into_iter().chain(powers).collect())
}

fn values_at(field: &Field, points: Vec<u32>) -> Result<Generalized, Error> {
    let multipliers = lagrange_weights(field, &points)?;
    Ok(Generalized { polynomial: POLYNOMIAL, points, multipliers })
}

/// Parity j is the sum of data i over (k + j) xor i.
fn cauchy(field: &Field, shape: Shape) -> Result<Generalized, Error> {
    Ok(generalized(cauchy_columns(field, shape.data_len, shape.word_len()).collect()))
}

/// A Cauchy code with its rows and columns scaled, and the last of several parity at infinity.
fn jerasure(field: &Field, shape: Shape) -> Result<Generalized, Error> {
    let (k, at_infinity) = (shape.data_len, shape.parity_len >= 2);
    let finite_len = shape.word_len() - usize::from(at_infinity);
    let first_parity = byte(field, k);
    let columns = cauchy_columns(field, k, finite_len).enumerate().map(|(position, column)| {
        let scale =
            if position < k { first_parity + column.point } else { first_parity / column.point };
        CheckColumn { multiplier: column.multiplier * scale, ..column }
    });
    Ok(match at_infinity {
        true => with_infinity(columns, first_parity, byte(field, finite_len), shape),
        false => generalized(columns.collect()),
    })
}

/// Data i at α^i, P at 0 and Q at infinity.
fn raid6(field: &Field, shape: Shape) -> Result<Generalized, Error> {
    let points = (0..shape.data_len).map(|i| power_of_alpha(field, i)).chain([field.zero()]);
    let columns = points.map(|point| CheckColumn { point, multiplier: field.one() });
    Ok(match shape.parity_len {
        2 => with_infinity(columns, field.one(), power_of_alpha(field, shape.data_len), shape),
        _ => generalized(columns.collect()),
    })
}

/// The point and the multiplier of one position, which fix its column of the check matrix.
#[derive(Clone, Copy)]
struct CheckColumn<'f> {
    point: Element<'f>,
    multiplier: Element<'f>,
}

/// The points 0 to `len` − 1. A multiplier is 1 / Π (a + p), over the other parity points p.
fn cauchy_columns(
    field: &Field,
    data_len: usize,
    len: usize,
) -> impl Iterator<Item = CheckColumn<'_>> {
    (0..len).map(move |position| {
        let others = (data_len..len).filter(|&parity| parity != position);
        let product =
            others.fold(field.one(), |product, other| product * byte(field, position ^ other));
        CheckColumn { point: byte(field, position), multiplier: field.one() / product }
    })
}

/// The code with these `finite` columns, and then a symbol at infinity: one that appears in the
/// last check alone, times `multiplier`. With c an `unused` point, a → 1/(a + c) and u → u·(a +
/// c)^(r−1) give the same code, with infinity moved to 0.
fn with_infinity<'f>(
    finite: impl Iterator<Item = CheckColumn<'f>>,
    multiplier: Element<'f>,
    unused: Element<'f>,
    shape: Shape,
) -> Generalized {
    let field = unused.field();
    let moved = finite.map(|column| CheckColumn {
        point: field.one() / (column.point + unused),
        multiplier: column.multiplier * (column.point + unused).pow(shape.parity_len as u64 - 1),
    });
    generalized(moved.chain([CheckColumn { point: field.zero(), multiplier }]).collect())
}

fn generalized(columns: Vec<CheckColumn<'_>>) -> Generalized {
    let values = columns.iter().map(|column| (column.point.value(), column.multiplier.value()));
    let (points, multipliers) = values.unzip();
    Generalized { polynomial: POLYNOMIAL, points, multipliers }
}

fn byte(field: &Field, value: usize) -> Element<'_> {
    field.element(value as u32).expect("a code has at most 256 positions")
}

fn power_of_alpha(field: &Field, exponent: usize) -> Element<'_> {
    byte(field, 2).pow(exponent as u64)
}
