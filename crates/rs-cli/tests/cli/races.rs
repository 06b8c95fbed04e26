//! Another program saves a file, at each moment of its replacement.

use libc::{EINVAL, EPERM, SYS_fsync, SYS_linkat, SYS_renameat2, c_long};

use crate::calls::{Call, can_intercept, intercept};
use crate::support::*;

/// As an editor does it.
fn save(dir: &Dir, name: &str, contents: &[u8]) {
    dir.write("new", contents);
    dir.rename("new", name);
}

fn is_exchange(call: &Call) -> bool {
    call.number == SYS_renameat2 && call.args[4] == u64::from(libc::RENAME_EXCHANGE)
}

/// Saves `name` just before each call of `args` that links, syncs or exchanges, in turn. Calls with
/// the `refused` number fail. The save must always keep its name.
fn assert_saves_survive(args: &[&str], name: &str, refused: Option<c_long>, write: fn(&Dir, &str)) {
    let mut failures = 0;
    for moment in 0.. {
        let (dir, ..) = Dir::protected(5000);
        dir.rot(name, |bytes| bytes[0] ^= 1);
        let mut calls = 0;
        let numbers = [SYS_linkat, SYS_fsync, SYS_renameat2];
        let output = intercept(dir.command(args), &numbers, |call| {
            // On some systems a plain rename is the same call, and leaves a gap that nothing closes.
            if call.number == SYS_renameat2 && !is_exchange(call) {
                return None;
            }
            if calls == moment {
                write(&dir, name);
            }
            calls += 1;
            let errno = if is_exchange(call) { EINVAL } else { EPERM };
            (Some(call.number) == refused).then_some(errno)
        });
        if calls <= moment {
            expect(0, output);
            break;
        }
        dir.assert_holds(name, b"saved");
        if !output.status.success() {
            failures += 1;
            assert_mentions(&expect(3, output), &["changed"]);
            assert_eq!(dir.names(), ["f", "f.rsfec"], "{args:?} at call {moment}");
        }
    }
    assert!(failures >= 2, "{args:?}");
}

#[test]
fn a_save_during_a_replacement_is_never_destroyed() {
    if !can_intercept() {
        return;
    }
    let cases = [
        (&["repair", "f"][..], "f"),
        (&["repair", "--discard", "f"], "f"),
        (&["repair", "f"], "f.rsfec"),
        (&["protect", "--force", "f"], "f.rsfec"),
    ];
    for (args, name) in cases {
        for refused in [None, Some(SYS_linkat), Some(SYS_renameat2)] {
            assert_saves_survive(args, name, refused, |dir, name| save(dir, name, b"saved"));
        }
        assert_saves_survive(args, name, None, |dir, name| dir.write(name, b"saved"));
    }
}

#[test]
fn of_two_saves_in_the_gap_both_are_kept() {
    if !can_intercept() {
        return;
    }
    let (dir, ..) = Dir::protected(5000);
    dir.rot("f", |f| f[0] ^= 1);
    let mut saves = [&b"first"[..], b"second"].into_iter();
    let output = intercept(dir.command(&["repair", "--discard", "f"]), &[SYS_renameat2], |call| {
        if is_exchange(call) {
            save(&dir, "f", saves.next().unwrap());
        }
        None
    });
    assert_mentions(&expect(3, output), &["\"f.before-repair\"", "compare"]);
    dir.assert_holds("f", b"first");
    dir.assert_holds("f.before-repair", b"second");
    assert_eq!(dir.names(), ["f", "f.before-repair", "f.rsfec"]);
}
