//! The tower fields, one element at a time.
//!
//! GF(2^8) is the byte field. GF(2^16) is GF(2^8)\[y\]/(y² + y + ν) with ν = 0x20, and GF(2^32) is
//! GF(2^16)\[z\]/(z² + z + νy). The low half of an element is its constant term, so each field is
//! the start of the next.

use crate::byte_field::byte_product;

/// The constant of the first extension.
pub(super) const NU: u8 = 0x20;
/// The constant of the second extension, νy.
pub(super) const MU: u32 = (NU as u32) << 8;

/// Logarithms to the base 3. Zero's is so large that any sum with it finds a zero in `exp`.
struct Tables {
    log: [u16; 256],
    exp: [u8; 1024],
    inverse: [u8; 256],
    times_nu: [u8; 256],
}

static TABLES: Tables = {
    let mut tables =
        Tables { log: [511; 256], exp: [0; 1024], inverse: [0; 256], times_nu: [0; 256] };
    let (mut log, mut power) = (0, 1);
    while log < 255 {
        tables.log[power as usize] = log as u16;
        tables.exp[log] = power;
        tables.exp[log + 255] = power;
        tables.times_nu[power as usize] = byte_product(power, NU);
        power = byte_product(power, 3);
        log += 1;
    }
    while log > 0 {
        tables.inverse[tables.exp[log] as usize] = tables.exp[255 - log];
        log -= 1;
    }
    tables
};

/// ν times the low byte.
#[inline(always)]
pub(super) fn times_nu(a: u32) -> u32 {
    TABLES.times_nu[a as usize & 255].into()
}

/// The product of the low bytes.
#[inline(always)]
fn product8(a: u32, b: u32) -> u32 {
    let log = TABLES.log[a as usize & 255] + TABLES.log[b as usize & 255];
    TABLES.exp[usize::from(log) & 1023].into()
}

/// The product of the low halves, by Karatsuba's method.
#[inline]
fn product16(a: u32, b: u32) -> u32 {
    let low = product8(a, b);
    let cross = product8(a ^ a >> 8, b ^ b >> 8);
    (low ^ product8(a >> 8, times_nu(b >> 8))) | (low ^ cross) << 8
}

/// The product in the field of `W` bytes.
#[inline(always)]
pub(crate) fn product<const W: usize>(a: u32, b: u32) -> u32 {
    match W {
        1 => product8(a, b),
        2 => product16(a, b),
        _ => product32(a, b),
    }
}

fn product32(a: u32, b: u32) -> u32 {
    let low = product16(a, b);
    let cross = product16(a ^ a >> 16, b ^ b >> 16);
    (low ^ product16(a >> 16, product16(b >> 16, MU))) | (low ^ cross) << 16
}

/// The conjugate over the norm, which lies in the field below.
#[inline]
fn inverse16(a: u32) -> u32 {
    let (sum, high) = (a ^ a >> 8, a >> 8);
    let norm = product8(a, sum) ^ product8(high, times_nu(high));
    let scale = inverse::<1>(norm);
    product8(sum, scale) | product8(high, scale) << 8
}

fn inverse32(a: u32) -> u32 {
    let (sum, high) = (a ^ a >> 16, a >> 16);
    let scale = inverse16(product16(a, sum) ^ product16(high, product16(high, MU)));
    product16(sum, scale) | product16(high, scale) << 16
}

/// The inverse in the field of `W` bytes. Zero gives zero.
#[inline(always)]
pub(crate) fn inverse<const W: usize>(a: u32) -> u32 {
    match W {
        1 => TABLES.inverse[a as usize & 255].into(),
        2 => inverse16(a),
        _ => inverse32(a),
    }
}
