//! The back ends that the CPU has besides the active one.

use rs_codec::Backend;
use rs_harness::peers::libfec::Spec;
use rs_harness::stripes::Shape;

use super::shard_work::{Job, Work};
use super::word_work::{full_load, headline, libfec};
use crate::row::{Row, Target};

pub fn rows() -> Vec<Row> {
    let mut rows = Vec::new();
    for backend in Backend::available().filter(|&backend| backend != Backend::active()) {
        let ours = || full_load(move || Ok(headline()?.with_backend(backend)?));
        let name = format!("backend/{backend}/headline");
        let target = if backend == Backend::Scalar { Target::Faster(100.0) } else { Target::None };
        rows.push(Row::new(&name, ours(), libfec(Spec::full_length(16, 32768)).decode, target));
        if backend == Backend::Avx2 {
            let active = full_load(headline).called(format!("us on {}", Backend::active()));
            rows.push(Row::new(name + "-vs-best", ours(), active, Target::Within(8.0)));
            // This is the instruction set that `reed-solomon-simd` itself uses.
            for (job, target) in [(Job::Encode, 1.0), (Job::Recover, 2.0)] {
                rows.extend(Shape::MEASURED.map(|shape| {
                    let work = Work { backend, ..Work::new(job, shape) };
                    Row::new(
                        format!("backend/avx2/shards/{work}"),
                        work.ours(),
                        work.simd(),
                        Target::Faster(target),
                    )
                }));
            }
        }
    }
    rows
}
