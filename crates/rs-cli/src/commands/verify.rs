//! `rsfec verify`.

use super::Report;
use super::examination::Examination;
use crate::error::Result;
use crate::{Pair, Task};

/// Finds out whether the file and its sidecar are intact and, if not, whether they can be repaired,
/// by decoding in memory. Writes nothing.
pub fn verify(pair: &Pair, task: &Task) -> Result<Report> {
    Examination::new(pair, &task.progress)?.verdict(&task.progress)
}
