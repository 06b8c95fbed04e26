//! A code's tables for the transforms, and the calls on them.

use gf2m::raw::Unsigned;

use super::{
    check_matrix::CheckMatrix, decode, encode::Encoder, erasures::Erasures, key_equation::Policy,
    syndrome, workspace::Buffers,
};
use crate::{
    Corrections, Error,
    definition::{Definition, Shape, SymbolMaps},
};

/// Its methods trust the lengths and the symbols that they are given. They take fewer than k data
/// symbols as the last ones of a word that begins with zeros.
pub(crate) struct Engine {
    pub checks: CheckMatrix,
    pub symbols: SymbolMaps,
    encoder: Encoder,
}

impl Engine {
    /// See [`Plan::on_whole_field`](crate::plan::Plan::on_whole_field).
    pub fn build(definition: &Definition, on_whole_field: bool) -> Result<Engine, Error> {
        let (checks, symbols) =
            (CheckMatrix::new(definition, on_whole_field)?, definition.symbols.clone());
        let encoder = Encoder::new(&definition.family, &checks, &symbols)?;
        Ok(Engine { checks, symbols, encoder })
    }

    #[inline]
    pub fn shape(&self) -> Shape {
        self.checks.shape
    }

    /// Overwrites `parity` with that of `data`.
    pub fn encode<S: Unsigned>(
        &self,
        data: &[S],
        parity: &mut [S],
        buffers: &mut Buffers,
    ) -> Result<(), Error> {
        self.encoder.encode(&self.checks, &self.symbols, data, parity, buffers)
    }

    pub fn is_codeword<S: Unsigned>(
        &self,
        word: &[S],
        buffers: &mut Buffers,
    ) -> Result<bool, Error> {
        let (syndrome, scratch) = buffers.for_syndrome(&self.checks)?;
        let (data, parity) = word.split_at(word.len() - self.shape().parity_len);
        syndrome::compute(&self.checks, &self.symbols, data, parity, syndrome, scratch);
        Ok(syndrome::is_clean(&self.checks, syndrome))
    }

    /// Corrects `word`, or leaves it unchanged and fails.
    pub fn decode<'b, S: Unsigned>(
        &self,
        word: &mut [S],
        erasures: &Erasures,
        policy: Policy,
        buffers: &'b mut Buffers,
    ) -> Result<&'b Corrections, Error> {
        decode::decode(&self.checks, &self.symbols, word, erasures, policy, buffers)
    }
}
