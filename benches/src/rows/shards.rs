//! Shards.
//!
//! `K+RxSIZE` is a stripe of `ShardCode::new`. `recover` rebuilds R lost data shards. `repair` finds
//! and rebuilds R/2 overwritten shards; `reed-solomon-simd` cannot, so it is given R known losses. It
//! copies its input in, as its interface requires, and its output is not copied out.
//! `repair-scattered` has 1% of all bytes changed.

use rs_harness::stripes::Shape;

use super::shard_work::{Job, Work};
use crate::row::Row;

pub fn rows() -> Vec<Row> {
    let row = |work: Work| Row::new(format!("shards/{work}"), work.ours());
    let mut rows = Vec::new();
    for job in [Job::Encode, Job::Recover, Job::Repair] {
        for shape in Shape::MEASURED {
            let work = Work::new(job, shape);
            let row = row(work).beside(work.simd());
            let isal_can = job != Job::Repair && shape.shards() <= 256;
            rows.push(if isal_can { row.beside(work.isal()) } else { row });
        }
    }
    rows.push(row(Work::new(Job::RepairScattered, Shape::new(2560, 256, 4 << 10))));
    rows
}
