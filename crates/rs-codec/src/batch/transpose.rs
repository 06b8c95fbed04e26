//! From words back to back into rows.
//!
//! Byte j of all the words makes a line, so a transposition of bytes also splits symbols into
//! planes.

use gf2m::raw::{Cpu, LANES, Line, Simd, SimdKernel};

/// The most registers that are shuffled without a trip through memory.
const HELD: usize = 8;

/// Fills `rows` with the first symbols of up to 64 words.
pub(super) struct Transpose<'a> {
    /// From the first symbol wanted of the first word, to the end of the batch.
    pub bytes: &'a [u8],
    pub word_bytes: usize,
    pub word_count: usize,
    pub symbol_bytes: usize,
    pub planes: usize,
    pub rows: &'a mut [Line],
}

impl Transpose<'_> {
    #[inline(never)]
    pub fn apply(self, cpu: Cpu) {
        cpu.run(self);
    }
}

impl SimdKernel for Transpose<'_> {
    type Output = ();

    /// A square has as many registers as each has bytes. A perfect shuffle of all its bytes rotates
    /// the bits of their indices by one, and enough shuffles exchange the bits that count registers
    /// with those that count lanes. They take two rounds, each on a few registers at a time.
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Transpose { bytes, word_bytes, word_count, symbol_bytes, planes, rows } = self;
        let is_line_a_byte = symbol_bytes == planes && cfg!(target_endian = "little");
        let (first_held, second_held) = (HELD, S::LANES / HELD);
        let mut square = [Line::ZERO; LANES];
        for (tile, rows) in rows.chunks_mut(S::LANES / symbol_bytes * planes).enumerate() {
            for lane in (0..word_count).step_by(S::LANES) {
                let corner = lane * word_bytes + tile * S::LANES;
                for group in 0..second_held {
                    let mut held = [simd.splat(0); HELD];
                    for (i, x) in held.iter_mut().enumerate() {
                        let word = group + second_held * i;
                        *x = load_padded(simd, bytes, corner + word * word_bytes);
                    }
                    for (i, x) in shuffle(simd, held, first_held).into_iter().enumerate() {
                        simd.store(&mut square[first_held * group + i].0, x);
                    }
                }
                for group in 0..first_held {
                    let mut held = [simd.splat(0); HELD];
                    for (i, x) in held[..second_held].iter_mut().enumerate() {
                        *x = simd.load(&square[group + first_held * i].0);
                    }
                    let held = shuffle(simd, held, second_held);
                    for (i, &x) in held[..second_held].iter().enumerate() {
                        let byte = second_held * group + i;
                        let line = match is_line_a_byte {
                            true => byte,
                            false => line_of(byte, symbol_bytes, planes),
                        };
                        if let Some(line) = rows.get_mut(line) {
                            simd.store(&mut line.0[lane..], x);
                        }
                    }
                }
            }
        }
    }
}

/// The line for a byte of a word. One that the field has no plane for gets a line past any end.
#[inline(always)]
fn line_of(byte: usize, symbol_bytes: usize, planes: usize) -> usize {
    let (symbol, place) = (byte >> symbol_bytes.ilog2(), byte & (symbol_bytes - 1));
    let plane = if cfg!(target_endian = "big") { symbol_bytes - 1 - place } else { place };
    if plane < planes { symbol * planes + plane } else { usize::MAX }
}

/// The register at `index`, with zeros past the end of `bytes`.
#[inline(always)]
fn load_padded<S: Simd>(simd: S, bytes: &[u8], index: usize) -> S::Reg {
    match bytes.get(index..index + S::LANES) {
        Some(bytes) => simd.load(bytes),
        None => simd.load(&padded_end(bytes, index).0),
    }
}

#[cold]
fn padded_end(bytes: &[u8], index: usize) -> Line {
    let (mut line, end) = (Line::ZERO, bytes.get(index..).unwrap_or_default());
    line.0[..end.len()].copy_from_slice(end);
    line
}

/// Shuffles the first `count` registers perfectly, lg `count` times.
#[inline(always)]
fn shuffle<S: Simd>(simd: S, mut held: [S::Reg; HELD], count: usize) -> [S::Reg; HELD] {
    for _ in 0..count.ilog2() {
        let old = held;
        for i in 0..count / 2 {
            (held[2 * i], held[2 * i + 1]) = simd.zip(old[i], old[count / 2 + i]);
        }
    }
    held
}
