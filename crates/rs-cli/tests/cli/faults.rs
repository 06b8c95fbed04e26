//! File systems that refuse, disks that fail, and signals, each at a chosen system call.

use std::fs::{self, File};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, chown};
use std::os::unix::process::ExitStatusExt;
use std::process::Output;
use std::thread;
use std::time::Duration;

use libc::{EINVAL, EIO, ENOLCK, ENOSPC, EOPNOTSUPP, EPERM, c_int, c_long};
use libc::{SYS_fchmod, SYS_fchown, SYS_flock, SYS_fsetxattr, SYS_fsync, SYS_linkat};
use libc::{SYS_getdents64, SYS_pread64, SYS_pwrite64, SYS_utimensat};
use rustix::process::{Pid, Signal, getegid, getgroups, kill_process};
use serde_json::Value;

use crate::calls::{Call, can_intercept, intercept};
use crate::support::*;

const ACL: &str = "system.posix_acl_access";

/// Runs `rsfec` while every call with this number fails.
fn failing(dir: &Dir, number: c_long, errno: c_int, args: &[&str]) -> Output {
    intercept(dir.command(args), &[number], |_| Some(errno))
}

/// Runs `rsfec` while these sectors of one file cannot be read.
fn with_bad_sectors(dir: &Dir, name: &str, sectors: &[u64], args: &[&str]) -> Output {
    intercept(dir.command(args), &[SYS_pread64], |call| {
        let [_, _, len, offset, ..] = call.args;
        let touched = offset / 4096..(offset + len).div_ceil(4096);
        (sectors.iter().any(|bad| touched.contains(bad)) && call.file().ends_with(name))
            .then_some(EIO)
    })
}

fn object(code: i32, output: Output) -> Value {
    serde_json::from_str(&expect(code, output)).unwrap()
}

fn send(call: &Call, signal: Signal) {
    // Linux takes a thread's number for that of its process.
    kill_process(Pid::from_raw(call.thread as i32).unwrap(), signal).unwrap();
}

#[test]
fn without_locks_a_half_written_file_is_never_renamed() {
    if !can_intercept() {
        return;
    }
    for errno in [libc::EBADF, ENOLCK] {
        let (dir, file, _) = Dir::protected(200_000);
        dir.rot("f", |f| f[0] ^= 1);
        let (rotten, mut has_met) = (dir.read("f"), false);
        let repair = || dir.command(&["repair", "--threads=1", "f"]);
        // While the first run syncs its finished file, a second gets as far as one write, and dies.
        let first = intercept(repair(), &[SYS_flock, SYS_fsync], |call| {
            if call.number == SYS_fsync && !std::mem::replace(&mut has_met, true) {
                let mut writes = 0;
                let second = intercept(repair(), &[SYS_flock, SYS_pwrite64], |call| {
                    writes += usize::from(call.number == SYS_pwrite64);
                    if writes == 2 {
                        send(call, Signal::KILL);
                    }
                    (call.number == SYS_flock).then_some(errno)
                });
                assert_eq!(second.status.signal(), Some(libc::SIGKILL));
            }
            (call.number == SYS_flock).then_some(errno)
        });
        assert_mentions(&expect(3, first), &["another rsfec"]);
        dir.assert_holds("f", &rotten);

        expect(0, failing(&dir, SYS_flock, errno, &["repair", "f"]));
        dir.assert_holds("f", &file);
        assert_eq!(dir.names(), ["f", "f.before-repair", "f.rsfec"]);
    }
}

