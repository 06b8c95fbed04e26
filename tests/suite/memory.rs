//! Memory that cannot be had is an error. A child process runs under a real cap.
#![cfg(all(target_os = "linux", target_pointer_width = "64"))]

use std::{env, process::Command};

use rs_codec::{Code, Cyclic, Error};

use crate::assert_error;

const CAP_KIB: u32 = 2_000_000;

#[test]
#[ignore = "run under a cap by the test below"]
fn child() {
    if env::var_os("RS_MEMORY_IS_CAPPED").is_none() {
        return;
    }
    let cyclic = Cyclic::new(0x1_0040_0007, 1, 1);
    for (k, r) in [(1, 1 << 28), (1 << 30, 3), (3 << 30, 1 << 29 | 1)] {
        assert_error!(Code::<u32>::new(k, r), Error::OutOfMemory { .. }, "bytes");
        assert_error!(Code::<u32>::cyclic(cyclic, k, r), Error::OutOfMemory { .. });
        assert_error!(Code::<u32>::extended(cyclic, k, r), Error::OutOfMemory { .. });
    }

    // This code has no tables to speak of, and a word of it fits. Its workspace does not.
    let half = 1 << 27;
    let (code, mut word) = (Code::<u32>::new(half, half).unwrap(), vec![0; 2 * half]);
    assert_error!(code.try_workspace(), Error::OutOfMemory { .. });
    word[0] = 7;
    let (data, parity) = word.split_at_mut(half);
    assert_error!(code.encode(data, parity), Error::OutOfMemory { .. });
    assert_error!(code.check_with(&word, &mut code.workspace()), Error::OutOfMemory { .. });
    assert_error!(code.decode(&mut word, &[]), Error::OutOfMemory { .. });
    assert_error!(code.decode(&mut word, &[0]), Error::OutOfMemory { .. });
    assert_eq!(word[0], 7);
    drop(word);

    reports_that_do_not_fit();
}

/// With 1.7 of the 2 GB taken, the words still fit, and what is said of them does not.
fn reports_that_do_not_fit() {
    let ballast = std::hint::black_box(Vec::<u8>::with_capacity(1700 << 20));
    let code = Code::<u8>::cyclic(Cyclic::QR, 1, 2).unwrap();
    let received = [0, 7, 0].repeat(24 << 20);
    let mut words = received.clone();
    assert_error!(code.decode_batch(&mut words, &[]), Error::OutOfMemory { .. });
    assert_error!(code.correct_message(&mut words, &[]), Error::OutOfMemory { .. });
    assert!(words == received);
    assert_error!(code.correct_interleaved(&mut words, 4, &[0, 1]), Error::OutOfMemory { .. });
    assert!(words == received);
    drop(ballast);
}

#[test]
fn codes_and_workspaces_past_a_cap_are_refused() {
    if crate::backends::emulator().is_some() {
        // The cap would bind the emulator, and not the program.
        return;
    }
    let output = Command::new("sh")
        .args(["-c", &format!("ulimit -v {CAP_KIB} && exec \"$0\" --ignored memory::child")])
        .arg(env::current_exe().unwrap())
        .env("RS_MEMORY_IS_CAPPED", "1")
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
}
