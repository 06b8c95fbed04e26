//! One contestant of a row: a piece of work that times itself and checks its result.

use std::time::{Duration, Instant};

use anyhow::Result;
use rs_harness::peers::Peer;

/// Our own code is compared more closely than a peer's.
const OUR_LEAST_TURNS: u32 = 3;

/// One run of one side.
#[derive(Clone, Debug, PartialEq)]
pub struct Sample {
    /// The time for one unit of the work, such as one word of a batch.
    pub seconds: f64,
    /// What else the reader should know, such as the memory used.
    pub remark: Option<String>,
    /// The work was not done, so the time cannot be compared.
    pub gave_up: bool,
}

impl Sample {
    /// A run that took `time` for `units` of work.
    pub fn per(time: Duration, units: usize) -> Self {
        Self { seconds: time.as_secs_f64() / units as f64, remark: None, gave_up: false }
    }

    /// The quicker of two runs.
    pub fn best(self, other: Self) -> Self {
        if other.seconds < self.seconds { other } else { self }
    }
}

impl From<Duration> for Sample {
    fn from(time: Duration) -> Self {
        Self::per(time, 1)
    }
}

/// Calls `work`, and returns its result and its time.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    let result = work();
    (result, start.elapsed())
}

/// Runs a side once, and then again until the given time has passed. Returns the best run.
pub type Turn = Box<dyn FnMut(Duration) -> Result<Sample>>;

/// A contestant. Nothing is built or allocated until its row is measured.
pub struct Side {
    pub label: String,
    pub peer: Option<Peer>,
    /// Sides with the same key do the same work, so a slow one is measured only once.
    pub key: Option<String>,
    /// The fewest turns that it takes, however slow it is.
    pub least_turns: u32,
    pub prepare: Box<dyn Fn() -> Result<Turn>>,
}

impl Side {
    /// `prepare` builds the input and returns the run. That does the work once, checks the result,
    /// and returns the time of the work alone.
    pub fn new<R, S>(prepare: impl Fn() -> Result<R> + 'static) -> Self
    where
        R: FnMut() -> Result<S> + 'static,
        S: Into<Sample>,
    {
        Self::in_turns(move || {
            let mut run = prepare()?;
            Ok(Box::new(move |turn| {
                let start = Instant::now();
                let mut best: Sample = run()?.into();
                while start.elapsed() < turn {
                    best = best.best(run()?.into());
                }
                Ok(best)
            }))
        })
    }

    /// A side that fills its turns by itself.
    pub fn in_turns(prepare: impl Fn() -> Result<Turn> + 'static) -> Self {
        let prepare = Box::new(prepare);
        Self { label: "us".into(), peer: None, key: None, least_turns: OUR_LEAST_TURNS, prepare }
    }

    /// Marks the side as a peer's.
    pub fn of(self, peer: Peer) -> Self {
        Self { peer: Some(peer), ..self.called(peer.name).slow() }
    }

    /// Lets one run be enough, if it is a long one.
    pub fn slow(self) -> Self {
        Self { least_turns: 1, ..self }
    }

    pub fn called(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    pub fn keyed(self, key: String) -> Self {
        Self { key: Some(key), ..self }
    }

    /// Adds to the side's samples a remark that is worked out once.
    pub fn remarked(self, remark: impl Fn() -> Result<String> + 'static) -> Self {
        let prepare = Box::new(move || -> Result<Turn> {
            let (remark, mut take_turn) = (Some(remark()?), (self.prepare)()?);
            Ok(Box::new(move |turn| Ok(Sample { remark: remark.clone(), ..take_turn(turn)? })))
        });
        Self { prepare, ..self }
    }
}
