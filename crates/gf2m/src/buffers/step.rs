//! A program's steps, as its kernels read them.

use super::{
    factors::{ByteMaps, Factor},
    packing::Packing,
    strip::{Row, Strip},
};

/// What becomes of an output's old contents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Store {
    /// They are overwritten.
    Replace,
    /// The result is added to them.
    Add,
}

/// The arithmetic that a kernel is compiled for. It is a number so that it can be a parameter.
pub(super) type Form = u8;
/// Narrow constants, on rows that need no shear.
pub(super) const BYTES: Form = 0;
/// Narrow constants, on planes.
pub(super) const NARROW: Form = 1;
/// Wide constants, on planes.
pub(super) const WIDE: Form = 2;
/// A tile whose constants are all 1.
pub(super) const ONES: Form = 3;
/// A tile of bytes between pairs of rows, each of which takes a butterfly.
pub(super) const PAIRS: Form = 4;

/// The code that runs a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kernel {
    Tile {
        form: Form,
        outputs: u8,
    },
    /// `transforms` says whether it has an inverse transform, and whether a forward one.
    Butterflies {
        form: Form,
        rows: u8,
        transforms: [bool; 2],
    },
}

/// Where there are two of a kind, they are for the inputs and for the outputs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    /// The indices of its first row and its first factor. Its kernel says how they are listed.
    pub rows: u32,
    pub factors: u32,
    /// How many consecutive rows each of its own stands for.
    pub span: u32,
    pub inputs: u8,
    /// It is `Bytes` for scratch, which has no shear.
    pub packings: [Packing; 2],
    /// Whether it adds: a tile to its outputs, and butterflies their addends.
    pub adds: bool,
    /// Whether the first twiddle of each layer is zero.
    pub at_origin: [bool; 2],
    pub scaled: [bool; 2],
}

/// Steps that have one kernel, and all that they work on.
pub(super) struct Work<'a> {
    pub kernel: Kernel,
    pub steps: &'a [Step],
    pub rows: &'a [Row],
    pub factors: &'a [Factor],
    pub maps: &'a ByteMaps,
    pub strip: &'a Strip<'a>,
    /// Whether every tile adds to its outputs.
    pub adds: bool,
    /// Whether the buffers are likely to come from main memory.
    pub cold: bool,
}

/// Evaluates `$body` with `$packing` as a constant, so that a loop in it has no branch.
macro_rules! with_packing {
    ($packing:ident, $planes:expr, $body:expr) => {
        match $packing {
            Packing::Runs if const { $planes } => {
                let $packing = Packing::Runs;
                $body
            }
            Packing::LittleEndian if const { $planes } => {
                let $packing = Packing::LittleEndian;
                $body
            }
            _ => {
                let $packing = Packing::Bytes;
                $body
            }
        }
    };
}
pub(super) use with_packing;
