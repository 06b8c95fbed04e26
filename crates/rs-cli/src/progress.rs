//! The progress bar, which covers a whole run and counts the bytes of every pass over every file.

use std::cell::Cell;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// The bar of a run. Dropping it clears the line.
#[derive(Clone, Debug, Default)]
pub struct Bar(Option<ProgressBar>);

impl Bar {
    /// A bar on standard error, drawn only if that is a terminal. The default one never is.
    pub fn on_terminal() -> Self {
        let style = ProgressStyle::with_template("{msg:10} {wide_bar} {percent:>3}% {eta:>3}")
            .expect("the template is well formed");
        let bar = ProgressBar::new(0).with_style(style).with_finish(ProgressFinish::AndClear);
        Self((!bar.is_hidden()).then_some(bar))
    }

    /// Adds work that [`Bar::share`] will hand out.
    pub fn expect(&self, bytes: u64) {
        self.with(|bar| bar.inc_length(bytes));
    }

    /// The part of the bar that one file fills, of the expected `bytes`.
    pub fn share(&self, bytes: u64) -> Progress {
        Progress { bar: self.clone(), unclaimed: bytes.into(), left_in_pass: 0.into() }
    }

    /// Takes the bar off the screen while `print` runs.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.0 {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    /// Takes the bar off the screen for good.
    pub fn clear(&self) {
        self.with(ProgressBar::finish_and_clear);
    }

    fn with(&self, change: impl FnOnce(&ProgressBar)) {
        self.0.as_ref().map(change);
    }
}

/// One file's part of the bar. Dropping it fills that part.
#[derive(Debug, Default)]
pub struct Progress {
    bar: Bar,
    unclaimed: Cell<u64>,
    left_in_pass: Cell<u64>,
}

impl Progress {
    /// Starts a pass. One that was not expected, such as decoding, lengthens the bar.
    pub(crate) fn begin(&self, pass: &'static str, bytes: u64) {
        let available = self.unclaimed.get().saturating_add(self.left_in_pass.replace(bytes));
        self.unclaimed.set(available.saturating_sub(bytes));
        self.bar.with(|bar| {
            bar.set_message(pass);
            bar.inc_length(bytes.saturating_sub(available));
        });
    }

    pub(crate) fn advance(&self, bytes: usize) {
        let bytes = self.left_in_pass.get().min(bytes as u64);
        self.left_in_pass.set(self.left_in_pass.get() - bytes);
        self.bar.with(|bar| bar.inc(bytes));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.with(|bar| bar.inc(self.unclaimed.get().saturating_add(self.left_in_pass.get())));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bar_ends_full_whatever_passes_a_file_takes() {
        let drawn = ProgressBar::hidden();
        drawn.set_length(0);
        let bar = Bar(Some(drawn.clone()));
        bar.expect(300);
        for passes in [&[][..], &[(100, 100)], &[(100, 100), (100, 30), (100, 120)]] {
            let progress = bar.share(100);
            for &(len, done) in passes {
                progress.begin("pass", len);
                progress.advance(done);
            }
        }
        assert_eq!((drawn.position(), drawn.length()), (430, Some(430)));
    }
}
