//! Small stripes and storage formats.
//!
//! `planned` rebuilds R lost data shards and `planned-one` one, with our plan and ISA-L's tables made
//! beforehand. `recover` includes making them. `repair` finds two overwritten shards, and
//! `repair-jointly` three. `uncached` goes through 256 MiB of stripes. ISA-L always runs its Cauchy
//! code over GF(2^8), and is held to the instruction set that `GF2M_BACKEND` names.

use rs_codec::{Error, ShardCode, ShardFormat};
use rs_harness::stripes::Shape;

use super::shard_work::{Job, Work};
use crate::row::Row;

const USUAL: Shape = Shape::new(10, 4, 64 << 10);

/// A format's name in the rows, and the way from k and r to its code.
#[derive(Clone, Copy)]
struct Format(&'static str, fn(usize, usize) -> Result<ShardCode, Error>);

const DEFAULT: Format = Format("default", ShardCode::new);
const CAUCHY: Format = Format("cauchy", |k, r| ShardCode::with_format(ShardFormat::Cauchy, k, r));
const BACKBLAZE: Format =
    Format("backblaze", |k, r| ShardCode::with_format(ShardFormat::Backblaze, k, r));
const LEOPARD8: Format =
    Format("leopard8", |k, r| ShardCode::with_format(ShardFormat::Leopard8, k, r));

pub fn rows() -> Vec<Row> {
    let work = |job, k, r, kib: usize| Work::new(job, Shape::new(k, r, kib << 10));
    let mut rows = vec![
        DEFAULT.beside_isal(Work::new(Job::RecoverAsPlanned, USUAL)),
        DEFAULT.beside_isal(Work::new(Job::RecoverOneAsPlanned, USUAL)),
        DEFAULT.beside_isal(work(Job::RecoverOneAsPlanned, 32, 32, 4)),
        DEFAULT.beside_isal(work(Job::RecoverOneAsPlanned, 128, 128, 4)),
        DEFAULT.beside_isal(work(Job::Recover, 10, 4, 4)),
        DEFAULT.beside_encoding(Job::RepairJointly),
    ];
    for job in [Job::Encode, Job::RecoverAsPlanned, Job::RecoverOneAsPlanned] {
        let shapes = [(4, 2, 4), (6, 3, 64), (10, 4, 64), (17, 3, 64), (10, 4, 1024)];
        rows.extend(shapes.map(|(k, r, kib)| CAUCHY.beside_isal(work(job, k, r, kib))));
        rows.push(CAUCHY.beside_isal(Work::new(job, USUAL).uncached()));
    }
    rows.push(CAUCHY.beside_isal(work(Job::Recover, 10, 4, 4)));
    rows.extend([Job::Repair, Job::RepairJointly].map(|job| CAUCHY.beside_encoding(job)));
    let wide = work(Job::Encode, 128, 128, 1);
    rows.extend([CAUCHY, BACKBLAZE, LEOPARD8].map(|format| format.beside_isal(wide)));
    rows
}

impl Format {
    fn row(self, work: Work) -> Row {
        Row::new(format!("storage/{}/{work}", self.0), self.on(work).ours())
    }

    fn on(self, work: Work) -> Work {
        Work { format: self.1, ..work }
    }

    fn beside_isal(self, work: Work) -> Row {
        self.row(work).beside(self.on(work).isal())
    }

    fn beside_encoding(self, job: Job) -> Row {
        let encode = self.on(Work::new(Job::Encode, USUAL)).ours();
        self.row(Work::new(job, USUAL)).beside(encode.called("encoding"))
    }
}
