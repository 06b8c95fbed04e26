//! The line that ends a run over folders.

use std::collections::BTreeMap;
use std::fmt;

use rs_cli::{Change, Error, Status};

use crate::outcome::Outcome;

/// What a file is counted as, in the order of the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Intact,
    Described,
    Protected,
    Accepted,
    Upgraded,
    Unchanged,
    Repaired,
    Repairable,
    BeyondRepair,
    Missing,
    Unprotected,
    Failed,
    Skipped,
}

impl Kind {
    pub fn of(outcome: &Outcome) -> Self {
        match outcome {
            Outcome::Skipped(_) => Self::Skipped,
            Outcome::Described(_) => Self::Described,
            Outcome::Protected(done) => match done.change {
                Change::Written | Change::Retimed => Self::Protected,
                Change::Accepted => Self::Accepted,
                Change::Upgraded => Self::Upgraded,
                Change::Unchanged => Self::Unchanged,
            },
            Outcome::Examined { report, .. } => match report.status {
                Status::Intact => Self::Intact,
                Status::Repaired => Self::Repaired,
                Status::Repairable if report.missing => Self::Missing,
                Status::Repairable => Self::Repairable,
                Status::BeyondRepair => Self::BeyondRepair,
            },
            Outcome::Failed(error) if error.is_missing() => Self::Missing,
            Outcome::Failed(Error::NoSidecar { .. } | Error::RenamedAndChanged { .. }) => {
                Self::Unprotected
            }
            Outcome::Failed(_) => Self::Failed,
        }
    }

    fn words(self) -> &'static str {
        match self {
            Self::Intact => "intact",
            Self::Described => "described",
            Self::Protected => "protected",
            Self::Accepted => "with new contents accepted",
            Self::Upgraded => "upgraded",
            Self::Unchanged => "left as before",
            Self::Repaired => "repaired",
            Self::Repairable => "repairable",
            Self::BeyondRepair => "beyond repair",
            Self::Missing => "missing",
            Self::Unprotected => "unprotected",
            Self::Failed => "failed",
            Self::Skipped => "skipped",
        }
    }
}

/// How many files there were of each kind.
#[derive(Debug, Default)]
pub struct Summary(BTreeMap<Kind, usize>);

impl Summary {
    pub fn count(&mut self, kind: Kind) {
        *self.0.entry(kind).or_default() += 1;
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let total: usize = self.0.values().sum();
        write!(f, "{total} file{}", if total == 1 { "" } else { "s" })?;
        self.0.iter().enumerate().try_for_each(|(i, (kind, count))| {
            write!(f, "{} {count} {}", if i == 0 { ":" } else { "," }, kind.words())
        })
    }
}
