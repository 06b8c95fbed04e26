//! The class `Code`.

use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::cyclic::Cyclic;
use crate::elements::Elements;
use crate::error::exception;
use crate::gil::Work;
use crate::lists::List;
use crate::positions::Positions;
use crate::recipe::Recipe;
use crate::report::{BatchReport, MessageReport, SoftReport};
use crate::soft::{self, Evidence, Reception, Test};
use crate::width::{AnyCode, narrowest, with_code};
use crate::words::{self, Length};

/// A systematic Reed-Solomon code: a word is `data_len` data symbols, then `parity_len` of parity.
/// Symbols have 2 to 32 bits, and the lengths sum to at most 2^symbol_bits.
///
/// A word is any buffer of integers of the least of 8, 16 or 32 bits that holds a symbol. New
/// symbols come in a `bytearray`, or an `array.array` if they are wider. A call that raises has
/// changed nothing, unless with `MemoryError`. Threads may share a code.
#[pyclass(frozen, module = "rs_codec")]
pub struct Code {
    pub code: AnyCode,
    recipe: Recipe,
}

#[pymethods]
impl Code {
    #[new]
    #[pyo3(signature = (data_len, parity_len, symbol_bits = 8))]
    fn new(py: Python<'_>, data_len: usize, parity_len: usize, symbol_bits: u32) -> PyResult<Code> {
        let code = Work::Symbols(data_len.saturating_add(parity_len)).run(py, || {
            narrowest!(rs_codec::Code::with_symbol_bits(symbol_bits, data_len, parity_len))
        })?;
        let recipe = Recipe::new(&py.get_type::<Code>(), (data_len, parity_len, symbol_bits))?;
        Ok(Code { code, recipe })
    }

    /// A classical code, such as `Code.cyclic(Cyclic.DVB, 188, 16)`, of at most 2^m - 1 symbols.
    #[classmethod]
    fn cyclic(
        class: &Bound<'_, PyType>,
        cyclic: &Bound<'_, Cyclic>,
        data_len: usize,
        parity_len: usize,
    ) -> PyResult<Code> {
        let parameters = cyclic.get().parameters;
        let code = Work::Symbols(data_len.saturating_add(parity_len)).run(class.py(), || {
            narrowest!(rs_codec::Code::cyclic(parameters, data_len, parity_len))
        })?;
        let recipe = Recipe::new(&class.getattr("cyclic")?, (cyclic, data_len, parity_len))?;
        Ok(Code { code, recipe })
    }

    /// A cyclic code of one parity symbol fewer, followed by the word's value at the next root.
    #[classmethod]
    fn extended(
        class: &Bound<'_, PyType>,
        cyclic: &Bound<'_, Cyclic>,
        data_len: usize,
        parity_len: usize,
    ) -> PyResult<Code> {
        let parameters = cyclic.get().parameters;
        let code = Work::Symbols(data_len.saturating_add(parity_len)).run(class.py(), || {
            narrowest!(rs_codec::Code::extended(parameters, data_len, parity_len))
        })?;
        let recipe = Recipe::new(&class.getattr("extended")?, (cyclic, data_len, parity_len))?;
        Ok(Code { code, recipe })
    }

    /// The words with sum(word[i] * multipliers[i] * points[i]^j) = 0 for j < parity_len, modulo
    /// `polynomial`. The points are distinct, and no multiplier is zero.
    #[classmethod]
    fn generalized(
        class: &Bound<'_, PyType>,
        polynomial: u64,
        points: &Bound<'_, PyAny>,
        multipliers: &Bound<'_, PyAny>,
        parity_len: usize,
    ) -> PyResult<Code> {
        let py = class.py();
        let points = Elements::read(points, "points", polynomial)?;
        let multipliers = Elements::read(multipliers, "multipliers", polynomial)?;
        let code = narrowest!({
            let (points, multipliers) = (points.narrow()?, multipliers.narrow()?);
            Work::Symbols(points.len()).call(py, || {
                rs_codec::Code::generalized(polynomial, &points, &multipliers, parity_len)
            })
        });
        let code = code.map_err(exception)?;
        let arguments = (polynomial, points.to_tuple(py)?, multipliers.to_tuple(py)?, parity_len);
        Ok(Code { code, recipe: Recipe::new(&class.getattr("generalized")?, arguments)? })
    }

