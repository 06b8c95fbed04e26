//! What is printed and where, and the exit code that it adds up to.

use std::fmt::Display;
use std::io::{self, Write};

use rs_cli::{Pair, Warning};

use crate::args::Args;
use crate::outcome::{Outcome, TROUBLE};
use crate::summary::{Kind, Summary};
use crate::{json, text};

/// One file's outcome, ready to print.
pub struct Entry {
    /// For standard output.
    result: Option<String>,
    /// For standard error.
    complaints: Vec<String>,
    kind: Kind,
    exit_code: u8,
}

impl Entry {
    pub fn new(args: &Args, pair: &Pair, outcome: &Outcome, warnings: &[Warning]) -> Self {
        let is_shown = !args.quiet || outcome.needs_attention();
        let (mut result, mut complaints) = (None, Vec::new());
        if args.json {
            let is_shown = is_shown || !warnings.is_empty();
            result = is_shown.then(|| json::render(pair, outcome, warnings).to_string());
        } else {
            complaints.extend(warnings.iter().map(|warning| format!("warning: {warning}")));
            match outcome {
                Outcome::Failed(error) => complaints.push(error.to_string()),
                _ => result = is_shown.then(|| text::render(pair, outcome)),
            }
        }
        Self { result, complaints, kind: Kind::of(outcome), exit_code: outcome.exit_code() }
    }
}

/// The standard streams over a whole run.
#[derive(Default)]
pub struct Console {
    /// Lines for standard output, gathered since a call for each would slow small files down.
    pending: String,
    summary: Summary,
    exit_code: u8,
    is_unread: bool,
}

impl Console {
    pub fn print(&mut self, entries: Vec<Entry>) {
        for entry in entries {
            if !entry.complaints.is_empty() {
                self.flush();
                entry.complaints.iter().for_each(complain);
            }
            self.pending.extend(entry.result.iter().flat_map(|lines| [lines, "\n"]));
            self.summary.count(entry.kind);
            self.exit_code = self.exit_code.max(entry.exit_code);
        }
        self.flush();
    }

    /// Whether the reader of standard output has left.
    pub fn is_unread(&self) -> bool {
        self.is_unread
    }

    /// Ends the run, and returns its exit code.
    pub fn finish(mut self, args: &Args) -> u8 {
        match (args.recursive && !args.quiet, args.json) {
            (false, _) => {}
            // Every line of standard output stays an object about a file.
            (true, true) => complain(&self.summary),
            (true, false) => self.pending = format!("{}\n", self.summary),
        }
        self.flush();
        self.exit_code
    }

    fn flush(&mut self) {
        match io::stdout().write_all(self.pending.as_bytes()) {
            Ok(()) => {}
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => self.is_unread = true,
            Err(error) => {
                complain(format_args!("cannot print the results: {error}"));
                self.exit_code = TROUBLE;
            }
        }
        self.pending.clear();
    }
}

pub fn complain(message: impl Display) {
    let _ = io::stderr().write_all(format!("rsfec: {message}\n").as_bytes());
}
