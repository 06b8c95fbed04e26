//! The class `ShardCode`.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyList};
use rs_codec::{Corrections, Error, ShardFormat};

use crate::buffer::{self, Input, Name, Output, View};
use crate::error::check_room;
use crate::gil::Work;
use crate::lists::{self, List};
use crate::positions::{Position, Positions};
use crate::recipe::Recipe;
use crate::stripe::{Shards, slices};

/// A code for `data_shards` buffers of data and `parity_shards` of parity, all of one length.
///
/// Shards are given as any iterable of buffers, such as a list or the rows of a NumPy matrix: data
/// first, then parity. Each is taken as raw bytes, and needs a buffer of its own if an iterator
/// fills it. Threads may share a code.
///
/// `format` says whose parity it reads and writes: "native" (`reed-solomon-simd`'s), "backblaze",
/// "cauchy" (ISA-L's), "jerasure", "zfec", "raid6", "leopard8", "leopard16" (klauspost's above 256
/// shards) or "jam". "native", "leopard16" and "jam" take up to 65,536 shards of an even length, and
/// the others up to 256 of any length.
#[pyclass(frozen, module = "rs_codec")]
pub struct ShardCode {
    code: rs_codec::ShardCode,
    max_errors: Option<usize>,
    recipe: Recipe,
}

#[pymethods]
impl ShardCode {
    #[new]
    #[pyo3(signature = (data_shards, parity_shards, format = "native"))]
    fn new(
        py: Python<'_>,
        data_shards: usize,
        parity_shards: usize,
        format: &str,
    ) -> PyResult<ShardCode> {
        let chosen = parse_format(format)?;
        let code = Work::Symbols(data_shards.saturating_add(parity_shards))
            .run(py, || rs_codec::ShardCode::with_format(chosen, data_shards, parity_shards))?;
        let arguments = (data_shards, parity_shards, name_of(chosen));
        let recipe = Recipe::new(&py.get_type::<ShardCode>(), arguments)?;
        Ok(ShardCode { code, max_errors: None, recipe })
    }

    /// The same code, refusing to correct more than `max_errors` errors at an offset, beside the
    /// missing shards. `repair_jointly` then also blames no more shards than that.
    ///
    /// Any more errors than the limit, up to r - missing - max_errors, are certain to be refused.
    fn with_error_limit(this: &Bound<'_, ShardCode>, max_errors: usize) -> PyResult<ShardCode> {
        let method = this.get_type().getattr("with_error_limit")?;
        let code = this.get().code.clone().with_error_limit(max_errors);
        let recipe = Recipe::new(&method, (this, max_errors))?;
        Ok(ShardCode { code, max_errors: Some(max_errors), recipe })
    }

    /// The name of the storage format.
    #[getter]
    fn format(&self) -> String {
        name_of(self.code.format())
    }

    /// The number of data shards, k.
    #[getter]
    fn data_shards(&self) -> usize {
        self.code.data_shards()
    }

    /// The number of parity shards, r.
    #[getter]
    fn parity_shards(&self) -> usize {
        self.code.parity_shards()
    }

