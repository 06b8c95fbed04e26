//! What a row of the table is, and how it is timed.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use rs_benches::peers::{Missing, Peer};

/// The two sides of a row take turns, so that a slow spell of the machine hits both.
const TURNS: u32 = 8;
/// In its turn, a side runs again and again for at least this long.
const TURN: Duration = Duration::from_millis(40);
/// Turns grow to hold this many runs of the reference, or all could fall in one slow spell.
const RUNS: u32 = 25;
/// A side that has used this much time sits out its other turns.
const BUDGET: Duration = Duration::from_secs(5);

/// One run of one side.
#[derive(Clone, Debug)]
pub struct Sample {
    pub time: Duration,
    /// What else the reader should know, such as the memory used.
    pub remark: Option<String>,
    /// The work was not done, so the time cannot be compared.
    pub gave_up: bool,
}

impl From<Duration> for Sample {
    fn from(time: Duration) -> Self {
        Self { time, remark: None, gave_up: false }
    }
}

/// Does the work once, checks the result, and returns the time of the work alone.
type Run = Box<dyn FnMut() -> Result<Sample>>;

/// One contestant of a row. Nothing is built or allocated until the row is measured.
pub struct Side {
    pub label: String,
    pub peer: Option<Peer>,
    /// Sides with the same key do the same work, and a slow one is measured only once.
    key: Option<String>,
    prepare: Box<dyn Fn() -> Result<Run>>,
}

impl Side {
    /// Our code. `prepare` builds the input and returns the run.
    pub fn ours<R, S>(prepare: impl Fn() -> Result<R> + 'static) -> Self
    where
        R: FnMut() -> Result<S> + 'static,
        S: Into<Sample>,
    {
        Self {
            label: "us".into(),
            peer: None,
            key: None,
            prepare: Box::new(move || {
                let mut run = prepare()?;
                Ok(Box::new(move || run().map(Into::into)))
            }),
        }
    }

    /// A peer's code.
    pub fn peer<R, S>(peer: Peer, prepare: impl Fn() -> Result<R> + 'static) -> Self
    where
        R: FnMut() -> Result<S> + 'static,
        S: Into<Sample>,
    {
        Self { peer: Some(peer), ..Self::ours(prepare).called(peer.name()) }
    }

    pub fn called(self, label: impl Into<String>) -> Self {
        let label = label.into();
        Self { label, ..self }
    }

    /// Adds to the side's samples a remark that is worked out once.
    pub fn remarked(self, remark: impl Fn() -> Result<String> + 'static) -> Self {
        let prepare = Box::new(move || -> Result<Run> {
            let (remark, mut run) = (Some(remark()?), (self.prepare)()?);
            Ok(Box::new(move || {
                let remark = remark.clone();
                Ok(Sample { remark, ..run()? })
            }))
        });
        Self { prepare, ..self }
    }

    pub fn keyed(self, key: String) -> Self {
        let key = Some(key);
        Self { key, ..self }
    }
}

/// What a row should show.
#[derive(Clone, Copy, Debug)]
pub enum Target {
    /// Nothing: the row is there to inform.
    None,
    /// We are at least this many times as fast as the reference.
    Faster(f64),
    /// We take at most this many times as long as the reference.
    Within(f64),
    /// We take less than this.
    Under(Duration),
}

/// One comparison.
pub struct Row {
    pub name: String,
    pub ours: Side,
    pub reference: Side,
    pub target: Target,
}

impl Row {
    pub fn new(name: impl Into<String>, ours: Side, reference: Side, target: Target) -> Self {
        Self { name: name.into(), ours, reference, target }
    }
}

/// What became of a row's reference.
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
    pub reference: Outcome,
}

impl Measured<'_> {
    /// How many times as fast as the reference we are.
    pub fn speedup(&self) -> Option<f64> {
        match &self.reference {
            Outcome::Timed(sample) if !sample.gave_up && !self.ours.gave_up => {
                Some(sample.time.div_duration_f64(self.ours.time))
            }
            _ => None,
        }
    }

    /// Whether the target is met, if there is one and it can be judged.
    pub fn met(&self) -> Option<bool> {
        match self.row.target {
            Target::None => None,
            Target::Faster(least) => Some(self.speedup()? >= least),
            Target::Within(most) => Some(self.speedup()?.recip() <= most),
            Target::Under(limit) => Some(self.ours.time < limit),
        }
    }
}

