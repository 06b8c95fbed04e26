//! `rsfec verify`.

use super::examination::Examination;
use super::{Report, Status};
use crate::error::Result;
use crate::{Pair, Progress};

/// Finds out whether the file and its sidecar are intact and, if not, whether they can be repaired,
/// by decoding in memory. Writes nothing.
pub fn verify(pair: &Pair, progress: &Progress) -> Result<Report> {
    let found = Examination::new(pair, progress)?;
    let recoverable = found.holds_original || found.decode(progress, |_, _, _| Ok(()))?;
    found.conclude(if recoverable { found.report.status } else { Status::BeyondRepair })
}
