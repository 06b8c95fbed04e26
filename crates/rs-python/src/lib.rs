//! The compiled part of the Python package `rs_codec`. Doc comments on classes and methods become
//! their docstrings, and `python/rs_codec/_native.pyi` gives their types.

// Each module uses only those before it.
mod error;
mod recipe;
#[allow(unsafe_code)]
mod lists;
mod positions;
mod gil;
#[allow(unsafe_code)]
mod buffer;
mod symbols;
mod floats;
mod elements;
mod cyclic;
mod report;
mod width;
mod words;
mod soft;
mod code;
mod stripe;
mod shards;
mod reedsolo;
mod bch;

/// The compiled part of `rs_codec`, which is the module to import.
#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        bch::Bch,
        code::Code,
        cyclic::Cyclic,
        error::ReedSolomonError,
        reedsolo::{decode_chunks, generates_field, list_positions, powers, reduce},
        report::{BatchReport, MessageReport, SoftReport},
        shards::ShardCode,
    };

    /// Frees the scratch memory that this thread keeps between calls, which is at most 128 MiB.
    #[pyfunction]
    fn release_thread_memory() {
        rs_codec::release_thread_memory();
    }

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("__version__", env!("CARGO_PKG_VERSION"))?;
        Cyclic::add_presets(module.py())
    }
}
