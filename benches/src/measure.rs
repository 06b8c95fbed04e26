//! How a row is timed. Its sides take turns, so that a slow spell of the machine hits them all, and
//! the best run of each counts.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use rs_harness::peers::Missing;

use crate::commit::Build;
use crate::one_core::OneCore;
use crate::row::Row;
use crate::side::{Sample, Side, Turn, timed};

const TURNS: u32 = 10;
const TURN: Duration = Duration::from_millis(15);
/// A side that has used this much time sits out its other turns.
const BUDGET: Duration = Duration::from_millis(1500);

/// A row is flagged if it takes more than this many times as long as at the other commit.
pub const TOLERANCE: f64 = 1.05;

/// One process can be slow throughout, by where its memory lies. So before a row is flagged, both
/// builds are timed in new processes, up to this many times or until [`RETRY_BUDGET`] is used.
const RETRIES: u32 = 3;
const RETRY_BUDGET: Duration = Duration::from_secs(3);

/// What became of one of a row's references.
#[derive(Clone, Debug)]
pub enum Outcome {
    Timed(Sample),
    Missing(Missing),
    NotAskedFor,
}

/// A row with the best run of each side.
pub struct Measured<'a> {
    pub row: &'a Row,
    pub ours: Sample,
    /// In the order of the row's references.
    pub outcomes: Vec<Outcome>,
    /// Our side at the other commit, if one is given and can run the row.
    pub baseline: Option<Sample>,
}

impl Measured<'_> {
    /// Each reference, with what became of it.
    pub fn references(&self) -> impl Iterator<Item = (&Side, &Outcome)> {
        self.row.references.iter().zip(&self.outcomes)
    }

    /// How many times as long as at the other commit we take.
    pub fn slowdown(&self) -> Option<f64> {
        self.relative_to(self.baseline.as_ref()?)
    }

    pub fn is_slower(&self) -> bool {
        self.slowdown().is_some_and(|slowdown| slowdown > TOLERANCE)
    }

    /// How many times as long as `other` we take.
    pub fn relative_to(&self, other: &Sample) -> Option<f64> {
        (!self.ours.gave_up && !other.gave_up).then(|| self.ours.seconds / other.seconds)
    }
}

/// Measures rows.
pub struct Stopwatch {
    without_peers: bool,
    baseline: Option<Build>,
    /// The sides that used up their budget, by key.
    slow: HashMap<String, Sample>,
}

impl Stopwatch {
    pub fn new(without_peers: bool, baseline: Option<Build>) -> Self {
        Self { without_peers, baseline, slow: HashMap::new() }
    }

    pub fn measure<'a>(&mut self, row: &'a Row) -> Result<Measured<'a>> {
        let (mut ours, mut baseline) = match self.start_both_builds(row)? {
            Some([ours, baseline]) => (ours, Some(baseline)),
            None => (Runner::new(&row.ours, (row.ours.prepare)()?), None),
        };
        let references = row.references.iter().map(|side| self.start_reference(side));
        let mut references = references.collect::<Result<Vec<_>>>()?;
        let running = references.iter_mut().filter_map(|reference| match reference {
            Reference::Running(runner) => Some(runner),
            Reference::Settled(_) => None,
        });
        race(row, [&mut ours].into_iter().chain(&mut baseline).chain(running).collect())?;

        let references = row.references.iter().zip(references);
        let mut measured = Measured {
            row,
            ours: ours.finish(),
            outcomes: references.map(|(side, reference)| self.settle(side, reference)).collect(),
            baseline: baseline.map(Runner::finish),
        };
        let start = Instant::now();
        for _ in 0..RETRIES {
            if measured.is_slower()
                && start.elapsed() < RETRY_BUDGET
                && let Some(mut runners) = self.start_both_builds(row)?
            {
                race(row, runners.iter_mut().collect())?;
                let [ours, baseline] = runners.map(Runner::finish);
                measured.ours = measured.ours.best(ours);
                measured.baseline = measured.baseline.map(|best| best.best(baseline));
            }
        }
        Ok(measured)
    }

    /// Our side in the checkout and at the other commit. Each gets a new process, since the state
    /// of the heap changes a time by more than the tolerance.
    fn start_both_builds(&self, row: &Row) -> Result<Option<[Runner; 2]>> {
        let Some(baseline) = self.baseline.as_ref().filter(|build| build.has(&row.name)) else {
            return Ok(None);
        };
        // It may lack a program or a flag that the row needs. Its process has then said so.
        let Ok(theirs) = baseline.start(&row.name) else { return Ok(None) };
        let turns = [Build::current()?.start(&row.name)?, theirs];
        Ok(Some(turns.map(|turn| Runner::new(&row.ours, turn))))
    }

    fn start_reference(&self, side: &Side) -> Result<Reference> {
        if self.without_peers && side.peer.is_some() {
            return Ok(Reference::Settled(Outcome::NotAskedFor));
        }
        if let Some(sample) = side.key.as_ref().and_then(|key| self.slow.get(key)) {
            return Ok(Reference::Settled(Outcome::Timed(sample.clone())));
        }
        match (side.prepare)() {
            Ok(turn) => Ok(Reference::Running(Runner::new(side, turn))),
            Err(error) => Ok(Reference::Settled(Outcome::Missing(error.downcast()?))),
        }
    }

    fn settle(&mut self, side: &Side, reference: Reference) -> Outcome {
        match reference {
            Reference::Settled(outcome) => outcome,
            Reference::Running(runner) => {
                let (spent, best) = (runner.spent, runner.finish());
                if let Some(key) = side.key.clone().filter(|_| spent >= BUDGET) {
                    self.slow.insert(key, best.clone());
                }
                Outcome::Timed(best)
            }
        }
    }
}

