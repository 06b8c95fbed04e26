//! Runs whose standard error is a terminal, and so shows the progress bar.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::process::Command;
use std::thread;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use rustix::pty;

use crate::support::*;

fn verify(dir: &Dir) -> Command {
    let mut command = dir.command(&["verify", "f"]);
    command.env("TERM", "xterm").env_remove("NO_COLOR");
    command
}

/// A new terminal: the end from which to read what it shows, and the end for a program.
fn terminal() -> (File, File) {
    let shown = pty::openpt(pty::OpenptFlags::RDWR | pty::OpenptFlags::NOCTTY).unwrap();
    pty::grantpt(&shown).and_then(|()| pty::unlockpt(&shown)).unwrap();
    let name = pty::ptsname(&shown, Vec::new()).unwrap();
    (shown.into(), File::options().write(true).open(OsStr::from_bytes(name.as_bytes())).unwrap())
}

#[test]
fn progress_is_shown_on_a_terminal_only() {
    let (dir, ..) = Dir::protected(100_000);
    assert_eq!(verify(&dir).output().unwrap().stderr, b"");

    let (mut shown, screen) = terminal();
    assert_eq!(verify(&dir).stderr(screen).output().unwrap().stdout, b"f: intact\n");
    let mut text = Vec::new();
    // Linux ends a terminal's output with an error.
    let _ = shown.read_to_end(&mut text);
    assert_mentions(&String::from_utf8_lossy(&text), &["hashing"]);
}

#[test]
fn a_signal_stops_a_run_whose_output_nobody_reads() {
    let (dir, ..) = Dir::protected(100);
    let (_reader, mut full) = UnixStream::pair().unwrap();
    full.set_nonblocking(true).unwrap();
    while full.write(&[0; 4096]).is_ok() {}
    full.set_nonblocking(false).unwrap();

    let (mut shown, screen) = terminal();
    let mut child = verify(&dir).stdout(OwnedFd::from(full)).stderr(screen).spawn().unwrap();
    shown.read_exact(&mut [0]).unwrap();
    // By then it is stuck in its write.
    thread::sleep(Duration::from_millis(300));
    kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
    for _ in 0..2000 {
        if child.try_wait().unwrap().is_some() {
            break;
        }
        thread::sleep(Duration::from_millis(10));
    }
    child.kill().unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(Signal::TERM.as_raw()));
}
