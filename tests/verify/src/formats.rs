//! The storage formats, against the libraries that write them.

use anyhow::{Context, Result, ensure};
use rand::RngExt;
use reed_solomon_erasure::galois_8::ReedSolomon;
use rs_codec::{Backend, Error, ShardCode, ShardFormat};
use rs_harness::peers::erasure::{Coder, Library, Repeats, Step};
use rs_harness::random::{Random, positions, size};
use rs_harness::stripes::{Shape, Stripe, overwrite};

const STRIPES: usize = 150;
const JOINT_TRIALS: usize = 20_000;

pub fn reed_solomon_erasure(rng: &mut Random) -> Result<String> {
    both_ways(rng, ShardFormat::Backblaze, 1, |shape, stripe, lost| {
        let present = |(i, shard): (usize, &Vec<u8>)| (!lost.contains(&i)).then(|| shard.clone());
        let mut shards: Vec<_> = stripe.iter().enumerate().map(present).collect();
        ReedSolomon::new(shape.data, shape.parity)?.reconstruct(&mut shards)?;
        Ok(lost.iter().filter_map(|&i| shards[i].take()).collect())
    })
}

pub fn isal_cauchy(rng: &mut Random) -> Result<String> {
    through_driver(rng, ShardFormat::Cauchy, Library::IsalCauchy, 1)
}

pub fn isal_raid6(rng: &mut Random) -> Result<String> {
    through_driver(rng, ShardFormat::Raid6, Library::IsalPowers, 1)
}

pub fn jerasure(rng: &mut Random) -> Result<String> {
    through_driver(rng, ShardFormat::Jerasure, Library::Jerasure, 8)
}

pub fn zfec(rng: &mut Random) -> Result<String> {
    through_driver(rng, ShardFormat::Zfec, Library::Zfec, 1)
}

fn through_driver(
    rng: &mut Random,
    format: ShardFormat,
    library: Library,
    len_step: usize,
) -> Result<String> {
    let mut coder = Coder::start(library)?;
    both_ways(rng, format, len_step, |shape, stripe, lost| {
        coder.load(shape, stripe, Repeats::ONCE);
        let is_parity = lost.iter().copied().eq(shape.data..shape.shards());
        Ok(coder.rebuild(if is_parity { Step::Encode } else { Step::Recover }, lost)?.0)
    })
}

/// `rebuild` is the library: it gives the lost shards of a stripe, in ascending order. Its shards
/// are a multiple of `len_step` long.
fn both_ways(
    rng: &mut Random,
    format: ShardFormat,
    len_step: usize,
    mut rebuild: impl FnMut(Shape, &Stripe, &[usize]) -> Result<Vec<Vec<u8>>>,
) -> Result<String> {
    for index in 0..STRIPES {
        let parity = size(rng, if format == ShardFormat::Raid6 { 2 } else { 255 });
        let data = if index % 10 == 0 { 256 - parity } else { size(rng, 256 - parity) };
        let shape = Shape::new(data, parity, len_step * size(rng, 700 / len_step));
        let code = ShardCode::with_format(format, data, parity)?;
        let mut check = || {
            let ours = shape.stripe_of(rng, &code)?;
            let mut lost = positions(rng, shape.shards(), parity);
            lost.sort_unstable();
            let recovered = rebuild(shape, &ours, &lost)?;
            ensure!(lost.iter().map(|&i| &ours[i]).eq(&recovered), "it cannot recover our stripe");

            let mut theirs = ours.clone();
            overwrite(rng, &mut theirs, &Vec::from_iter(0..shape.shards()));
            let written = rebuild(shape, &theirs, &Vec::from_iter(data..shape.shards()))?;
            theirs.splice(data.., written);
            Backend::available().try_for_each(|backend| {
                reads(rng, &code.clone().with_backend(backend)?, &theirs).context(backend)
            })
        };
        check().with_context(|| shape.to_string())?;
    }
    Ok(format!("{STRIPES} stripes, both ways"))
}

fn reads(rng: &mut Random, code: &ShardCode, theirs: &Stripe) -> Result<()> {
    let (r, mut stripe) = (code.parity_shards(), theirs.clone());
    let lost = positions(rng, stripe.len(), r);
    ensure!(code.check(&stripe)?, "`check` refuses its stripe");
    overwrite(rng, &mut stripe, &lost);
    code.recover(&mut stripe, &lost)?;
    ensure!(stripe == *theirs, "we cannot recover its stripe");
    overwrite(rng, &mut stripe, &lost[..r / 2]);
    code.repair(&mut stripe, &[])?;
    ensure!(stripe == *theirs, "we cannot repair its stripe");
    Ok(())
}

/// How often `repair_jointly` gives another codeword, with four shards of 10 + 4 spoiled in a few
/// columns. Its documentation quotes these rates.
pub fn joint_miscorrections(rng: &mut Random) -> Result<String> {
    let mut counts = Vec::new();
    for (format, symbol_bytes) in [(ShardFormat::Cauchy, 1), (ShardFormat::Jam, 2)] {
        let (shape, code) = (Shape::new(10, 4, 16), ShardCode::with_format(format, 10, 4)?);
        let mut wrong = [0; 5];
        for (columns, wrong) in (1..).zip(&mut wrong) {
            for _ in 0..JOINT_TRIALS {
                let original = shape.stripe_of(rng, &code)?;
                let mut damaged = original.clone();
                for position in positions(rng, shape.shards(), 4) {
                    let bytes = &mut damaged[position][..columns * symbol_bytes];
                    bytes.iter_mut().for_each(|byte| *byte ^= rng.random_range(1..=u8::MAX));
                }
                let mut stripe = damaged.clone();
                match code.repair_jointly(&mut stripe, &[]) {
                    Ok(_) => ensure!(code.check(&stripe)?, "the result is not a codeword"),
                    Err(Error::TooManyErrors { .. }) => {
                        ensure!(stripe == damaged, "a refusal wrote")
                    }
                    Err(error) => return Err(error.into()),
                }
                *wrong += usize::from(stripe != damaged && stripe != original);
            }
        }
        // These bounds leave the quoted rates ample room for chance.
        let (few_columns, more) = wrong.split_at(if symbol_bytes == 1 { 3 } else { 0 });
        ensure!(
            few_columns.iter().all(|&count| count <= 4 * JOINT_TRIALS / 1000)
                && more.iter().all(|&count| count <= 5),
            "{format} is wrong more often than its documentation says: {wrong:?}"
        );
        counts.push(format!("{format} {wrong:?}"));
    }
    Ok(format!("wrong in {JOINT_TRIALS} trials at 1 to 5 columns: {}", counts.join(", ")))
}
