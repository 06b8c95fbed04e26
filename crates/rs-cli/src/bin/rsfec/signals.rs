//! A clean stop on Ctrl-C, a hangup or a request to terminate, and at a limit that `ulimit` has set.

use std::ffi::c_int;
use std::sync::mpsc;
use std::time::Duration;
use std::{io, mem, process, ptr, thread};

use rs_cli::Bar;
use signal_hook::consts::{SIGABRT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
use signal_hook::iterator::Signals;
use signal_hook::low_level::{self, emulate_default_handler};

use crate::outcome::TROUBLE;

/// From now on, a write past the limit on file size fails as on a full disk. An abort, which is how
/// Rust answers a refused allocation, removes the temporary files and exits with a code.
#[allow(unsafe_code, reason = "an abort cannot wait for another thread")]
pub fn survive_limits() {
    const LAST_WORDS: &[u8] =
        b"rsfec: cannot go on; if memory ran out, raise the limit on it, or use fewer --threads\n";
    let give_up = || {
        rs_cli::abandon_after_abort(|| {
            let _ = rustix::io::write(io::stderr(), LAST_WORDS);
            low_level::exit(TROUBLE.into())
        })
    };
    // SAFETY: neither handler allocates or panics. The second makes plain system calls, and waits
    // without end only for a lock under which no thread aborts.
    unsafe {
        let _ = low_level::register(SIGXFSZ, || {});
        let _ = low_level::register(SIGABRT, give_up);
    }
}

/// From now on, these signals remove the temporary files and the bar before they end the process.
pub fn stop_cleanly(bar: Bar) -> io::Result<()> {
    let heeded = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU]
        .into_iter()
        .filter(|&signal| !is_ignored(signal));
    let mut signals = Signals::new(heeded)?;
    let watch = move || {
        let Some(signal) = signals.forever().next() else { return };
        rs_cli::abandon(|| {
            clear_if_possible(bar);
            // Dying of the signal tells a shell to leave its loop too.
            let _ = emulate_default_handler(signal);
            process::exit(128 + signal)
        })
    };
    thread::Builder::new().spawn(watch).map(drop)
}

/// A write that is stuck, as into a pager's full pipe, holds the bar. That must not delay the end.
fn clear_if_possible(bar: Bar) {
    let (cleared, wait) = mpsc::channel();
    let _ = thread::Builder::new().spawn(move || {
        bar.clear();
        cleared.send(())
    });
    let _ = wait.recv_timeout(Duration::from_millis(100));
}

/// Whether the parent, such as `nohup`, has asked for the signal to be ignored.
#[allow(unsafe_code, reason = "signal-hook cannot tell")]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and without a new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
