//! A built code: what the rest of the crate holds and calls.

use alloc::boxed::Box;

use gf2m::{
    Backend,
    raw::{Line, Unsigned},
};
use lch_basis::{Basis, raw::Coefficients};
use once_cell::race::OnceBox;

use super::{
    check_matrix::CheckMatrix,
    decode,
    encode::Encoder,
    erasures::Erasures,
    family::Family,
    key_equation::Policy,
    shape::Shape,
    symbols::SymbolMaps,
    syndrome,
    workspace::{Buffers, Erratum},
};
use crate::{Corrections, Error, lanes::LaneCode, memory};

/// The tables of one code. Its methods trust the lengths and the symbols that they are given.
///
/// They take fewer than k data symbols as the last ones of a word that begins with zeros.
pub(crate) struct Engine {
    pub family: Family,
    pub checks: CheckMatrix,
    pub symbols: SymbolMaps,
    encoder: Encoder,
    lanes: OnceBox<LaneCode>,
}

impl Engine {
    /// The shape's symbols must have from 2 to 32 bits.
    pub fn new(family: Family, shape: Shape, backend: Backend) -> Result<Engine, Error> {
        let mut field = family.field(shape)?;
        if field.backend() != backend {
            field = field.with_backend(backend).map_err(Error::Backend)?;
        }
        let basis = Basis::standard(&field);
        let symbols = SymbolMaps::new(field.ops(), family.symbol_basis(&basis));
        let checks = family.check_matrix(shape, basis)?;
        let encoder = Encoder::new(&family, &checks, &symbols)?;
        Ok(Engine { family, checks, symbols, encoder, lanes: OnceBox::new() })
    }

    #[inline]
    pub fn shape(&self) -> Shape {
        self.checks.shape
    }

    pub fn backend(&self) -> Backend {
        self.checks.domain().field().backend()
    }

    /// The tables for many words at once, which the first call builds. The code must be within
    /// the limits of [`LaneCode`].
    pub fn lanes(&self) -> Result<&LaneCode, Error> {
        self.lanes.get_or_try_init(|| {
            let (checks, shape) = (&self.checks, self.shape());
            let columns = memory::collect((0..shape.word_len()).map(|i| checks.column(i)))?;
            LaneCode::new(checks.ops(), columns, shape.parity_len).map(Box::new)
        })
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

    /// The errors of a word with no erasures, from its syndrome: T coefficients, each stored as a
    /// symbol is, which `load` packs.
    pub fn errors_of_syndrome<'b>(
        &self,
        load: impl FnOnce(&mut [Line]),
        buffers: &'b mut Buffers,
    ) -> Result<&'b [Erratum], Error> {
        let (checks, none) = (&self.checks, &Erasures::default());
        let (stored, _) = buffers.for_syndrome(checks)?;
        load(stored);
        self.symbols.to_working.apply_all(stored);
        let syndrome = Coefficients::of(&buffers.syndrome[..checks.syndrome_lines()]);
        let policy = Policy::default();
        Ok(decode::find_errata(checks, &self.symbols, syndrome, none, policy, &mut buffers.later)?)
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