    /// The values at distinct `points` of the polynomials of degree below the data's length.
    #[classmethod]
    fn evaluation(
        class: &Bound<'_, PyType>,
        polynomial: u64,
        points: &Bound<'_, PyAny>,
        parity_len: usize,
    ) -> PyResult<Code> {
        let (py, points) = (class.py(), Elements::read(points, "points", polynomial)?);
        let code = narrowest!({
            let points = points.narrow()?;
            Work::Symbols(points.len())
                .call(py, || rs_codec::Code::evaluation(polynomial, &points, parity_len))
        });
        let code = code.map_err(exception)?;
        let arguments = (polynomial, points.to_tuple(py)?, parity_len);
        Ok(Code { code, recipe: Recipe::new(&class.getattr("evaluation")?, arguments)? })
    }

    /// The same code, refusing to correct more than `max_errors` errors beside the erasures. That
    /// makes it rarer for heavy damage to pass as another codeword.
    fn with_error_limit(this: &Bound<'_, Code>, max_errors: usize) -> PyResult<Code> {
        let method = this.get_type().getattr("with_error_limit")?;
        let code = this.get().code.with_error_limit(max_errors);
        Ok(Code { code, recipe: Recipe::new(&method, (this, max_errors))? })
    }

    /// The number of data symbols, k.
    #[getter]
    fn data_len(&self) -> usize {
        with_code!(&self.code, |code| code.data_len())
    }

    /// The number of parity symbols, r.
    #[getter]
    fn parity_len(&self) -> usize {
        with_code!(&self.code, |code| code.parity_len())
    }

    /// The number of symbols in a word, n.
    #[getter]
    fn word_len(&self) -> usize {
        with_code!(&self.code, |code| code.word_len())
    }

    /// The number of bits in a symbol, m.
    #[getter]
    fn symbol_bits(&self) -> u32 {
        with_code!(&self.code, |code| code.symbol_bits())
    }

