//! A program's steps, as its kernels read them.

use super::packing::Packing;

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

/// The code that runs a step: its form, and its number of outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kernel {
    Tile(Form, u8),
    /// It also says whether there is an inverse transform, and whether a forward one.
    Butterflies(Form, u8, [bool; 2]),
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

/// Evaluates `$body` with `$packing` as a constant, so that a loop in it has no branch.
macro_rules! with_packing {
    ($packing:ident if $planes:expr, $body:block) => {
        with_packing!($packing, $body, Runs $planes, LittleEndian $planes)
    };
    ($packing:ident, $body:block, $($case:ident $planes:expr),*) => {
        match $packing {
            $(Packing::$case if const { $planes } => { let $packing = Packing::$case; $body })*
            _ => { let $packing = Packing::Bytes; $body }
        }
    };
}
pub(super) use with_packing;

/// A loop of at most eight turns that is unrolled however long it is, since an array that a loop
/// indexes cannot stay in registers.
macro_rules! unrolled {
    ($index:ident < $count:expr, $body:block) => {
        unrolled!($index < $count, $body, 0 1 2 3 4 5 6 7)
    };
    ($index:ident < $count:expr, $body:block, $($turn:literal)*) => {
        $(if const { $turn < $count } { let $index = $turn % $count; $body })*
    };
}
pub(super) use unrolled;
