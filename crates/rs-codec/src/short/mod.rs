//! Short codes, by matrices and Berlekamp and Massey's algorithm.
//!
//! A short word is too little work for transforms, which take 64 points at least. Here nearly every
//! step is a product of a [`Matrix`] of constants with a vector, in O(n·r). To follow one word,
//! start in [`word`]. [`lanes`](crate::lanes) takes 64 words at once through the same matrices.
//!
//! Polynomials are in powers of x, constant term first, and elements are in *working form*, which is
//! `gf2m`'s own. A code's `SymbolMaps` convert to it and back.

// Each module uses only those before it.
mod matrix;
mod rows_product;
mod squeezed;
mod lookup;
mod tables;
mod recurrence;
mod word;
mod plain;

pub(crate) use matrix::{Entry, Matrix};
pub(crate) use tables::ShortCode;
pub(crate) use word::WordBuffers;