enum Reference {
    Running(Runner),
    Settled(Outcome),
}

/// Gives the runners their turns, in alternating order so that none always follows the same other.
fn race(row: &Row, mut runners: Vec<&mut Runner>) -> Result<()> {
    let _held = row.on_one_core.then(OneCore::hold).transpose()?;
    for turn in 0..TURNS {
        for runner in &mut runners {
            if turn < runner.least_turns || runner.spent < BUDGET {
                runner.take_turn()?;
            }
        }
        runners.reverse();
    }
    Ok(())
}

/// A side that is being timed.
struct Runner {
    label: String,
    turn: Turn,
    least_turns: u32,
    best: Option<Sample>,
    spent: Duration,
}

impl Runner {
    fn new(side: &Side, turn: Turn) -> Self {
        let least_turns = side.least_turns;
        Self { label: side.label.clone(), turn, least_turns, best: None, spent: Duration::ZERO }
    }

    fn take_turn(&mut self) -> Result<()> {
        let (sample, time) = timed(|| (self.turn)(TURN));
        let sample = sample.with_context(|| self.label.clone())?;
        self.spent += time;
        self.best = self.best.take().into_iter().chain([sample]).reduce(Sample::best);
        Ok(())
    }

    fn finish(self) -> Sample {
        self.best.expect("a side runs in its first turn")
    }
}

#[cfg(test)]
mod tests {
    use anyhow::bail;
    use rs_harness::peers::ntl;

    use super::*;

    fn micros(micros: u64) -> Sample {
        Duration::from_micros(micros).into()
    }

    fn taking(time: u64) -> Side {
        Side::new(move || Ok(move || Ok(micros(time))))
    }

    #[test]
    fn each_reference_keeps_its_own_time() {
        let row = Row::new("row", taking(2000)).beside(taking(1000)).beside(taking(8000));
        let measured = Stopwatch::new(false, None).measure(&row).unwrap();
        let [Outcome::Timed(first), Outcome::Timed(second)] = &measured.outcomes[..] else {
            panic!("{:?}", measured.outcomes)
        };
        assert_eq!([first, second].map(|side| measured.relative_to(side)), [Some(2.0), Some(0.25)]);
    }

    #[test]
    fn a_row_is_flagged_only_past_the_tolerance() {
        let row = Row::new("row", taking(2000));
        let is_slower = |baseline| {
            Measured { row: &row, ours: micros(2000), outcomes: Vec::new(), baseline }.is_slower()
        };
        assert!(is_slower(Some(micros(1900))));
        assert!(!is_slower(Some(micros(1910))));
        assert!(!is_slower(Some(micros(4000))));
        assert!(!is_slower(Some(Sample { gave_up: true, ..micros(1) })));
        assert!(!is_slower(None));
    }

    #[test]
    fn a_wrong_result_of_a_peer_fails_the_row_unless_peers_are_left_out() {
        let wrong = || -> Result<Duration> { bail!("wrong") };
        let row = Row::new("row", taking(1)).beside(Side::new(move || Ok(wrong)).of(ntl::PEER));
        assert!(Stopwatch::new(false, None).measure(&row).is_err());
        let measured = Stopwatch::new(true, None).measure(&row).unwrap();
        assert!(matches!(measured.outcomes[..], [Outcome::NotAskedFor]));
    }
}