    /// Returns the parity shards of `data`: in `parity` if that is given, or else in a new list.
    #[pyo3(signature = (data, parity = None))]
    fn encode<'py>(
        &self,
        data: &Bound<'py, PyAny>,
        parity: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, inputs) = (data.py(), self.data(data).inputs()?);
        let parity = match parity {
            Some(parity) => parity,
            None => {
                let len = inputs.first().map_or(0, |shard| shard.items().len());
                check_room(self.parity_shards(), len, "the parity")?;
                let zeros = |_| PyByteArray::new_with(py, len, |_| Ok(()));
                let shards: PyResult<Vec<_>> = (0..self.parity_shards()).map(zeros).collect();
                PyList::new(py, shards?)?.into_any()
            }
        };
        let mut outputs = self.parity(&parity).outputs(|_| true)?;
        let data = slices(&inputs);
        buffer::change(&inputs, &mut outputs, |parity| {
            self.work(&data).run(py, || self.code.encode(&data, parity))
        })?;
        Ok(parity)
    }

    /// Whether the shards agree. Any damage to at most r of them is detected.
    fn check(&self, shards: &Bound<'_, PyAny>) -> PyResult<bool> {
        let (py, inputs) = (shards.py(), self.stripe(shards).inputs()?);
        let shards = slices(&inputs);
        self.work(&shards).run(py, || self.code.check(&shards))
    }

    /// Rebuilds up to r `missing` shards in place, trusting all the others.
    ///
    /// A missing shard is a buffer of the right length with any content. If `wanted` is given, only
    /// the missing shards in it are rebuilt. The rest may be read-only, at the cost of a copy.
    #[pyo3(signature = (shards, missing, wanted = None))]
    fn recover(
        &self,
        shards: &Bound<'_, PyAny>,
        missing: Positions<'_>,
        wanted: Option<Positions<'_>>,
    ) -> PyResult<()> {
        let sorted = |positions: Positions<'_>| {
            let mut indices = positions.among(self.shard_count())?;
            indices.sort_unstable();
            PyResult::Ok(indices)
        };
        let (missing, wanted) = (sorted(missing)?, wanted.map(sorted).transpose()?);
        let wanted = wanted.as_ref().unwrap_or(&missing);
        let is_rebuilt =
            |index| missing.binary_search(&index).and(wanted.binary_search(&index)).is_ok();
        let outputs = self.stripe(shards).outputs(is_rebuilt)?;
        self.in_place(shards.py(), outputs, |shards| {
            self.code.recover_only(shards, &missing, wanted)
        })
    }

    /// Rebuilds the `missing` shards and corrects the others, in place, trusting none. Returns the
    /// indices of those that changed.
    ///
    /// It succeeds if 2 * errors + missing <= r at each offset. After `ReedSolomonError` the
    /// missing shards may hold anything, and the others are unchanged.
    ///
    /// With more errors than that, it can overwrite healthy shards and report success, and `check`
    /// then passes. Random damage at many offsets is all but sure to be refused. Shards that have
    /// changed places are not, nor is one left stale by an update: those often mislead it.
    ///
    /// So keep a margin. If up to d shards may be wrong, `with_error_limit(r - missing - d)` or less
    /// rules a wrong result out. A swap is d = 2. `diagnose` tells what would change.
    #[pyo3(
        signature = (shards, missing = Positions::default()),
        text_signature = "($self, shards, missing=())"
    )]
    fn repair<'py>(
        &self,
        shards: &Bound<'py, PyAny>,
        missing: Positions<'_>,
    ) -> PyResult<List<'py>> {
        self.repair_by(shards, &missing, |shards, missing| self.code.repair(shards, missing))
    }

    /// What `repair` would return or raise. It writes nothing, so the shards may be read-only.
    #[pyo3(
        signature = (shards, missing = Positions::default()),
        text_signature = "($self, shards, missing=())"
    )]
    fn diagnose<'py>(
        &self,
        shards: &Bound<'py, PyAny>,
        missing: Positions<'_>,
    ) -> PyResult<List<'py>> {
        let (py, missing) = (shards.py(), missing.among(self.shard_count())?);
        let inputs = self.stripe(shards).inputs()?;
        let shards = slices(&inputs);
        let corrections = self.work(&shards).run(py, || self.code.diagnose(&shards, &missing))?;
        lists::integers(py, corrections.positions())
    }

    /// `repair`, which goes on to find up to r - missing - 1 corrupt shards if their damage is
    /// unrelated. After `ReedSolomonError` nothing has changed. What misleads `repair` misleads it too.
    #[pyo3(
        signature = (shards, missing = Positions::default()),
        text_signature = "($self, shards, missing=())"
    )]
    fn repair_jointly<'py>(
        &self,
        shards: &Bound<'py, PyAny>,
        missing: Positions<'_>,
    ) -> PyResult<List<'py>> {
        self.repair_by(shards, &missing, |shards, missing| {
            self.code.repair_jointly(shards, missing)
        })
    }

    /// Brings `parity` up to date in place, after the bytes of data shard `shard` from `offset` on
    /// have changed from `old` to `new`. An `old` of `None` stands for zeros.
    fn update_parity(
        &self,
        shard: Position,
        offset: Position,
        old: Option<&Bound<'_, PyAny>>,
        new: &Bound<'_, PyAny>,
        parity: &Bound<'_, PyAny>,
    ) -> PyResult<()> {
        let (py, mut inputs) = (new.py(), vec![Input::new(View::new(new, Name::Whole("new"))?)?]);
        if let Some(old) = old {
            inputs.push(Input::new(View::new(old, Name::Whole("old"))?)?);
        }
        let mut outputs = self.parity(parity).outputs(|_| true)?;
        let (new, old) = (inputs[0].items(), inputs.get(1).map(Input::items));
        let (Position(shard), Position(offset)) = (shard, offset);
        buffer::change(&inputs, &mut outputs, |parity| {
            Work::ShardBytes(new.len().saturating_mul(parity.len())).run(py, || match old {
                Some(old) => self.code.update_parity(shard, offset, old, new, parity),
                None => self.code.add_to_parity(shard, offset, new, parity),
            })
        })
    }

    /// Cuts `data` into k shards, padded with zeros, and appends r of zeros for `encode` to fill.
    fn split<'py>(&self, data: &Bound<'py, PyAny>) -> PyResult<Vec<Bound<'py, PyByteArray>>> {
        let (py, input) = (data.py(), Input::new(View::new(data, Name::Whole("data"))?)?);
        let data = input.items();
        // The library's `split` cannot fail, so it is only asked for the length of one symbol.
        let symbol_bytes = self.code.split(&[])[0].len();
        let len = data.len().div_ceil(self.data_shards()).max(1).next_multiple_of(symbol_bytes);
        check_room(self.shard_count(), len, "the shards")?;
        let mut parts = data.chunks(len);
        let shard = |_| {
            let part = parts.next().unwrap_or_default();
            PyByteArray::new_with(py, len, |shard| {
                Work::ShardBytes(part.len()).call(py, || shard[..part.len()].copy_from_slice(part));
                Ok(())
            })
        };
        (0..self.shard_count()).map(shard).collect()
    }

    /// The first `length` bytes of the data shards: the inverse of `split`. The parity shards may
    /// be left out.
    fn join<'py>(
        &self,
        shards: &Bound<'py, PyAny>,
        length: usize,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let (py, inputs) = (shards.py(), self.stripe(shards).inputs()?);
        let shards = slices(&inputs);
        let data = Work::ShardBytes(length).run(py, || self.code.join(&shards, length))?;
        PyBytes::new_with(py, data.len(), |bytes| {
            bytes.copy_from_slice(&data);
            Ok(())
        })
    }

    fn __reduce__(&self) -> &Recipe {
        &self.recipe
    }

    fn __repr__(&self) -> String {
        let (k, r, format) = (self.data_shards(), self.parity_shards(), self.format());
        let limit = self.max_errors.map(|limit| format!(".with_error_limit({limit})"));
        format!("ShardCode({k}, {r}, '{format}'){}", limit.unwrap_or_default())
    }
}