    /// Returns the parity of `data`: in `parity` if that is given, or else in a new buffer.
    ///
    /// With `shortened`, the data may be shorter than the code's, as if zeros came before it.
    #[pyo3(signature = (data, parity = None, *, shortened = false))]
    fn encode<'py>(
        &self,
        data: &Bound<'py, PyAny>,
        parity: Option<Bound<'py, PyAny>>,
        shortened: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        let length = Length::shortened_if(shortened);
        with_code!(&self.code, |code| words::encode(code, data, parity, length))
    }

    /// Whether `word` is a codeword. Any damage to at most r symbols is detected.
    #[pyo3(signature = (word, *, shortened = false))]
    fn check(&self, word: &Bound<'_, PyAny>, shortened: bool) -> PyResult<bool> {
        with_code!(&self.code, |code| words::check(code, word, Length::shortened_if(shortened)))
    }

    /// Corrects `word` in place, and returns the positions that changed, ascending.
    ///
    /// `erasures` are the positions known to be lost. The original comes back whenever
    /// 2 * errors + erasures <= r. Past that it raises `ReedSolomonError` or, rarely, gives
    /// another codeword.
    #[pyo3(
        signature = (word, erasures = Positions::default(), *, shortened = false),
        text_signature = "($self, word, erasures=(), *, shortened=False)"
    )]
    fn decode<'py>(
        &self,
        word: &Bound<'py, PyAny>,
        erasures: Positions<'_>,
        shortened: bool,
    ) -> PyResult<List<'py>> {
        let length = Length::shortened_if(shortened);
        with_code!(&self.code, |code| words::decode(code, word, &erasures, length))
    }

    /// Corrects `word` in place, often past half the distance, given the chance that each symbol is
    /// right, and perhaps its second choice and that one's chance.
    ///
    /// After a plain decode it makes up to `trials` more. It takes the first codeword whose odds
    /// reach `min_odds`, by default 1,024, or else the first that passes `accept(codeword, odds)`.
    /// If there is none it raises `ReedSolomonError`.
    #[pyo3(signature = (
        word, probabilities, seconds = None, second_probabilities = None,
        *, trials = 1000, min_odds = None, accept = None
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are Python's")]
    fn decode_soft(
        &self,
        word: &Bound<'_, PyAny>,
        probabilities: &Bound<'_, PyAny>,
        seconds: Option<&Bound<'_, PyAny>>,
        second_probabilities: Option<&Bound<'_, PyAny>>,
        trials: usize,
        min_odds: Option<f64>,
        accept: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<SoftReport> {
        let test = Test::new(min_odds, accept)?;
        with_code!(&self.code, |code| {
            let beliefs = soft::beliefs(code, probabilities, seconds, second_probabilities)?;
            soft::decode(code, word, &beliefs, trials, test)
        })
    }

    /// The first four arguments of `decode_soft`, from ln(P(0) / P(1)) for each bit of a word. A
    /// symbol's most significant bit comes first.
    fn beliefs_from_llrs<'py>(&self, llrs: &Bound<'py, PyAny>) -> PyResult<Reception<'py>> {
        with_code!(&self.code, |code| soft::receive(code, llrs, Evidence::Llrs))
    }

    /// The first four arguments of `decode_soft`, from a row for each symbol with the likelihoods of
    /// its 2^m values, on any scale that suits a 32-bit float.
    fn beliefs_from_likelihoods<'py>(
        &self,
        likelihoods: &Bound<'py, PyAny>,
    ) -> PyResult<Reception<'py>> {
        with_code!(&self.code, |code| soft::receive(code, likelihoods, Evidence::Likelihoods))
    }

    /// Fills in the parity of `words`, which lie back to back, or as the rows of a matrix.
    ///
    /// With a `depth`, each frame interleaves that many words: symbol j of word i is at
    /// j * depth + i.
    #[pyo3(signature = (words, *, depth = 1))]
    fn encode_batch(&self, words: &Bound<'_, PyAny>, depth: usize) -> PyResult<()> {
        with_code!(&self.code, |code| words::encode_batch(code, words, depth))
    }

    /// Corrects `words` in place. They lie as for `encode_batch`, and share their `erasures`.
    ///
    /// A word past capacity does not raise: it is left as it was, and listed in the report.
    #[pyo3(
        signature = (words, erasures = Positions::default(), *, depth = 1),
        text_signature = "($self, words, erasures=(), *, depth=1)"
    )]
    fn decode_batch(
        &self,
        words: &Bound<'_, PyAny>,
        erasures: Positions<'_>,
        depth: usize,
    ) -> PyResult<BatchReport> {
        with_code!(&self.code, |code| words::decode_batch(code, words, &erasures, depth))
    }

    /// `decode_batch`, with a report of each position that it corrected.
    #[pyo3(
        signature = (words, erasures = Positions::default(), *, depth = 1),
        text_signature = "($self, words, erasures=(), *, depth=1)"
    )]
    fn correct_batch(
        &self,
        words: &Bound<'_, PyAny>,
        erasures: Positions<'_>,
        depth: usize,
    ) -> PyResult<MessageReport> {
        with_code!(&self.code, |code| words::correct_batch(code, words, &erasures, depth))
    }

    /// Cuts `data` of any length into words, of which the last may be shortened, and returns them
    /// back to back.
    fn encode_message<'py>(&self, data: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        with_code!(&self.code, |code| words::encode_message(code, data))
    }

    /// For each word of what `encode_message` gave, whether it is still a codeword.
    fn check_message<'py>(&self, encoded: &Bound<'py, PyAny>) -> PyResult<List<'py>> {
        with_code!(&self.code, |code| words::check_message(code, encoded))
    }

    /// Corrects what `encode_message` gave, in place. `erasures` are indices in all of it.
    ///
    /// A word past capacity does not raise: it is left as it was, and listed in the report.
    #[pyo3(
        signature = (encoded, erasures = Positions::default()),
        text_signature = "($self, encoded, erasures=())"
    )]
    fn correct_message(
        &self,
        encoded: &Bound<'_, PyAny>,
        erasures: Positions<'_>,
    ) -> PyResult<MessageReport> {
        with_code!(&self.code, |code| words::correct_message(code, encoded, &erasures))
    }

    /// The data of an encoded message, without its parity. Nothing is checked or corrected.
    fn message_data<'py>(&self, encoded: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        with_code!(&self.code, |code| words::message_data(code, encoded))
    }

    fn __reduce__(&self) -> &Recipe {
        &self.recipe
    }

    fn __repr__(&self) -> String {
        let (data_len, parity_len, bits) = (self.data_len(), self.parity_len(), self.symbol_bits());
        format!("<Code of {data_len} + {parity_len} symbols of {bits} bits>")
    }
}