#[test]
fn an_unreadable_sector_is_damage_even_if_it_held_zeros() {
    if !can_intercept() {
        return;
    }
    for len in [60_000, 500_000] {
        let dir = Dir::new();
        let mut file = random(1, len);
        file[4096..3 * 4096].fill(0);
        dir.write("f", &file);
        dir.run(0, &["protect", "--redundancy=30", "f"]);
        for sectors in [&[1][..], &[1, 2], &[0, 2, 14]] {
            let found = object(1, with_bad_sectors(&dir, "f", sectors, &["verify", "--json", "f"]));
            assert_eq!(found["unreadable_sectors"], sectors.len());
            assert_eq!(found["file_damaged"], true);
            let before = dir.path("f").metadata().unwrap().ino();
            let said = expect(0, with_bad_sectors(&dir, "f", sectors, &["repair", "--quiet", "f"]));
            assert_mentions(&said, &["repaired", &format!("{} unreadable sector", sectors.len())]);
            assert_ne!(dir.path("f").metadata().unwrap().ino(), before, "it has moved off them");
            dir.assert_holds("f", &file);
        }
        let refusal = with_bad_sectors(&dir, "f", &[1], &["protect", "--force", "f"]);
        assert_mentions(&expect(3, refusal), &["cannot read \"f\""]);
    }
}

#[test]
fn an_unreadable_sidecar_is_called_that() {
    if !can_intercept() {
        return;
    }
    let (dir, _, sidecar) = Dir::protected(MIB);
    let found = object(0, with_bad_sectors(&dir, "f.rsfec", &[0, 9], &["repair", "--json", "f"]));
    assert_eq!(
        (&found["status"], &found["unreadable_sidecar_sectors"]),
        (&"repaired".into(), &2.into())
    );
    dir.assert_holds("f.rsfec", &sidecar);

    let all: Vec<u64> = (0..sidecar.len().div_ceil(4096) as u64).collect();
    for command in [&["verify"][..], &["repair"], &["info"], &["upgrade"], &["protect", "--update"]]
    {
        let said = expect(3, with_bad_sectors(&dir, "f.rsfec", &all, &[command, &["f"]].concat()));
        assert_mentions(&said, &[&format!("unreadable sectors ({})", all.len())]);
        assert!(!said.contains("--force") && !said.contains("not an rsfec"), "{said}");
    }
}

#[test]
fn a_refused_mode_time_or_sync_costs_no_result() {
    if !can_intercept() {
        return;
    }
    let refusals = [
        (SYS_fchmod, EPERM, "permissions"),
        (SYS_utimensat, EPERM, "modification time"),
        (SYS_fsync, EINVAL, "sync"),
        (SYS_fsync, EOPNOTSUPP, "sync"),
    ];
    for (number, errno, subject) in refusals {
        let (dir, file, sidecar) = Dir::protected(50_000);
        dir.set_mode("f", 0o644);
        if number != SYS_utimensat {
            let said = expect(0, failing(&dir, number, errno, &["protect", "--force", "f"]));
            assert_mentions(&said, &["warning", subject]);
            dir.assert_holds("f.rsfec", &sidecar);
        }
        dir.rot("f", |f| f[0] ^= 1);
        let said = expect(0, failing(&dir, number, errno, &["repair", "--output", "out", "f"]));
        assert_mentions(&said, &["warning", subject, "\"out\""]);
        dir.assert_holds("out", &file);
    }
}

#[test]
fn a_sync_that_was_tried_in_vain_changes_nothing() {
    if !can_intercept() {
        return;
    }
    let (dir, ..) = Dir::protected(50_000);
    dir.rot("f", |f| f[0] ^= 1);
    let before = dir.snapshot();
    for errno in [EIO, ENOSPC] {
        expect(3, failing(&dir, SYS_fsync, errno, &["repair", "f"]));
        expect(3, failing(&dir, SYS_fsync, errno, &["protect", "--force", "f"]));
        assert_eq!(dir.snapshot(), before);
    }
}

#[test]
fn a_folder_that_cannot_be_synced_gives_one_warning() {
    if !can_intercept() {
        return;
    }
    let (dir, file, _) = Dir::protected(5000);
    dir.write("g", b"new");
    let commands = [
        &["protect", "g"][..],
        &["protect", "--force", "g"],
        &["repair", "f"],
        &["repair", "--discard", "f"],
        &["repair", "--output=out", "f"],
    ];
    for (args, errno) in commands.into_iter().zip([EIO, EINVAL].into_iter().cycle()) {
        dir.assert_holds("f", &file);
        dir.rot("f", |f| f[0] ^= u8::from(args[0] == "repair"));
        let output = intercept(dir.command(&[args, &["-q"]].concat()), &[SYS_fsync], |call| {
            call.file().is_dir().then_some(errno)
        });
        assert_eq!(expect(0, output).matches("warning: cannot sync the folder").count(), 1);
    }
}

