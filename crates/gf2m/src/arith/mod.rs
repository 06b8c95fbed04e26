//! Field arithmetic on the *working form* of elements, which users never see.
//!
//! Where m divides 32 the working form is a [`tower`] over the byte field, whatever the
//! polynomial. Elsewhere it is the polynomial itself, multiplied through [`residue`]s.
//! In both, zero is 0, one is 1 and addition is xor.

// Each module uses only those before it.
mod traits;
pub(crate) mod tower;
mod tower_lanes;
pub(crate) mod isomorphism;
mod table;
mod residue;
mod single;

pub use residue::LOG_TABLE_BITS;
pub use single::Single;
pub use table::{ProductTable, Tabled};
pub use traits::{Arith, Kernel, Scale, Working};
pub(crate) use {
    residue::{Residue, ResidueTables},
    tower_lanes::Tower,
};
