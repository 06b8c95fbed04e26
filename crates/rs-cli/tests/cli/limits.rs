//! Limits on memory.

use std::fs;

use libc::SYS_flock;
use rustix::process::{Pid, Resource, Rlimit, prlimit};

use crate::calls::{can_intercept, intercept};
use crate::support::*;

#[test]
fn sixteen_threads_work_within_a_limit_or_stop_cleanly() {
    let (dir, file, sidecar) = Dir::protected(21 * MIB);
    for (option, mib) in [("-d", 8), ("-d", 16), ("-d", 28), ("-d", 100), ("-v", 100), ("-v", 600)]
    {
        let limit = format!("ulimit -c 0; ulimit {option} {}", mib * KIB);
        for args in [["protect", "--force"], ["repair", "--discard"]] {
            dir.rot("f", |f| f[0] = file[0] ^ u8::from(args[0] == "repair"));
            let output = dir.run_after(&limit, &[&args[..], &["--threads=16", "f"]].concat());
            if mib >= 100 || output.status.success() {
                expect(0, output);
                dir.assert_holds("f", &file);
            } else {
                assert_mentions(&expect(3, output), &["memory"]);
            }
            dir.assert_holds("f.rsfec", &sidecar);
            assert_eq!(dir.names(), ["f", "f.rsfec"], "{limit}");
        }
    }
}

#[test]
fn memory_that_runs_out_at_any_point_leaves_no_temporary_file() {
    if !can_intercept() {
        return;
    }
    let (dir, ..) = Dir::protected(MIB);
    dir.rot("f", |f| scatter(f, 0.001));
    let before = dir.snapshot();
    for granted in (0..).step_by(300 << 10) {
        // The limit comes down once the temporary file is there, which is when it is locked.
        let command = dir.command_after("ulimit -c 0", &["repair", "--threads=3", "f"]);
        let output = intercept(command, &[SYS_flock], |call| {
            let status = fs::read_to_string(format!("/proc/{}/status", call.thread)).unwrap();
            let mut words = status.split_whitespace().skip_while(|&word| word != "VmData:");
            let used = words.nth(1).unwrap().parse::<u64>().unwrap() << 10;
            let limit = Rlimit { current: Some(used + granted), maximum: Some(used + granted) };
            prlimit(Pid::from_raw(call.thread as i32), Resource::Data, limit).unwrap();
            None
        });
        if output.status.success() {
            return assert!(granted > 0);
        }
        assert_mentions(&expect(3, output), &["memory"]);
        assert_eq!(dir.snapshot(), before);
    }
}
