//! Memory that a stripe's call cannot have is an error. A child process runs under a real cap.
#![cfg(all(target_os = "linux", target_pointer_width = "64"))]

use std::{env, process::Command};

use rs_codec::{Error, ShardCode};

use crate::assert_error;

const CAP_KIB: u32 = 600_000;

/// Takes all the address space but for about `spare` MiB.
fn exhaust(spare: usize) -> Vec<Vec<u8>> {
    let block = || Some(Vec::new()).and_then(|mut v| v.try_reserve(1 << 20).ok().map(|()| v));
    let mut blocks = Vec::with_capacity(1024);
    blocks.extend(std::iter::from_fn(block));
    blocks.truncate(blocks.len() - spare);
    blocks
}

#[test]
#[ignore = "run under a cap by the test below"]
fn capped() {
    if env::var_os("RS_MEMORY_IS_CAPPED").is_none() {
        return;
    }
    // Zeros are a codeword.
    let (code, len) = (ShardCode::new(4, 4).unwrap(), 16 << 20);
    let mut shards = vec![vec![0; len]; 8];
    let mut held = [Some(vec![0; len]), None];
    let wide = ShardCode::new(16_384, 16_384).unwrap();
    let mut many = vec![vec![0; 1024]; 32_768];
    let _taken = exhaust(8);

    shards[1].fill(1);
    assert_error!(code.repair(&mut shards, &[]), Error::OutOfMemory { .. });
    assert_error!(code.repair_jointly(&mut shards, &[1]), Error::OutOfMemory { .. });
    assert_eq!(code.diagnose(&shards, &[]).unwrap().positions(), [1]);
    assert!(shards[1].iter().all(|&byte| byte == 1));
    assert_eq!(code.repair(&mut shards, &[1]).unwrap().positions(), [1]);

    (0..len).step_by(16).for_each(|byte| shards[byte / 16 % 7][byte] = 1);
    assert_error!(code.repair(&mut shards, &[]), Error::OutOfMemory { .. });
    assert_error!(code.join(&shards, len), Error::OutOfMemory { .. });
    assert_error!(ShardCode::new(1, 1).unwrap().reconstruct(&mut held), Error::OutOfMemory { .. });
    assert!(held[1].is_none());

    assert_error!(wide.check(&many), Error::OutOfMemory { .. });
    let (data, parity) = many.split_at_mut(16_384);
    assert_error!(wide.encode(data, parity), Error::OutOfMemory { .. });
}

#[test]
fn records_and_scratch_past_a_cap_are_refused() {
    if crate::backends::emulator().is_some() {
        // The cap would bind the emulator, and not the program.
        return;
    }
    let output = Command::new("sh")
        .args(["-c", &format!("ulimit -v {CAP_KIB} && exec \"$0\" --ignored memory::capped")])
        .arg(env::current_exe().unwrap())
        .envs([("RS_MEMORY_IS_CAPPED", "1"), ("MALLOC_ARENA_MAX", "1")])
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
}
