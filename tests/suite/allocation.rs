//! Workspaces and scratch memory.

use allocation_counter::measure;
use rs_codec::ShardCode;
use rs_tests::{
    reference::Spec,
    seeded, stripes,
    words::{Codec, build, damage},
};

/// Each layout and each way to encode, in fields of one, two and four bytes.
fn specs() -> [Spec; 11] {
    [
        Spec::subspace(16, 9000, 3472),
        Spec::subspace(2, 2, 2),
        Spec::cyclic(8, (112, 11), 223, 32),
        Spec::subspace(16, 100, 1500),
        Spec::subspace(8, 150, 106),
        Spec::cyclic(32, (1, 1), 300, 200),
        Spec::subspace(8, 20, 5),
        Spec::subspace(32, 3000, 1024),
        Spec::cyclic(16, (0, 1), 40, 6),
        Spec::subspace(11, 3, 2045),
        Spec::cyclic(12, (1, 1), 3583, 512),
    ]
}

fn loads(r: usize) -> [(usize, usize); 7] {
    [(r / 2, 0), (0, r), (0, 0), (1, 0), (r / 4, r / 2), (r / 2 + 1, 0), (0, r + 1)]
}

#[test]
fn a_codes_own_workspace_never_allocates() {
    assert_eq!(measure(|| drop(std::hint::black_box(vec![1]))).count_total, 1);
    for spec in specs() {
        let (codec, code, rng) = (Codec::new(spec), build::<u32>(spec), &mut seeded(1));
        let (sent, mut parity) = (codec.codeword(rng), vec![0; spec.r]);
        let mut workspace = code.workspace();
        for load in loads(spec.r) {
            let (mut word, erasures) = damage(rng, spec, &sent, load);
            let (expected, erasures) = (codec.decode(&word, &erasures), erasures.repeat(3));
            let allocations = measure(|| {
                code.encode_with(&sent[..spec.k], &mut parity, &mut workspace).unwrap();
                assert!(code.check_with(&sent, &mut workspace).unwrap());
                let decoded = code.decode_with(&mut word, &erasures, &mut workspace).is_ok();
                assert!(decoded.then_some(&word) == expected.as_ref());
            });
            assert_eq!(allocations.count_total, 0, "{spec:?} with {load:?}");
            assert!(parity == sent[spec.k..]);
        }
    }
}

#[test]
fn a_workspace_that_other_codes_have_used_gives_the_same_results() {
    let codes = specs().map(|spec| (Codec::new(spec), build::<u32>(spec)));
    let (mut workspace, rng) = (codes[1].1.workspace(), &mut seeded(2));
    for round in 0..7 {
        // The loads differ between neighbours, so each meets what another kind of call left.
        for (number, (codec, code)) in codes.iter().enumerate() {
            let (spec, sent) = (codec.spec, codec.codeword(rng));
            let (mut word, erasures) =
                damage(rng, spec, &sent, loads(spec.r)[(round + number) % 7]);
            let (mut fresh, mut parity) = (word.clone(), vec![0; spec.r]);
            let expected = code.decode_with(&mut fresh, &erasures, &mut code.workspace()).cloned();
            assert_eq!(code.decode_with(&mut word, &erasures, &mut workspace).cloned(), expected);
            code.encode_with(&sent[..spec.k], &mut parity, &mut workspace).unwrap();
            assert!(word == fresh && parity == sent[spec.k..], "{spec:?}");
        }
    }
}

/// The most bytes that `job` holds at once, on a thread that has no scratch from earlier calls.
fn peak_bytes(job: impl FnOnce() + Send) -> u64 {
    std::thread::scope(|scope| scope.spawn(|| measure(job).bytes_max).join().unwrap())
}

#[test]
fn memory_follows_the_length_and_not_the_field() {
    for spec in [Spec::subspace(32, 100, 20), Spec::cyclic(32, (1, 1), 100, 20)] {
        let bytes = peak_bytes(|| assert!(Codec::new(spec).trial(&mut seeded(3), (10, 0))));
        assert!(bytes < 1 << 20, "{spec:?} took {bytes} bytes");
    }
    let [short, long] = [1 << 11, 1 << 14].map(|k| {
        let spec = Spec::subspace(32, k, k);
        peak_bytes(|| assert!(Codec::new(spec).trial(&mut seeded(4), (k / 2, 0))))
    });
    assert!(long <= 9 * short, "8 times the length took {long} bytes against {short}");
}

#[test]
fn scratch_does_not_grow_with_the_shards() {
    let code = ShardCode::new(10, 4).unwrap();
    let [short, long] = [128 << 10, 1 << 20].map(|len| {
        let mut shards = stripes::encoded(&mut seeded(5), &code, len);
        peak_bytes(|| {
            let (data, parity) = shards.split_at_mut(10);
            code.encode(data, parity).unwrap();
            code.recover(&mut shards, &[0, 5, 11]).unwrap();
            shards[3].fill(0);
            shards[7][len / 2] ^= 1;
            assert_eq!(code.repair(&mut shards, &[3]).unwrap().positions(), [3, 7]);
            assert!(code.check(&shards).unwrap());
        })
    });
    assert!(long <= short + 1024, "8 times the length took {long} bytes against {short}");
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "needs threads")]
fn a_thread_keeps_its_scratch_until_it_is_released() {
    let (code, stripes) =
        (build::<u16>(Spec::subspace(16, 9000, 3472)), ShardCode::new(300, 100).unwrap());
    let work = || {
        let (mut word, mut shards) = (vec![0; code.word_len()], vec![vec![0; 1024]; 400]);
        (word[5], shards[5][0]) = (1, 1);
        assert_eq!(code.decode(&mut word, &[]).unwrap().len(), 1);
        assert_eq!(stripes.repair(&mut shards, &[]).unwrap().len(), 1);
    };
    // This builds the tables, which are the codes' and not the thread's.
    work();
    peak_bytes(|| {
        rs_codec::release_thread_memory();
        let kept = measure(work).bytes_current;
        assert!(kept > 100_000, "{kept}");
        assert_eq!(measure(rs_codec::release_thread_memory).bytes_current, -kept);
    });
}
