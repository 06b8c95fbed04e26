//! `with_error_limit`, and the damage that misleads a repair without it.

use rs_codec::{Error, ShardCode, ShardFormat};
use rs_tests::{
    pick, seeded,
    stripes::{assert_repairs, encoded, in_every_way, overwritten, repair, spoil},
};

use crate::assert_error;

/// Of the 66 swaps of two shards from `first` on, with those before missing: how many end wrong.
fn misleading_swaps(code: &ShardCode, first: usize) -> usize {
    let original = encoded(&mut seeded(1), code, 1000);
    let swaps = (first..first + 12).flat_map(|a| (first..a).map(move |b| (a, b)));
    let misleads = |&(a, b): &(usize, usize)| {
        let mut swapped = original.clone();
        swapped.swap(a, b);
        repair(code, &swapped, &Vec::from_iter(0..first)).is_some_and(|shards| shards != original)
    };
    swaps.filter(misleads).count()
}

#[test]
fn a_margin_stops_swapped_shards_from_misleading() {
    for (format, r, misleading) in [(ShardFormat::Native, 4, 46), (ShardFormat::Raid6, 2, 57)] {
        let code = ShardCode::with_format(format, 10, r).unwrap();
        assert_eq!(misleading_swaps(&code, r - 2), misleading);
        assert_eq!(misleading_swaps(&code.with_error_limit(0), r - 2), 0);
    }
}

#[test]
fn the_limit_bounds_each_column() {
    let rng = &mut seeded(2);
    for code in in_every_way(&ShardCode::new(70, 64).unwrap().with_error_limit(3)) {
        let original = encoded(rng, &code, 1200);
        for missing in [&[][..], &[133]] {
            // Three shards throughout, and then three others in each column.
            let whole = overwritten(rng, &original, &[1, 2, 3]);
            let mut rotten = original.clone();
            for column in 0..600 {
                let positions = pick(rng, 100, 3);
                spoil(rng, &mut rotten, column, &positions);
            }
            for mut damaged in [whole, rotten] {
                assert_repairs(&code, &original, &damaged, missing);
                spoil(rng, &mut damaged, 400, &[120]);
                let refusal = code.par_repair(&mut damaged, missing);
                assert_error!(refusal, Error::TooManyErrors { max_errors: 3, .. });
            }
        }
    }
}

#[test]
fn the_limit_bounds_joint_repair() {
    let (code, rng) = (ShardCode::new(10, 4).unwrap(), &mut seeded(3));
    let original = encoded(rng, &code, 500);
    let mut shards = overwritten(rng, &original, &[0, 5, 9]);
    let refusal = code.clone().with_error_limit(2).repair_jointly(&mut shards, &[]);
    assert_error!(refusal, Error::TooManyErrors { max_errors: 2, .. });
    code.with_error_limit(3).repair_jointly(&mut shards, &[]).unwrap();
    assert!(shards == original);
}
