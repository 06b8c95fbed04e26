//! The storage formats, each as points, multipliers and a way to lay symbols in a shard.
//! `docs/format.md` defines them.

use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};
use core::{fmt, ops::Range};

use gf2m::raw::Packing;
use lch_basis::raw::{Distances, Nonzero, RowField, Subspace, Term};
use once_cell::race::OnceBox;

use crate::{
    Error,
    engine::{Family, Generalized, Layout, Shape},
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
    fn cantor_family(self) -> Option<Family> {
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
        let after = |space: Subspace, offset: u32| space.points() as u32 + offset;
        let point = |row: u32| match (layout, self) {
            (Some(Layout::HighRate { parity_space }), _) if row < k => after(parity_space, row),
            (Some(Layout::LowRate { data_space }), _) if row >= k => after(data_space, row - k),
            (Some(Layout::Packed), _) if row < k => r + row,
            (Some(_), _) if row >= k => row - k,
            (_, ShardFormat::Zfec) if row > 0 => alpha(row - 1),
            (_, ShardFormat::Raid6) if r > 0 => {
                if row < k {
                    alpha(row)
                } else {
                    0
                }
            }
            _ => row,
        };
        let mut shards = Vec::from_iter((0..finite).map(|row| Term {
            point: point(row),
            row,
            scale: Nonzero::ONE,
        }));

        // A multiplier is the value at its point of a polynomial with some roots, or the inverse.
        let space = Subspace::holding(
            shards.iter().fold(0, |last, shard| shard.point.max(last)) as usize + 1,
        );
        // Moving infinity scatters the points, and a syndrome has at least four.
        let distances = Distances::new(
            field,
            Subspace { dimension: if at_infinity { 8 } else { space.dimension.max(2) } },
        );
        let to_the_end = |first: u32| first..space.points() as u32;
        let mut multiply = |roots: &mut dyn Iterator<Item = u32>,
                            by: fn(Nonzero, Nonzero) -> Nonzero| {
            let products = distances.products(roots);
            shards
                .iter_mut()
                .for_each(|shard| shard.scale = by(shard.scale, products[shard.point as usize]));
        };
        // A dropped point is an erasure for good. The values of a polynomial are a word of the code
        // on the whole space, with the unused points dropped.
        let dropped: Range<u32> = match (layout, self) {
            (Some(Layout::HighRate { parity_space }), _) => r..after(parity_space, 0),
            (Some(Layout::LowRate { data_space }), _) => to_the_end(after(data_space, r)),
            (_, ShardFormat::Backblaze) => to_the_end(k + r),
            _ => 0..0,
        };
        match self {
            ShardFormat::Zfec => multiply(&mut (0..finite).map(point), |a, b| a / b),
            ShardFormat::Cauchy | ShardFormat::Jerasure => multiply(&mut (k..finite), |a, b| a / b),
            _ if dropped.is_empty() => {}
            _ => multiply(&mut { dropped }, |a, b| a * b),
        }
        if self == ShardFormat::Jerasure && r > 0 {
            // It scales the rows and columns of a Cauchy code.
            for Term { point, row, scale } in &mut shards {
                *scale = *scale
                    * if *row < k {
                        field.nonzero(k ^ *point)
                    } else {
                        field.nonzero(k) / field.nonzero(*point)
                    };
            }
        }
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
        if shards[0].point > shards[shards.len() - 1].point {
            // That sorts the layouts that have the parity first, and the sort then takes one pass.
            shards.rotate_left(k as usize);
        }
        shards.sort_unstable_by_key(|shard| shard.point);
        (shards, distances)
    }
}

impl fmt::Display for ShardFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
