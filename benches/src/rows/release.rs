//! The work that is to be faster than in the release.

use rs_codec::Code;
use rs_harness::peers::libfec::{Family, Spec};
use rs_harness::polynomials::Operation;
use rs_harness::stripes::Shape;
use rs_harness::words::Symbol;

use super::newer::{
    decode_batch, decode_batches_of_one, encode_batch, encode_batches_of_one, with_half_gcd,
};
use super::poly_work::Task;
use super::shard_work::{Job, Work};
use super::word_work::{
    CCSDS, ETHERNET, damaged, full_load, headline, loaded, ours, ours_on, plain, unencoded,
};

use crate::row::{Row, TOLERANCE, Target};

const DVB: Spec = Spec::new(Family::consecutive(0x11D, 0), 204, 188);
const BATCH_WORDS: usize = 1024;

pub fn rows() -> Vec<Row> {
    let (row, faster) = (Row::against_release, Target::faster);
    let no_slower = Target::Within(TOLERANCE);
    let half_gcd = || -> anyhow::Result<Code<u16>> { Ok(with_half_gcd(headline()?)) };
    let mut rows = vec![
        row("decode/65536-32768", full_load(headline), faster(2.0, 1.6)),
        row("decode/65536-32768/half-gcd", full_load(half_gcd), no_slower),
        row("decode/4096-2048", full_load(plain::<u16>(4096, 2048)), faster(1.5, 1.3)),
        row("decode/60000-40000", full_load(plain::<u16>(60000, 40000)), faster(1.5, 1.3)),
        row("decode/gf32/65536-32768", full_load(plain::<u32>(65536, 32768)), faster(1.5, 1.3)),
        row(
            "decode/544-514",
            full_load(|| ETHERNET.code::<u16>()),
            Target::by_backend(no_slower, Target::Faster(2.0)),
        ),
    ];
    rows.extend(batches::<u8>(CCSDS, faster(8.0, 4.0)));
    rows.extend(batches::<u8>(DVB, faster(4.0, 2.0)));
    rows.extend(batches::<u16>(ETHERNET, faster(4.0, 2.0)));

    let ccsds = || CCSDS.code::<u8>();
    let product = Task::new(Operation::Multiply, 16, 32767);
    let scattered = Work::new(Job::RepairScattered, Shape::new(2560, 256, 4 << 10));
    rows.extend([
        row("batch-of-one/decode/255-223", ours(ccsds, loaded, decode_batches_of_one), no_slower),
        row(
            "batch-of-one/encode/255-223",
            ours(ccsds, unencoded, encode_batches_of_one),
            no_slower,
        ),
        row("multiply/32767/with-conversion", product.converting(), faster(3.0, 2.0)),
        row(&format!("shards/{scattered}"), scattered.ours(), faster(3.0, 2.0)),
    ]);
    rows.extend([(2, 10.0), (8, 6.0), (32, 3.0)].map(|(degree, times)| {
        let roots = Task::new(Operation::Roots, 32, degree).in_basis();
        row(&format!("roots/gf32/{degree}"), roots, Target::Faster(times))
    }));
    rows
}

fn batches<S: Symbol>(spec: Spec, at_full_load: Target) -> [Row; 3] {
    let (code, count) = (move || spec.code::<S>(), |_| BATCH_WORDS);
    let row = |work, ours, target| {
        Row::against_release(
            &format!("batch/{work}/{}-{}", spec.word_len, spec.data_len),
            ours,
            target,
        )
    };
    [
        row("decode", ours_on(count, code, loaded, decode_batch), at_full_load),
        row("clean", ours_on(count, code, damaged(0, 0), decode_batch), Target::faster(4.0, 2.0)),
        row("encode", ours_on(count, code, unencoded, encode_batch), Target::faster(4.0, 2.0)),
    ]
}
