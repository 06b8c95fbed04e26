//! Stripes of shards, against `reed-solomon-simd` and ISA-L.

use rs_harness::stripes::Shape;

use super::shard_work::{Job, Work};
use crate::row::{Row, Target};

const USUAL: Shape = Shape::new(10, 4, 64 << 10);
/// What a storage system does all day, with its tables or plans made beforehand.
const PREPARED: [Job; 3] = [Job::Encode, Job::RecoverAsPlanned, Job::RecoverOneAsPlanned];

pub fn against_simd() -> Vec<Row> {
    let targets = [
        (Job::Encode, Target::faster(2.5, 1.0)),
        (Job::Recover, Target::faster(4.0, 2.0)),
        (Job::Repair, Target::faster_with_gfni(2.0)),
    ];
    let row =
        |work: Work, target| Row::new(format!("shards/{work}"), work.ours(), work.simd(), target);
    let rows = |(job, target)| Shape::MEASURED.map(|shape| row(Work::new(job, shape), target));
    targets.into_iter().flat_map(rows).collect()
}

pub fn against_isal() -> Vec<Row> {
    let mut rows = format_rows("default", rs_codec::ShardCode::new, Target::faster(0.7, 0.5));
    rows.extend([32, 128].map(|half| {
        let wide = Work::new(Job::RecoverOneAsPlanned, Shape::new(half, half, 4 << 10));
        beside_isal("default", wide, Target::None)
    }));
    rows.extend(other_formats());
    rows
}

type Format = fn(usize, usize) -> Result<rs_codec::ShardCode, rs_codec::Error>;

fn beside_isal(name: &str, work: Work, target: Target) -> Row {
    Row::new(format!("storage/{name}/{work}"), work.ours(), work.isal(), target)
}

/// A format on the usual stripe. `prepared` is the target for the jobs of [`PREPARED`].
fn format_rows(name: &str, format: Format, prepared: Target) -> Vec<Row> {
    let work = |job, shape| Work { format, ..Work::new(job, shape) };
    let mut rows = Vec::from(PREPARED.map(|job| beside_isal(name, work(job, USUAL), prepared)));
    rows.push(beside_isal(
        name,
        work(Job::Recover, Shape::new(10, 4, 4 << 10)),
        Target::faster(1.0, 1.0),
    ));
    let repairs = [
        Job::Repair,
        #[cfg(feature = "joint-repair")]
        Job::RepairJointly,
    ];
    rows.extend(repairs.map(|job| {
        let (repair, encode) = (work(job, USUAL), work(Job::Encode, USUAL).ours());
        let name = format!("storage/{name}/{repair}");
        Row::new(name, repair.ours(), encode.called("our encode"), Target::Within(4.0))
    }));
    rows
}

#[cfg(feature = "formats")]
fn other_formats() -> Vec<Row> {
    use rs_codec::{ShardCode, ShardFormat};

    let cauchy: Format = |k, r| ShardCode::with_format(ShardFormat::Cauchy, k, r);
    let backblaze: Format = |k, r| ShardCode::with_format(ShardFormat::Backblaze, k, r);
    let leopard: Format = |k, r| ShardCode::with_format(ShardFormat::Leopard8, k, r);
    let times = |times| Target::faster(times, times);

    let mut rows = format_rows("cauchy", cauchy, times(1.1));
    for job in PREPARED {
        let work = |k, r, kib: usize| Work {
            format: cauchy,
            ..Work::new(job, Shape::new(k, r, kib << 10))
        };
        let cached = [work(4, 2, 4), work(6, 3, 64), work(17, 3, 64)];
        rows.extend(cached.map(|work| beside_isal("cauchy", work, times(1.1))));
        let large = [work(10, 4, 1024), work(10, 4, 64).uncached()];
        rows.extend(large.map(|work| beside_isal("cauchy", work, times(0.95))));
    }
    let wide = Work::new(Job::Encode, Shape::new(128, 128, 1 << 10));
    for (name, format, target) in
        [("cauchy", cauchy, 2.0), ("backblaze", backblaze, 2.0), ("leopard8", leopard, 6.0)]
    {
        rows.push(beside_isal(name, Work { format, ..wide }, times(target)));
    }
    rows
}

#[cfg(not(feature = "formats"))]
fn other_formats() -> Vec<Row> {
    Vec::new()
}
