//! `Backblaze` stripes and tiny shards.
//!
//! `tape-reed-solomon` works in the same buffers as we do, and always with the best instructions of
//! the CPU, whatever `GF2M_BACKEND` says. `build` includes making the code. `scalar` is our portable
//! back end, beside the plain tables of `reed-solomon-erasure`.

use rs_codec::{Backend, Error, ShardCode, ShardFormat};
use rs_harness::peers::{Peer, locked_version};
use rs_harness::stripes::Shape;
use tape_reed_solomon::ReedSolomon;

use super::shard_work::{Job, Work};
use crate::row::Row;
use crate::side::Side;

const TAPE: Peer = Peer { name: "tape-reed-solomon", version: || locked_version(TAPE.name) };
const ERASURE: Peer =
    Peer { name: "reed-solomon-erasure", version: || locked_version(ERASURE.name) };

/// Shapes for which `tape-reed-solomon` has generated code, as k, r and bytes.
const GENERATED: [(usize, usize, usize); 6] = [
    (32, 32, 1024),
    (10, 10, 1000),
    (10, 10, 100_000),
    (18, 6, 10_000),
    (7, 13, 1000),
    (7, 13, 100),
];
const OTHERS: [(usize, usize, usize); 5] =
    [(9, 9, 1000), (17, 8, 1000), (20, 10, 10_000), (24, 24, 1000), (50, 30, 10_000)];

fn backblaze(k: usize, r: usize) -> Result<ShardCode, Error> {
    ShardCode::with_format(ShardFormat::Backblaze, k, r)
}

fn work(job: Job, (k, r, bytes): (usize, usize, usize)) -> Work {
    Work { format: backblaze, ..Work::new(job, Shape::new(k, r, bytes)) }
}

pub fn rows() -> Vec<Row> {
    let row = |work: Work| Row::new(format!("storage/backblaze/{work}"), work.ours());
    let encodes = GENERATED.into_iter().chain(OTHERS).map(|shape| work(Job::Encode, shape));
    let recoveries = GENERATED.map(|shape| work(Job::RecoverAsPlanned, shape));
    let mut rows =
        Vec::from_iter(encodes.chain(recoveries).map(|work| row(work).beside(tape(work))));

    let wide = work(Job::Encode, (64, 64, 1024));
    let leopard =
        Work { format: |k, r| ShardCode::with_format(ShardFormat::Leopard8, k, r), ..wide };
    rows.push(row(wide).beside(leopard.ours().called("`Leopard8`")));
    rows.extend([built_for_one_call(), portable()]);

    for (k, r, bytes) in [(342, 681, 2), (342, 681, 12), (342, 681, 64), (4, 2, 16)] {
        let native = Work::new(Job::Encode, Shape::new(k, r, bytes));
        let jam = Work { format: |k, r| ShardCode::with_format(ShardFormat::Jam, k, r), ..native };
        let (name, ours) = if k == 4 { ("default", native) } else { ("jam", jam) };
        rows.push(Row::new(format!("storage/{name}/{ours}"), ours.ours()).beside(native.simd()));
    }
    rows
}

fn tape(work: Work) -> Side {
    let (k, r) = (work.shape.data, work.shape.parity);
    let side = if work.job == Job::Encode {
        work.side(move |_, _| {
            let code = ReedSolomon::new(k, r)?;
            Ok(move |shards: &mut [&mut [u8]]| code.encode(shards))
        })
    } else {
        work.side(move |_, lost| {
            let present = Vec::from_iter((0..k + r).map(|position| !lost.contains(&position)));
            let plan = ReedSolomon::new(k, r)?.prepare_decode(&present)?;
            Ok(move |shards: &mut [&mut [u8]]| {
                let pairs =
                    shards.iter_mut().map(|shard| &mut **shard).zip(present.iter().copied());
                plan.reconstruct(&mut Vec::from_iter(pairs))
            })
        })
    };
    side.of(TAPE)
}

fn built_for_one_call() -> Row {
    let work = work(Job::Encode, (10, 10, 1000));
    let ours = work.ours_by(|_, shards, _| {
        let (data, parity) = shards.split_at_mut(10);
        backblaze(10, 10)?.encode(data, parity)
    });
    let theirs =
        work.side(|_, _| Ok(|shards: &mut [&mut [u8]]| ReedSolomon::new(10, 10)?.encode(shards)));
    Row::new(format!("storage/backblaze/build/{}", work.shape), ours).beside(theirs.of(TAPE))
}

fn portable() -> Row {
    let work = Work { backend: Backend::Scalar, ..work(Job::Encode, (10, 4, 64 << 10)) };
    let theirs = work.side(|_, _| {
        let code = reed_solomon_erasure::galois_8::ReedSolomon::new(10, 4)?;
        Ok(move |shards: &mut [&mut [u8]]| code.encode(shards))
    });
    Row::new(format!("storage/backblaze/{work}/scalar"), work.ours()).beside(theirs.of(ERASURE))
}