/// Measures rows.
pub struct Stopwatch {
    only_ours: bool,
    slow: HashMap<String, Sample>,
}

impl Stopwatch {
    pub fn new(only_ours: bool) -> Self {
        let slow = HashMap::new();
        Self { only_ours, slow }
    }

    pub fn measure<'a>(&mut self, row: &'a Row) -> Result<Measured<'a>> {
        let mut ours = Runner::new(&row.ours)?;
        let mut reference = self.reference(&row.reference)?;
        for _ in 0..TURNS {
            let turn = (reference.time() * RUNS).clamp(TURN, BUDGET / TURNS);
            ours.take_turn(turn)?;
            if let Reference::Running(runner) = &mut reference {
                runner.take_turn(turn).context(row.reference.label.clone())?;
            }
        }
        let reference = match reference {
            Reference::Settled(outcome) => outcome,
            Reference::Running(runner) => {
                if let Some(key) = &row.reference.key
                    && runner.spent >= BUDGET
                {
                    self.slow.insert(key.clone(), runner.best());
                }
                Outcome::Timed(runner.best())
            }
        };
        Ok(Measured { row, ours: ours.best(), reference })
    }

    fn reference(&self, side: &Side) -> Result<Reference> {
        if self.only_ours && side.peer.is_some() {
            return Ok(Reference::Settled(Outcome::NotAskedFor));
        }
        if let Some(sample) = side.key.as_ref().and_then(|key| self.slow.get(key)) {
            return Ok(Reference::Settled(Outcome::Timed(sample.clone())));
        }
        match Runner::new(side) {
            Ok(runner) => Ok(Reference::Running(runner)),
            Err(error) => Ok(Reference::Settled(Outcome::Missing(error.downcast()?))),
        }
    }
}

enum Reference {
    Running(Runner),
    Settled(Outcome),
}

impl Reference {
    /// Its best time so far, or zero.
    fn time(&self) -> Duration {
        match self {
            Self::Running(Runner { best: Some(sample), .. })
            | Self::Settled(Outcome::Timed(sample)) => sample.time,
            _ => Duration::ZERO,
        }
    }
}

struct Runner {
    run: Run,
    best: Option<Sample>,
    spent: Duration,
}

impl Runner {
    fn new(side: &Side) -> Result<Self> {
        Ok(Self { run: (side.prepare)()?, best: None, spent: Duration::ZERO })
    }

    fn take_turn(&mut self, turn: Duration) -> Result<()> {
        let start = Instant::now();
        while self.spent < BUDGET && start.elapsed() < turn {
            let begun = Instant::now();
            let sample = (self.run)()?;
            self.spent += begun.elapsed();
            if self.best.as_ref().is_none_or(|best| sample.time < best.time) {
                self.best = Some(sample);
            }
        }
        Ok(())
    }

    fn best(&self) -> Sample {
        self.best.clone().expect("a side runs in its first turn")
    }
}

/// Calls `work`, and returns its result and its time.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    let result = work();
    (result, start.elapsed())
}

#[cfg(test)]
mod tests {
    use anyhow::bail;

    use super::*;

    fn row(reference: Side, target: Target) -> Row {
        let ours = Side::ours(|| Ok(|| Ok(Duration::from_millis(2))));
        Row::new("row", ours, reference, target)
    }

    #[test]
    fn targets_are_judged_in_their_own_direction() {
        for (millis, target, met) in [
            (10, Target::Faster(4.0), true),
            (10, Target::Faster(6.0), false),
            (1, Target::Within(3.0), true),
            (1, Target::Within(1.5), false),
            (1, Target::Under(Duration::from_millis(2)), false),
        ] {
            let time = Duration::from_millis(millis);
            let row = row(Side::ours(move || Ok(move || Ok(time))), target);
            let measured = Measured {
                row: &row,
                ours: Duration::from_millis(2).into(),
                reference: Outcome::Timed(time.into()),
            };
            assert_eq!(measured.met(), Some(met), "{target:?}");
        }
    }

    #[test]
    fn a_wrong_result_of_a_peer_fails_the_row_unless_peers_are_left_out() {
        let wrong = || -> Result<Duration> { bail!("wrong") };
        let row = row(Side::peer(Peer::Ntl, move || Ok(wrong)), Target::None);
        assert!(Stopwatch::new(false).measure(&row).is_err());
        let measured = Stopwatch::new(true).measure(&row).unwrap();
        assert!(matches!(measured.reference, Outcome::NotAskedFor));
    }
}
