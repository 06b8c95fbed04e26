//! The damage that disks do: pieces at a regular stride, and lost sectors.

use fastrand::Rng;

use crate::support::*;

const SECTOR: usize = 4096;

/// Garbles 1% of the bytes, in pieces that recur at `stride`. At a long stride that takes several
/// such combs; at a short one, a single comb ends early.
fn comb(bytes: &mut [u8], piece: usize, stride: usize) {
    let mut rng = Rng::with_seed(stride as u64);
    let len = bytes.len();
    let phases = (0..stride / piece).step_by(3).map(|phase| phase * piece);
    let starts = phases.flat_map(|phase| (phase..=len - piece).step_by(stride));
    for start in starts.take(len.div_ceil(100 * piece)) {
        bytes[start..start + piece].iter_mut().for_each(|byte| *byte ^= rng.u8(1..));
    }
}

/// Hands 6% of the sectors, chosen at random, to `spoil`.
fn lose_sectors(bytes: &mut [u8], seed: u64, spoil: fn(&mut [u8])) {
    let mut sectors: Vec<_> = bytes.chunks_mut(SECTOR).collect();
    Rng::with_seed(seed).shuffle(&mut sectors);
    let lost = sectors.len() * 6 / 100;
    sectors.into_iter().take(lost).for_each(spoil);
}

fn assert_repairs_strides(len: usize, strides: impl Fn(usize, usize) -> Vec<usize>) {
    let (dir, file, sidecar) = Dir::protected(len);
    let shard_len = dir.json(0, &["info", "f"])["shard_bytes"].as_u64().unwrap() as usize;
    for piece in [1, 512, SECTOR] {
        for stride in strides(piece, shard_len).into_iter().filter(|&stride| stride >= piece) {
            println!("{len} bytes: {piece} in every {stride}");
            dir.rot("f", |f| comb(f, piece, stride));
            // Below that size, whole pieces would be far more than 1% of a sidecar.
            if len >= 10 * MIB {
                dir.rot("f.rsfec", |s| comb(s, piece, stride));
            }
            dir.run(0, &["repair", "--discard", "f"]);
            dir.assert_holds("f", &file);
            dir.assert_holds("f.rsfec", &sidecar);
        }
    }
}

fn assert_repairs_sectors(len: usize) {
    let (dir, file, _) = Dir::protected(len);
    for (seed, spoil) in [(1, garble as fn(&mut [u8])), (2, |sector| sector.fill(0))] {
        println!("{len} bytes, seed {seed}");
        dir.rot("f", |f| lose_sectors(f, seed, spoil));
        dir.rot("f.rsfec", |s| lose_sectors(s, seed, spoil));
        dir.run(0, &["repair", "--discard", "f"]);
        dir.assert_holds("f", &file);
    }
}

#[test]
fn one_percent_at_any_stride() {
    for len in [100_000, 1_400_001] {
        assert_repairs_strides(len, |piece, shard| {
            vec![2 * piece, 100 * piece, shard, shard + 1, 16 * shard]
        });
    }
}

#[test]
fn one_percent_at_the_stride_of_shards_of_several_blocks() {
    assert_repairs_strides(21 * MIB, |_, shard| vec![shard]);
}

#[test]
fn six_percent_of_the_sectors() {
    [100_000, MIB, 3_000_001, 11 * MIB + 1].into_iter().for_each(assert_repairs_sectors);
}

#[test]
#[ignore = "full size"]
fn strides_and_sectors_at_256_mib() {
    assert_repairs_strides(256 * MIB, |piece, shard| vec![100 * piece, SECTOR, shard, 512 * KIB]);
    [15 * MIB, 77_777_777, 256 * MIB].into_iter().for_each(assert_repairs_sectors);
}
