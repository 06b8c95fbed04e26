//! Other back ends.
//!
//! The (65536,32768) decode at full load, on each other back end that the CPU has.

use rs_codec::Backend;

use super::word_work::{full_load, headline};
use crate::row::Row;

pub fn rows() -> Vec<Row> {
    let row = |backend| {
        let ours = full_load(move || Ok(headline()?.with_backend(backend)?));
        let active = full_load(headline).called(Backend::active().name());
        Row::new(format!("backend/{backend}/headline"), ours).beside(active)
    };
    Backend::available().filter(|&backend| backend != Backend::active()).map(row).collect()
}
