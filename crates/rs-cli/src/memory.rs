//! Living within a limit on memory, as `ulimit -v` or `ulimit -d` sets one.

use std::sync::LazyLock;

use rustix::process::{Resource, getrlimit};

/// Each thread holds a few MiB of scratch, so more would break the manual's bound on memory.
const MAX_THREADS: usize = 32;
/// The part of a limit that pays for one thread. A thread uses little, but glibc sets 64 MiB of
/// addresses aside for each, and those count.
const LIMIT_PER_THREAD: usize = 256 << 20;
const MAX_BAND_LEN: usize = 192 << 20;

static LIMIT: LazyLock<usize> = LazyLock::new(|| {
    let limits = [
        #[cfg(not(target_os = "openbsd"))]
        Resource::As,
        Resource::Data,
    ];
    let least = limits.into_iter().filter_map(|resource| getrlimit(resource).current).min();
    least.and_then(|bytes| bytes.try_into().ok()).unwrap_or(usize::MAX)
});

/// How many of the `wanted` threads there is memory for. To be called before any is started.
pub fn fit_threads(wanted: usize) -> usize {
    let threads = wanted.min(*LIMIT / LIMIT_PER_THREAD).clamp(1, MAX_THREADS);
    // The thread that only waits for signals would be given its 64 MiB too.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code, reason = "no crate that we use wraps it")]
    if *LIMIT < usize::MAX {
        // SAFETY: the call takes two integers, and only sets a parameter of the allocator.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, threads as libc::c_int) };
    }
    threads
}

/// The most that a band takes, unless a single strip is larger.
pub(crate) fn most_band_len() -> usize {
    MAX_BAND_LEN.min(*LIMIT / 4)
}
