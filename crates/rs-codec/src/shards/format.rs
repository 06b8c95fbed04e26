//! The storage formats, each as points, multipliers and a way to lay symbols in a shard.
//! `docs/format.md` defines them.

use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};
use core::fmt;

use gf2m::raw::Packing;
use lch_basis::raw::{Distances, Nonzero, RowField, Subspace, Term};
use once_cell::race::OnceBox;

use crate::{
    Error,
    definition::{Family, Generalized, Layout, Shape},
};

/// That of GF(2^8), in which α is x, and that of GF(2^16).
const POLYNOMIALS: [u32; 2] = [0x11D, 0x1002D];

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

    /// The kind of code that a column is, if it lies on the first points of a Cantor basis.
    pub(super) fn cantor_family(self) -> Option<Family> {
        match self {
            ShardFormat::Native | ShardFormat::Jam => Some(Family::Subspace),
            ShardFormat::Leopard8 | ShardFormat::Leopard16 => Some(Family::HighRate),
            _ => None,
        }
    }

    /// The kind of code that a column is, given the result of [`ShardFormat::shards`].
    pub(super) fn family(self, shards: &[Term]) -> Family {
        self.cantor_family().unwrap_or_else(|| {
            let (mut points, mut multipliers) = (vec![0; shards.len()], vec![0; shards.len()]);
            for shard in shards {
                points[shard.row as usize] = shard.point;
                multipliers[shard.row as usize] = self.field().symbol(shard.scale);
            }
            let polynomial = POLYNOMIALS[0].into();
            Family::Generalized(Arc::new(Generalized { polynomial, points, multipliers }))
        })
    }

    /// The symbols' field. There are three, and each takes about 10 KB once it has been used.
    pub(super) fn field(self) -> &'static RowField {
        static FIELDS: [OnceBox<RowField>; 3] = [const { OnceBox::new() }; 3];
        let (wide, is_cantor) = (self.packing().symbol_bytes() - 1, self.cantor_family().is_some());
        FIELDS[wide + usize::from(is_cantor)]
            .get_or_init(|| Box::new(RowField::new(POLYNOMIALS[wide], is_cantor)))
    }

    /// Each shard's position as its row and its multiplier as its scale, in the order of their
    /// points, and the distances between those. `shape` is a result of [`ShardFormat::shape`].
    pub(super) fn shards(self, shape: Shape) -> (Vec<Term>, Distances) {
        let (field, k, r) = (self.field(), shape.data_len as u32, shape.parity_len as u32);
        let alpha = |exponent: u32| field.symbol(field.nonzero(2).pow(exponent as u16));
        let layout = self.cantor_family().and_then(|family| family.layout(shape));
        let at_infinity = r >= 2 && matches!(self, ShardFormat::Jerasure | ShardFormat::Raid6);
        let finite = k + r - u32::from(at_infinity);
        let point = |row: u32| match (layout, self) {
            (Some(Layout::HighRate { parity_space: t }), _) if row < k => t.points() as u32 + row,
            (Some(Layout::LowRate { data_space: b }), _) if row >= k => b.points() as u32 + row - k,
            (Some(Layout::Packed), _) if row < k => r + row,
            (Some(_), _) if row >= k => row - k,
            (_, ShardFormat::Zfec) if row > 0 => alpha(row - 1),
            (_, ShardFormat::Raid6) if r > 0 => alpha(row) * u32::from(row < k),
            _ => row,
        };
        let points = Vec::from_iter((0..finite).map(point));
        let end = points.iter().fold(0, |last, &point| point.max(last)) + 1;
        // Moving infinity scatters the points, and a syndrome has at least four.
        let whole = Subspace::holding(if at_infinity { 256 } else { end.max(4) as usize });
        let distances = Distances::new(field, whole);

        // A multiplier is the value at its point of a polynomial with some roots, or the inverse.
        let (roots, is_inverse) = match (layout, self) {
            // The parity that a layout drops is an erasure for good.
            (Some(Layout::HighRate { parity_space }), _) => {
                (r..parity_space.points() as u32, false)
            }
            // The shards are values of a polynomial, so u = 1/Π(a + b) over all the other points b.
            (Some(Layout::LowRate { .. }), _) | (_, ShardFormat::Backblaze | ShardFormat::Zfec) => {
                (0..end, true)
            }
            // The same over the parity's points alone makes the generator a Cauchy matrix.
            (_, ShardFormat::Cauchy | ShardFormat::Jerasure) => (k..finite, true),
            _ => (0..0, false),
        };
        let roots = if self == ShardFormat::Zfec { points.clone() } else { roots.collect() };
        let products = distances.products(&roots);
        let mut shards = Vec::from_iter((0..).zip(points).map(|(row, point)| {
            let product = products[point as usize];
            let scale = match self {
                // It scales the rows and columns of a Cauchy code.
                ShardFormat::Jerasure if row < k && r > 0 => field.nonzero(k ^ point),
                ShardFormat::Jerasure if r > 0 => field.nonzero(k) / field.nonzero(point),
                _ => Nonzero::ONE,
            };
            Term { point, row, scale: if is_inverse { scale / product } else { scale * product } }
        }));
        if at_infinity {
            // That shard appears in the last check alone. With c a point that no other has,
            // a → 1/(a + c) and u → u·(a + c)^(r−1) give the same code, with infinity moved to 0.
            let (unused, scale) = match self {
                ShardFormat::Raid6 => (alpha(k), Nonzero::ONE),
                _ => (finite, field.nonzero(k)),
            };
            for Term { point, scale, .. } in &mut shards {
                let moved = field.nonzero(*point ^ unused);
                (*point, *scale) =
                    (field.symbol(Nonzero::ONE / moved), *scale * moved.pow(r as u16 - 1));
            }
            shards.push(Term { point: 0, row: finite, scale });
        }
        if !shards.is_sorted_by_key(|shard| shard.point) {
            let mut by_point = vec![None; 1 << whole.dimension];
            shards.drain(..).for_each(|shard| by_point[shard.point as usize] = Some(shard));
            shards.extend(by_point.into_iter().flatten());
        }
        (shards, distances)
    }
}

impl fmt::Display for ShardFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
