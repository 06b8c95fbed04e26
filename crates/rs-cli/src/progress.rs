//! The progress bar.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Shows how far the current pass over a file has come. Dropping it clears the line.
#[derive(Debug)]
pub struct Progress(ProgressBar);

impl Progress {
    /// A bar on standard error, drawn only if that is a terminal.
    pub fn on_terminal() -> Self {
        let style = ProgressStyle::with_template("{msg:10} {wide_bar} {bytes}/{total_bytes} {eta}")
            .expect("the template is well formed");
        Self(ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear))
    }

    /// A bar that is never drawn.
    pub fn hidden() -> Self {
        Self(ProgressBar::hidden())
    }

    pub(crate) fn begin(&self, pass: &'static str, bytes: u64) {
        self.0.set_length(bytes);
        self.0.reset();
        self.0.set_message(pass);
    }

    pub(crate) fn advance(&self, bytes: usize) {
        self.0.inc(bytes as u64);
    }
}
