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
    /// The logarithms of ν·a and of 1/a, which each save a look-up that others would wait for.
    log_times_nu: [u16; 256],
    log_inverse: [u16; 256],
    exp: [u16; 1024],
    times_nu: [u8; 256],
}

static TABLES: Tables = {
    let (mut log, mut exp, mut times_nu) = ([511; 256], [0; 1024], [0; 256]);
    let (mut log_times_nu, mut log_inverse) = (log, log);
    let (mut exponent, mut power) = (0, 1);
    while exponent < 255 {
        log[power as usize] = exponent as u16;
        log_inverse[power as usize] = (255 - exponent as u16) % 255;
        (exp[exponent], exp[exponent + 255]) = (power as u16, power as u16);
        (exponent, power) = (exponent + 1, byte_product(power, 3));
    }
    let mut a = 0;
    while a < 256 {
        times_nu[a] = byte_product(a as u8, NU);
        log_times_nu[a] = log[times_nu[a] as usize];
        a += 1;
    }
    Tables { log, log_times_nu, log_inverse, exp, times_nu }
};

/// The logarithms of the byte field, and the powers that they and their sums lead to.
#[inline]
pub(crate) fn logarithms() -> [&'static [u16]; 2] {
    [&TABLES.log, &TABLES.exp]
}

/// ν times the low byte.
#[inline(always)]
pub(super) fn times_nu(a: u32) -> u32 {
    TABLES.times_nu[a as usize & 255].into()
}

/// The low byte of `a`, times what `logs` makes of the low byte of `b`.
#[inline(always)]
fn times(a: u32, logs: &[u16; 256], b: u32) -> u32 {
    let log = usize::from(TABLES.log[a as usize & 255]) + usize::from(logs[b as usize & 255]);
    // The cast tells the compiler that no high bits need clearing later.
    (TABLES.exp[log & 1023] as u8).into()
}

/// The product of the low bytes.
#[inline(always)]
fn product8(a: u32, b: u32) -> u32 {
    times(a, &TABLES.log, b)
}

/// The product of the low halves, by Karatsuba's method.
#[inline]
fn product16(a: u32, b: u32) -> u32 {
    let low = product8(a, b);
    let cross = product8(a ^ a >> 8, b ^ b >> 8);
    (low ^ times(a >> 8, &TABLES.log_times_nu, b >> 8)) | (low ^ cross) << 8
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
    let norm = product8(a, sum) ^ times(high, &TABLES.log_times_nu, high);
    times(sum, &TABLES.log_inverse, norm) | times(high, &TABLES.log_inverse, norm) << 8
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
        1 => TABLES.exp[usize::from(TABLES.log_inverse[a as usize & 255]) & 1023].into(),
        2 => inverse16(a),
        _ => inverse32(a),
    }
}
