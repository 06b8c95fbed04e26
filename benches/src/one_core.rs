//! Keeps the sides of a row on one core.
//!
//! The cores of a virtual machine slow down at different times. A side in a process of its own
//! would mostly run on another core than ours, and the ratio would compare the cores.

pub use self::system::OneCore;

#[cfg(target_os = "linux")]
mod system {
    use std::fs;

    use anyhow::{Context, Result};
    use rustix::thread::{CpuSet, Pid, sched_getaffinity, sched_getcpu, sched_setaffinity};

    /// While this lives, the thread stays on its present core.
    pub struct OneCore {
        allowed_before: CpuSet,
    }

    impl OneCore {
        /// Moves the processes that this thread has started to that core too, for good.
        pub fn hold() -> Result<Self> {
            let held = Self { allowed_before: sched_getaffinity(None)? };
            let mut core = CpuSet::new();
            core.set(sched_getcpu());
            sched_setaffinity(None, &core).context("cannot keep to one core")?;
            // A kernel that does not list them leaves them free, which only adds noise.
            let children = fs::read_to_string("/proc/thread-self/children").unwrap_or_default();
            for child in children.split_whitespace() {
                let child = Pid::from_raw(child.parse()?).context("a child has no number")?;
                sched_setaffinity(Some(child), &core).context("cannot move a side to our core")?;
            }
            Ok(held)
        }
    }

    impl Drop for OneCore {
        fn drop(&mut self) {
            sched_setaffinity(None, &self.allowed_before).expect("these cores were allowed");
        }
    }

    #[test]
    fn a_child_joins_our_core_and_we_leave_it_again() {
        use std::process::{Command, Stdio};

        let before = sched_getaffinity(None).unwrap();
        let mut child = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
        let held = OneCore::hold().unwrap();
        let core = sched_getaffinity(None).unwrap();
        assert_eq!(core.count(), 1);
        assert_eq!(sched_getaffinity(Some(Pid::from_child(&child))).unwrap(), core);
        drop(held);
        assert_eq!(sched_getaffinity(None).unwrap(), before);
        child.wait().unwrap();
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    /// Here the system places the sides as it likes.
    pub struct OneCore;

    impl OneCore {
        pub fn hold() -> anyhow::Result<Self> {
            Ok(Self)
        }
    }
}
