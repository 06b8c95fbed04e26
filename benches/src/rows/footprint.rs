//! Build time and size.
//!
//! The CPU time of a cold build, with default features and Cargo's default profiles, of a program that
//! encodes and recovers shards. A size is what a stripped program gains on an empty one.

use std::time::Duration;

use anyhow::Result;
use rs_codec::Backend;
use rs_harness::peers::simd;
use xtask::footprint::{PEER_SHARDS, Package, Profile, QR_BLOCK, SHARDS};

use crate::row::Row;
use crate::side::{Sample, Side};

/// Programs with what they do. The first is the one whose build is timed.
type Programs = &'static [(&'static str, &'static str)];

pub fn rows() -> Vec<Row> {
    // A run on another back end would take minutes to learn the same.
    if Some(Backend::active()) != Backend::available().last() {
        return Vec::new();
    }
    let ours = || Package::using("ours", xtask::root(), &["rs-codec"]);
    let row = |profile: Profile| {
        let ours = building(ours, &[(SHARDS, "shards"), (QR_BLOCK, "a QR block")], profile);
        let theirs = building(Package::peer, &[(PEER_SHARDS, "shards")], profile);
        Row::new(format!("build/{}", profile.name()), ours).beside(theirs.of(simd::PEER))
    };
    [Profile::Release, Profile::Debug].map(|profile| row(profile).on_all_cores()).into()
}

fn building(package: fn() -> Result<Package>, programs: Programs, profile: Profile) -> Side {
    let side = Side::in_turns(move || {
        let package = package()?;
        Ok(Box::new(move |_: Duration| {
            let time = package.cold_build(programs[0].0, profile)?;
            let size = |&(program, work): &(_, _)| {
                Ok(format!("{} KB for {work}", package.gained_bytes(program)? / 1000))
            };
            let sizes = || programs.iter().map(size).collect::<Result<Vec<_>>>();
            let remark = if profile == Profile::Release { Some(sizes()?.join(", ")) } else { None };
            Ok(Sample { remark, ..time.into() })
        }))
    });
    side.slow()
}
