//! Slices and matrices in `gf2m`.
//!
//! `slice/add/M/LEN` is `Multiplier::add_to` on LEN bytes of GF(2^M), in buffers that start on a cache
//! line. With `+16` they start 16 bytes past one, as a `Vec` may. ISA-L runs `gf_vect_mad` in its version
//! for the same instructions. `slice/fresh` also builds the `Multiplier` for each call. The matrices are
//! 32 × 32 over GF(2^8), and the logarithms are to a primitive base.

use std::hint::black_box;

use anyhow::ensure;
use gf2m::{Field, Matrix, Multiplier, Value, Vector};
use rs_harness::peers::{erasure::ISAL, mad::Mad};
use rs_harness::random::{Random, fixed_random, value};

use crate::row::Row;
use crate::side::{Sample, Side, timed};

const CONSTANT: u32 = 0x53;
const SIZE: usize = 32;
const PACKET: usize = 1400;

pub fn rows() -> Vec<Row> {
    let bytes =
        |name, len, offset| Row::new(name, add::<u8, false>(len, offset)).beside(isal(len, offset));
    vec![
        bytes("slice/add/8/1400", PACKET, 0),
        bytes("slice/add/8/1400+16", PACKET, 16),
        bytes("slice/add/8/64K", 64 << 10, 0),
        bytes("slice/add/8/64K+16", 64 << 10, 16),
        Row::new("slice/fresh/8/1400", add::<u8, true>(PACKET, 0)),
        Row::new("slice/add/16/64K", add::<u16, false>(64 << 10, 0)),
        Row::new("slice/add/32/64K", add::<u32, false>(64 << 10, 0)),
        Row::new("matrix/invert/32", invert()),
        Row::new("matrix/apply/32x1400", apply()),
        Row::new("element/log/31", logarithm(31)),
        Row::new("element/log/32", logarithm(32)),
    ]
}

fn vector(field: &Field, len: usize, rng: &mut Random) -> Vector {
    let values = Vec::from_iter((0..len).map(|_| value(rng, field.bits())));
    Vector::from_values(field, &values).expect("the values are in the field")
}

/// A target, a source, and the sum after one call, in the field that fills a `V`.
fn operands<V: Value>(bytes: usize) -> anyhow::Result<(Field, [Vec<V>; 3])> {
    let (field, rng) = (Field::with_bits(8 * size_of::<V>() as u32)?, &mut fixed_random());
    let [target, source] = [(); 2].map(|()| vector(&field, bytes / size_of::<V>(), rng));
    let mut sum = target.clone();
    sum.add_scaled(&source, field.element(CONSTANT)?)?;
    Ok((field, [target.to_vec()?, source.to_vec()?, sum.to_vec()?]))
}

/// An odd number, so that the sum is that of one call.
fn calls(bytes: usize) -> usize {
    ((8 << 20) / bytes) | 1
}

/// A copy of `values` in `room`, `offset` values past the start of a cache line.
fn place<'a, V: Copy>(values: &[V], offset: usize, room: &'a mut Vec<V>) -> &'a mut [V] {
    room.resize(values.len() + 64 + offset, values[0]);
    let start = room.as_ptr().align_offset(64) + offset;
    room[start..][..values.len()].copy_from_slice(values);
    &mut room[start..][..values.len()]
}

fn add<V: Value + PartialEq + 'static, const FRESH: bool>(bytes: usize, offset: usize) -> Side {
    Side::new(move || {
        let (field, [target, source, sum]) = operands::<V>(bytes)?;
        let (multiplier, mut rooms) = (Multiplier::new(&field, CONSTANT)?, (vec![], vec![]));
        Ok(move || {
            let target = place(&target, offset, &mut rooms.0);
            let source = place(&source, offset, &mut rooms.1);
            let (result, time) = timed(|| repeat::<V, FRESH>(&field, &multiplier, target, source));
            result?;
            ensure!(*target == sum, "the sum is wrong");
            Ok(Sample::per(time, calls(bytes)))
        })
    })
}

/// A function of its own, so that the loop has its operands in registers, as the peer's does.
#[inline(never)]
fn repeat<V: Value, const FRESH: bool>(
    field: &Field,
    multiplier: &Multiplier,
    target: &mut [V],
    source: &[V],
) -> Result<(), gf2m::Error> {
    for _ in 0..calls(size_of_val(source)) {
        match FRESH {
            true => Multiplier::new(field, black_box(CONSTANT))?.add_to(target, source)?,
            false => multiplier.add_to(target, source)?,
        }
    }
    Ok(())
}

fn isal(bytes: usize, offset: usize) -> Side {
    let side = Side::new(move || {
        let (mut peer, (_, [target, source, sum])) = (Mad::start()?, operands::<u8>(bytes)?);
        Ok(move || {
            let (result, time) = peer.add(CONSTANT, [&target, &source], offset, calls(bytes))?;
            ensure!(result == sum, "the sum is wrong");
            Ok(Sample::per(time, calls(bytes)))
        })
    });
    side.of(ISAL)
}

fn random_matrix() -> anyhow::Result<Matrix> {
    let (field, rng) = (Field::with_bits(8)?, &mut fixed_random());
    Ok(Matrix::from_rows(Vec::from_iter((0..SIZE).map(|_| vector(&field, SIZE, rng))))?)
}

fn invert() -> Side {
    Side::new(|| {
        let matrix = random_matrix()?;
        Ok(move || {
            let (inverse, time) = timed(|| matrix.inverse());
            ensure!(inverse?.inverse()? == matrix, "the inverse is wrong");
            Ok(time)
        })
    })
}

fn apply() -> Side {
    Side::new(|| {
        let (matrix, rng) = (random_matrix()?, &mut fixed_random());
        let packets = [(); SIZE].map(|()| Vec::from_iter((0..PACKET).map(|_| value(rng, 8) as u8)));
        let (mut mixed, mut unmixed) = (packets.clone(), packets.clone());
        matrix.inverse()?.apply(&packets, &mut mixed)?;
        Ok(move || {
            unmixed.iter_mut().for_each(|packet| packet.fill(0));
            let (result, time) = timed(|| matrix.apply(&mixed, &mut unmixed));
            result?;
            ensure!(unmixed == packets, "the packets are wrong");
            Ok(time)
        })
    })
}

fn logarithm(bits: u32) -> Side {
    Side::new(move || {
        let field = Field::with_bits(bits)?;
        Ok(move || {
            let (base, exponent) = (field.primitive_element(), field.size() - 2);
            let power = base.pow(exponent);
            let (log, time) = timed(|| power.log(base));
            ensure!(log? == exponent, "the logarithm is wrong");
            Ok(time)
        })
    })
}