/// Runs `rsfec`, with `errno` for each read of `name` that goes past the cache to its first sector.
fn with_bad_medium(dir: &Dir, name: &str, errno: c_int, args: &[&str]) -> Output {
    intercept(dir.command(args), &[SYS_pread64], |call| {
        let state = fs::read_to_string(format!("/proc/{}/fdinfo/{}", call.thread, call.args[0]));
        let flags = state
            .ok()?
            .lines()
            .find_map(|line| c_int::from_str_radix(line.strip_prefix("flags:")?.trim(), 8).ok())?;
        (flags & libc::O_DIRECT != 0 && call.args[3] == 0 && call.file().ends_with(name))
            .then_some(errno)
    })
}

#[test]
fn the_cache_hides_no_bad_sector() {
    for len in [60_000, 1_000_001] {
        let (dir, file, sidecar) = Dir::protected(len);
        let direct = File::options().read(true).custom_flags(libc::O_DIRECT).open(dir.path("f"));
        if !can_intercept() || direct.is_err() {
            return eprintln!("skipped: no direct reads");
        }
        for (name, field) in [("f", "file_damaged"), ("f.rsfec", "sidecar_damaged")] {
            let run =
                |errno, command| with_bad_medium(&dir, name, errno, &[command, "--json", "f"]);
            assert_eq!(object(1, run(EIO, "verify"))[field], true);
            assert_eq!(object(0, run(EIO, "repair"))["status"], "repaired");
            dir.assert_holds("f", &file);
            dir.assert_holds("f.rsfec", &sidecar);
            // A file system that refuses direct reads is not failing.
            assert_eq!(object(0, run(EINVAL, "verify"))["status"], "intact");
        }
    }
}

#[test]
fn without_hard_links_what_is_replaced_is_copied() {
    if !can_intercept() {
        return;
    }
    let (dir, file, _) = Dir::protected(50_000);
    dir.rot("f", |f| f.extend(b"an edit"));
    let edited = dir.read("f");
    expect(0, failing(&dir, SYS_linkat, EPERM, &["repair", "f"]));
    dir.assert_holds("f", &file);
    dir.assert_holds("f.before-repair", &edited);
}

#[test]
fn a_group_that_cannot_be_kept_gives_its_rights_to_no_other() {
    let (dir, ..) = Dir::protected(5000);
    let own = getegid().as_raw();
    let mut groups = getgroups().unwrap().into_iter().map(|group| group.as_raw()).chain([5678]);
    if !can_intercept()
        || !groups.any(|group| group != own && chown(dir.path("f"), None, Some(group)).is_ok())
    {
        return eprintln!("skipped: no file can be given another group");
    }
    dir.set_mode("f", 0o640);
    expect(0, failing(&dir, SYS_fchown, EPERM, &["protect", "--force", "f"]));
    dir.rot("f", |f| f[0] ^= 1);
    assert_mentions(
        &expect(0, failing(&dir, SYS_fchown, EPERM, &["repair", "f"])),
        &["0600 and not 0640"],
    );
    assert_eq!([dir.mode("f"), dir.mode("f.rsfec")], [0o600; 2]);
}