impl ShardCode {
    fn shard_count(&self) -> usize {
        self.data_shards() + self.parity_shards()
    }

    fn data<'a, 'py>(&self, iterable: &'a Bound<'py, PyAny>) -> Shards<'a, 'py> {
        Shards { iterable, name: "data", count: self.data_shards() }
    }

    fn parity<'a, 'py>(&self, iterable: &'a Bound<'py, PyAny>) -> Shards<'a, 'py> {
        Shards { iterable, name: "parity", count: self.parity_shards() }
    }

    fn stripe<'a, 'py>(&self, iterable: &'a Bound<'py, PyAny>) -> Shards<'a, 'py> {
        Shards { iterable, name: "shards", count: self.shard_count() }
    }

    fn work(&self, shards: &[impl AsRef<[u8]>]) -> Work {
        let shard_len = shards.first().map_or(0, |shard| shard.as_ref().len());
        Work::ShardBytes(shard_len.saturating_mul(self.shard_count()))
    }

    fn in_place<R: Send>(
        &self,
        py: Python<'_>,
        mut shards: Vec<Output<'_, u8>>,
        job: impl FnOnce(&mut [&mut [u8]]) -> Result<R, Error> + Send,
    ) -> PyResult<R> {
        buffer::change(&[], &mut shards, |shards| self.work(shards).run(py, || job(shards)))
    }

    fn repair_by<'py>(
        &self,
        shards: &Bound<'py, PyAny>,
        missing: &Positions<'_>,
        repair: impl FnOnce(&mut [&mut [u8]], &[usize]) -> Result<Corrections, Error> + Send,
    ) -> PyResult<List<'py>> {
        let (py, missing) = (shards.py(), missing.among(self.shard_count())?);
        let outputs = self.stripe(shards).outputs(|_| true)?;
        let corrections = self.in_place(py, outputs, |shards| repair(shards, &missing))?;
        lists::integers(py, corrections.positions())
    }
}

fn name_of(format: ShardFormat) -> String {
    format.to_string().to_lowercase()
}

/// The format with this name, in any case.
fn parse_format(name: &str) -> PyResult<ShardFormat> {
    let formats = || ShardFormat::ALL.iter().copied();
    formats().find(|&format| name_of(format).eq_ignore_ascii_case(name)).ok_or_else(|| {
        let names = Vec::from_iter(formats().map(name_of)).join(", ");
        PyValueError::new_err(format!("there is no format {name:?}: the formats are {names}"))
    })
}
