//! Making `rsfec`'s system calls fail or wait, by a seccomp filter that passes them to the test.
//! It needs no privilege and no other program.

use std::fs;
use std::io;
use std::mem;
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use std::sync::mpsc;
use std::thread;

use libc::{c_int, c_long};
use rustix::event::{PollFd, PollFlags, Timespec, poll};

/// A system call that waits for the test's word.
pub struct Call {
    pub number: c_long,
    pub thread: u32,
    pub args: [u64; 6],
}

impl Call {
    /// The file whose descriptor is the first argument.
    pub fn file(&self) -> PathBuf {
        fs::read_link(format!("/proc/{}/fd/{}", self.thread, self.args[0])).unwrap_or_default()
    }
}

/// Whether the system lets [`intercept`] work. Emulators and some sandboxes do not.
pub fn can_intercept() -> bool {
    let outcome = thread::spawn(|| listen(&[]).map(drop)).join().unwrap();
    outcome
        .inspect_err(|error| eprintln!("skipped: cannot intercept system calls: {error}"))
        .is_ok()
}

/// Runs `command`. Each call with one of the `numbers` waits for `decide`, and fails with the
/// error that it returns, if any.
pub fn intercept(
    mut command: Command,
    numbers: &[c_long],
    mut decide: impl FnMut(&Call) -> Option<c_int>,
) -> Output {
    let (sender, receiver) = mpsc::channel();
    thread::scope(|scope| {
        // A filter binds the thread that sets it, and that thread's children.
        let parent = scope.spawn(move || {
            sender.send(listen(numbers).unwrap()).unwrap();
            command.stdin(Stdio::null()).output().unwrap()
        });
        let listener = receiver.recv().unwrap();
        while !parent.is_finished() {
            let mut waiting = [PollFd::new(&listener, PollFlags::IN)];
            let _ = poll(&mut waiting, Some(&Timespec { tv_sec: 0, tv_nsec: 10_000_000 }));
            if waiting[0].revents().contains(PollFlags::IN) {
                answer(&listener, &mut decide);
            }
        }
        parent.join().unwrap()
    })
}

#[allow(unsafe_code)]
fn listen(numbers: &[c_long]) -> io::Result<OwnedFd> {
    let step = |code: u32, jf, k| libc::sock_filter { code: code as u16, jt: 0, jf, k };
    let mut steps = vec![step(libc::BPF_LD | libc::BPF_W | libc::BPF_ABS, 0, 0)];
    for &number in numbers {
        steps.push(step(libc::BPF_JMP | libc::BPF_JEQ, 1, number as u32));
        steps.push(step(libc::BPF_RET, 0, libc::SECCOMP_RET_USER_NOTIF));
    }
    steps.push(step(libc::BPF_RET, 0, libc::SECCOMP_RET_ALLOW));
    let program = libc::sock_fprog { len: steps.len() as u16, filter: steps.as_mut_ptr() };
    rustix::thread::set_no_new_privs(true)?;
    let (mode, flags) = (libc::SECCOMP_SET_MODE_FILTER, libc::SECCOMP_FILTER_FLAG_NEW_LISTENER);
    // SAFETY: the program outlives the call, which copies it and returns a new descriptor.
    unsafe {
        match libc::syscall(libc::SYS_seccomp, mode, flags, &program) {
            -1 => Err(io::Error::last_os_error()),
            descriptor => Ok(OwnedFd::from_raw_fd(descriptor as c_int)),
        }
    }
}

/// Either request fails if the caller has died or been interrupted, and then no answer is due.
#[allow(unsafe_code)]
fn answer(listener: &OwnedFd, decide: impl FnOnce(&Call) -> Option<c_int>) {
    // SAFETY: the structure holds only integers.
    let mut notice: libc::seccomp_notif = unsafe { mem::zeroed() };
    // SAFETY: the request fills in a structure of this type.
    if unsafe { libc::ioctl(listener.as_raw_fd(), libc::SECCOMP_IOCTL_NOTIF_RECV, &mut notice) }
        != 0
    {
        return;
    }
    let call = Call { number: notice.data.nr.into(), thread: notice.pid, args: notice.data.args };
    let (error, flags) = match decide(&call) {
        Some(errno) => (-errno, 0),
        None => (0, libc::SECCOMP_USER_NOTIF_FLAG_CONTINUE as u32),
    };
    let mut response = libc::seccomp_notif_resp { id: notice.id, val: 0, error, flags };
    // SAFETY: the request reads a structure of this type.
    unsafe { libc::ioctl(listener.as_raw_fd(), libc::SECCOMP_IOCTL_NOTIF_SEND, &mut response) };
}