/// The owner and the user running the test may read and write, and the group and others nothing.
fn private_list() -> Vec<u8> {
    let user = rustix::process::geteuid().as_raw();
    let entries =
        [(0x01u16, 6u16, !0), (0x02, 6, user), (0x04, 0, !0), (0x10, 6, !0), (0x20, 0, !0)];
    let entry = |(tag, rights, id): (u16, u16, u32)| {
        [&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat()
    };
    [2u32.to_le_bytes().to_vec(), entries.map(entry).concat()].concat()
}

#[test]
fn the_mask_of_an_access_list_never_becomes_the_groups_rights() {
    let (dir, ..) = Dir::protected(5000);
    if !can_intercept() || xattr::set(dir.path("f"), ACL, &private_list()).is_err() {
        return eprintln!("skipped: no file can be given an access list");
    }
    let access = |name| (dir.mode(name), xattr::get(dir.path(name), ACL).unwrap());
    let listed = (0o660, Some(private_list()));
    // The same bits, but without the list they are the whole group's.
    dir.set_mode("f.rsfec", 0o660);
    assert_mentions(&dir.run(0, &["verify", "f"]), &["reveals the contents"]);
    assert_eq!(dir.run(0, &["protect", "--force", "-q", "f"]), "");
    dir.rot("f", |f| f[0] ^= 1);
    dir.run(0, &["repair", "f"]);
    assert_eq!([access("f"), access("f.rsfec")], [listed.clone(), listed]);

    expect(0, failing(&dir, SYS_fsetxattr, EOPNOTSUPP, &["protect", "--force", "f"]));
    expect(0, failing(&dir, SYS_fsetxattr, EOPNOTSUPP, &["repair", "--output", "out", "f"]));
    assert_eq!([access("out"), access("f.rsfec")], [(0o600, None), (0o600, None)]);

    // Nor is a folder's default list let in.
    dir.write("g", b"plain");
    dir.set_mode("g", 0o640);
    xattr::set(dir.path("."), "system.posix_acl_default", &private_list()).unwrap();
    dir.run(0, &["protect", "g"]);
    assert_eq!(access("g.rsfec"), (0o640, None));
}

#[test]
fn a_folder_that_cannot_be_listed_is_reported_and_the_rest_is_done() {
    if !can_intercept() {
        return;
    }
    let dir = Dir::new();
    for name in ["a/f", "b/f"] {
        dir.protect(name, 1, 100);
    }
    let output = intercept(dir.command(&["verify", "-R", "."]), &[SYS_getdents64], |call| {
        call.file().ends_with("a").then_some(EIO)
    });
    assert_mentions(&expect(3, output), &["cannot list", "./b/f: intact", "1 intact, 1 failed"]);
}

#[test]
fn a_signal_stops_a_run_and_leaves_no_temporary_file() {
    if !can_intercept() {
        return;
    }
    let (dir, ..) = Dir::protected(200_000);
    dir.rot("f", |f| f[0] ^= 1);
    dir.rot("f.rsfec", |s| s[0] ^= 1);
    let before = dir.snapshot();
    for signal in [Signal::INT, Signal::TERM, Signal::HUP, Signal::QUIT, Signal::XCPU] {
        // Tests that run in the background inherit a deaf ear.
        let probe = format!("ulimit -c 0; kill -{} $$", signal.as_raw());
        if dir.run_after(&probe, &["--version"]).status.success() {
            continue;
        }
        for args in [&["repair", "f"][..], &["protect", "--force", "f"]] {
            let mut is_sent = false;
            // The writing thread is kept from going on, since an interrupted write is tried again.
            let output =
                intercept(dir.command_after("ulimit -c 0", args), &[SYS_pwrite64], |call| {
                    if !std::mem::replace(&mut is_sent, true) {
                        assert!(dir.names().len() > before.len());
                        send(call, signal);
                    }
                    thread::sleep(Duration::from_millis(1));
                    Some(libc::EINTR)
                });
            assert_eq!(
                (output.status.signal(), &output.stderr[..]),
                (Some(signal.as_raw()), &b""[..])
            );
            assert_eq!(dir.snapshot(), before);
        }
    }
}

#[test]
fn an_ignored_hangup_stays_ignored() {
    if !can_intercept() {
        return;
    }
    let (dir, ..) = Dir::protected(200_000);
    let command = dir.command_after("trap '' HUP", &["protect", "--force", "f"]);
    let output = intercept(command, &[SYS_pwrite64], |call| {
        send(call, Signal::HUP);
        None
    });
    assert_mentions(&expect(0, output), &["protected"]);
}
